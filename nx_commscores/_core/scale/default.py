"""Define `Default`, the method of `find_communities`.

It first finds the answer that it would give if nothing were demanded. It then searches again, at
the same scale, only the communities that are in conflict with a demand.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..detection import Detection
from ..graph import Flags, Indices, SimpleNetwork
from ..labels import find_parents, group, join_communities, keep_arcs, rows_of
from ..limits.constraints import NO_LIMITS, Limits, sum_by_label
from ..limits.min_size import absorb_by_value
from ..limits.pinning import pin_nodes
from ..methods.modularity import Leiden, modularity_problem
from ..run import Run
from ..runtime.threads import ThreadPool
from ..search.move_options import QUICK_OPTIONS
from ..totals import Level, Problem, inside_links
from .description import partition_description_length
from .subgraphs import replace_labels
from .survey import Survey, make_survey

# A search for a count could not raise a resolution of 0. Above 1, its merges would go by size.
_RESOLUTIONS = 2.0**-8, 1.0


@dataclass(frozen=True, kw_only=True)
class Default(Leiden):
    score_name = "description_length"
    runs_own_tasks = True

    survey: Survey | None = None  # once it has been fitted
    free: Indices | None = None  # the answer if nothing were demanded
    is_steered: bool = False

    def fit(self, detection: Detection, pool: ThreadPool) -> Detection:
        survey = make_survey(detection.network.links, detection.seed, pool, detection.initial)
        is_steered = detection.limits != NO_LIMITS or detection.binds_nodes
        method = replace(self, survey=survey, free=survey.labels, is_steered=is_steered)
        return replace(detection, method=method, initial=None)

    def problem(self, network: SimpleNetwork) -> Problem:
        """Return modularity on the weights as they were read, and at the chosen resolutions."""
        if self.survey is None or not (self.is_steered and self.survey.parts):
            return super().problem(network)
        links = self.survey.searched_graph()
        problem = modularity_problem(SimpleNetwork(links, links), 1.0)
        for nodes, division in self.survey.parts:
            searched, _, best = division.choice
            resolutions = np.where(division.is_random, 0, best.plain_resolutions)
            # Each tier of components is weighed against its own total, as when it was chosen for.
            factors = resolutions.clip(*_RESOLUTIONS) * links.weights.sum() / searched.volumes
            problem.level.nodes["size"][nodes] *= factors.take(searched.owners)
        return problem

    def search(self, run: Run) -> Indices:
        assert self.free is not None
        objective: Any = run.problem.objective
        if objective.resolution != 1:  # A count needs more communities than the graph suggests.
            return super().search(run)
        if not self.is_steered:
            return self.free
        # A region is a community, or several that a group of nodes joins.
        free = self.free
        joined = join_communities(free, group(run.pins.node_map))
        regions = run.pins.contract_labels(joined)
        is_open = (np.bincount(find_parents(joined, free)) > 1) | _find_conflicts(run, regions)
        if not is_open.any():
            return regions
        is_in_play = is_open.take(regions)
        inner = _keep_inner_arcs(run.level, regions, run.pins.contract_labels(free), is_in_play)
        found = super().search(run.on_level(inner, None))
        return _settle(run, replace_labels(regions, is_in_play, found[is_in_play]), is_in_play)

    def evaluate(self, network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> float:
        return partition_description_length(network.links, labels, pool)


def _find_conflicts(run: Run, regions: Indices) -> Flags:
    """Return which regions are too large, or hold several pinned nodes or a barrier."""
    inside = np.bincount(regions, inside_links(run.level.graph, regions, run.pool))
    is_too_large = sum_by_label(run.level, regions) > run.limits.max_size
    return is_too_large | (sum_by_label(run.level, regions, "pinned") > 1) | (inside < 0)


def _keep_inner_arcs(level: Level, regions: Indices, labels: Indices, is_in_play: Flags) -> Level:
    """Keep the arcs within the communities in play, and those of their groups and barriers.

    With the others, modularity would merge again the small groups that the default kept apart.
    """
    (indptr, far, weights), is_group = level.graph, level.nodes["members"] > 1
    near = rows_of(indptr)
    is_kept = (labels[near] == labels[far]) | is_group[near] | is_group[far] | (weights < 0)
    is_kept &= is_in_play[near] & (regions[near] == regions[far])
    return Level(keep_arcs(indptr, far, is_kept, weights), level.nodes)


def _settle(run: Run, labels: Indices, is_in_play: Flags) -> Indices:
    """Let the nodes in play move along any edge, and leave none alone that need not be."""
    labels = run.optimiser(QUICK_OPTIONS).polish(pin_nodes(run.level, ~is_in_play), labels)
    labels, limits = run.problem.connected_parts(labels), Limits(None, 2, run.limits.max_size)
    return absorb_by_value(run.problem, labels, limits, run.pool)
