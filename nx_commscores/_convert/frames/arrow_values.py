"""Cast the Arrow-backed columns of pandas that few of its operations take."""

import sys
from importlib import import_module
from typing import Any


def as_plain_column(column: Any) -> Any:
    """Return a column without views or a dictionary. An ordered one becomes a categorical."""
    kind = getattr(column.dtype, "pyarrow_dtype", None)
    if not str(kind).startswith(("string_view", "binary_view", "dictionary")):
        return column
    pandas, arrow = sys.modules["pandas"], import_module("pyarrow")
    cells = arrow.array(column)
    chunks = getattr(cells, "chunks", [cells]) or [cells.combine_chunks()]
    plain = pandas.arrays.ArrowExtensionArray(arrow.chunked_array(list(map(_decode, chunks))))
    if not getattr(kind, "ordered", False):
        return pandas.Series(plain, column.index)
    in_order = arrow.concat_arrays([_decode(chunk.dictionary) for chunk in chunks])
    in_order = in_order.drop_null().unique()
    places = import_module("pyarrow.compute").index_in(arrow.array(plain), in_order).fill_null(-1)
    categories = pandas.Index(in_order.to_pandas())
    ordered = pandas.Categorical.from_codes(places.to_numpy(), categories, ordered=True)
    return pandas.Series(ordered, column.index)


def _decode(cells: Any) -> Any:
    if hasattr(cells, "dictionary"):
        return _decode(cells.dictionary).take(cells.indices)
    if not (kind := str(cells.type)).endswith("_view"):
        return cells
    plain = f"large_{kind.removesuffix('_view')}"
    try:
        return cells.cast(plain)
    except NotImplementedError:  # before Arrow 18
        return import_module("pyarrow").array(cells.to_pylist(), plain)
