"""Find the node of each row of attributes. Where two readings fit, that is an error."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._core.graph import Counts
from ..prepared.nodes import NodeIndex
from ..prepared.sides import SidedIndex
from ..prepared.vertices import VertexIndex
from ..values import plain_name

_SAMPLE = 1000  # rows, which show whether a column is worth looking up in full


def place_keys(index: NodeIndex, keys: list[Any], key_name: Hashable | None = None) -> Counts:
    """Return the node of each key or -1, given that some are nodes and that none repeats."""
    nodes = find_keys(index, keys, key_name)
    if isinstance(index, VertexIndex) and not (nodes >= 0).any():  # not names, so maybe indices
        nodes = index.find_all(keys)
    if len(index) and not (nodes >= 0).any():
        example = index.describe_unknown(keys[0]) if keys else "It is empty."
        raise ValueError(f"No row of attributes matches a node, so index it by node. {example}")
    if (counts := np.bincount(nodes[nodes >= 0], minlength=1)).max() > 1:
        node = index.own_names()[int(counts.argmax())]
        raise ValueError(f"Node {node!r} has several rows in attributes. Keep one for each node.")
    return nodes


def place_rows(
    index: NodeIndex, columns: Mapping[Hashable, list[Any]], rows: Any, n_rows: int
) -> tuple[Counts, list[Hashable]]:
    """Return each row's node or -1, and the columns that name the nodes.

    `rows` is a pandas frame's index, or None for Polars.
    """
    in_order, has_each_node = np.arange(n_rows), n_rows == len(index)
    if rows is not None and rows.name == "vertex ID" and isinstance(index, VertexIndex):
        return NodeIndex(index.labels).find_all(rows.tolist()), []  # igraph's own frame
    if rows is not None and not (rows.names == [None] and rows.dtype.kind in "iu"):
        if index.are_rows and has_each_node and rows.dtype.kind not in "iuf":
            return _by_position(index, rows.tolist()), []  # such as the cells of an AnnData
        return place_keys(index, rows.tolist(), rows.name), []
    # Unnamed integers may be no more than the numbers that the rows once had.
    if isinstance(index, SidedIndex) and {"side", "node"} <= columns.keys():
        pairs = list(zip(columns["side"], columns["node"], strict=True))
        return place_keys(index, pairs), ["side", "node"]
    sides = index.sides.names if isinstance(index, SidedIndex) else ()
    for name, values in columns.items():
        if plain_name(name) == "node" or name in sides:
            return place_keys(index, values, name), [name]
    readings = _read_columns(index, columns)
    numbers = in_order.tolist() if rows is None else rows.tolist()
    if not readings:
        if has_each_node and isinstance(index, VertexIndex) and numbers == in_order.tolist():
            return in_order, []
        if rows is None and not (has_each_node and index.are_rows):
            raise ValueError(
                f"No column of attributes holds the graph's nodes. It has {list(columns)}. Add one "
                "that is called 'node'."
            )
        return place_keys(index, numbers), []
    (key, nodes), *others = readings.items()
    rivals = [f"its column {name!r}" for name, other in others if (other != nodes).any()]
    if plain_name(key) != "id" and not isinstance(index, SidedIndex):
        by_number = find_keys(index, numbers)
        rivals += ["its index"] * bool((by_number >= 0).all() and (by_number != nodes).any())
    if rivals:
        raise ValueError(
            f"In attributes, both the column {key!r} and {rivals[0]} could be the nodes. Call the "
            "right column 'node', or pass frame.rename_axis('node') to use the index."
        )
    return place_keys(index, columns[key], key), list(readings)


def find_keys(index: NodeIndex, keys: list[Any], key_name: Hashable | None = None) -> Counts:
    """Return the node of each key, or -1. igraph's vertices go by their names if they have any."""
    if isinstance(index, SidedIndex) and not all(isinstance(key, tuple) for key in keys):
        return _find_on_a_side(index, keys, key_name)
    index = NodeIndex(index.own_names()) if isinstance(index, VertexIndex) else index
    return _find_however_spelt(index, keys)


def _find_however_spelt(index: NodeIndex, keys: list[Any]) -> Counts:
    """Find keys as they are. If none is a node, try again with "7" as 7, and in any letter case."""
    nodes = index.find_all(keys)
    if (nodes >= 0).any() or not len(index):
        return nodes
    sample = set(map(_spell, keys[:: max(len(keys) // _SAMPLE, 1)]))
    if _are_integers(index.labels) and not any(str(key).lstrip("-").isdigit() for key in sample):
        return nodes
    spellings = list(map(_spell, index.labels))
    if sample.isdisjoint(spellings) or len(set(spellings)) < len(spellings):
        return nodes
    return NodeIndex(spellings).find_all(list(map(_spell, keys)))


def _are_integers(values: Sequence[Any]) -> bool:
    return isinstance(values, range) or set(map(type, values)) == {int}


def _spell(key: Any) -> Hashable:
    return plain_name(str(int(key) if isinstance(key, float) and key.is_integer() else key))


def _find_on_a_side(index: SidedIndex, keys: list[Any], key_name: Hashable | None) -> Counts:
    """Find ids without their side. A name such as "item_id" says which side they are of."""
    names, (first, second) = index.sides.names, index.ids_by_side()
    meant = [key_name is not None and str(_spell(name)) in str(_spell(key_name)) for name in names]
    readings = [_find_however_spelt(NodeIndex(ids), keys) for ids in (first, second)]
    readings[1] = np.where(readings[1] < 0, -1, readings[1] + len(first))
    if meant[0] != meant[1]:
        return readings[meant[1]]
    if (np.minimum(*readings) >= 0).any():
        raise ValueError(
            f"The ids in attributes fit both sides, {names[0]!r} and {names[1]!r}. Name their "
            "index or column after its side, or use pairs of side and id."
        )
    return np.maximum(*readings)


def _read_columns(
    index: NodeIndex, columns: Mapping[Hashable, list[Any]]
) -> dict[Hashable, Counts]:
    """Return the nodes by each column whose values are mostly distinct, and mostly nodes."""
    readings = {}
    for name, values in columns.items():
        sample = values[:_SAMPLE]
        are_keys = all(isinstance(value, Hashable) and type(value) is not bool for value in sample)
        if not are_keys or 2 * len(set(sample)) <= len(sample):
            continue
        if all(isinstance(value, float) for value in sample) and any(one % 1 > 0 for one in sample):
            continue
        try:
            nodes = find_keys(index, values, name)
        except ValueError:  # Small numbers, such as ages, are ids on both sides.
            continue
        n_found = np.count_nonzero(np.bincount(nodes[nodes >= 0]))
        # An age or a count may be a node by chance, but then repeats far more often than a key.
        if 2 * n_found > min(len(values), len(index)) and n_found > 0.9 * (nodes >= 0).sum():
            readings[name] = nodes
    return readings


def _by_position(index: NodeIndex, names: list[Any]) -> Counts:
    """Take rows in the order of a matrix's, unless their names spell its rows in another order."""
    nodes, in_order = find_keys(index, names), np.arange(len(names))
    if (nodes >= 0).all() and (nodes != in_order).any():
        raise ValueError(
            "The index of attributes spells the matrix's row numbers, but in another order. Make "
            "it integers to go by it, or pass frame.reset_index(drop=True) to go by position."
        )
    return in_order
