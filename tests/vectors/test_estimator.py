"""The estimator's answers, and its place among scikit-learn's tools."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from pytest import approx
from sklearn import datasets
from sklearn.base import clone
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import pairwise_distances
from sklearn.metrics.pairwise import cosine_similarity
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import nx_commscores as cs
from nx_commscores.sklearn import CommunityClustering

CENTRES = np.array([(0, 0), (15, 0), (0, 40)])
X, TRUTH = datasets.make_blobs([120, 100, 80], centers=CENTRES, random_state=0)
FAR = [[500, 500]]
STORED = Path(__file__).parents[1] / "stored" / "estimator-1.pickle"


def fit(points, **options):
    return CommunityClustering(random_state=0, **options).fit(points)


@parametrize_with_checks([CommunityClustering()])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        pd.DataFrame,
        pl.DataFrame,
        sp.csr_matrix,
        sp.coo_array,
        lambda points: points.astype(np.float32),
        lambda points: np.column_stack([points, np.full(len(points), 7)]),
        lambda points: points + 1e12,
        lambda points: points * 1e-30,
    ],
)
def test_any_form_of_the_points_gives_the_blobs_largest_first(form):
    model = fit(form(X))
    assert model.labels_.tolist() == TRUTH.tolist()
    assert model.n_clusters_ == 3
    assert model.predict(form(CENTRES.astype(float))).tolist() == [0, 1, 2]


def test_digits_and_their_held_out_half():
    points, truth = datasets.load_digits(return_X_y=True)
    models = [CommunityClustering(random_state=seed).fit(points[::2]) for seed in range(3)]
    assert np.median([ami(truth[::2], model.labels_) for model in models]) > 0.85
    labels = (model := models[0]).labels_.copy()
    assert ami(truth[1::2], model.predict(points[1::2])) > ami(truth[::2], labels) - 0.03
    assert model.predict(points)[::2].tolist() == model.labels_.tolist() == labels.tolist()


@pytest.mark.parametrize("seed", range(3))
def test_moons_and_rings_with_a_count(seed):
    moons = datasets.make_moons(500, noise=0.07, random_state=seed)
    rings = datasets.make_circles(500, noise=0.05, factor=0.5, random_state=seed)
    for points, truth in moons, rings:
        assert ami(truth, fit(points, n_clusters=2).labels_) > 0.97


def test_pipeline_and_clone():
    frame = pd.DataFrame(X * [1, 1000], columns=["a", "b"])
    pipeline = make_pipeline(StandardScaler(), CommunityClustering(n_clusters=3, random_state=0))
    assert clone(pipeline).fit_predict(frame).tolist() == TRUTH.tolist()
    assert pipeline.fit(frame).predict(frame + 0.01).tolist() == TRUTH.tolist()


def test_fewer_clusters_than_separate_parts_joins_the_nearest():
    centres = [(0, 0), (20, 0), (70, 0), (90, 0), (400, 0)]
    points, truth = datasets.make_blobs([40, 90, 90, 40, 70], centers=centres, random_state=0)
    assert ami(truth // 2, fit(points, n_clusters=3).labels_) == approx(1)
    assert ami(truth // 4, fit(points, n_clusters=2).labels_) == approx(1)
    assert ami(truth // 2 > 0, fit(points, min_cluster_size=100).labels_) == approx(1)


@pytest.mark.parametrize("count", [1, 7, 50])
def test_count_and_size_hold_with_outliers_too(count):
    points = np.vstack([X, np.random.default_rng(0).uniform(100, 900, (4, 2))])
    model = fit(points, n_clusters=count, min_cluster_size=4, outliers=True)
    sizes = np.bincount(model.labels_[model.labels_ >= 0])
    assert len(sizes) == model.n_clusters_ == count
    assert sizes.min() >= 4


@pytest.mark.parametrize("n_columns", [2, 10, 50])
def test_probability_is_low_between_clusters_and_far_away(n_columns):
    centres = 15 * np.eye(3, n_columns, -1)
    points, _ = datasets.make_blobs(450, centers=centres, random_state=0)
    model = fit(np.vstack([points, centres[1] / 2, np.full(n_columns, 500)]))
    *usual, between, far = model.probabilities_
    assert np.median(usual) > 0.9
    assert between < 0.5
    assert far < 0.01
    assert model.labels_.min() == 0


def test_probability_falls_towards_the_border_of_clusters_that_touch():
    points, _ = datasets.make_blobs(1000, centers=[(-2.5, 0), (2.5, 0)], random_state=0)
    sure, gap = fit(points, n_clusters=2).probabilities_, np.abs(points[:, 0])
    assert sure[gap < 0.2].mean() < 0.5 < 0.8 < sure[gap > 1.5].mean()


@pytest.mark.parametrize(("n_strays", "spread"), [(1, 1), (3, 1), (5, 1), (12, 300)])
def test_outliers(n_strays, spread):
    strays = np.random.default_rng(0).normal(500, spread, (n_strays, 2))
    model = fit(points := np.vstack([X, strays]), outliers=True)
    assert model.labels_[len(X) :].tolist() == [-1] * n_strays
    assert (model.labels_[: len(X)] == TRUTH).mean() > 0.98
    assert model.n_clusters_ == 3
    assert model.predict(points).tolist() == model.labels_.tolist()
    assert model.predict([[-500, 0], strays[0] + 0.1, [15, 0]]).tolist() == [-1, -1, 1]
    assert fit(points).predict([[-500, 0]]).tolist() == [0]


def test_a_sparse_cluster_beside_a_dense_one_is_no_outlier():
    options = {"centers": [(0, 0), (60, 0)], "cluster_std": [0.1, 8], "random_state": 0}
    points, truth = datasets.make_blobs([300, 60], **options)
    assert (fit(points, outliers=True).labels_ == truth).mean() > 0.98


@pytest.mark.parametrize("n_points", [4, 6, 12, 15])
def test_fewer_points_than_neighbours(n_points):
    points, truth = datasets.make_blobs(n_points, centers=CENTRES[:2], random_state=0)
    model = fit(points)
    assert ami(truth, model.labels_) == approx(1)
    assert (fit(points, outliers=True).labels_ < 0).sum() <= 1
    assert model.predict(points + 0.01).tolist() == model.labels_.tolist()


@pytest.mark.parametrize("n_rows", [1, 2, 50])
def test_one_point_is_one_cluster(n_rows):
    model = fit(np.ones((n_rows, 3)))
    assert model.labels_.tolist() == [0] * n_rows
    assert model.predict([[1, 2, 3]]).tolist() == [0]


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_repeating_every_row_changes_nothing(form):
    model = fit(form(np.repeat(X, 20, axis=0)), min_cluster_size=1500)
    assert model.labels_.tolist() == np.repeat(TRUTH, 20).tolist()


def test_the_least_size_counts_copies():
    points = np.vstack([X, np.repeat(X[TRUTH == 0], 9, axis=0)])
    sizes = np.bincount(fit(points, min_cluster_size=90).labels_)
    assert sizes.tolist() == [1200 + 80, 100]


@pytest.mark.parametrize("n_copies", [5, 100])
def test_a_few_repeated_values_are_a_cluster_each(n_copies):
    model = fit(np.repeat([[0.0, 0], [1, 0], [9, 9]], n_copies, axis=0), outliers=True)
    assert model.labels_.tolist() == np.repeat([0, 1, 2], n_copies).tolist()


def test_a_frequent_row_is_a_cluster_only_if_it_lies_apart():
    model = fit(np.vstack([X, np.zeros((60, 2)), np.repeat(FAR, 50, axis=0)]), outliers=True)
    assert model.labels_[len(X) :].tolist() == [0] * 60 + [3] * 50


@pytest.mark.parametrize(
    "measure",
    [
        pairwise_distances,
        lambda new, old: sp.csr_array(pairwise_distances(new, old)),
        lambda new, old: KNeighborsTransformer(n_neighbors=10).fit(old).transform(new),
    ],
)
def test_precomputed_distances(measure):
    points = np.vstack([X, X[:9], FAR])
    model = fit(measure(points, points), metric="precomputed", outliers=True)
    assert (model.labels_ == [*TRUTH, *TRUTH[:9], -1]).mean() > 0.98
    assert model.labels_[-1] == -1
    assert model.predict(measure([*CENTRES, (-99, 0)], points)).tolist() == [0, 1, 2, -1]


def test_sparse_distances_need_no_diagonal():
    distances = kneighbors_graph(X, 8, mode="distance")
    assert fit(distances, metric="precomputed").labels_.tolist() == TRUTH.tolist()


def test_cosine_ignores_length():
    points, truth = datasets.make_blobs(300, centers=10 * np.eye(3), random_state=0)
    points *= np.random.default_rng(0).lognormal(0, 2, (300, 1))
    assert ami(truth, fit(points, metric="cosine").labels_) == approx(1)


def test_the_report_covers_every_row_at_every_scale():
    model = fit(np.vstack([X[:5], X, FAR]))
    report = model.report_
    assert report.verdict == "clear"
    assert report.communities.tolist() == model.labels_.tolist()
    assert report.nodes["confidence"].tolist() == model.probabilities_.tolist()
    assert report.table["size"].tolist() == np.bincount(model.labels_).tolist()
    finest = report.at(len(report.scales) - 1).nodes
    assert finest["community"][:5].tolist() == finest["community"][5:10].tolist()
    assert finest["confidence"].iloc[-1] < 0.01


@pytest.mark.parametrize("form", [np.copy, sp.csr_matrix])
def test_the_callers_data_and_the_model_stay_apart(form):
    points = form(X)
    model = fit(points)
    assert abs(points - form(X)).sum() == 0
    points *= 0
    model.labels_[:] = 7
    assert model.predict(CENTRES).tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        (np.vstack([X, [np.nan, 0]]), {}, "Input X contains NaN"),
        (X, {"n_neighbors": 0}, "n_neighbors must be at least 1"),
        (X, {"n_clusters": 2.5}, "n_clusters must be an integer"),
        (X, {"outliers": 0.1}, "outliers must be True or False"),
        (X, {"metric": "nearness"}, "'metric' parameter"),
        (np.ones((9, 2)), {"n_clusters": 2}, "n_clusters=2 needs as many different points"),
        (X, {"n_clusters": 2, "min_cluster_size": 200}, "needs 400 points"),
        (abs(X), {"metric": "precomputed"}, "must be square"),
        (-pairwise_distances(X), {"metric": "precomputed"}, "Negative values"),
        (np.exp(-pairwise_distances(X)), {"metric": "precomputed"}, "For similarities"),
    ],
)
def test_bad_input(points, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit(points, **options)


@pytest.mark.parametrize("function", [cs.find_communities, cs.community_report])
@pytest.mark.parametrize("form", [np.asarray, sp.csr_array, pd.DataFrame, pl.DataFrame])
def test_points_given_as_a_graph_are_sent_here(function, form):
    with pytest.raises(ValueError, match=r"nx_commscores\.sklearn\.CommunityClustering"):
        function(form(X))


def test_pickle():
    model = fit(np.vstack([X, FAR]), outliers=True)
    opened = pickle.loads(pickle.dumps(model))
    assert opened.predict(X + 0.1).tolist() == model.predict(X + 0.1).tolist()
    assert repr(opened.report_) == repr(model.report_)
    with pytest.raises(ValueError, match="Upgrade nx-commscores"):
        opened.__setstate__(model.__getstate__() | {"version": 99})


def test_estimators_stored_in_format_1():
    stored = pickle.loads(STORED.read_bytes())
    assert sorted(stored) == ["dense", "precomputed", "sparse"]
    for model, fitted, new in stored.values():
        assert model.labels_.tolist() == [0] * 31 + [1] * 20 + [-1]
        assert model.predict(fitted).tolist() == model.labels_.tolist()
        assert model.predict(new).tolist() == [0, 1, -1]
        assert model.report_.nodes["confidence"].tolist() == model.probabilities_.tolist()
        assert clone(model).get_params()["outliers"]


@pytest.mark.parametrize("metric", ["cosine", "euclidean", "precomputed"])
def test_texts_that_share_no_word_are_no_cluster(metric):
    rng = np.random.default_rng(0)
    texts = [" ".join(f"t{n % 5}w{w}" for w in rng.integers(40, size=8)) for n in range(500)]
    rows = TfidfVectorizer().fit_transform(texts + [f"odd{n}" for n in range(31)])
    fitted, new = rows[:-1], rows[-1:]
    if metric == "precomputed":  # Rounding takes some of these below 0.
        fitted, new = (1 - cosine_similarity(some, rows[:-1]) for some in (fitted, new))
        assert fitted.min() < 0
    model = fit(fitted, metric=metric, outliers=True)
    assert ami(model.labels_[:500], np.arange(500) % 5) > 0.98
    assert model.n_clusters_ == 5
    assert {*model.labels_[500:], *model.predict(new)} == {-1}
    assert not model.probabilities_[500:].any()


def test_points_whose_neighbours_tie_but_are_near_are_no_outliers():
    members = np.repeat(np.eye(4), 30, axis=0)
    model = fit(np.hstack([members, np.eye(120) / 2]), outliers=True)
    assert ami(model.labels_, members.argmax(axis=1)) == approx(1)
    assert model.probabilities_.min() > 0.5


def test_limits_that_equal_rows_prevent_are_named_as_they_were_given():
    points = np.arange(4.0).repeat([100, 10, 10, 10])[:, None]
    with pytest.raises(ValueError, match=r"n_clusters=3 with min_cluster_size=40\. Equal rows"):
        fit(points, n_clusters=3, min_cluster_size=40)
