"""Find communities by an objective of the caller's own."""

from collections.abc import Callable, Hashable
from concurrent.futures import Executor
from typing import Any

from .._calls.declarations import detector
from .._calls.detector_options import DetectorOptions
from .._calls.pipeline import detect
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import DIRECTED_RULES, RULES
from .._core.methods.custom import Custom
from .._core.runtime.user_function import UserFunction


@detector(None, DIRECTED_RULES, in_networkx=False)
def custom_communities(
    G: Any,
    value: Callable[[float, float, float], float],
    *,
    weight: Hashable | None = LEFT_OUT,
    n_communities: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    seed: Any = None,
    restarts: int = 1,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find communities by a score that you write yourself.

    The search rewards whatever `value` does: it maximises the sum of the communities' values. It
    moves one node or one whole community at a time, so it finds a community only if each step
    towards it gains.

    Parameters
    ----------
    G : graph, matrix or frame
        Loops are ignored. Each arc of a directed graph counts as an edge.
    value : function
        `value(size, inside, volume)` is a community's worth, from its number of nodes, the weight
        of its inside edges, and the sum of its members' degrees. It must be finite for every
        community, even for a lone node or one above `max_size`. Numba compiles it, so it may use
        arithmetic, `if`, `math`, NumPy, outer variables that hold numbers or arrays, and functions
        under `numba.njit`.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.
    {no count}
    {common}

    See Also
    --------
    leiden_communities : Has modularity and the constant Potts model built in.

    Examples
    --------
    >>> def surplus(size, inside, volume):  # the edges beyond a density of 0.3
    ...     return inside - 0.3 * size * (size - 1) / 2
    >>> len(cs.custom_communities(nx.ring_of_cliques(30, 5), surplus, seed=1))
    30
    """
    options = DetectorOptions.from_arguments(locals())
    method = Custom(value=UserFunction(value))
    return detect(G, weight, RULES["custom_communities"], method, options)
