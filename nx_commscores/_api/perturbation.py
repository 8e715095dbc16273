"""Perturb communities on purpose, to see how well a score notices."""

from collections.abc import Iterable
from concurrent.futures import Executor
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np

from .._calls.call_pool import CallPool
from .._calls.options import check_choice, check_count, check_number, draw_seed, make_rng
from .._calls.result_types import gives_partition
from .._convert.answers import as_partition
from .._convert.communities.arrays import read_partition, read_sets
from .._convert.graphs.networks import read_graph
from .._convert.rules import RULES
from .._core.graph import Floats, SimpleNetwork
from .._core.labels import NodeSets
from .._core.runtime.threads import ThreadPool
from .._core.sets.perturbation import PERTURBATIONS, Perturbation, perturb_sets
from .._core.sets.scores import REPRESENTATIVE, badness, score_sets
from .._core.sets.swaps import SWAPS
from .set_scores import ScoreNames, read_score_names

_Strategy = Literal["node_swap", "random", "expand", "shrink"]


def perturb_communities(
    G: Any, communities: Any, strategy: _Strategy, intensity: float, *, seed: Any = None
) -> list[set[Any]]:
    """Damage each community on its own, by random changes to its members.

    A community takes `intensity` times its size in steps. If that is 2.3, say, it takes a third
    step with probability 0.3. It stops early if no step is possible, and keeps at least one node.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        They may overlap.
    strategy : {"node_swap", "random", "expand", "shrink"}
        A step picks a random edge that leaves the set. `"node_swap"` trades its inside end for
        its outside end, `"expand"` adds the outside end, and `"shrink"` drops the inside end.
        `"random"` trades a random member for a random outsider.
    intensity : float
        The steps per member, from 0 to 1.
    seed : int, random generator or None
        The same seed gives the same result.

    Returns
    -------
    list of sets
        The changed communities, in the order given. They may overlap.

    See Also
    --------
    perturb_partition : If the result must still be a partition.
    perturbation_z_scores : To measure how scores react to this damage.

    Examples
    --------
    >>> cs.perturb_communities(nx.path_graph(9), [{0, 1, 2, 3}], "expand", 0.5)
    [{0, 1, 2, 3, 4, 5}]

    References
    ----------
    Yang and Leskovec, ICDM 2012, section IV.
    """
    check_choice("strategy", strategy, PERTURBATIONS)
    intensity = check_number("intensity", intensity, 0, 1)
    rng = make_rng(seed)
    graph, network, _ = read_graph(G, None, RULES["perturb_communities"])
    sets = read_sets(graph.index, communities)
    perturbed = perturb_sets(network.links, sets, PERTURBATIONS[strategy], intensity, rng)
    return graph.index.label_sets(perturbed.sets)


class _Experiment(NamedTuple):
    network: SimpleNetwork
    sets: NodeSets
    how: Perturbation
    names: list[str]
    seed: int

    def measure(self, sets: NodeSets) -> Floats:
        table = score_sets(self.network, sets, self.names)
        return np.array([badness(name, table[name]) for name in self.names], np.float64)


def _trial(experiment: _Experiment, task: tuple[float, int], _: ThreadPool) -> Floats:
    network, sets, how, _names, seed = experiment
    rng = np.random.default_rng([seed, task[1]])
    return experiment.measure(perturb_sets(network.links, sets.copy(), how, task[0], rng).sets)


def perturbation_z_scores(
    G: Any,
    communities: Any,
    strategy: _Strategy,
    intensities: Iterable[float] = (0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6),
    *,
    scores: ScoreNames = None,
    trials: int = 20,
    seed: Any = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> dict[str, Floats]:
    """Test scores: measure how much worse each one gets when communities are damaged.

    Let p be a community's mean score over the trials, and s its score unperturbed, both with the
    sign for which lower is better. Then Z = mean(p - s) / std(p), over the communities. A good
    score has a small Z at low intensity, and a large one at high intensity. Z is infinite if the
    perturbed communities all score alike but not as before, and NaN if a score is infinite.

    Parameters
    ----------
    G, communities, strategy, seed
        As for `perturb_communities`.
    intensities : iterable of float
        The values of `intensity` to try, each from 0 to 1.
    scores : str or iterable of str, optional
        Names from `community_scores`. The default is the six of `rank_communities`, and `ceil`.
    trials : int
        How often each community is perturbed at each intensity.
    n_jobs, executor, progress
        As for `leiden_communities`. Each trial is one task.

    Returns
    -------
    dict of arrays
        The intensities under `"intensity"`, and each score's Z at those intensities under its name.

    See Also
    --------
    running_goodness : To test whether a score ranks good communities first.
    plot.draw_z_scores : To draw the result.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> clubs = dict(G.nodes(data="club"))
    >>> z = cs.perturbation_z_scores(G, clubs, "random", [0, 0.5], scores="ceil", seed=1)
    >>> float(z["ceil"][0]), bool(z["ceil"][1] > 2)
    (0.0, True)

    References
    ----------
    Yang and Leskovec, ICDM 2012, section IV.
    """
    check_choice("strategy", strategy, PERTURBATIONS)
    levels = [check_number("An intensity", intensity, 0, 1) for intensity in intensities]
    names = read_score_names(scores, [*REPRESENTATIVE, "ceil"])
    trials = check_count("trials", trials)
    graph, network, _ = read_graph(G, None, RULES["perturbation_z_scores"])
    sets = read_sets(graph.index, communities)
    if sets.n_sets < 2:
        raise ValueError("A Z-score needs at least two communities, to take a variance over.")
    experiment = _Experiment(network, sets, PERTURBATIONS[strategy], names, draw_seed(seed))
    tasks = list(product(levels, range(trials)))
    work = len(tasks) * int(sets.volume_offsets(network.links)[-1])
    with CallPool(n_jobs, executor, progress) as pool:
        outcomes = pool.run_tasks(_trial, experiment, tasks, work=work, unit="trial")

    before = experiment.measure(sets).reshape(len(names), sets.n_sets)
    with np.errstate(divide="ignore", invalid="ignore"):
        changes = (np.reshape(outcomes, (len(levels), trials, *before.shape)) - before).mean(axis=1)
        shift = changes.mean(axis=2)
        z = np.where(shift == 0, 0.0, shift / (before + changes).std(axis=2))
    return {"intensity": np.array(levels), **dict(zip(names, z.T, strict=True))}


@gives_partition
def perturb_partition(
    G: Any,
    communities: Any,
    strategy: Literal["edge", "random", "community"],
    intensity: float,
    *,
    seed: Any = None,
) -> Any:
    """Swap nodes between the communities of a partition, which keep their sizes.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        A partition of the nodes.
    strategy : {"edge", "random", "community"}
        In a graph of N nodes and L edges, `"edge"` swaps the ends of `intensity * L` random edges
        between communities. `"random"` swaps `intensity * N` random pairs from different
        communities. `"community"` takes the communities in turn, and swaps the ends of
        `intensity * size` edges that leave each.
    intensity : float
        How much to swap, from 0 to 1.
    seed : int, random generator or None
        The same seed gives the same result.

    Returns
    -------
    a partition
        The changed partition, in the form that a detector returns for the graph.

    See Also
    --------
    perturb_communities : To change each community on its own, or communities that overlap.

    Examples
    --------
    >>> cs.perturb_partition(nx.path_graph(5), [{0, 1, 2}, {3, 4}], "edge", 0.25)
    [{0, 1, 3}, {2, 4}]

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 6.2.
    """
    check_choice("strategy", strategy, SWAPS)
    intensity = check_number("intensity", intensity, 0, 1)
    rng = make_rng(seed)
    graph, network, _ = read_graph(G, None, RULES["perturb_partition"])
    labels = read_partition(graph.index, communities)
    swapped = SWAPS[strategy](network.links, labels, intensity, rng)
    labels[swapped.members] = swapped.owners()
    return as_partition(graph, labels)
