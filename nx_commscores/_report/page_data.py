"""Gather what a page's map and search need, in as much detail as fits into an e-mail.

Communities are numbered from the largest down. Nodes are listed by community, and in each from the
most weight inside down. The data is JSON in columns, compressed and then written in Base64.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._core.graph import Counts, Floats, sparse_matrix
from .._core.labels import NO_LABEL, offsets_from
from .._core.limits.balancing import rank_within
from .._core.totals import inside_links
from .._draw.discs import Points, place_discs
from .export import list_values
from .findings import Findings
from .places import place_nodes
from .words import describe_mark

_MAX_BYTES = 7_500_000  # With Bokeh and the tables, a page stays under 10 MB.
_MAX_DRAWN_NODES = 5000
_MAX_LISTED_NODES = 1_000_000
_MAX_EDGES = 15_000
_MAX_COMMUNITIES = 60_000
_LEADERS = 5  # of a community, on each side
_LINKS = 5  # of a community
_MARKS = 8  # of a community
_ASPECT = 1.4
_DISCS = (
    "The graph is large, so the map has a disc for each community, with the small ones round the "
    "outside. Zoom in on a disc to see its leading nodes."
)

Columns = dict[str, Any]


def pack_map(findings: Findings) -> tuple[str, list[str]]:
    """Return the data as text, and sentences on what it leaves out."""
    for data, limits in _list_versions(findings):
        text = json.dumps(data, separators=(",", ":"), allow_nan=False)
        packed = b64encode(zlib.compress(text.encode())).decode(), limits
        if len(packed[0]) <= _MAX_BYTES:
            break
    return packed


def name_sides(findings: Findings) -> list[str]:
    return [side if isinstance(side, str) else f"side {side}" for side in findings.side_counts]


def _spell_node(findings: Findings, node: int) -> str:
    """Return a node's name, without the side that it has as a row or a column."""
    name: Any = findings.subject.name_node(node)
    is_pair = findings.subject.graph.sides is not None and isinstance(name, tuple)
    return str(name[1] if is_pair else name)


def _list_versions(findings: Findings) -> Iterator[tuple[Columns, list[str]]]:
    """Yield the data with its limits, in less and less detail."""
    subject, n, count = findings.subject, len(findings.labels), len(findings.sizes)
    by_size = np.array(findings.largest(count))
    ranks = np.argsort(by_size)
    with subject.thread_pool() as pool:
        inside = inside_links(subject.network.links, findings.labels, pool)
    owners = ranks[findings.labels]
    nodes = np.lexsort((-inside, owners))

    def gather(listed: Counts, shown: int) -> Columns:
        return {
            "sides": name_sides(findings),
            "leaders": _LEADERS,
            "listsAll": len(listed) == n,
            "communities": _describe_communities(findings, by_size[:shown])
            | {"listed": np.bincount(owners[listed]).tolist()},
            "links": _list_links(findings, ranks, shown),
            "nodes": _describe_nodes(findings, listed, ranks, shown),
        }

    if n <= _MAX_DRAWN_NODES:
        data = gather(nodes, count)
        yield data, _add_drawn_nodes(data, findings, nodes)

    sides = 0 if subject.halves is None else subject.halves.is_second[nodes]
    leaders = nodes[rank_within(2 * owners[nodes] + sides) < _LEADERS]
    shown = min(count, _MAX_COMMUNITIES)
    if shown == count and n <= _MAX_LISTED_NODES:
        data = gather(nodes, count)
        _add_discs(data, findings, ranks, count)
        yield data, [_DISCS, "The search finds every node."]
    while shown:
        data = gather(leaders[owners[leaders] < shown], shown)
        _add_discs(data, findings, ranks, shown)
        limits = [_DISCS, "Only leading nodes are listed for the search."]
        if shown < count:
            limits.append(f"Of {count:,} communities, only the {shown:,} largest are on this page.")
        yield data, limits
        shown //= 2


def _describe_communities(findings: Findings, labels: Counts) -> Columns:
    return {
        "id": [str(findings.ids[label]) for label in labels],
        "name": [findings.names[label] for label in labels],
        "hasOwnTitle": [int(isinstance(findings.ids[label], str)) for label in labels],
        "colour": [findings.colours[label] for label in labels],
        "size": findings.sizes[labels].tolist(),
        "sideCounts": [counts[labels].tolist() for counts in findings.side_counts.values()],
        "stability": _round(findings.assessment.stabilities[labels]),
        "conductance": _round(findings.conductance[labels]),
        "marks": [
            list(map(describe_mark, findings.marks.get(label, [])[:_MARKS])) for label in labels
        ],
    }


def _describe_nodes(findings: Findings, nodes: Counts, ranks: Counts, shown: int) -> Columns:
    halves, others = findings.subject.halves, findings.runners_up[nodes]
    runners_up = np.where(others == NO_LABEL, shown, ranks.take(others, mode="clip"))
    return {
        "name": [_spell_node(findings, node) for node in nodes.tolist()],
        "side": None if halves is None else halves.is_second[nodes].astype(int).tolist(),
        "confidence": _round(findings.confidence[nodes]),
        "runnerUp": np.where(runners_up < shown, runners_up, -1).tolist(),
        "attributes": [],
    }


def _link_both_ways(findings: Findings, ranks: Counts, shown: int) -> tuple[Counts, Counts, Counts]:
    """Return the sources, the targets and the rows in `findings.links`, the heaviest first."""
    ends = ranks[np.column_stack([findings.links.sources, findings.links.targets])]
    rows = np.flatnonzero((ends < shown).all(axis=1))
    return ends[rows].ravel(), ends[rows, ::-1].ravel(), rows.repeat(2)


def _list_links(findings: Findings, ranks: Counts, shown: int) -> Columns:
    """Return the heaviest links of each community in turn."""
    sources, targets, rows = _link_both_ways(findings, ranks, shown)
    kept = np.flatnonzero(rank_within(sources) < _LINKS)
    kept = kept[np.argsort(sources[kept], kind="stable")]
    weights, lifts = (np.nan_to_num(column[rows[kept]]) for column in findings.links[2:])
    return {
        "listed": np.bincount(sources[kept], minlength=shown).tolist(),
        "target": targets[kept].tolist(),
        "weight": [float(f"{weight:.7g}") for weight in weights.tolist()],
        "lift": [float(f"{lift:.2g}") for lift in lifts.tolist()],
    }


def _add_drawn_nodes(data: Columns, findings: Findings, nodes: Counts) -> list[str]:
    """Add the places, attributes and edges of all nodes, and return any limits."""
    graph, points = findings.subject.network.links, place_nodes(findings)[nodes]
    strengths = np.sqrt(graph.strengths()[nodes])
    data["nodes"] |= _as_circles(points, 0.2 + 0.22 * strengths / (strengths.max() or 1))
    for name, attribute in findings.subject.attributes.items():
        values = list(map(_spell_value, list_values(attribute)[nodes]))
        data["nodes"]["attributes"].append({"name": str(name), "values": values})

    sizes = np.array(data["communities"]["size"])
    starts = offsets_from(sizes)[:-1]
    centres = np.add.reduceat(points, starts) / sizes
    radii = np.maximum.reduceat(abs(points - centres.repeat(sizes)), starts)
    data["communities"] |= _as_circles(centres, radii + 0.7)

    edges = graph.to_scipy()[nodes][:, nodes].tocoo()
    all_edges = np.random.default_rng(0).permutation(np.flatnonzero(edges.row < edges.col))
    kept = all_edges[np.argsort(-edges.data[all_edges], kind="stable")[:_MAX_EDGES]]
    weights = edges.data[kept]
    widths = np.sqrt(weights / np.median(weights)) if len(kept) else weights
    data["edges"] = {
        "source": edges.row[kept].tolist(),
        "target": edges.col[kept].tolist(),
        "width": _round(np.clip(widths, 0.5, 3)),
    }
    some = f"The map draws {len(kept):,} of the {len(all_edges):,} edges, the heaviest first."
    return [some] * (len(kept) < len(all_edges))


def _add_discs(data: Columns, findings: Findings, ranks: Counts, shown: int) -> None:
    sources, targets, rows = _link_both_ways(findings, ranks, shown)
    links = sparse_matrix(findings.links.weights[rows], sources, targets, (shown, shown))
    radii = np.sqrt(data["communities"]["size"])
    data["communities"] |= _as_circles(place_discs(1.2 * radii, links, 0, _ASPECT), radii)


def _as_circles(centres: Points, radii: Floats) -> Columns:
    return {"x": _round(centres.real), "y": _round(centres.imag), "radius": _round(radii)}


def _spell_value(value: Any) -> str | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else value


def _round(numbers: Floats) -> list[float]:
    return np.round(numbers.astype(np.float64), 2).tolist()
