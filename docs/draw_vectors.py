"""Draws the grid in vectors.md: sets of points against estimators."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.datasets import load_digits, make_blobs, make_moons
from sklearn.manifold import TSNE

from nx_commscores.sklearn import CommunityClustering

COLOURS = np.array(plt.get_cmap("tab20").colors)[np.r_[0:20:2, 1:20:2]]


def point_sets():
    """Yield a title, the points, their places in the picture, and the true count."""
    X = load_digits().data
    yield "Digits, in 64 dimensions", X, TSNE(random_state=0).fit_transform(X), 10
    X = make_blobs(900, random_state=170)[0] @ [[0.6, -0.6], [-0.4, 0.8]]
    X = np.vstack([X, [(-4, -3), (3, 4), (4, 2.5)]])
    yield "Streaks and strays", X, X, 3
    X = make_blobs(900, centers=[(0, 0), (4, 0), (2, 3.5)], random_state=0)[0]
    yield "Clouds that overlap", X, X, 3
    X = make_moons(900, noise=0.07, random_state=0)[0]
    yield "Moons", X, X, 2


def draw(ax, places, model):
    labels = model.labels_
    sure = model.probabilities_ if isinstance(model, CommunityClustering) else np.ones(len(labels))
    colours = np.column_stack([COLOURS[labels % len(COLOURS)], 0.15 + 0.85 * sure])
    ax.scatter(*places[labels >= 0].T, c=colours[labels >= 0], s=7, linewidths=0)
    ax.scatter(*places[labels < 0].T, c="0.2", s=9, marker="x", linewidths=0.5)
    ax.set(xticks=[], yticks=[], xlabel=f"{labels.max() + 1} clusters")


figure, axes = plt.subplots(3, 4, figsize=(10, 7.2), layout="constrained")
for column, (title, X, places, count) in zip(axes.T, point_sets(), strict=True):
    models = {
        "CommunityClustering": CommunityClustering(outliers=True, random_state=1),
        "HDBSCAN": HDBSCAN(copy=True),
        "k-means, given the count": KMeans(count, n_init=10, random_state=1),
    }
    column[0].set_title(title)
    for ax, first, (name, model) in zip(column, axes[:, 0], models.items(), strict=True):
        draw(ax, places, model.fit(X))
        first.set_ylabel(name)
figure.savefig(Path(__file__).with_name("images") / "vectors.png", dpi=90)
