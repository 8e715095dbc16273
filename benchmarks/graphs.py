"""The graphs that tests and benchmarks run on: real ones from COMMSCORES_DATA, and LFR."""

import gzip
import os
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse as sp

CACHE = Path(__file__).parent / ".cache"
LFR_NODES = {"LFR-1M": 100_000, "LFR-10M": 1_000_000}
KNN = "kNN-100k"
# Edge lists leave out isolated nodes.
NODE_COUNTS = {"email-eu-core": 1005, "email-eu-core-directed": 1005, "netscience": 1589}


class MissingDataError(Exception):
    pass


def data_file(name, file):
    path = Path(os.environ.get("COMMSCORES_DATA", "")) / name / file
    if not path.exists():
        raise MissingDataError(f"{name} needs COMMSCORES_DATA to name a folder that holds it")
    return path


def available(names):
    """The graphs that can be had here. The others are reported and left out."""
    found = []
    for name in names:
        try:
            if name not in (*LFR_NODES, KNN):
                data_file(name, "edges.txt.gz")
            found.append(name)
        except MissingDataError as error:
            print(f"Skipped: {error}.", file=sys.stderr)
    return found


def from_edges(ends, n, weights=None, directed=False):
    weights = np.ones(len(ends)) if weights is None else weights
    matrix = sp.csr_array((weights, tuple(ends.T.astype(np.int32))), shape=(n, n))
    return matrix if directed else matrix + matrix.T


def load(name):
    """The adjacency matrix of a named graph."""
    cached = CACHE / f"{name}.npz"
    if name in (*LFR_NODES, KNN):
        if not cached.exists():
            CACHE.mkdir(exist_ok=True)
            sp.save_npz(cached, generate(name), compressed=False)
        return sp.csr_array(sp.load_npz(cached))
    table = np.loadtxt(data_file(name, "edges.txt.gz"))
    n = NODE_COUNTS.get(name, int(table[:, :2].max()) + 1)
    weights = table[:, 2] if table.shape[1] == 3 else None
    return from_edges(table[:, :2], n, weights, directed=name.endswith("directed"))


def generate(name):
    if name in LFR_NODES:
        return lfr(LFR_NODES[name], 0.3, degrees=(20, 100), sizes=(20, 200))[0]
    from sklearn.datasets import make_blobs
    from sklearn.neighbors import kneighbors_graph

    points, _ = make_blobs(100_000, 6, centers=30, cluster_std=2.5, random_state=0)
    matrix = sp.csr_array(kneighbors_graph(points, 15, mode="distance"))
    matrix.data = np.exp(-((matrix.data / np.median(matrix.data)) ** 2))
    return matrix.maximum(matrix.T)


def ground_truth(name):
    with gzip.open(data_file(name, "communities.txt.gz"), "rt") as lines:
        return [set(map(int, line.split())) for line in lines]


def known_labels(name, n):
    """The known community of each of the first n nodes, or -1."""
    known = np.full(n, -1)
    for label, members in enumerate(ground_truth(name)):
        known[[node for node in members if node < n]] = label
    return known


def digits(neighbours=10):
    """scikit-learn's digits as a symmetric graph of nearest neighbours, and their labels."""
    from sklearn.datasets import load_digits
    from sklearn.neighbors import kneighbors_graph

    points, labels = load_digits(return_X_y=True)
    matrix = sp.csr_array(kneighbors_graph(points, neighbours))
    return matrix.maximum(matrix.T), labels


def lfr(n=1000, mixing=0.3, *, degrees=(15, 50), sizes=(10, 50), seed=0):
    """An LFR graph and its planted labels. `degrees` is the mean and the maximum."""
    import networkit as nk

    threads = nk.getMaxNumberOfThreads()
    nk.setNumberOfThreads(1)  # the generator repeats itself only on one thread
    try:
        for attempt in range(100):
            nk.setSeed(100 * seed + attempt, False)
            generator = nk.generators.LFRGenerator(n)
            generator.generatePowerlawDegreeSequence(*degrees, -2)
            generator.generatePowerlawCommunitySizeSequence(*sizes, -1)
            generator.setMu(mixing)
            try:
                graph = generator.generate()
            except RuntimeError:  # an unrealisable draw
                continue
            ends = np.fromiter(graph.iterEdges(), np.dtype((np.int32, 2)))
            return from_edges(ends, n), np.array(generator.getPartition().getVector())
    finally:
        nk.setNumberOfThreads(threads)
    raise RuntimeError("no realisable LFR graph with these settings")


def edge_ends(matrix):
    upper = sp.triu(matrix, format="coo")
    return np.column_stack([upper.row, upper.col])


def as_networkx(matrix):
    graph = nx.empty_graph(matrix.shape[0])
    graph.add_edges_from(edge_ends(matrix).tolist())
    return graph


def edge_weights(matrix):
    """In the order of `edge_ends`, or None if all are 1."""
    weights = sp.triu(matrix, format="coo").data
    return None if (weights == 1).all() else weights


def as_igraph(matrix):
    import igraph

    weights = edge_weights(matrix)
    attributes = {} if weights is None else {"weight": weights.tolist()}
    return igraph.Graph(matrix.shape[0], edge_ends(matrix), edge_attrs=attributes)


def as_networkit(matrix):
    import networkit as nk

    weights, ends = (
        edge_weights(matrix),
        tuple(np.ascontiguousarray(edge_ends(matrix).T, np.uint64)),
    )
    graph = nk.Graph(matrix.shape[0], weighted=weights is not None)
    graph.addEdges(ends if weights is None else (weights, ends))
    return graph


def linked_cliques(sizes, links):
    """Cliques joined by one edge for each pair of their numbers in `links`, and their labels."""
    starts = np.cumsum([0, *sizes])
    inside = [
        np.column_stack(np.triu_indices(size, 1)) + start
        for size, start in zip(sizes, starts, strict=False)
    ]
    free = starts.tolist()  # each edge takes a new node of its cliques
    between = []
    for pair in links:
        between.append([free[clique] for clique in pair])
        for clique in pair:
            free[clique] += 1
    matrix = from_edges(np.concatenate([*inside, between]), starts[-1])
    return matrix, np.repeat(np.arange(len(sizes)), sizes)


def ring_of_cliques(count, size):
    return linked_cliques([size] * count, [(i, (i + 1) % count) for i in range(count)])


def two_pairs_of_cliques(large, small=5):
    """Fortunato and Barthélemy's example, as the CEIL paper uses it."""
    return linked_cliques([large, large, small, small], [(0, 1), (1, 2), (1, 3), (2, 3)])


def hung_cliques(n_links, groups=5, size=10_000, cliques=500, seed=0):
    """Large sparse groups, and cliques of 6 that each hang on one by `n_links` edges."""
    n, rng = groups * size, np.random.default_rng(seed)
    hosts, large, _ = two_levels(groups, 1, size, (12, 0, 1), seed)
    members = n + 6 * np.arange(cliques)[:, None] + np.arange(6)
    inside = members[:, np.column_stack(np.triu_indices(6, 1))].reshape(-1, 2)
    far = rng.integers(groups, size=(cliques, 1)) * size + rng.integers(
        size, size=(cliques, n_links)
    )
    links = np.column_stack([members[:, :n_links].ravel(), far.ravel()])
    matrix = from_edges(np.concatenate([edge_ends(hosts), inside, links]), n + 6 * cliques)
    return matrix, np.append(large, groups + np.arange(6 * cliques) // 6)


def planted_cases():
    """Named graphs with their labels: small groups and large ones, clear and mixed."""
    yield "ring of 200 5-cliques", ring_of_cliques(200, 5)
    for sizes, degrees, shares in (
        ((10, 50), (15, 50), (0.3, 0.6)),
        ((20, 1000), (20, 100), (0.3, 0.5)),
    ):
        for mixing in shares:
            name = f"LFR, sizes {sizes[0]} to {sizes[1]:,}, mixing {mixing}"
            yield name, lfr(20_000, mixing, degrees=degrees, sizes=sizes)


def mean_best_f1(partitions, sets):
    """Over the sets, of each one's best F1 with any community of the label arrays."""
    sizes, best = np.array(list(map(len, sets))), np.zeros(len(sets))
    owners, members = np.repeat(np.arange(len(sets)), sizes), np.concatenate(list(map(list, sets)))
    for labels in partitions:
        shared = sp.csr_array((np.ones(len(members)), (owners, labels[members]))).tocoo()
        f1 = 2 * shared.data / (sizes[shared.row] + np.bincount(labels)[shared.col])
        np.maximum.at(best, shared.row, f1)
    return float(best.mean())


def two_levels(groups, parts, size, degrees, seed=0):
    """Groups of parts, and both labellings. `degrees` go into the part, the group and anywhere."""
    n, rng = groups * parts * size, np.random.default_rng(seed)
    ends = []
    for block, degree in zip((size, parts * size, n), degrees, strict=True):
        near = rng.integers(n, size=int(n * degree / 2))
        far = near // block * block + rng.integers(block, size=len(near))
        ends.append(np.column_stack([near, far])[near != far])
    matrix = (from_edges(np.concatenate(ends), n) > 0).astype(float)
    return matrix, np.arange(n) // (parts * size), np.arange(n) // size


def planted(sizes, inside, between, seed):
    """Groups whose pairs are edges with the chance `inside` (one, or one a group) or `between`."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    within = np.broadcast_to(inside, len(sizes))[labels]
    chances = np.where(labels[:, None] == labels, within, between)
    drawn = np.random.default_rng(seed).random(chances.shape) < chances
    return from_edges(np.argwhere(np.triu(drawn, 1)), len(labels)), labels
