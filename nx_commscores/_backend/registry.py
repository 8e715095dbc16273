"""The functions that the backend offers, by the names that NetworkX asks for."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from _nx_commscores.startup import note_running

_P = ParamSpec("_P")
_T = TypeVar("_T")

FUNCTIONS: dict[str, Callable[..., Any]] = {}


def stand_in(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Offer a function in place of NetworkX's of the same name."""

    @wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        result = function(*args, **kwargs)
        note_running(function.__name__)
        return result

    FUNCTIONS[function.__name__] = call
    return call
