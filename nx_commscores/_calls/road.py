"""From a caller's graph and options to a job for the core, and from its labels to an answer."""

from collections.abc import Hashable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from .._convert.answers import as_partition
from .._convert.communities import read_partition
from .._convert.converted import Converted
from .._convert.opening import convert, open_graph
from .._core.detection import Job
from .._core.graph import Indices, Network
from .._core.labels import singletons
from .._core.method import Method
from .._core.methods.modularity import Multilevel
from .options import check_choice, check_count, draw_seed, make_team
from .spread import Spread


@dataclass(frozen=True)
class Common:
    """The keywords that all detectors have, as the caller gave them."""

    seed: Any = None
    initial: Any = None
    restarts: int = 1
    n_jobs: int | None = None
    executor: Executor | None = None
    progress: bool = False


def detect(G: Any, weight: Hashable | None, method: Method, common: Common) -> Any:
    spread = Spread(common.n_jobs, common.executor, common.progress)
    graph, job = _make_job(G, weight, method, common)
    work = job.network.links.n_arcs

    def scores(labels: Indices) -> dict[str, float]:
        with make_team(work, spread.n_jobs) as team:
            return {method.score_name: job.score(labels, team)}

    labels = singletons(len(graph))
    if work:
        runs = range(job.restarts)
        outcomes = spread.run(Job.run, job, runs, work=work * len(runs), unit="run")
        with make_team(work, spread.n_jobs) as team:
            labels = job.choose(outcomes, team)
    return as_partition(graph, labels, weight, scores)


def detect_levels(
    G: Any, weight: Hashable | None, method: Multilevel, common: Common
) -> tuple[Converted, Iterator[Indices]]:
    """Check the arguments now, and search when the levels are iterated."""
    graph, job = _make_job(G, weight, method, common)
    team = make_team(job.network.links.n_arcs, common.n_jobs)

    def levels() -> Iterator[Indices]:
        with team:
            yield from method.levels(job.begin(0, team))

    return graph, levels()


def evaluate(G: Any, weight: Hashable | None, method: Method, communities: Any) -> float:
    graph, network = open_for(method, G, weight)
    labels = read_partition(graph.index, communities)
    with make_team(network.links.n_arcs) as team:
        return method.score(method.pose(network), labels, team)


def open_for(method: Method, G: Any, weight: Hashable | None) -> tuple[Converted, Network]:
    if not method.follows_networkx:
        return open_graph(G, weight, directed_ok=method.takes_directed)
    graph = convert(G, weight)
    return graph, graph.network(weight, "count", loops=True)


def _make_job(
    G: Any, weight: Hashable | None, method: Method, common: Common
) -> tuple[Converted, Job]:
    check_choice("method", method.variant, method.variants)
    restarts = check_count("restarts", common.restarts)
    graph, network = open_for(method, G, weight)
    initial = None if common.initial is None else read_partition(graph.index, common.initial)
    return graph, Job(network, method, initial, draw_seed(common.seed), restarts)
