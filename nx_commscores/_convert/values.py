"""Tell what kind a value is, and list the values that any library's array holds."""

import struct
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .._core.graph import Counts
from .libraries import is_instance
from .polars_values import to_values

TRUTH_TYPES = (bool, np.bool_)


def is_collection(kind: type) -> bool:
    is_iterable = issubclass(kind, Iterable) or any(
        base.__name__ == "VertexSeq"
        for base in kind.__mro__  # igraph's has no __iter__
    )
    return is_iterable and not issubclass(kind, str | bytes)


def are_binary(values: Iterable[Any]) -> bool:
    return all(isinstance(x, int | float | np.number | np.bool_) and x in (0, 1) for x in values)


def is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA is neither equal nor unequal to itself
        return True


def are_truth_values(values: Sequence[Any]) -> bool:
    return len(values) > 0 and all(isinstance(value, TRUTH_TYPES) for value in values)


def is_integer_array(value: Any) -> bool:
    """Return whether it is a flat array of integers. A masked one is not, as it may lack some."""
    return type(value) is np.ndarray and value.ndim == 1 and value.dtype.kind in "iu"


def is_by_node(value: Any) -> bool:
    """Return whether it is a pandas object that is indexed as our answers are."""
    return hasattr(value, "iloc") and list(value.index.names) in (["node"], ["side", "node"])


def nodes_of_slice(value: Any) -> Any:
    """Return the nodes of part of a detector's Series, such as `found[found == 1]`."""
    is_slice = is_by_node(value) and value.ndim == 1 and value.name == "community"
    return value.index if is_slice and value.dtype.kind != "b" else value


def as_integers(values: Sequence[Any]) -> Counts | None:
    """Return an array if all are integers, or None. NumPy would round floats and read strings."""
    try:
        return np.frombuffer(struct.Struct(f"{len(values)}q").pack(*values), np.int64)
    except (TypeError, struct.error, DeprecationWarning):  # NumPy 1 only warns of its booleans
        return None


def as_list(values: Any) -> Any:
    """Return plain Python values from any library's array, with None for those that are missing."""
    if is_instance(values, "polars", "Series"):
        return to_values(values)
    for method in ("tolist", "to_pylist", "to_list"):
        if hasattr(values, method):
            return getattr(values, method)()
    return values


def as_row(item: Any) -> Any:
    if hasattr(item, "columns"):
        raise TypeError("A community must be a collection of nodes, not a frame. Pass one column.")
    item = nodes_of_slice(item)
    values = [value for _, value in item.items()] if hasattr(item, "items") else []
    if are_truth_values(values) or (
        hasattr(item, "iloc") and len(values) > 2 and are_binary(values)
    ):
        return {node for node, is_member in item.items() if is_member}  # a mask by node
    if isinstance(item, np.ndarray) and item.ndim == 0:
        raise TypeError("communities must hold collections or labels, not arrays of no dimension.")
    return as_list(item)


def plain_name(name: Hashable) -> Hashable:
    """Return a name without letter case, and without the spaces or marks that files add."""
    return name.strip().lstrip("\ufeff").casefold() if isinstance(name, str) else name
