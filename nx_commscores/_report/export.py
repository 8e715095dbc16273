"""Turn a report into a NetworkX graph that Gephi can read, as GEXF or as GraphML."""

import re
from collections.abc import Hashable
from dataclasses import replace
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from .._backend.conversion import convert_to_nx
from .._convert.prepared.graph import PreparedGraph
from .._core.sets.profiles import Attribute, Tags
from .findings import Findings
from .places import place_nodes

_SPACING = 30.0  # between nodes, in Gephi's units
_SIZES = 4.0, 14.0  # of a node without edges, and of the one with the most weight
# The formats give these a meaning of their own.
_RESERVED = {"id", "label", "pid", "parents", "start", "end", "spells", "viz", "z", "a"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _NodeData(dict[str, Any]):
    """Hold a node's flat attributes, and derive the nested one, "viz", on request.

    Gephi finds colours and places under "viz" in GEXF, and under "r", "x" and so on in GraphML. But
    `write_graphml` refuses a nested value. It iterates over the data, while `write_gexf` copies it.
    """

    def __missing__(self, key: str) -> Any:
        if key != "viz":
            raise KeyError(key)
        colour = {part: self[part] for part in "rgb"} | {"a": 1.0}
        position = {"x": self["x"], "y": self["y"], "z": 0.0}
        return {"color": colour, "position": position, "size": self["size"]}

    def __contains__(self, key: object) -> bool:
        is_derived = key == "viz" and self.keys() >= {*"rgbxy", "size"}
        return is_derived or super().__contains__(key)

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def copy(self) -> dict[str, Any]:
        return dict(self, viz=self["viz"]) if "viz" in self else dict(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)


def as_networkx(findings: Findings) -> "nx.Graph[Any]":
    subject = findings.subject
    # Negative weights are a fault only for the searches.
    given = replace(subject.given, report=replace(subject.given.report, fault=None))
    G, names = convert_to_nx(PreparedGraph(given)), given.index.own_names()
    if subject.given.igraph is not None and not isinstance(names, range):
        G = nx.relabel_nodes(G, dict(enumerate(names)))
    restore, labels = subject.order.restore, subject.order.restore(findings.labels).tolist()
    are_numbers = all(isinstance(one, Integral) for one in findings.ids)
    by_community: dict[str, list[Any]] = {
        "community": [int(one) if are_numbers else _as_text(one) for one in findings.ids],
        "name": list(map(_as_text, findings.names)),
        "color": findings.colours,
    }
    for at, part in enumerate("rgb"):
        by_community[part] = [bytes.fromhex(colour[1:])[at] for colour in findings.colours]
    columns = {key: [values[label] for label in labels] for key, values in by_community.items()}
    points, strengths = restore(place_nodes(findings)) * _SPACING, subject.network.links.strengths()
    sizes = np.interp(np.sqrt(strengths), [0, np.sqrt(strengths.max(initial=0)) or 1], _SIZES)
    columns["confidence"] = restore(findings.confidence).tolist()
    columns |= {
        "x": points.real.tolist(),
        "y": points.imag.tolist(),
        "size": restore(sizes).tolist(),
    }
    if subject.halves is not None:
        sides = list(map(_as_text, subject.halves.names))
        columns["side"] = [sides[side] for side in restore(subject.halves.is_second).tolist()]
    for name, attribute in subject.attributes.items():
        key = _as_text(name)
        key = f"{key} (attribute)" if key in columns or key in _RESERVED else key
        columns[key] = restore(list_values(attribute)).tolist()
    for node, row in zip(list(G), zip(*columns.values(), strict=True), strict=True):
        known = ((key, value) for key, value in zip(columns, row, strict=True) if value is not None)
        G._node[node] = _NodeData(known)
    return G


def list_values(attribute: Attribute) -> Any:
    """Return for each node a number, a truth value or a text with its tags, or None."""
    if not isinstance(attribute, Tags):
        return np.where(np.isnan(attribute), None, attribute)  # type: ignore[call-overload]
    values = np.full(len(attribute.is_known), None)
    is_boolean = all(isinstance(value, bool) for value in attribute.values)
    is_flat = is_boolean and np.bincount(attribute.holders, minlength=1).max() <= 1
    texts: list[Any] = attribute.values if is_flat else list(map(_as_text, attribute.values))
    for node, code in zip(attribute.holders.tolist(), attribute.codes.tolist(), strict=True):
        values[node] = texts[code] if values[node] is None else f"{values[node]}, {texts[code]}"
    return values


def _as_text(value: Hashable) -> str:
    return _NOT_IN_XML.sub(" ", str(value))
