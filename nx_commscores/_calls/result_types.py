"""Tell type checkers that each kind of graph gets its answer in kind.

A graph is known by its methods, since its library may be missing or have no annotations. A prepared
graph carries the type of its source.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

from .._convert.prepared.graph import PreparedGraph
from .._core.graph import Counts, Floats

if TYPE_CHECKING:
    from igraph import VertexClustering
    from pandas import Series
    from polars import DataFrame

_P = ParamSpec("_P")
_Node = TypeVar("_Node")
_Node_co = TypeVar("_Node_co", covariant=True)
_Result_co = TypeVar("_Result_co", covariant=True)


class _PandasFrame(Protocol):
    @property
    def itertuples(self) -> Callable[..., Any]: ...


class _PolarsFrame(Protocol):
    @property
    def with_columns(self) -> Callable[..., Any]: ...


class _NetworkXGraph(Protocol[_Node_co]):
    @property
    def nbunch_iter(self) -> Callable[..., Any]: ...
    def __iter__(self) -> Iterator[_Node_co]: ...


class _IgraphGraph(Protocol):
    @property
    def community_leiden(self) -> Callable[..., Any]: ...


class _Array(Protocol):
    @property
    def diagonal(self) -> Callable[..., Any]: ...


# igraph's graphs are matched first, as a checker cannot see their base class and lets them pass
# for anything. For the same reason a prepared one counts as unknown.
_Unknown = PreparedGraph[PreparedGraph[Any]]
_NetworkX = _NetworkXGraph[_Node] | PreparedGraph[_NetworkXGraph[_Node]]
_Pandas = _PandasFrame | PreparedGraph[_PandasFrame]
_Polars = _PolarsFrame | PreparedGraph[_PolarsFrame]
_Matrix = _Array | PreparedGraph[_Array]


class GivesPartition(Protocol[_P]):
    """Describe a detector."""

    __name__: str

    @overload
    def __call__(self, G: _IgraphGraph, *a: _P.args, **k: _P.kwargs) -> VertexClustering: ...
    @overload
    def __call__(self, G: _Unknown, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, G: _NetworkX[_Node], *a: _P.args, **k: _P.kwargs) -> list[set[_Node]]: ...
    @overload
    def __call__(self, G: _Pandas, *a: _P.args, **k: _P.kwargs) -> Series[int]: ...
    @overload
    def __call__(self, G: _Polars, *a: _P.args, **k: _P.kwargs) -> DataFrame: ...
    @overload
    def __call__(self, G: _Matrix, *a: _P.args, **k: _P.kwargs) -> Counts: ...


class GivesPartitions(Protocol[_P]):
    """Describe a function that gives a list of partitions."""

    __name__: str

    @overload
    def __call__(self, G: _IgraphGraph, *a: _P.args, **k: _P.kwargs) -> list[VertexClustering]: ...
    @overload
    def __call__(self, G: _Unknown, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(
        self, G: _NetworkX[_Node], *a: _P.args, **k: _P.kwargs
    ) -> list[list[set[_Node]]]: ...
    @overload
    def __call__(self, G: _Pandas, *a: _P.args, **k: _P.kwargs) -> list[Series[int]]: ...
    @overload
    def __call__(self, G: _Polars, *a: _P.args, **k: _P.kwargs) -> list[DataFrame]: ...
    @overload
    def __call__(self, G: _Matrix, *a: _P.args, **k: _P.kwargs) -> list[Counts]: ...


class GivesNodeValues(Protocol[_P]):
    """Describe a function that gives a number for each node."""

    __name__: str

    @overload
    def __call__(self, G: _IgraphGraph, *a: _P.args, **k: _P.kwargs) -> list[float]: ...
    @overload
    def __call__(self, G: _Unknown, *a: _P.args, **k: _P.kwargs) -> Any: ...
    @overload
    def __call__(self, G: _NetworkX[_Node], *a: _P.args, **k: _P.kwargs) -> dict[_Node, float]: ...
    @overload
    def __call__(self, G: _Pandas, *a: _P.args, **k: _P.kwargs) -> Series[float]: ...
    @overload
    def __call__(self, G: _Polars, *a: _P.args, **k: _P.kwargs) -> DataFrame: ...
    @overload
    def __call__(self, G: _Matrix, *a: _P.args, **k: _P.kwargs) -> Floats: ...


class IgraphDetector(Protocol):
    """Describe a detector in igraph's spelling."""

    def __call__(
        self, graph: Any, weights: Any = ..., *, initial_membership: Any = None, **options: Any
    ) -> VertexClustering: ...


class IgraphScore(Protocol[_Result_co]):
    """Describe a score in igraph's spelling."""

    def __call__(
        self, graph: Any, membership: Any, weights: Any = ..., **options: Any
    ) -> _Result_co: ...


def gives_partition(function: Callable[Concatenate[Any, _P], Any]) -> GivesPartition[_P]:
    return cast(Any, function)


def gives_partitions(function: Callable[Concatenate[Any, _P], Any]) -> GivesPartitions[_P]:
    return cast(Any, function)


def gives_node_values(function: Callable[Concatenate[Any, _P], Any]) -> GivesNodeValues[_P]:
    return cast(Any, function)
