"""Check the estimator's parameters and its data."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, issparse
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_non_negative, validate_data

from .._calls.options import check_count


class Settings(NamedTuple):
    """Hold the estimator's parameters, once they are checked."""

    n_neighbours: int
    metric: Any
    n_clusters: int | None
    min_size: int | None
    marks_outliers: bool
    seed: int
    n_jobs: int | None


def read_settings(estimator: Any) -> Settings:
    if not isinstance(estimator.outliers, bool | np.bool_):
        raise TypeError(f"outliers must be True or False, not {estimator.outliers!r}.")
    count, min_size = (
        None if (value := getattr(estimator, name)) is None else check_count(name, value)
        for name in ("n_clusters", "min_cluster_size")
    )
    return Settings(
        n_neighbours=check_count("n_neighbors", estimator.n_neighbors),
        metric=estimator.metric,
        n_clusters=count,
        min_size=min_size,
        marks_outliers=bool(estimator.outliers),
        seed=int(check_random_state(estimator.random_state).randint(2**31 - 1)),
        n_jobs=estimator.n_jobs,
    )


def read_points(estimator: Any, X: Any, metric: Any, *, reset: bool) -> Any:
    """Return an array or a CSR array of floats. With `reset`, the estimator notes the columns."""
    dtypes = [np.float64, np.float32]
    points = validate_data(estimator, X, reset=reset, accept_sparse="csr", dtype=dtypes)
    if issparse(points):  # Equal rows must be stored alike. A stored 0 is a distance, though.
        points = csr_array(points, copy=True)
        points.sum_duplicates()
        if metric != "precomputed":
            points.eliminate_zeros()
    if metric == "precomputed":
        points = _without_rounding_errors(points)
        check_non_negative(points, "CommunityClustering with metric='precomputed'")
        if reset:
            _check_distances(points)
    return points


def _without_rounding_errors(distances: Any) -> Any:
    """One minus a cosine or a correlation can be just below 0."""
    if not -1e-5 * distances.max() < distances.min() < 0:
        return distances
    return abs(distances)


def _check_distances(matrix: Any) -> None:
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"With metric='precomputed', X must be square, but its shape is {matrix.shape}."
        )
    if matrix.diagonal().min() > 1e-3 * matrix.max():  # more than rounding explains
        raise ValueError(
            "With metric='precomputed', X must hold distances, but no point is at distance 0 from "
            "itself. For similarities, call nx_commscores.community_report(X)."
        )
