"""Document and check the keywords that all detectors have."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, fields
from inspect import cleandoc
from typing import Any, Self, TypeVar

from .._core.graph import MAX_SIZE
from .._core.limits.constraints import Limits
from .._core.method import Method
from .call_pool import CallPool
from .options import check_count

_Function = TypeVar("_Function", bound=Callable[..., Any])

_COUNT = """n_communities : int, optional
    Find exactly this many communities. The resolution is raised if that is needed to get enough.
    Each connected component needs at least one, and you get a warning if tiny ones use some up."""
_NO_COUNT = """n_communities : None
    Only `find_communities`, Louvain, Leiden and weighted modularity take a count."""
_BONDS = """together : groups of nodes, optional
    The members of each group end up in one community, even if that community is then not
    connected. Two groups may end up in the same one.
apart : groups of nodes, optional
    No two members of a group share a community. Like `together`, this is a list of pairs or of
    larger groups, or a frame with two columns. A contradiction is an error that names the nodes."""
_COMMON = """max_size : int, optional
    No community gets more nodes than this.
min_size : int, optional
    A smaller community joins the adjacent one that costs the least score. If none has room, it
    shares out its nodes or takes some from others. One that stays small gives a warning.
initial : communities, optional
    A partition to start from. Nodes that it leaves out start alone. If it meets your limits, the
    result never scores lower. So you get it back unchanged if its communities are not connected
    and the search finds no connected ones that score as high.
fixed : nodes, or a truth value for each node, optional
    These nodes keep their `initial` community: together if they were together, and otherwise apart.
seed : int, random generator or None
    An integer, or any other seed that NetworkX takes. A seed gives the same result in any
    process and with any `n_jobs`. None draws from Python's `random` module.
restarts : int
    How many independent searches to run. Their results are combined as long as that raises the
    score, so the answer is at least as good as the best of them. With inclusion, `max_perm`,
    `method="paper"` or `n_communities`, the answer is simply the best of them.
n_jobs : int, optional
    The number of threads. None uses every available core if the graph is large enough to gain.
executor : concurrent.futures.Executor, optional
    Where to run the restarts, such as a process pool or a Dask client's `get_executor()`.
progress : bool
    Show a progress bar.

Returns
-------
a partition
    A list of sets for a NetworkX graph, a `VertexClustering` for igraph, an array of labels for a
    matrix, a Series by node for a pandas frame, and a frame of `node` and `community` for Polars.
    The largest community comes first. Each is connected, unless that is prevented by `fixed`,
    `together` or `apart`, or by `n_communities` combined with a size limit."""


def document_shared_options(detector: _Function) -> _Function:
    """Fill in the parts of a docstring that the detectors share."""
    text = cleandoc(detector.__doc__ or "")  # as Python 3.13 does itself
    parts = {"{count}": _COUNT, "{no count}": _NO_COUNT, "{bonds}": _BONDS, "{common}": _COMMON}
    for mark, part in parts.items():
        text = text.replace(mark, part)
    detector.__doc__ = text
    return detector


@dataclass(frozen=True)
class DetectorOptions:
    """Hold the shared keywords as the caller gave them, still unchecked."""

    seed: Any = None
    initial: Any = None
    restarts: int = 1
    n_jobs: int | None = None
    executor: Executor | None = None
    progress: bool = False
    n_communities: Any = None
    min_size: int | None = None
    max_size: int | None = None
    fixed: Any = None
    together: Any = None
    apart: Any = None

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> Self:
        """Pick the shared keywords from a detector's `locals()`."""
        names = (field.name for field in fields(cls))
        return cls(**{name: arguments[name] for name in names if name in arguments})

    def list_demands(self) -> list[str]:
        """Return the names of the options that were given and steer the answer."""
        names = "n_communities", "min_size", "max_size", "initial", "fixed", "together", "apart"
        return [name for name in names if getattr(self, name) is not None]

    def make_pool(self, work: int) -> CallPool:
        return CallPool(self.n_jobs, self.executor, self.progress, work=work)

    def read_limits(self, method: Method) -> Limits:
        constraints = ("n_communities", "min_size", "max_size", "fixed")
        given = [name for name in constraints if getattr(self, name) is not None]
        if given and method.variant in ("paper", "spectral"):
            raise ValueError(
                f"method={method.variant!r} is the published algorithm, which has no "
                f"{' or '.join(given)}. Use method='auto'."
            )
        if self.n_communities is not None and not method.takes_count:
            raise ValueError(
                "n_communities is for leiden_communities, louvain_communities, find_communities "
                "and weighted_modularity_communities, and for inclusion_communities with "
                "method='spectral'. Here, min_size and max_size steer the number."
            )
        if self.fixed is not None and self.initial is None:
            raise ValueError(
                "fixed needs initial, which gives the communities that nodes keep. In igraph's "
                "spelling, that is initial_membership."
            )
        sizes = {name: check_count(name, getattr(self, name)) for name in given if name != "fixed"}
        low, high = sizes.get("min_size", 1), sizes.get("max_size")
        if high is not None and low > high:
            raise ValueError(f"min_size is {low}, which is more than max_size, {high}.")
        count = sizes.get("n_communities")
        return Limits(count, min(low, MAX_SIZE), min(high or MAX_SIZE, MAX_SIZE))
