"""The approximate search against the exact one, and the weights against their definition."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.neighbors import NearestNeighbors

from nx_commscores._vectors import neighbours
from nx_commscores._vectors.graph import weigh_neighbours
from nx_commscores.sklearn import CommunityClustering

X, TRUTH = make_blobs(7000, 8, centers=5, random_state=0)


@pytest.fixture(autouse=True)
def approximate_sooner(monkeypatch):
    monkeypatch.setattr(neighbours, "EXACT_POINTS", 6500)


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1e-30, 0), (1e30, 0), (1, 1e3)])
def test_approximate_neighbours_are_nearly_exact(metric, unit, offset):
    points = np.vstack([X * unit + offset, np.zeros(8)])
    found = neighbours.make_search(points, metric, 0, None).nearest(points[:200], 10)
    tame = points / unit
    distances, exact = NearestNeighbors(metric=metric).fit(tame).kneighbors(tame[:200], 10)
    assert (exact[:, :, None] == found.points[:, None]).any(axis=2).mean() > 0.97
    scaled = found.distances / (1 if metric == "cosine" else unit)
    assert np.median(scaled[:, -1] / distances[:, -1]) == approx(1, rel=1e-3)


def test_more_neighbours_than_the_nearest_cells_hold():
    found = neighbours.make_search(X, "euclidean", 0, None).nearest(X[:3], 3000)
    assert found.points.tolist() == NearestNeighbors().fit(X).kneighbors(X[:3], 3000)[1].tolist()


def test_an_approximate_fit_is_the_same_on_any_threads_and_after_pickling():
    one, two = (CommunityClustering(random_state=0, n_jobs=n).fit(X) for n in (1, 2))
    assert ami(TRUTH, one.labels_) > 0.99
    assert one.probabilities_.tolist() == two.probabilities_.tolist()
    new = np.random.default_rng(0).uniform(-10, 10, (300, 8))
    assert pickle.loads(pickle.dumps(one)).predict(new).tolist() == one.predict(new).tolist()


def test_without_faiss_the_search_is_exact_and_says_so(monkeypatch):
    monkeypatch.setattr(neighbours, "find_spec", lambda name: None)
    with pytest.warns(UserWarning, match="pip install faiss-cpu"):
        search = neighbours.make_search(X, "euclidean", 0, None)
    exact = NearestNeighbors().fit(X).kneighbors(X[:50])[1]
    assert search.nearest(X[:50], 5).points.tolist() == exact.tolist()


def test_weights_are_umaps():
    distances = np.sort(np.random.default_rng(0).lognormal(size=(20, 15)))
    for gaps, weights in zip(
        distances - distances[:, :1], weigh_neighbours(distances), strict=True
    ):
        width = brentq(lambda width, gaps=gaps: np.exp(-gaps / width).sum() - 4, 1e-6, 1e3)
        assert weights == approx(np.exp(-gaps / width), abs=2e-3)
