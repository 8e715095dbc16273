"""Growth in time and memory at ten times the edges, on shapes that invite quadratic time."""

from functools import partial

import networkx as nx
import numpy as np

import nx_commscores as cs

from . import graphs
from .memory import time_and_memory
from .speed import METHODS
from .timing import Table, as_labels


def from_pairs(*pairs):
    ends = np.concatenate([np.column_stack(np.broadcast_arrays(*pair)) for pair in pairs])
    return graphs.from_edges(ends, ends.max() + 1)


def hubs(edges):
    """Ten hubs. Every other node has three of them, and one neighbour like itself."""
    rest = np.arange(10, 10 + edges // 7 * 2)
    picks = np.random.default_rng(0).random((len(rest), 10)).argsort()[:, :3]
    return from_pairs(*((rest, column) for column in picks.T), (rest[::2], rest[1::2]))


def grid(edges):
    side = round((edges / 2) ** 0.5)
    cells = np.arange(side**2).reshape(side, side)
    return from_pairs(
        (cells[1:].ravel(), cells[:-1].ravel()), (cells[:, 1:].ravel(), cells[:, :-1].ravel())
    )


SHAPES = {
    "star": lambda edges: from_pairs((0, np.arange(1, edges + 1))),
    "hubs": hubs,
    "path": lambda edges: from_pairs((np.arange(edges), np.arange(1, edges + 1))),
    "grid": grid,
    "clique": lambda edges: from_pairs(np.triu_indices(round((2 * edges) ** 0.5), 1)),
}


def jobs(G):
    labels = as_labels(nx.community.louvain_communities(G, seed=0), len(G))
    yield from ((method, partial(detect, G, seed=0)) for method, (detect, _, _) in METHODS.items())
    for detect in (cs.ceil_communities, cs.inclusion_communities, cs.max_perm):
        yield f"`{detect.__name__}`, paper", partial(detect, G, method="paper")
    for detect in (
        nx.community.label_propagation_communities,
        nx.community.fast_label_propagation_communities,
    ):
        yield f"`{detect.__name__}`", partial(detect, G)
    for score in (cs.community_scores, cs.node_permanence):
        yield f"`{score.__name__}`", partial(score, G, labels)
    yield "`local_community`", partial(cs.local_community, G, 0)


def main(names):
    names, rows = names or list(SHAPES), {}
    for name in names:
        warm_up, small, large = (cs.prepare(SHAPES[name](n)) for n in (200_000, 200_000, 2_000_000))
        for (job, warm), (_, less), (_, more) in zip(
            *map(jobs, (warm_up, small, large)), strict=True
        ):
            warm()
            (short, little, _), (long, much, _) = time_and_memory(less), time_and_memory(more)
            growth = max(much, 1e6) / max(little, 1e6)
            cell = f"{long:.2f} s ({long / short:.0f}x), {much / 1e6:.0f} MB ({growth:.0f}x)"
            rows.setdefault(job, []).append(cell)
    table = Table("At 2 million edges, and the growth from 200,000", "Job", *names)
    for job, cells in rows.items():
        table.row(job, *cells)
