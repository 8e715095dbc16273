"""Put the times of snapshots in order."""

import re
from importlib import import_module
from typing import Any

import numpy as np

from ..._core.graph import Counts

_DIGITS = re.compile(r"([0-9]+)")
_YEAR_FIRST = re.compile(r"\s*[0-9]{4}(?![0-9])")
_CLOCK = re.compile(r"\s*[0-9]{1,2}(:[0-9]{2}){1,2}\s*")


def number_times(times: Any, where: str) -> tuple[Counts, Any]:
    """Return the step of each of a pandas Series' times, or -1, and an index of the steps' times.

    Text becomes an ordered categorical, so that its order lasts.
    """
    pandas = import_module("pandas")
    if isinstance(times.dtype, pandas.CategoricalDtype) and not times.dtype.ordered:
        times = times.astype(object).infer_objects()
    codes, values = times.factorize()
    if not isinstance(values, pandas.CategoricalIndex) and values.inferred_type == "string":
        in_order = _sort_text([text for text in values.tolist() if text.strip()], where)
        ranks = pandas.Index(in_order, dtype=object).get_indexer(values.astype(object))
        return np.append(ranks, -1).take(codes), as_ordered(in_order)
    try:
        order = values.argsort()
    except TypeError:
        kinds = ", ".join(sorted({type(value).__name__ for value in values}))
        raise TypeError(
            f"The times in {where} cannot be put in order. Give them all one type, and one time "
            f"zone if any. Their types are {kinds}."
        ) from None
    return np.append(np.argsort(order), -1).take(codes), values.take(order)


def starts_with_year(text: str) -> bool:
    return bool(_YEAR_FIRST.match(text))


def as_ordered(names: list[Any]) -> Any:
    """Return a pandas index of the names that sorts in this order."""
    pandas = import_module("pandas")
    categories = pandas.Index(names, tupleize_cols=False)
    return pandas.CategoricalIndex(categories, categories, ordered=True)


def _sort_text(texts: list[str], where: str) -> list[str]:
    """Sort by the numbers in the texts, if the first of those is sure to count the most."""
    parts = [_DIGITS.split(text.strip()) for text in texts]
    is_alike = all(one[::2] == parts[0][::2] for one in parts)
    is_plain = is_alike and all(
        len(one) == 3 or starts_with_year(text) or _CLOCK.fullmatch(text)
        for text, one in zip(texts, parts, strict=True)
    )
    if len(texts) > 1 and not is_plain:
        raise ValueError(
            f"The times in {where} are text whose order is not clear, such as {texts[0]!r} and "
            f"{texts[-1]!r}. Convert them with pandas.to_datetime or to_numeric, or make them an "
            "ordered categorical."
        )
    numbers = {text: list(map(int, one[1::2])) for text, one in zip(texts, parts, strict=True)}
    return sorted(texts, key=numbers.__getitem__)
