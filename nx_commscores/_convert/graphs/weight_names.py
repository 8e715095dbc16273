"""Know the usual names of weights, and mark a `weight` argument that was left out."""

from collections.abc import Hashable, Iterable
from enum import Enum
from typing import Any

from ..values import plain_name


class _Marker(Enum):
    """To a program that reads a signature, a _Marker looks like the None that it stands for."""

    LEFT_OUT = "left out"

    def __repr__(self) -> str:
        return "None"

    def __bool__(self) -> bool:
        return False

    def __eq__(self, other: object) -> bool:
        return other is None or other is self

    def __hash__(self) -> int:
        return hash(None)


# The default of `weight`. It gives the same result as None, which unlike it never warns.
LEFT_OUT: Any = _Marker.LEFT_OUT


class _OwnWeights(Enum):
    MARKER = "own"

    def __repr__(self) -> str:
        return "<the graph's own>"


# The default of `weight` in a report, which uses whatever weights the graph has.
OWN_WEIGHTS: Any = _OwnWeights.MARKER

_LIKELY_NAMES = {
    *("weight", "weights", "w", "wt", "edge_weight", "value", "strength", "score", "similarity"),
    *("count", "counts", "freq", "frequency"),
}


def find_likely_weights(names: Iterable[Hashable]) -> Hashable | None:
    """Return the first of some attributes or columns whose name suggests weights."""
    return next((name for name in names if plain_name(name) in _LIKELY_NAMES), None)
