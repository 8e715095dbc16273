"""Overlap, `compare_covers`, the report and tracking, at one and at ten times the edges."""

import signal
import time
from functools import partial

import numpy as np

import nx_commscores as cs

from . import graphs
from .memory import time_and_memory
from .scaling import interrupt_delay
from .timing import Table, race

EDGES = 150_000  # A smaller graph is searched on more copies, which would flatter the growth.
SNAPSHOTS = 3


def cliques(sizes, seed, hub=False):
    """Return separate cliques and their nodes. They lack `seed` percent of their edges."""
    n, starts, ends, groups = sizes.sum(), np.cumsum(sizes) - sizes, [], []
    for size in np.unique(sizes):
        members = starts[sizes == size, None] + np.arange(size)
        members = np.column_stack([members, np.full(len(members), n)]) if hub else members
        ends.append(members[:, np.column_stack(np.triu_indices(size + hub, 1))].reshape(-1, 2))
        groups += map(set, members.tolist())
    ends = np.concatenate(ends)
    is_kept = np.random.default_rng(seed).random(len(ends)) >= seed / 100
    return graphs.from_edges(ends[is_kept], n + hub), groups


def correlations(edges, seed, n_groups=10, length=200):
    """Return the correlations of series that each follow their group and a common trend."""
    rng, labels = np.random.default_rng(seed), np.arange(round((2 * edges) ** 0.5)) % n_groups
    series = rng.normal(size=(n_groups, length))[labels] + rng.normal(size=length)
    groups = [set(np.flatnonzero(labels == label).tolist()) for label in range(n_groups)]
    return np.corrcoef(series + rng.normal(size=series.shape)), groups


SHAPES = {
    "hub": lambda edges, seed: cliques(np.full(edges // 15, 5), seed, hub=True),
    "components": lambda edges, seed: cliques(4 + np.arange(edges // 16) % 5, seed),
    "matrix": correlations,
}


def read_report(G):
    report = cs.community_report(G, seed=0)
    _ = str(report), report.table, report.nodes, report.scales
    return report.communities


def list_jobs(shape, edges):
    """Return each job, and what turns its result into the mean best F1 of the true groups."""
    snapshots, (truth, *_) = zip(*(shape(edges, seed) for seed in range(SNAPSHOTS)), strict=True)
    G, cover = snapshots[0], cs.overlapping_communities(snapshots[0])

    def f1(found):
        return cs.compare_covers(G, found, truth)["f1"]

    return {
        "`overlapping_communities`": (partial(cs.overlapping_communities, G), f1),
        "`compare_covers`": (partial(cs.compare_covers, G, cover, truth), lambda both: both["f1"]),
        "`community_report`": (partial(read_report, G), f1),
        "`track_communities`": (
            partial(cs.track_communities, list(snapshots), seed=0),
            lambda tracked: f1(tracked["community"].to_numpy()[-G.shape[0] :]),
        ),
    }


def run_with_ticks(job):
    """Return the job's result, and the longest time in which Python could not act on a signal."""
    times = [time.perf_counter()]
    before = signal.signal(signal.SIGALRM, lambda *_: times.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        return job(), np.diff([*times, time.perf_counter()]).max()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def main(names):
    title = f"At {10 * EDGES:,} edges, and the growth from {EDGES:,}"
    table = Table(title, "Graph", "Job", "Seconds", "MB", "F1, small / large", "Ctrl-C, seconds")
    for name in names or SHAPES:
        small, large = (list_jobs(SHAPES[name], edges) for edges in (EDGES, 10 * EDGES))
        for job, (less, score_less) in small.items():
            more, score_more = large[job]
            short, (found, *_) = race({job: lambda _, less=less: less()}, repeats=3)[job]
            _, little, _ = time_and_memory(less)
            long, much, (result, deaf) = time_and_memory(partial(run_with_ticks, more))
            table.row(
                name,
                job,
                f"{long:.2f} ({long / short:.0f}x)",
                f"{much / 1e6:.0f} ({max(much, 1e6) / max(little, 1e6):.0f}x)",
                f"{score_less(found):.2f} / {score_more(result):.2f}",
                f"{max(deaf, interrupt_delay(more, long)):.2f}",
            )
