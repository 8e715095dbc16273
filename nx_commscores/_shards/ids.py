"""Find all the ids of a Dask edge list, and number them in sorted order.

Integers stay in arrays. Any other ids are Python objects, under the rules for a pandas frame.
"""

from collections.abc import Hashable, Iterable
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._convert.answers import as_pandas_index
from .._convert.frames.ids import Locate, normalise_ids
from .._core.graph import Counts

Values = NDArray[Any] | list[Any]
Numbering = NDArray[Any] | dict[Hashable, int]  # sorted integers, or each value's node


def distinct(pieces: Iterable[Values]) -> Values:
    pieces = [piece for piece in pieces if len(piece)]
    arrays = [piece for piece in pieces if isinstance(piece, np.ndarray)]
    if arrays and len(arrays) == len(pieces) and np.result_type(*arrays).kind in "iu":
        merged = np.concatenate(arrays)
        merged.sort()  # several times as fast as `unique`
        return merged[np.append(True, merged[1:] != merged[:-1])]
    return list(dict.fromkeys(chain.from_iterable(map(_listed, pieces))))


def number_nodes(values: Values, locate: Locate, float_digits: int) -> tuple[Any, Numbering]:
    """Return the nodes as a pandas index, and the map from distinct values to their numbers."""
    if isinstance(values, np.ndarray):
        return as_pandas_index(values, "node"), values
    ids = normalise_ids(values, locate, float_digits, one_type=False)
    known = set(ids) - {None}
    try:
        nodes = sorted(known)
    except TypeError:
        nodes = sorted(known, key=lambda node: (type(node).__name__, repr(node)))
    numbers = dict(zip(nodes, range(len(nodes)), strict=True))
    if ids is not values:
        numbers = dict(zip(values, map(numbers.get, ids, repeat(-1)), strict=True))
    return as_pandas_index(nodes, "node"), numbers


def look_up(numbering: Numbering, values: Values) -> Counts:
    """Return each value's node, or -1."""
    if isinstance(numbering, dict):
        return np.fromiter(map(numbering.get, _listed(values), repeat(-1)), np.int64, len(values))
    values, numbers = np.asarray(values, numbering.dtype), np.empty(len(values), np.int64)
    order = values.argsort()  # sorted queries stay in the cache
    rising = values.take(order)
    places = numbering.searchsorted(rising)
    numbers[order] = np.where(numbering.take(places, mode="clip") == rising, places, -1)
    return numbers


def _listed(values: Values) -> list[Any]:
    return values.tolist() if isinstance(values, np.ndarray) else values
