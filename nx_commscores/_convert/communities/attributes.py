"""Read the attributes of nodes: from the graph itself, from a frame, or from a mapping."""

from collections.abc import Hashable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from itertools import chain, compress
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from ..._core.graph import Counts
from ..._core.sets.profiles import Attribute, Tags
from ..libraries import is_frame, is_instance, is_polars
from ..prepared.input_graph import InputGraph
from ..prepared.nodes import NodeIndex
from ..values import TRUTH_TYPES, as_list, is_collection, is_missing
from .attribute_rows import find_keys, place_keys, place_rows

_Columns = dict[Hashable, list[Any]]


class _Categories(list[Any]):
    """Mark the values of a categorical column, which are no quantities even if they are numbers."""


def names_attributes(attributes: Any) -> list[Hashable] | None:
    """Return the names of node attributes that the argument lists, or None if it holds values."""
    if isinstance(attributes, str):
        return [attributes]
    if isinstance(attributes, Mapping) or is_frame(attributes) or _is_series(attributes):
        return None
    names = list(attributes) if isinstance(attributes, Iterable) else [[]]
    if not all(isinstance(name, Hashable) for name in names):
        raise TypeError(
            "attributes must be the names of node attributes, or a frame or a mapping by node, not "
            f"a {type(attributes).__name__}."
        )
    return list(dict.fromkeys(names))


def holds_attributes(G: Any, graph: InputGraph) -> bool:
    return isinstance(G, nx.Graph) or graph.igraph is not None


def read_attributes(G: Any, graph: InputGraph, attributes: Any) -> dict[Hashable, Attribute]:
    """Return each attribute, with the nodes in the graph's order. G is what the caller passed."""
    if (names := names_attributes(attributes)) is not None:
        nodes, columns = np.arange(len(graph)), _read_own(G, graph, names)
    elif isinstance(attributes, Mapping):
        return _read_mapping(graph.index, attributes)
    else:
        nodes, columns = _read_frame(graph.index, attributes)
    return {name: _encode(name, values, nodes, len(graph)) for name, values in columns.items()}


def move_attribute(attribute: Attribute, places: Counts, n_nodes: int) -> Attribute:
    """Return an attribute on other nodes, given the place of each old one among them or -1."""
    stays = places >= 0
    if not isinstance(attribute, Tags):
        numbers = np.full(n_nodes, np.nan)
        numbers[places[stays]] = attribute[stays]
        return numbers
    is_known, is_kept = np.zeros(n_nodes, np.bool_), stays.take(attribute.holders)
    is_known[places[stays]] = attribute.is_known[stays]
    holders = places.take(attribute.holders[is_kept])
    return Tags(holders, attribute.codes[is_kept], attribute.values, is_known)


def _is_series(value: Any) -> bool:
    return is_instance(value, "pandas", "Series") or is_instance(value, "polars", "Series")


def _read_own(G: Any, graph: InputGraph, names: list[Hashable]) -> _Columns:
    if names and not holds_attributes(G, graph):
        raise ValueError(
            f"attributes names {names[0]!r}, but only NetworkX and igraph graphs hold node "
            "attributes. Pass a frame or a mapping by node."
        )
    if graph.igraph is not None:
        known = graph.igraph.vs.attributes()
        columns = {name: graph.igraph.vs[name] for name in names if name in known}
    else:
        rows = [data for _, data in G.nodes(data=True)] if names else []
        is_held = (any(name in row for row in rows) for name in names)
        columns = {name: [row.get(name) for row in rows] for name in compress(names, is_held)}
        known = chain.from_iterable(rows)
    for name in names:
        if name not in columns and len(graph):
            raise ValueError(
                f"No node has the attribute {name!r}. They have {list(dict.fromkeys(known))[:20]}. "
                "To give the values themselves, pass a Series or a frame."
            )
    return columns


def _read_mapping(index: NodeIndex, mapping: Mapping[Any, Any]) -> dict[Hashable, Attribute]:
    """Read values or dicts of them by node, or else dicts by node under the attributes' names."""
    keys, rows = list(mapping), list(mapping.values())
    has_keys = [isinstance(row, Mapping) or is_instance(row, "pandas", "Series") for row in rows]

    def has_nodes(keys: list[Any]) -> bool:
        return bool((find_keys(index, keys) >= 0).any() or (index.find_all(keys) >= 0).any())

    if rows and all(has_keys) and not has_nodes(keys) and has_nodes(list(rows[0].keys())):
        by_name = {}
        for name, row in mapping.items():
            nodes = place_keys(index, list(row.keys()))
            by_name[name] = _encode(name, [value for _, value in row.items()], nodes, len(index))
        return by_name
    nodes, columns = place_keys(index, keys), {"attribute": rows}
    if any(has_keys):
        rows = [row if has else {} for row, has in zip(rows, has_keys, strict=True)]
        names = dict.fromkeys(chain.from_iterable(row.keys() for row in rows))
        columns = {name: [row.get(name) for row in rows] for name in names}
    return {name: _encode(name, values, nodes, len(index)) for name, values in columns.items()}


def _read_frame(index: NodeIndex, frame: Any) -> tuple[Counts, _Columns]:
    """Return each row's node or -1, and the columns other than those that name the nodes."""
    if _is_series(frame):
        frame = frame.to_frame("attribute" if frame.name in (None, "") else frame.name)
    frame = frame.collect() if hasattr(frame, "collect") and is_polars(frame) else frame
    if len(set(frame.columns)) < len(frame.columns):
        raise ValueError(f"attributes has two columns of one name, among {list(frame.columns)}.")
    columns: _Columns = {name: _read_column(frame[name]) for name in frame.columns}
    # A single column, such as a Series, is an attribute even if its values could be nodes.
    keyed = columns if len(columns) > 1 else {}
    nodes, keys = place_rows(index, keyed, None if is_polars(frame) else frame.index, len(frame))
    return nodes, {name: values for name, values in columns.items() if name not in keys}


def _read_column(column: Any) -> list[Any]:
    return _Categories(as_list(column)) if str(column.dtype) == "category" else as_list(column)


def _encode(name: Hashable, values: list[Any], nodes: Counts, n_nodes: int) -> Attribute:
    """Return numbers or tags, given a value for each of the nodes. A node of -1 is left out."""
    if nodes.min(initial=0) < 0:
        values, nodes = type(values)(compress(values, nodes >= 0)), nodes[nodes >= 0]
    kinds = set(map(type, values))
    if any(issubclass(kind, Mapping) for kind in kinds):
        raise TypeError(f"The attribute {name!r} holds dicts. Give each of their keys a column.")
    if any(issubclass(kind, date) for kind in kinds) and not isinstance(values, _Categories):
        values = [_as_year(value) if isinstance(value, date) else value for value in values]
        kinds = set(map(type, values))
    if _are_numbers(values, kinds):
        if not kinds <= {int, float, type(None)}:
            values = [None if is_missing(value) else value for value in values]
        numbers = np.full(n_nodes, np.nan)
        numbers[nodes] = np.array(values, np.float64)
        return np.where(np.isfinite(numbers), numbers, np.nan)
    is_known, holders = np.zeros(n_nodes, np.bool_), nodes
    if list_kinds := set(filter(is_collection, kinds)):
        is_known[nodes] = list(map(list_kinds.__contains__, map(type, values)))  # even if empty
        rows = values if kinds <= {list, tuple} else [_list_tags(one, list_kinds) for one in values]
        values, holders = list(chain.from_iterable(rows)), nodes.repeat(list(map(len, rows)))
    try:
        codes, distinct = _number_values(values)
    except TypeError:
        raise TypeError(f"The attribute {name!r} holds a list that is no flat list.") from None
    holders, codes = holders[codes >= 0], codes[codes >= 0]
    if list_kinds:  # A tag counts once, however often a node lists it.
        pairs = np.sort(holders * len(distinct) + codes)
        holders, codes = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(distinct) or 1)
    is_known[holders] = True
    return Tags(holders, codes, distinct, is_known)


def _number_values(values: list[Any]) -> tuple[Counts, list[Any]]:
    """Return each value's place among the distinct ones, or -1 if it is blank, and those."""
    distinct = list(dict.fromkeys(values))
    # Plain texts may be as many as the nodes, and need no look at each in Python.
    if not (set(map(type, distinct)) == {str} and all(map(str.strip, distinct))):
        kept = (value for value in distinct if not _is_blank(value))
        distinct = [value.item() if isinstance(value, np.generic) else value for value in kept]
    if len(distinct) == len(values):
        return np.arange(len(values)), distinct
    return NodeIndex(distinct).find_all(values), distinct


def _as_year(day: date) -> float | None:
    """Return a date as a number such as 2021.5."""
    return None if is_missing(day) else 1 + (day.toordinal() - 0.5) / 365.2425


def _are_numbers(values: list[Any], kinds: set[type]) -> bool:
    numeric = {k for k in kinds if issubclass(k, Real | Decimal) and not issubclass(k, TRUTH_TYPES)}
    if isinstance(values, _Categories) or not numeric:
        return False
    others = (value for value in values if type(value) not in numeric) if kinds - numeric else ()
    return all(not is_collection(type(value)) and is_missing(value) for value in others)


def _list_tags(value: Any, list_kinds: set[type]) -> Any:
    if isinstance(value, set | frozenset):  # whose order differs between processes
        return sorted(value, key=repr)
    if type(value) is list:
        return value
    return list(as_list(value)) if type(value) in list_kinds else [value]


def _is_blank(value: Any) -> bool:
    return not value.strip() if isinstance(value, str) else is_missing(value)
