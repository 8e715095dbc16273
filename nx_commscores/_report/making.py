"""Search a graph for a report: afresh, or near the communities of an earlier report."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from .._calls.detector_arguments import Call, read_call
from .._calls.detector_options import DetectorOptions
from .._calls.options import make_thread_pool
from .._calls.pipeline import run_call
from .._convert.change.previous import list_used_ids
from .._convert.communities.arrays import read_named_partition
from .._convert.communities.attributes import move_attribute, names_attributes, read_attributes
from .._convert.communities.groups import read_groups
from .._convert.graphs.direction import read_side_marks
from .._convert.graphs.reading import convert
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import OWN_WEIGHTS
from .._convert.prepared.input_graph import InputGraph
from .._convert.prepared.node_order import NodeOrder
from .._convert.rules import RULES
from .._core.graph import Indices
from .._core.labels import NodeSets, count_labels, group, renumber
from .._core.scale.assessment import assess
from .._core.scale.default import Default
from .._core.scale.scales import list_scales
from .._core.sets.profiles import Attribute
from .evidence import Runs
from .subject import Halves, Identities, Request, Subject

_RULES = RULES["community_report"]
_LIMITS = "n_communities", "min_size", "max_size"


def make_subject(
    G: Any, communities: Any, weight: Any, attributes: Any, options: DetectorOptions
) -> Subject:
    """Search, and return all that the report on the default's or the caller's partition needs."""
    given, read_weight = read_weighted_graph(G, weight)
    names = [] if attributes is None else names_attributes(attributes)
    values = read_attributes(G, given, attributes if names is None else names)
    together, apart = (
        read_groups(given.index, given.order_by_name, getattr(options, name), name)
        for name in ("together", "apart")
    )
    options = replace(options, together=together, apart=apart)
    call = read_call(given, read_weight, _RULES, Default(), options)
    own, ids = None, None
    if communities is not None:
        own, ids = read_named_partition(given.index, communities)
    found, method = run_call(call, options)
    labels = renumber(found, largest_first=True) if own is None else call.order.sort(own)
    pins, name_groups = call.detection.pins, partial(_name_groups, given, call.order)
    fixed = np.flatnonzero(pins.fixed).astype(np.uint32)
    by_pin = group(pins.node_map.take(fixed))
    request = Request(
        weight=None if read_weight is None else given.weight,
        # A graph without edges shows no weights yet, and a list of values cannot be read again.
        uses_own_weights=(weight is OWN_WEIGHTS and not given.n_edges)
        or _are_listed(given, read_weight),
        seed=call.detection.seed,
        n_jobs=options.n_jobs,
        limits={name: int(limit) for name in _LIMITS if (limit := getattr(options, name))},
        together=name_groups(together),
        apart=name_groups(apart),
        fixed=name_groups(NodeSets(by_pin.offsets, fixed.take(by_pin.members))),
        attribute_names=names,
    )
    ids = range(count_labels(labels)) if ids is None else ids
    live = set(ids)
    identities = Identities(
        ids, {}, {}, [one for one in list_used_ids(communities) if one not in live]
    )
    return assess_partition(
        G, given, read_weight, call, method, labels, values, request, identities
    )


def _are_listed(graph: InputGraph, weight: Hashable | None) -> bool:
    """Return whether an igraph graph's weights were given as a value for each edge."""
    is_igraph = weight is not None and graph.igraph is not None
    return is_igraph and graph.weight not in graph.igraph.es.attributes()


def read_weighted_graph(G: Any, weight: Any) -> tuple[InputGraph, Hashable | None]:
    """Return a graph that later changes to G cannot reach, and the weights that it has."""
    G, weight = resolve_weight(G, weight, _RULES, keep=True)
    given = convert(G, weight)
    return given, weight if given.report.found else None


def assess_partition(
    G: Any,
    given: InputGraph,
    weight: Hashable | None,
    call: Call,
    method: Any,
    labels: Indices,
    attributes: dict[Hashable, Attribute],
    request: Request,
    identities: Identities,
) -> Subject:
    """Hold a partition to the fitted method's survey. `attributes` are in the graph's order."""
    graph, order, detection = call
    tried, sizes_first = list_scales(method.survey), partial(renumber, largest_first=True)
    is_default = np.array_equal(sizes_first(labels), sizes_first(tried.labels))
    with make_thread_pool(detection.network.links.n_arcs, request.n_jobs) as pool:
        first = assess(tried, labels, tried.chosen if is_default else None, pool)
    places = order.places.astype(np.int64)
    return Subject(
        given=given,
        weight=weight,
        order=order,
        graph=graph,
        network=detection.network,
        halves=_read_halves(G, given, order),
        attributes={
            name: move_attribute(one, places, len(graph)) for name, one in attributes.items()
        },
        request=request,
        evidence=Runs(tried, first, request.n_jobs),
        identities=identities,
    )


def lasting_names(graph: InputGraph) -> Sequence[Hashable]:
    """Return the names by which nodes are found again in a later graph."""
    names = graph.index.own_names()
    if isinstance(names, range) and graph.igraph is not None:
        ids = graph.igraph.vs["id"] if "id" in graph.igraph.vs.attributes() else []
        # The ids of a GML or a GraphML file may only count the vertices.
        only_count = ids in (list(names), [f"n{vertex}" for vertex in names])
        return ids if len(set(ids) - {None}) == len(names) and not only_count else names
    return names


def _name_groups(graph: InputGraph, order: NodeOrder, sets: NodeSets) -> list[list[Hashable]]:
    names = lasting_names(graph) if sets.n_sets else ()
    parts = np.split(order.nodes.take(sets.members), sets.offsets[1:-1]) if sets.n_sets else []
    return [[names[node] for node in part.tolist()] for part in parts]


def _read_halves(G: Any, graph: InputGraph, order: NodeOrder) -> Halves | None:
    if graph.sides is not None:
        return Halves(graph.sides.names, order.nodes >= graph.sides.sizes[0])
    if isinstance(G, nx.Graph) and "bipartite" in next(iter(G.nodes.values()), ()):
        is_second = read_side_marks(G)
    else:
        is_second = None if graph.igraph is None else read_side_marks(graph.igraph)
    return None if is_second is None else Halves((0, 1), order.sort(is_second))
