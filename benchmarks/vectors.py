"""CommunityClustering on labelled points, beside HDBSCAN, k-means and scanpy."""

import warnings

import numpy as np
import scipy.sparse as sp
from sklearn.cluster import HDBSCAN, KMeans
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.model_selection import train_test_split
from sklearn.neighbors import NearestNeighbors

import nx_commscores as cs
from nx_commscores._vectors.graph import build_graph
from nx_commscores._vectors.neighbours import Neighbours, make_search
from nx_commscores.sklearn import CommunityClustering

from .memory import time_and_memory
from .points import KINDS
from .timing import Table, race

SEEDS = range(3)
NEIGHBOURS = 15


def ours(X, count, seed):
    return CommunityClustering(random_state=seed).fit_predict(X)


def ours_with_count(X, count, seed):
    return CommunityClustering(n_clusters=count, random_state=seed).fit_predict(X)


def hdbscan(X, count, seed):
    """The noise counts as one group, as users would score it."""
    return HDBSCAN(copy=True).fit_predict(X)


def k_means(X, count, seed):
    return KMeans(count, n_init=10, random_state=seed).fit_predict(X)


def scanpy(X, count, seed):
    import scanpy as sc

    cells = sc.AnnData(X.astype(np.float32))
    sc.pp.neighbors(cells, use_rep="X", random_state=seed)
    sc.tl.leiden(cells, flavor="igraph", n_iterations=2, random_state=seed)
    return cells.obs["leiden"].cat.codes.to_numpy()


METHODS = {
    "ours": ours,
    "HDBSCAN": hdbscan,
    "scanpy": scanpy,
    "ours, with the count": ours_with_count,
    "k-means, with the count": k_means,
}


def score(truth, labels):
    return ami(truth[truth >= 0], labels[truth >= 0])


def by_kind(title, columns, measure):
    """Print a row for each data set, and then each kind's mean and worst."""
    table, kinds = Table(title, "Points", *columns), {}
    for kind, load in KINDS.items():
        for one in load():
            row = np.mean([measure(one, seed) for seed in SEEDS], axis=0)
            table.row(one.name, *row.tolist())
            kinds.setdefault(kind, []).append(row)
    table = Table(f"{title}: mean (worst)", "Kind", *columns)
    for kind, rows in (kinds | {"all": np.vstack(list(kinds.values()))}).items():
        cells = (f"{np.mean(one):.3f} ({min(one):.2f})" for one in np.transpose(rows))
        table.row(f"{kind} ({len(rows)})", *cells)


def accuracy():
    def measure(one, seed):
        count = one.labels.max() + 1
        return [score(one.labels, method(one.X, count, seed)) for method in METHODS.values()]

    by_kind("AMI", METHODS, measure)


def predict():
    def measure(one, seed):
        X, new, truth, new_truth = train_test_split(*one[1:], test_size=0.5, random_state=seed)
        model = CommunityClustering(random_state=seed).fit(X)
        fitted, held_out = score(truth, model.labels_), score(new_truth, model.predict(new))
        return fitted, held_out, held_out - fitted

    by_kind("AMI of halves", ["fitted", "held out", "difference"], measure)


def weights():
    def measure(one, seed):
        search = NearestNeighbors(n_neighbors=NEIGHBOURS).fit(one.X)
        arcs = search.kneighbors_graph()
        plain, lists = arcs.maximum(arcs.T), arcs + sp.identity(arcs.shape[0])
        shared = (lists @ lists.T).multiply(plain).tocsr()
        shared.data /= 2 * (NEIGHBOURS + 1) - shared.data  # the Jaccard index
        graphs = plain, build_graph(Neighbours(*search.kneighbors())), shared
        found = (cs.find_communities(graph, weight="weight", seed=seed) for graph in graphs)
        return [score(one.labels, labels) for labels in found]

    by_kind("AMI by edge weights", ["plain", "UMAP's", "shared neighbours"], measure)


def large_points(n):
    """Yield clouds that fill all 50 dimensions, and a curved surface of 12 inside them."""
    X, labels = make_blobs(n, 50, centers=20, cluster_std=5, random_state=0)
    yield "20 clouds", X, labels
    X, labels = make_blobs(n, 12, centers=20, cluster_std=3, random_state=0)
    rng = np.random.default_rng(0)
    yield (
        "surface",
        np.tanh(X @ rng.normal(0, 0.05, (12, 50))) + rng.normal(0, 0.02, (n, 50)),
        labels,
    )


def searches():
    import hnswlib
    import pynndescent

    def hnsw(X, count):
        index = hnswlib.Index("l2", X.shape[1])
        index.init_index(len(X), ef_construction=60)
        index.add_items(X)
        index.set_ef(3 * count)
        return index.knn_query(X, count)[0]

    def nn_descent(X, count):
        return pynndescent.NNDescent(X, n_neighbors=count, n_jobs=-1).neighbor_graph[0]

    libraries = {
        "scikit-learn, exact": lambda X, k: NearestNeighbors().fit(X).kneighbors(X, k)[1],
        "Faiss": lambda X, k: make_search(X, "euclidean", 0, None).nearest(X, k).points,
        "hnswlib": hnsw,
        "PyNNDescent": nn_descent,
    }
    table = Table("Neighbours of 100,000 points: seconds (recall)", "Points", *libraries)
    for name, X, _ in large_points(100_000):  # The first row includes any compiling.
        runs = [time_and_memory(lambda f=f, X=X: f(X, NEIGHBOURS + 1)) for f in libraries.values()]
        exact = runs[0][2][:2000, :, None]
        recalls = ((exact == found[:2000, None]).any(axis=2).mean() for *_, found in runs)
        table.row(name, *(f"{run[0]:.1f} ({r:.2f})" for run, r in zip(runs, recalls, strict=True)))


def size():
    columns = "ours, seconds", "scanpy / ours", "our memory, MB", "our AMI", "scanpy's AMI"
    table, small = Table("200,000 points", "Points", *columns), next(large_points(25_000))[1]
    for method in ours, scanpy:  # so that compiling is not timed
        method(small, None, 0)
    for name, X, truth in large_points(200_000):
        rivals = {method: lambda seed, f=method, X=X: f(X, None, seed) for method in (ours, scanpy)}
        own, peer = race(rivals, repeats=1, warm=False).values()
        memory = time_and_memory(lambda X=X: ours(X, None, 0))[1]
        scores = (score(truth, timing.results[0]) for timing in (own, peer))
        table.row(name, own.seconds, peer.seconds / own.seconds, memory >> 20, *scores)


def main(parts):
    warnings.simplefilter("ignore")
    every = {part.__name__: part for part in (accuracy, predict, weights, searches, size)}
    for name in parts or every:
        every[name]()
