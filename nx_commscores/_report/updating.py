"""Carry a report's communities over to a changed graph, with their ids, names and colours."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._calls.detector_arguments import read_call
from .._calls.detector_options import DetectorOptions
from .._calls.pipeline import run_call
from .._convert.change.previous import invent_labels
from .._convert.communities.attributes import (
    holds_attributes,
    move_attribute,
    names_attributes,
    read_attributes,
)
from .._convert.communities.parsed import flag_noise
from .._convert.graphs.weight_names import OWN_WEIGHTS
from .._convert.prepared.graph import PreparedGraph
from .._convert.prepared.input_graph import InputGraph
from .._convert.prepared.nodes import NodeIndex
from .._convert.rules import RULES
from .._convert.warn import warn
from .._core.change.events import Memberships, find_events
from .._core.change.matching import label_nodes
from .._core.change.untouched import find_untouched
from .._core.change.update import SurveyedUpdate, Update
from .._core.graph import Counts, CSRGraph, Indices
from .._core.labels import (
    NO_LABEL,
    NO_SETS,
    NodeSets,
    count_labels,
    find_parents,
    offsets_from,
    renumber,
)
from ..exceptions import NodeIdWarning, SuspectWeightsWarning
from .findings import Findings
from .making import assess_partition, lasting_names, read_weighted_graph
from .subject import Change, Changes, Identities, Request, Subject, read_in_order


def update_subject(earlier: Findings, G: Any, attributes: Any) -> Subject:
    """Return the subject of the report on G. The earlier report's demands still hold."""
    old, request = earlier.subject, earlier.request
    given, weight = _read_like(G, old)
    order, index = given.order_by_name, NodeIndex(lasting_names(given))
    positions = _follow_nodes(old, given, index)  # of each old node in the new graph, or -1
    if attributes is not None:
        request = request._replace(attribute_names=names_attributes(attributes))
    elif holds_attributes(G, given):
        attributes = request.attribute_names
    if attributes is None:
        values = {k: move_attribute(v, positions, len(given)) for k, v in old.attributes.items()}
    else:
        values = read_attributes(G, given, request.attribute_names or attributes)

    places = np.where(positions < 0, -1, np.append(order.places, 0).take(positions))
    # As in `update_communities`, the caller's label -1 is no community.
    before = np.where(flag_noise(list(earlier.ids)).take(earlier.labels), NO_LABEL, earlier.labels)
    previous = np.full(len(given), NO_LABEL)
    previous[places[places >= 0]] = before[places >= 0]
    options = _repeat_demands(request, index, order.places)
    network = read_in_order(given, weight, order)[1]
    method = SurveyedUpdate(
        update=Update(previous=previous, n_left=int((places < 0).sum()), resolution=None),
        is_settled=find_untouched(old.network, network, places, before),
    )
    try:
        call = read_call(given, weight, RULES["community_report"], method, options)
    except ValueError as error:
        error.add_note(
            "An update keeps the demands of the first report. To change them, make a new report "
            "with community_report."
        )
        raise
    found, fitted = run_call(call, options)
    numbers = _hand_on(network.links, found, previous, earlier)
    labels = renumber(numbers, largest_first=True)

    names = list(map(given.index.own_names().__getitem__, order.nodes.tolist()))
    ids = _extend_ids(earlier, numbers)
    changes = _list_changes(earlier, before, places, numbers, names, ids)
    identities = _keep_identities(
        earlier, [ids[at] for at in find_parents(numbers, labels)], changes
    )
    return assess_partition(G, given, weight, call, fitted, labels, values, request, identities)


def _extend_ids(earlier: Findings, numbers: Indices) -> list[Any]:
    """Return the earlier ids, and then one that was never used for each higher number."""
    n_new = max(count_labels(numbers) - len(earlier.ids), 0)
    return [*earlier.ids, *invent_labels([*earlier.ids, *earlier.identities.retired], n_new)]


def _keep_identities(earlier: Findings, ids: list[Any], changes: Changes) -> Identities:
    lasting = set(ids)
    names, colours = (
        {one: value for one, value in zip(earlier.ids, values, strict=True) if one in lasting}
        for values in (earlier.names, earlier.colours)
    )
    ended = [one for one in earlier.ids if one not in lasting]
    return Identities(ids, names, colours, ended + earlier.identities.retired, changes)


def _read_like(G: Any, old: Subject) -> tuple[InputGraph, Hashable | None]:
    """Read the weights that the earlier report has read. A prepared graph has only its own."""
    request = old.request
    is_own = request.uses_own_weights or (
        isinstance(G, PreparedGraph) and request.weight is not None
    )
    given, weight = read_weighted_graph(G, OWN_WEIGHTS if is_own else request.weight)
    if is_own and weight is None and old.weight is not None and old.given.has_unequal_weights:
        warn(
            "The earlier report used edge weights, but this graph shows none, so every edge weighs "
            "1. Name them, as in report.update(nx_commscores.prepare(G, weight=...)).",
            SuspectWeightsWarning,
        )
    return given, weight


def _follow_nodes(old: Subject, new: InputGraph, index: NodeIndex) -> Counts:
    """Return the position in the new graph of each old node, in the old order of the search."""
    names = lasting_names(old.graph)
    if old.graph.sides is not None and new.sides is None and len(new):
        raise ValueError(
            "The earlier graph had two sides, so prepare this one in the same way: "
            "report.update(nx_commscores.prepare(G, bipartite=True))."
        )
    is_numbered = new.is_bare_matrix or (new.igraph is not None and isinstance(index.labels, range))
    if is_numbered and isinstance(names, range) and len(new) < len(names):
        raise ValueError(
            f"The graph has {len(new):,} nodes where it had {len(names):,}, and no names that tell "
            "which have left. Keep those as nodes without edges, or use a graph with named nodes."
        )
    positions = index.find_all(list(names)).take(old.order.nodes)
    if len(positions) and len(new) and positions.max() < 0:
        warn(
            "No node of the earlier report is in the graph, so all communities are new. "
            + index.describe_unknown(names[0]),
            NodeIdWarning,
        )
    return positions


def _repeat_demands(request: Request, index: NodeIndex, places: Indices) -> DetectorOptions:
    """Return the options of the first report, for those of their nodes that the graph has."""

    def find(groups: Sequence[list[Hashable]]) -> list[Indices]:
        found = (index.find_all(names) for names in groups)
        return [np.sort(places.take(nodes[nodes >= 0])) for nodes in found if (nodes >= 0).any()]

    def as_sets(groups: list[Indices]) -> NodeSets:
        groups = [nodes for nodes in groups if len(nodes) > 1]
        sizes = list(map(len, groups))
        return NodeSets(offsets_from(sizes), np.concatenate(groups)) if groups else NO_SETS

    # Fixed nodes stay together if they were together, and apart if apart.
    fixed = find(request.fixed)
    leaders = np.sort(np.array([nodes[0] for nodes in fixed], np.uint32))
    together, apart = (
        as_sets(find(request.together) + fixed),
        as_sets([*find(request.apart), leaders]),
    )
    limits: dict[str, Any] = request.limits
    return DetectorOptions(
        request.seed, n_jobs=request.n_jobs, together=together, apart=apart, **limits
    )


def _hand_on(graph: CSRGraph, found: Indices, previous: Indices, earlier: Findings) -> Indices:
    """Return for each node the earlier label of its community, or a higher number for a new one."""
    request = earlier.request
    if request.limits or request.together or request.apart or request.fixed:
        # A node without edges would keep its label, although the demands were met without it.
        is_held = (graph.degrees() == 0) & (
            np.append(earlier.sizes, 0).take(previous, mode="clip") > 1
        )
        previous = np.where(is_held, NO_LABEL, previous)
    return label_nodes(graph, found, [previous], len(earlier.ids))


def _list_changes(
    earlier: Findings,
    labels: Indices,
    places: Counts,
    numbers: Indices,
    names: list[Hashable],
    ids: list[Any],
) -> Changes:
    """List the changes, given each old node's label and new place, and each new node's number."""
    old_nodes = np.where(places < 0, len(numbers) + np.arange(len(places)), places)
    before, after = np.full((2, len(numbers) + len(places)), -1)
    old_nodes, labels = old_nodes[labels != NO_LABEL], labels[labels != NO_LABEL]
    before[old_nodes], after[: len(numbers)] = labels, numbers
    changed = np.flatnonzero(before != after).tolist()
    nodes = [
        names[at] if at < len(names) else earlier.subject.name_node(at - len(names))
        for at in changed
    ]
    table = Memberships(
        np.repeat([0, 1], [len(labels), len(numbers)]),
        np.append(old_nodes, np.arange(len(numbers))),
        np.append(labels, numbers).astype(np.int64),
    )
    events = [
        Change(event.kind, ids[event.community], tuple(ids[other] for other in event.others))
        for event in (find_events(table) if len(labels) and len(numbers) else [])
    ]
    ended = set(range(len(earlier.ids))) - set(numbers.tolist())
    sides = (
        [-1 if label < 0 else ids[label] for label in side[changed].tolist()]
        for side in (before, after)
    )
    return Changes(
        nodes, next(sides), next(sides), events, {ids[at]: earlier.names[at] for at in ended}
    )
