"""Cluster points with a scikit-learn estimator. This needs the extra `sklearn`."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ._convert.libraries import import_extra as _import_extra

_import_extra("sklearn", "sklearn", "scikit-learn")  # The modules below would give no advice.

# ruff: noqa: E402
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted

from ._report.report import report_on as _report_on
from ._vectors.arguments import read_points as _read_points
from ._vectors.arguments import read_settings as _read_settings
from ._vectors.fitting import fit_points as _fit_points
from ._vectors.model import Model as _Model

__all__ = ["CommunityClustering"]

_FORMAT_VERSION = 1


class CommunityClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Cluster points by the communities in the graph of their nearest neighbours.

    It runs `find_communities` on that graph, so it needs no number of clusters. Equal rows get one
    label. A fitted estimator can be pickled, and later releases open it.

    Parameters
    ----------
    n_neighbors : int
        The number of neighbours that each point is linked to. Fewer let it find smaller clusters.
    metric : str or callable
        A metric of scikit-learn's `NearestNeighbors` that needs no parameters, such as "cosine".
        With "precomputed", X holds distances, dense or sparse. `predict` then takes those from new
        to fitted points.
    n_clusters : int, optional
        The number of clusters. By default the most stable scale decides.
    min_cluster_size : int, optional
        The least number of rows in a cluster. Smaller ones are merged with a neighbour.
    outliers : bool
        Whether a point far from every cluster gets the label -1.
    random_state : int, RandomState or None
        An integer gives the same result each time.
    n_jobs : int, optional
        The number of threads. By default, large inputs use all cores.

    Attributes
    ----------
    labels_ : array of int
        Each row's cluster. The largest cluster has the label 0.
    probabilities_ : array of float
        How sure each label is, from 0 to 1. It is low between clusters and far from all of them.
    n_clusters_ : int
        The number of clusters, without the outliers.
    report_ : CommunityReport
        The report on the graph, whose nodes are the rows. Its verdict tells whether the clusters
        are real. It has each outlier in the nearest community.

    Examples
    --------
    >>> from nx_commscores.sklearn import CommunityClustering
    >>> from sklearn.datasets import make_blobs
    >>> X, _ = make_blobs(300, centers=[(0, 0), (20, 0), (0, 20)], random_state=1)
    >>> model = CommunityClustering(outliers=True, random_state=1).fit(X)
    >>> model.n_clusters_, model.report_.verdict
    (3, 'clear')
    >>> model.predict([[500, 500]]).tolist()
    [-1]
    """

    def __init__(
        self,
        n_neighbors: int = 15,
        *,
        metric: Any = "euclidean",
        n_clusters: int | None = None,
        min_cluster_size: int | None = None,
        outliers: bool = False,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.n_clusters = n_clusters
        self.min_cluster_size = min_cluster_size
        self.outliers = outliers
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster the rows of an array, a frame or a sparse matrix. `y` is ignored."""
        settings, points = _read_settings(self), _read_points(self, X, self.metric, reset=True)
        self.labels_, self._model, subject = _fit_points(points, settings)
        self.probabilities_ = subject.evidence.confidence(subject.evidence.first)
        self.n_clusters_ = int(self.labels_.max()) + 1
        self.report_ = _report_on(subject)
        return self

    def predict(self, X: Any) -> NDArray[np.int64]:
        """Return the cluster of each row, by a vote of its nearest fitted points.

        A row that was fitted gets its label from `labels_`. The estimator does not change.
        """
        check_is_fitted(self, "labels_")
        return self._model.predict(_read_points(self, X, self._model.metric, reset=False))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags

    def __getstate__(self) -> dict[str, Any]:
        # No object of scikit-learn's is stored, so neither is its version, of which it would warn.
        state = {**self.__dict__, "version": _FORMAT_VERSION}
        if "_model" in state:
            state["_model"] = self._model.as_dict()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if (version := state.pop("version")) > _FORMAT_VERSION:
            raise ValueError(
                f"This estimator was stored in format {version}, and this release reads up to "
                f"format {_FORMAT_VERSION}. Upgrade nx-commscores."
            )
        if "_model" in state:
            state["_model"] = _Model(**state["_model"])
        self.__dict__.update(state)
