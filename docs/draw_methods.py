"""Draws the grid in choosing.md: kinds of graph against methods."""

from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from sklearn.datasets import make_moons
from sklearn.neighbors import kneighbors_graph

import nx_commscores as cs

METHODS = {
    "find_communities": cs.find_communities,
    "Leiden": cs.leiden_communities,
    "weighted\nmodularity": cs.weighted_modularity_communities,
    "CEIL": cs.ceil_communities,
    "inclusion": cs.inclusion_communities,
    "MaxPerm": cs.max_perm,
}
rng = np.random.default_rng(0)


def in_a_circle(truth, spread):
    """Return places that put each true group in a disc of its own."""
    sizes = np.bincount(truth)
    radii = spread * np.sqrt(sizes / sizes.max())[truth] * np.sqrt(rng.random(len(truth)))
    places = np.exp(2j * np.pi * truth / len(sizes)) + radii * np.exp(
        2j * np.pi * rng.random(len(truth))
    )
    return np.column_stack([places.real, places.imag])


def planted(sizes, inside, between, spread):
    truth = np.repeat(np.arange(len(sizes)), sizes)
    chances = np.where(np.eye(len(sizes)), inside, between)
    return nx.stochastic_block_model(sizes, chances, seed=1), truth, in_a_circle(truth, spread)


def graphs():
    truth = np.arange(96) // 4
    yield "many small\ncliques", nx.ring_of_cliques(24, 4), truth, in_a_circle(truth, 0.09)
    yield "a few large,\nsparse groups", *planted([80] * 3, 0.11, 0.01, 0.7)
    yield (
        "large and\nsmall groups",
        *planted([150, 5, 5, 100, 5, 5], [0.12, 1, 1, 0.18, 1, 1], 0.008, 0.6),
    )
    points, truth = make_moons(300, noise=0.07, random_state=0)
    yield (
        "nearest\nneighbours",
        cs.prepare(kneighbors_graph(points, 10), directed=False),
        truth,
        points,
    )
    truth = np.arange(120) // 20
    series = (
        1.5 * rng.normal(size=300)
        + rng.normal(size=(6, 300))[truth]
        + 1.5 * rng.normal(size=(120, 300))
    )
    yield "a full matrix of\ncorrelations", np.corrcoef(series), truth, in_a_circle(truth, 0.38)
    truth = np.zeros(150, int)
    yield "a random\ngraph", nx.gnm_random_graph(150, 600, seed=1), truth, in_a_circle(truth, 1)


figure, grid = plt.subplots(6, len(METHODS), figsize=(12, 11), layout="constrained")
for axes, (kind, G, truth, places) in zip(grid, graphs(), strict=True):
    for ax, (name, detect) in zip(axes, METHODS.items(), strict=True):
        weight = "weight" if isinstance(G, np.ndarray) and detect is not cs.max_perm else None
        labels = cs.to_labels(G, detect(G, weight=weight, seed=1))
        agreement = cs.compare_partitions(G, labels, truth, scores="ami")["ami"]
        order = [*range(0, 20, 2), *range(1, 20, 2)]  # the strong hues first
        ax.scatter(*places.T, s=11, c=plt.get_cmap("tab20")(np.take(order, labels % 20)), lw=0)
        is_right = agreement >= 0.9 and labels.max() == truth.max()
        style = {"color": "tab:green", "weight": "bold"} if is_right else {}
        ax.set_xlabel(f"{labels.max() + 1} found, {agreement:z.2f}", size=11, **style)
        ax.set(xticks=[], yticks=[], frame_on=False)
        if ax in grid[0]:
            ax.set_title(name, size=12, weight="bold")
    axes[0].set_ylabel(
        f"{kind}\n({truth.max() + 1} true)",
        size=11,
        weight="bold",
        rotation=0,
        ha="right",
        va="center",
    )
figure.savefig(Path(__file__).parent / "images" / "methods.png", dpi=85)
