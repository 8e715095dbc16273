"""Find each point's nearest neighbours: with scikit-learn, with Faiss, or in given distances."""

from importlib.util import find_spec
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.sparse import issparse
from sklearn.neighbors import NearestNeighbors

from .._calls.options import count_threads
from .._convert.warn import warn
from .._core.graph import Counts, Flags, Floats
from .._core.runtime.threads import ThreadPool, even_spans
from ..exceptions import CommunityWarning

EUCLIDEAN = "euclidean", "l2", "minkowski"
EXACT_POINTS = 20_000  # An exact search of this many takes about two seconds.
_TREE_COLUMNS = 5  # Up to here, scikit-learn's exact tree is the fastest at any size.
_PROBES = 16  # cells of Faiss's index that a query reads
_SPAN = 1024  # queries at a time
_SAMPLE = 100  # points that tell the usual distance
_TIE = 1 - 1e-5  # Distances that are closer than this may differ only by rounding.


class Neighbours(NamedTuple):
    """Hold a row of neighbours for each query, nearest first. A missing one is infinitely far."""

    distances: Floats
    points: Counts


class Search(Protocol):
    def nearest(self, queries: Any, count: int) -> Neighbours: ...


def make_search(points: Any, metric: Any, seed: int, n_jobs: int | None) -> Search:
    if metric == "precomputed":
        return _GivenDistances()
    n_points, n_columns = points.shape
    is_costly = n_points > EXACT_POINTS and n_columns > _TREE_COLUMNS
    if is_costly and not issparse(points) and metric in (*EUCLIDEAN, "cosine"):
        if find_spec("faiss"):
            return _ApproximateSearch(points, metric, seed, n_jobs)
        warn(
            f"An exact search among {n_points:,} points is slow. For a fast one, run "
            "`pip install faiss-cpu`.",
            CommunityWarning,
        )
    return _ExactSearch(points, metric, n_jobs)


def find_own_neighbours(search: Search, points: Any, count: int) -> Neighbours:
    """Return the neighbours of the searched points themselves. None is its own neighbour."""
    found = search.nearest(points, count + 1)
    is_other = (found.points != np.arange(len(found.points))[:, None]) | np.isinf(found.distances)
    kept = is_other & (is_other.cumsum(axis=1) <= count)
    return Neighbours(*(rows[kept].reshape(len(rows), count) for rows in found))


def find_unrelated(points: Any, queries: Any, near: Neighbours, metric: Any) -> Flags:
    """Flag the queries whose neighbours are no nearer than most points, and so are arbitrary.

    A text that shares no word with any other is one. Such texts could seem a cluster.
    """
    if near.distances.shape[1] < 2:
        return np.zeros(len(near.distances), np.bool_)
    nearest, farthest = near.distances[:, 0], near.distances[:, -1]
    is_tied = (nearest >= _TIE * farthest) & (nearest > 0)
    if len(tied := np.flatnonzero(is_tied)):
        is_given = metric == "precomputed"
        n_points = queries.shape[1] if is_given else points.shape[0]
        sample = np.random.default_rng(0).permutation(n_points)[:_SAMPLE]
        search = make_search(None if is_given else points[sample], metric, 0, 1)
        queries = queries[tied][:, sample] if is_given else queries[tied]
        usual = search.nearest(queries, len(sample) // 2 + 1).distances[:, -1]
        is_tied[tied] = nearest[tied] >= _TIE * usual
    return is_tied


def select_points(points: Any, rows: Counts, metric: Any) -> Any:
    if np.array_equal(rows, np.arange(points.shape[0])):
        return points
    return points[rows][:, rows] if metric == "precomputed" else points[rows]


def _find_centre(points: Any) -> Any:
    return np.median(points[:: 1 + len(points) // 1000], axis=0)


class _ExactSearch:
    def __init__(self, points: Any, metric: Any, n_jobs: int | None) -> None:
        # Distances come from dot products, which lose their digits far from the origin.
        self._centre = None if issparse(points) or metric not in EUCLIDEAN else _find_centre(points)
        threads = count_threads(n_jobs, points.shape[0] * points.shape[1])
        self._index = NearestNeighbors(metric=metric, n_jobs=threads).fit(self._move(points))

    def nearest(self, queries: Any, count: int) -> Neighbours:
        distances, points = self._index.kneighbors(self._move(queries), count)
        return Neighbours(distances.astype(np.float64), points)

    def _move(self, points: Any) -> Any:
        return points if self._centre is None else points - self._centre


class _ApproximateSearch:
    """Divide the points into cells by k-means, and search only the cells near a query.

    Faiss gets our threads in place of OpenMP's. Those hang after a fork, and on macOS they crash
    beside scikit-learn's.
    """

    def __init__(self, points: Any, metric: Any, seed: int, n_jobs: int | None) -> None:
        import faiss

        self._points, self._metric, self._n_jobs = points, metric, n_jobs
        sample = self._as_euclidean(points[:: 1 + len(points) // 1000])
        self._centre = _find_centre(sample)
        self._unit = float(np.median(np.abs(sample - self._centre).max(axis=1))) or 1.0
        n_cells = int(2 * len(points) ** 0.5)
        self._index = faiss.index_factory(sample.shape[1], f"IVF{n_cells},Flat")
        self._index.cp.seed, self._index.cp.max_points_per_centroid = seed, 40
        self._index.nprobe = _PROBES
        placed = self._place(points)
        _without_openmp(self._index.train, placed)
        _without_openmp(self._index.add, placed)

    def nearest(self, queries: Any, count: int) -> Neighbours:
        placed = self._place(queries)
        squares, points = np.empty((len(placed), count)), np.empty((len(placed), count), np.int64)
        # The queries of one cell read the same points, which then stay in the cache.
        order = np.argsort(_without_openmp(self._index.quantizer.assign, placed, 1).ravel())

        def search_span(_: int, span: slice) -> None:
            rows = order[span]
            squares[rows], points[rows] = _without_openmp(self._index.search, placed[rows], count)

        with ThreadPool(count_threads(self._n_jobs, placed.size)) as pool:
            pool.map(search_span, even_spans(len(placed), _SPAN))
        squares *= self._unit**2
        distances = squares / 2 if self._metric == "cosine" else np.sqrt(squares)
        if (short := points[:, -1] < 0).any():  # Their cells hold too few points.
            exact = _ExactSearch(self._points, self._metric, self._n_jobs)
            distances[short], points[short] = exact.nearest(queries[short], count)
        return Neighbours(distances, points)

    def _as_euclidean(self, points: Any) -> Any:
        if self._metric != "cosine":
            return points
        lengths = np.linalg.norm(points, axis=1, keepdims=True)
        # The last column puts a row of zeros at a right angle to all others.
        return np.column_stack([points / np.where(lengths > 0, lengths, 1), lengths == 0])

    def _place(self, points: Any) -> Any:
        """Return the points in 32 bits, where neither they nor their squares lose their digits."""
        placed = self._as_euclidean(points) - self._centre
        placed /= self._unit
        return np.ascontiguousarray(placed.clip(-1e15, 1e15, out=placed), np.float32)


def _without_openmp(function: Any, *args: Any) -> Any:
    import faiss

    threads = faiss.omp_get_max_threads()
    faiss.omp_set_num_threads(1)  # for this thread alone
    try:
        return function(*args)
    finally:
        faiss.omp_set_num_threads(threads)


class _GivenDistances:
    """Take each query for its distances to all points. A sparse one may know only some."""

    def nearest(self, queries: Any, count: int) -> Neighbours:
        shape = queries.shape[0], count
        found = Neighbours(np.full(shape, np.inf), np.zeros(shape, np.int64))
        if issparse(queries):
            rows = np.repeat(np.arange(shape[0]), np.diff(queries.indptr))
            ranks = np.arange(len(rows)) - queries.indptr[rows]
            kept = ranks < count
            order, places = np.lexsort((queries.data, rows))[kept], (rows[kept], ranks[kept])
            found.distances[places] = queries.data[order]
            found.points[places] = queries.indices[order]
            return found
        for span in even_spans(shape[0], _SPAN):
            points = np.argpartition(queries[span], count - 1)[:, :count]
            distances = np.take_along_axis(queries[span], points, axis=1)
            found.points[span] = np.take_along_axis(points, distances.argsort(), axis=1)
            found.distances[span] = np.sort(distances)
        return found
