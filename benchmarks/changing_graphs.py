"""Graphs that change: a real one that loses and gains nodes and edges, and planted series."""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from . import graphs


def churn(matrix, labels, share, rng):
    """Replace a share of the nodes, and rewire a share of the edges at random.

    A newcomer links to a random node and to that node's neighbours. Return the new matrix, and the
    labels of its rows with -1 for the newcomers.
    """
    n, count = matrix.shape[0], int(share * matrix.shape[0])
    kept = np.sort(rng.permutation(n)[count:])
    matrix = matrix[kept][:, kept]
    ends, models = graphs.edge_ends(matrix), rng.integers(len(kept), size=count)
    moved = rng.permutation(len(ends))[: int(share * len(ends))]
    ends[moved, rng.integers(2, size=len(moved))] = rng.integers(len(kept), size=len(moved))
    copied = matrix[models].tocoo()
    joining = np.append(copied.row, np.arange(count)) + len(kept), np.append(copied.col, models)
    ends = np.concatenate([ends[ends[:, 0] != ends[:, 1]], np.column_stack(joining)])
    changed = sp.csr_array(graphs.from_edges(ends, n) > 0).astype(float)
    return changed, np.append(labels[kept], np.full(count, -1))


def draw_edges(labels, degree, mixing, rng):
    """Return a matrix in which the share `mixing` of a node's edges go to any node at all."""
    n, members, sizes = len(labels), np.argsort(labels, kind="stable"), np.bincount(labels)
    near = rng.integers(n, size=n * degree // 2)
    inside = members[(np.cumsum(sizes) - sizes)[labels[near]] + rng.integers(sizes[labels[near]])]
    far = np.where(rng.random(len(near)) < mixing, rng.integers(n, size=len(near)), inside)
    return sp.csr_array(graphs.from_edges(np.column_stack([near, far])[near != far], n) > 0) * 1.0


def planted_series(steps=30, *, sizes=(50,) * 10, degree=8, mixing=0.4, lasting=False, seed=0):
    """Return a matrix and the labels for each step. At each, 3% of the nodes change group.

    Groups 0 and 1 merge at step 10, and group 2 splits in half at step 20. All edges are drawn anew
    at every step. With `lasting`, only those of the nodes whose group has changed are.
    """
    rng, labels = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    matrices, truths = [draw_edges(labels, degree, mixing, rng)], [labels]
    for step in range(1, steps):
        is_changed = np.isin(labels, {10: [0, 1], 20: [2]}.get(step, []))
        labels = np.where(is_changed & (labels == 1), 0, labels)
        labels[rng.permutation(np.flatnonzero(is_changed & (labels == 2)))[::2]] = len(sizes)
        movers = rng.permutation(len(labels))[: round(0.03 * len(labels))]
        labels[movers], is_changed[movers] = rng.choice(labels, len(movers)), True
        matrix = draw_edges(labels, degree, mixing, rng)
        if lasting:
            stays = sp.diags_array(1.0 - is_changed)
            matrix = sp.csr_array(matrix + stays @ (matrices[-1] - matrix) @ stays)
            matrix.eliminate_zeros()
        matrices.append(matrix)
        truths.append(labels)
    return matrices, truths


def contacts(name):
    """Return a temporal graph as an edge list with times, and each node's class."""
    columns = ["source", "target", "weight", "time"]
    edges = pd.read_csv(graphs.data_file(name, "edges.txt.gz"), sep=" ", names=columns)
    classes = enumerate(graphs.ground_truth(name))
    return edges, pd.Series({node: label for label, members in classes for node in members})
