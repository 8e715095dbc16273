"""Decide which calls the backend takes: those it can honour and, unasked, those it speeds up.

The answer depends on the arguments and the configuration alone, so that a seeded program repeats.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from inspect import signature
from itertools import accumulate
from typing import Any

import networkx as nx

from . import STAND_INS
from .cache import forget_conversions
from .fidelity import find_obstacle
from .originals import is_implemented, read_argument
from .priority_flag import may_hand_back

_OTHER_LIBRARIES = {"igraph", "scipy", "numpy", "pandas", "polars", "dask"}


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    G = args[0] if args else kwargs.get("G")
    may_hand_back.set(False)
    forget_conversions(G)
    if callable(read_argument(name, "weight", args, kwargs)):
        return "weight must name an edge attribute; a function cannot be compiled"
    if name not in STAND_INS:  # our own functions have a better message
        return True
    callback = STAND_INS[name].callback
    if callback and read_argument(name, callback, args, kwargs) is not None:
        return f"{callback} is a function, which cannot be compiled"
    libraries = {kind.__module__.partition(".")[0] for kind in type(G).__mro__}
    if not (hasattr(G, "__networkx_backend__") or libraries & _OTHER_LIBRARIES):
        return "G is no graph of NetworkX or igraph, nor a matrix or a frame"
    return True


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if name not in STAND_INS or not is_implemented(name):
        return True
    declared, G = STAND_INS[name], args[0] if args else kwargs.get("G")
    if kwargs.keys() & declared.keywords:  # only we take these
        return _find_signature_mismatch(name, args, kwargs) or True
    if declared.setting is None or not _has_enough_edges(G, declared.setting):
        return "NetworkX is done sooner"
    if _comes_from_networkx():
        return "it is a step of a call that NetworkX is running"
    obstacle = find_obstacle(declared, G, read_argument(name, "weight", args, kwargs))
    if reason := obstacle or _find_signature_mismatch(name, args, kwargs):
        return reason
    if sys.modules["numba"].config.DISABLE_JIT:
        return "Numba is switched off"
    may_hand_back.set(True)
    return True


def load(name: str) -> Callable[..., Any]:
    return import_module("nx_commscores._backend").FUNCTIONS[name]


def _has_enough_edges(G: Any, setting: str) -> bool:
    ends = 2 * nx.config.backends.commscores[setting]
    with suppress(Exception):  # a subclass may have another `degree`, and then is not for us
        totals = accumulate((degree for _, degree in G.degree), initial=0)
        return isinstance(G, nx.Graph) and any(total >= ends for total in totals)
    return False


def _comes_from_networkx() -> bool:
    """Return whether NetworkX itself makes the call. Its functions dispatch when they nest.

    Only the stack can tell. `louvain_communities(G, backend="networkx")` consults no backend, and
    then calls `louvain_partitions` with the very arguments that a user's call would arrive with.
    Taking that call would give our result to someone who has asked for NetworkX's.
    """
    frame: Any = sys._getframe()
    while frame is not None:
        # The wrappers that NetworkX's decorators compile belong to no module.
        is_wrapper = frame.f_code.co_filename.startswith("<class 'networkx")
        module = str(frame.f_globals.get("__name__"))
        if not (is_wrapper or module.startswith(("_nx_commscores.", "networkx.utils."))):
            return module.startswith("networkx.")
        frame = frame.f_back
    return False


def _find_signature_mismatch(
    name: str, args: Sequence[Any], kwargs: Mapping[str, Any]
) -> str | None:
    try:
        signature(load(name)).bind(*args, **kwargs)
    except Exception as error:  # a broken Numba can raise anything
        return f"{type(error).__name__}: {error}"
    return None
