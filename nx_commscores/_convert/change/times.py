"""Put the times of snapshots in order."""

from collections import Counter
from collections.abc import Hashable
from importlib import import_module
from typing import Any

import numpy as np

from ..._core.graph import Counts, Flags
from ...exceptions import TimeWarning
from ..answers import as_pandas_index
from ..frames.tables import Table
from ..warn import warn
from .text_times import as_text, rank_texts, starts_with_year


def read_times(
    table: Table, name: Hashable, where: str, rows: Flags | None = None
) -> tuple[Counts, Any]:
    """Return the step of each of a column's cells, or -1, and an index of the steps' times."""
    codes, values = table.distinct(name, rows)
    steps, times = _order_times(values, where)
    return np.append(steps, -1).take(codes), times


def _order_times(times: Any, where: str) -> tuple[Counts, Any]:
    """Return the step of each of a pandas index's distinct times, and an index of the steps' times.

    Text becomes an ordered categorical, so that its order lasts. A blank one has the step -1.
    """
    if isinstance(times, import_module("pandas").CategoricalIndex):
        if times.ordered:
            return _sort(times, where)
        times = times.categories.take(times.codes)
    if len(times) and times.dtype.kind in "OSU":
        names = times.tolist()
        if None not in (texts := list(map(as_text, names))):
            return _sort_text(names, texts, where)
    return _sort(times, where)


def _as_ordered(names: list[Any]) -> Any:
    """Return a pandas index of the names that sorts in this order."""
    pandas = import_module("pandas")
    categories = pandas.Index(names, tupleize_cols=False)
    return pandas.CategoricalIndex(categories, categories, ordered=True)


def _sort(times: Any, where: str) -> tuple[Counts, Any]:
    try:
        order = times.argsort()
    except TypeError:
        kinds = ", ".join(sorted({type(time).__name__ for time in times}))
        raise TypeError(
            f"The times in {where} cannot be put in order. Give them all one type, and one time "
            f"zone if any. Their types are {kinds}."
        ) from None
    return np.argsort(order), times.take(order)


def _sort_text(names: list[Any], texts: list[Any], where: str) -> tuple[Counts, Any]:
    filled = [text for text in texts if text]
    if (ranks := rank_texts(filled)) is None:
        raise ValueError(
            f"The times in {where} are text whose order is not clear, such as {min(filled)!r} and "
            f"{max(filled)!r}. Convert them with pandas.to_datetime or to_numeric, or make them an "
            "ordered categorical."
        )
    steps = np.full(len(texts), -1, np.int64)
    steps[np.flatnonzero(list(map(bool, texts)))] = ranks
    # Of several spellings, a step keeps the fullest, whatever the order of the rows.
    merits = [(text == name, len(text), str(name)) for text, name in zip(texts, names, strict=True)]
    chosen = {steps[at]: names[at] for at in sorted(range(len(names)), key=merits.__getitem__)}
    return steps, _as_ordered([chosen[step] for step in range(steps.max() + 1)])


def order_keys(times: list[Any], snapshots: Any) -> tuple[Counts, Any]:
    """Sort numbers and dates. Names keep the caller's order, as "week 1" may follow "week 52"."""
    keys = as_pandas_index(times, "time")
    if keys.hasnans or not keys.is_unique:
        fault = keys[keys.isna() | keys.duplicated()].tolist()[0]
        raise ValueError(f"Each snapshot needs a time of its own, but one has {fault!r}.")
    texts: list[Any] = list(map(as_text, times))
    if None in texts or not texts:
        steps, ordered = _order_times(keys, "snapshots")
        return np.argsort(steps), ordered
    # pandas' groupby puts "week 10" before "week 9", and that of Polars has no order at all.
    is_unordered = texts == sorted(texts) or not getattr(snapshots, "maintain_order", True)
    order = np.arange(len(times))
    if (ranks := rank_texts(texts)) is None:
        if is_unordered and "GroupBy" in type(snapshots).__name__:
            warn(
                "The order of the times is not clear, so they are taken as the groupby gives them: "
                f"{times[0]!r}, {times[1]!r} and so on. Convert them to dates or numbers, or pass "
                "a dict of the groups in their order.",
                TimeWarning,
            )
    elif len(set(ranks)) < len(ranks):
        twin = Counter(ranks).most_common(1)[0][0]
        one, other, *_ = (time for time, rank in zip(times, ranks, strict=True) if rank == twin)
        raise ValueError(
            f"Each snapshot needs a time of its own, but {one!r} and {other!r} are the same."
        )
    elif is_unordered or all(map(starts_with_year, texts)):
        order = np.argsort(ranks)
    return order, _as_ordered([times[at] for at in order])
