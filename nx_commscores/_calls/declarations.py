"""Declare a detector or a score, so that the rest of the package offers it too.

Its spelling for igraph, its place in `nx.community` and in `compare_methods`, and the calls that
compile its kernels all follow from the declaration.
"""

from collections.abc import Callable
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from .._convert.rules import RULES, Rules
from .._core.method import Method
from .detector_options import document_shared_options
from .result_types import GivesPartition, gives_partition

_P = ParamSpec("_P")
_Function = TypeVar("_Function", bound=Callable[..., Any])


class Declaration(NamedTuple):
    function: Callable[..., Any]
    method: Method | None  # with its defaults; None keeps the function out of `compare_methods`
    in_networkx: bool  # whether it is added to `nx.community`

    @property
    def score_name(self) -> str:
        return (self.method or Method).score_name


DETECTORS: dict[str, Declaration] = {}
SCORES: dict[str, Declaration] = {}


def detector(
    method: Method | None, rules: Rules, *, in_networkx: bool = True
) -> Callable[[Callable[Concatenate[Any, _P], Any]], GivesPartition[_P]]:
    """Declare a function that returns a partition, and fill in its docstring's shared parts."""

    def declare(function: Callable[Concatenate[Any, _P], Any]) -> GivesPartition[_P]:
        RULES[function.__name__] = rules
        DETECTORS[function.__name__] = Declaration(function, method, in_networkx)
        return gives_partition(document_shared_options(function))

    return declare


def score(
    method: Method | None, rules: Rules, *, in_networkx: bool = True
) -> Callable[[_Function], _Function]:
    """Declare a function that measures a partition, as a whole or node by node."""

    def declare(function: _Function) -> _Function:
        RULES[function.__name__] = rules
        SCORES[function.__name__] = Declaration(function, method, in_networkx)
        return function

    return declare
