"""Recognise graphs that NetworkX reads in another way than we would."""

from collections.abc import Hashable
from contextlib import suppress
from itertools import pairwise
from numbers import Integral
from typing import Any

from .declaration import Declaration
from .subclasses import overridden


def find_obstacle(declared: Declaration, G: Any, weight: Hashable | None) -> str | None:
    if names := overridden(G):
        return f"the graph's class has its own {', '.join(names)}"
    with suppress(Exception):  # whatever cannot be checked is left alone
        if type(G._adj) is not dict and not G.is_directed() and _is_asymmetric(G):
            return "the view shows an edge differently from its two ends"
        if declared.ties_by_labels and not _has_ordered_labels(G):
            return "ties depend on these labels in a way that we do not follow"
        if declared.ties_by_sums and not _adds_in_64_bits(G, weight):
            return "ties depend on these number types in a way that we do not follow"
        if declared.adds_as_floats and _has_huge_integers(G, weight):
            return "floats would round the sums of these integers"
        return None
    return "the graph could not be read"


def _is_asymmetric(view: Any) -> bool:
    rows = {node: dict(row.items()) for node, row in view._adj.items()}
    return any(rows[v].get(u) != data for u, row in rows.items() for v, data in row.items())


def _has_ordered_labels(G: Any) -> bool:
    return all(one < other for one, other in pairwise(sorted(G)))


def _adds_in_64_bits(G: Any, weight: Hashable | None) -> bool:
    weights = () if weight is None else G.edges(data=weight, default=1)
    examples = {type(value): value for *_, value in weights}.values()
    return all(
        isinstance(value, Integral | float) and getattr(value, "itemsize", 8) == 8
        for value in examples
    )


def _has_huge_integers(G: Any, weight: Hashable | None) -> bool:
    weights = () if weight is None else G.edges(data=weight, default=1)
    return sum(int(value) for *_, value in weights if isinstance(value, Integral)) >= 2**52
