"""Labelled points by kind: measurements, planted clouds, texts and shapes."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from sklearn import datasets
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize, scale

from . import graphs

DOCUMENTS = [f"bipartite-{name}" for name in ("classic3", "cstr", "k1b", "tr41")]


class Points(NamedTuple):
    name: str
    X: Any
    labels: np.ndarray


def measurements():
    yield Points("iris", *datasets.load_iris(return_X_y=True))
    yield Points("digits", *datasets.load_digits(return_X_y=True))
    for name, load in ("wine", datasets.load_wine), ("cancer", datasets.load_breast_cancer):
        X, labels = load(return_X_y=True)
        yield Points(name, scale(X), labels)


def clouds():
    def blobs(name, *args, **options):
        return Points(name, *datasets.make_blobs(*args, random_state=0, **options))

    yield blobs("3 far apart", 1500, 2, centers=[(0, 0), (12, 0), (0, 12)])
    yield blobs("8 that touch", 4000, 5, centers=8, cluster_std=2.5)
    yield blobs("60 small ones", 1800, 20, centers=60, cluster_std=3)
    yield blobs("sizes 20 to 2,000", [2000, 500, 100, 50, 20], 10, cluster_std=2)
    yield blobs("10 in 100 dimensions", 3000, 100, centers=10, cluster_std=12)
    options = {"n_informative": 10, "n_classes": 6, "n_clusters_per_class": 1, "class_sep": 2}
    yield Points("6 skewed", *datasets.make_classification(3000, 30, random_state=0, **options))


def documents():
    """Yield each collection's TF-IDF rows, which have the length 1."""
    for name in graphs.available(DOCUMENTS):
        rows, terms, counts = np.loadtxt(graphs.data_file(name, "edges.txt.gz")).T
        places = rows.astype(int), terms.astype(int)
        words = TfidfTransformer().fit_transform(sp.csr_matrix((counts, places)))
        yield Points(
            name.removeprefix("bipartite-"), words, graphs.known_labels(name, words.shape[0])
        )


def embed(words):
    """Return the 50 leading components of latent semantic analysis, with the length 1."""
    return normalize(TruncatedSVD(50, random_state=0).fit_transform(words))


def texts():
    for name, words, labels in documents():
        yield Points(f"{name}, LSA", embed(words), labels)
        yield Points(f"{name}, TF-IDF", words, labels)


def shapes():
    yield Points("two moons", *datasets.make_moons(1000, noise=0.07, random_state=0))
    yield Points("two rings", *datasets.make_circles(1000, noise=0.05, factor=0.5, random_state=0))
    X, labels = datasets.make_blobs(1500, random_state=170)
    yield Points("three streaks", X @ [[0.6, -0.6], [-0.4, 0.8]], labels)
    spreads = [1.0, 2.5, 0.5]
    yield Points("three spreads", *datasets.make_blobs(1500, cluster_std=spreads, random_state=170))
    rng, labels = np.random.default_rng(0), np.arange(1500) % 3
    along = np.sqrt(rng.uniform(0.05, 1, 1500))
    angles = 2 * np.pi * (along + labels / 3)
    arms = along[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    yield Points("three spirals", arms + rng.normal(0, 0.02, arms.shape), labels)


KINDS = {kind.__name__: kind for kind in (measurements, clouds, texts, shapes)}
