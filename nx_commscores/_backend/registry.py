"""Register the functions that the backend offers, by the names that NetworkX asks for."""

import re
from collections.abc import Callable, Generator, Iterator
from functools import cache, wraps
from inspect import Parameter, signature
from itertools import chain, islice
from typing import Any, ParamSpec, TypeVar, cast

import networkx as nx

from _nx_commscores.declaration import Declaration
from _nx_commscores.originals import find_original
from _nx_commscores.priority_flag import may_hand_back
from _nx_commscores.subclasses import differs_from_storage

from .._convert.warn import warn
from ..exceptions import ConvergenceWarning
from .guards import accept_matrices, make_dispatchable

_P = ParamSpec("_P")
_T = TypeVar("_T")

NETWORKX_VERSION = tuple(map(int, re.findall(r"\d+", nx.__version__)[:2]))
FUNCTIONS: dict[str, Callable[..., Any]] = {}
DECLARATIONS: dict[str, Declaration] = {}

# Sentences that several declarations share.
SAME = "The same result as NetworkX's."
OTHER_STREAM = "A seed gives another partition than in NetworkX."
BAD_WEIGHTS = "A weight that is negative, not finite or no number is an error."


def stand_in(
    differences: str, *, is_lazy: bool = False, asks_direction: bool = False, **facts: Any
) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Offer a function in place of NetworkX's of the same name.

    `differences` and `facts` make its `Declaration`. After changing those, run
    `python -m nx_commscores._backend`. `is_lazy` says that it checks everything before it returns a
    generator, which then need not be started. `asks_direction` says that NetworkX asks the graph
    something like `G.is_directed()` before it dispatches.
    """

    def register(function: Callable[_P, _T]) -> Callable[_P, _T]:
        name = function.__name__
        DECLARATIONS[name] = Declaration(differences, **facts)
        FUNCTIONS[name] = _handing_back(function, is_lazy)
        make_dispatchable(name)
        if asks_direction:
            accept_matrices(name)
        return FUNCTIONS[name]

    return register


def _handing_back(function: Callable[_P, _T], is_lazy: bool) -> Callable[_P, _T]:
    """Wrap a stand-in, so that NetworkX takes over if it fails in a call that nobody asked for."""

    @wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        try:
            _check_parameters(function, find_original(function.__name__))
            if not may_hand_back.get():
                _check_consistency(args[0] if args else kwargs.get("G"))
            result = function(*args, **kwargs)
            must_start = may_hand_back.get() and not is_lazy and isinstance(result, Generator)
            return cast(_T, _started(cast(Iterator[Any], result))) if must_start else result
        except Exception as error:
            if not may_hand_back.get() or isinstance(error, MemoryError):
                raise
            # NetworkX then runs the call. It may accept what we refuse, or raise its own error.
            raise NotImplementedError(f"{type(error).__name__}: {error}") from error
        finally:
            may_hand_back.set(False)

    return call


def keep_the_call_if_one_shot(argument: Any) -> None:
    """Forbid handing the call back if the argument is an iterator, which reading will use up."""
    if isinstance(argument, Iterator):
        may_hand_back.set(False)


def hand_back_or_warn(shortfall: str) -> None:
    """Hand the call back to NetworkX if that is allowed, and else warn of the shortfall."""
    if may_hand_back.get():
        raise NotImplementedError(shortfall)
    warn(shortfall, ConvergenceWarning)


def _started(items: Iterator[_T]) -> Iterator[_T]:
    """Fetch the first item now, because a later error could not be handed back."""
    return (item for item in chain(list(islice(items, 1)), items))


def _check_consistency(G: Any) -> None:
    if isinstance(G, nx.Graph) and differs_from_storage(G):
        raise nx.NetworkXNotImplemented(
            f"{type(G).__name__} shows other edges or degrees than it stores, so the backend would "
            "not give NetworkX's result. Copy the edges that you mean into a plain graph, or pass "
            "backend='networkx'."
        )


@cache
def _check_parameters(ours: Callable[..., Any], theirs: Callable[..., Any] | None) -> None:
    """Raise an error if NetworkX has gained a parameter, since it passes all its defaults."""
    known = signature(ours).parameters
    for place, new in enumerate(signature(theirs).parameters.values() if theirs else ()):
        if new.name == "backend" or new.kind == Parameter.VAR_KEYWORD:
            continue
        in_its_place = list(known)[place : place + 1]
        if new.name not in (known if new.kind == Parameter.KEYWORD_ONLY else in_its_place):
            raise NotImplementedError(
                f"This NetworkX's {ours.__name__} has the parameter {new.name!r}, which the "
                "backend does not know. Upgrade nx-commscores."
            )
