"""Label new points by a vote of their neighbours among the fitted ones."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, issparse

from .._core.graph import Counts, Flags, Floats
from .duplicates import digest_rows
from .graph import weigh_neighbours
from .neighbours import Search, find_unrelated, make_search
from .remoteness import Fences, measure_remoteness

OUTLIER = -1


@dataclass(frozen=True)
class Model:
    """Hold the distinct fitted points. The fields are the estimator's pickle, so they must last."""

    points: Any  # None if distances were given
    rows: Counts  # the place of each in the fitted data
    digests: NDArray[np.uint64]
    clusters: Counts  # also of the outliers
    is_outlier: Flags
    fences: Floats  # a row for each cluster, with the fields of `Fences`
    n_neighbours: int
    metric: Any
    marks_outliers: bool
    seed: int
    n_jobs: int | None

    def as_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def predict(self, queries: Any) -> Counts:
        """Return a fitted point's own label, and for any other that of its neighbours."""
        if self.points is not None and issparse(queries) != issparse(self.points):
            queries = queries.toarray() if issparse(queries) else csr_array(queries)
        digests = digest_rows(queries)
        places = np.searchsorted(self.digests, digests, sorter=self._by_digest)
        equal = self._by_digest.take(places, mode="clip")
        labels = self._labels[equal]
        if len(new := np.flatnonzero(self.digests[equal] != digests)):
            labels[new] = self._vote(queries[new])
        return labels

    def _vote(self, queries: Any) -> Counts:
        queries = queries[:, self.rows] if self.points is None else queries
        near = self._search.nearest(queries, self.n_neighbours)
        weights, offsets = weigh_neighbours(near.distances), np.arange(len(near.points) + 1)
        choices = (self._labels - OUTLIER)[near.points]  # The outliers vote for their own label.
        votes = csr_array((weights.ravel(), choices.ravel(), offsets * self.n_neighbours))
        is_outlier = ~weights.any(axis=1)  # No distance is known.
        if self.marks_outliers:
            is_outlier |= measure_remoteness(near, self.clusters, Fences(*self.fences.T)) > 1
            is_outlier |= find_unrelated(self.points, queries, near, self.metric)
        winners = np.ravel(votes.argmax(axis=1))  # Older versions of SciPy give a column.
        return np.where(is_outlier, OUTLIER, winners + OUTLIER)

    @cached_property
    def _labels(self) -> Counts:
        return np.where(self.is_outlier, OUTLIER, self.clusters)

    @cached_property
    def _by_digest(self) -> Counts:
        return np.argsort(self.digests, kind="stable")

    @cached_property
    def _search(self) -> Search:
        return make_search(self.points, self.metric, self.seed, self.n_jobs)
