"""Decide which node each value of an edge list stands for.

A file reader types each column on its own, so one node may arrive as 7, 7.0 and "7".
"""

import re
from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..values import is_missing

SPELT_NUMBER = re.compile(r"\s*[+-]?[0-9]{1,100}(\.[0-9]*)?\s*")
_LOSES_ITS_START = re.compile(r"\s*(\+|-?0[0-9])")  # when it is read as a number
_ODD_END = re.compile(r"\0(?:[\s\0]|(?<=\s\0))")  # an empty id, or a space at either end of one

# Says where a value first occurs, given its place in the list of values.
Locate = Callable[[int], str]


def normalise_ids(
    values: list[Any], locate: Locate, float_digits: int, one_type: bool
) -> list[Any]:
    """Return each value's node, or None for a blank. If nothing changes, it is the same list.

    Floats hold `float_digits` binary digits. With `one_type`, numbers and text may not mix.
    """
    kinds = set(map(type, values))
    if kinds <= {int}:
        return values
    if kinds == {str}:
        is_plain = not _ODD_END.search("\0".join(["", *values, ""]))
        return values if is_plain else _normalise_text(values, locate, beside_numbers=False)
    ids = _normalise_numbers([None if is_missing(v) else v for v in values], locate, float_digits)
    if not any(issubclass(kind, str) for kind in kinds):
        return ids
    return _normalise_text(_reconcile(ids, locate, one_type), locate, any(map(_is_number, ids)))


def _is_number(value: object) -> bool:
    is_number = isinstance(value, int | float | Real | Decimal)
    return is_number and not isinstance(value, bool | np.timedelta64)  # which pass for integers


def _normalise_numbers(ids: list[Any], locate: Locate, float_digits: int) -> list[Any]:
    """Turn the numbers into integers if all are whole: one empty cell makes a column floats."""
    are_whole = True
    for place, value in enumerate(ids):
        if _is_number(value) and not isinstance(value, int | Integral):
            if abs(value) >= 2**float_digits and not isinstance(value, Decimal):
                raise ValueError(
                    f"The id {value!r} in {locate(place)} is too large for a float to hold "
                    "exactly, so different nodes may have become one. Read the column as integers "
                    "or as text."
                )
            are_whole &= value == int(value)
    return [int(value) if _is_number(value) else value for value in ids] if are_whole else ids


def _reconcile(ids: list[Any], locate: Locate, one_type: bool) -> list[Any]:
    """Turn a mix of numbers and text into numbers if it can be, or into text if they may clash."""
    numbers = set(filter(_is_number, ids))
    texts = {place: v for place, v in enumerate(ids) if isinstance(v, str) and v.strip()}
    if not (numbers and texts):
        return ids
    spelt = {place: Decimal(v) for place, v in texts.items() if SPELT_NUMBER.fullmatch(v)}
    lossy = [place for place in spelt if _LOSES_ITS_START.match(texts[place])]
    for place in lossy:
        if spelt[place] in numbers:
            raise ValueError(
                f"The id {texts[place]!r} in {locate(place)} may or may not be the number "
                f"{spelt[place]} in {locate(ids.index(spelt[place]))}. Read both columns as text."
            )
    if len(spelt) == len(texts) and not lossy and all(n == int(n) for n in spelt.values()):
        return [int(spelt[place]) if place in spelt else v for place, v in enumerate(ids)]
    if spelt or one_type:
        return [str(value) if _is_number(value) else value for value in ids]
    return ids


def _normalise_text(ids: list[Any], locate: Locate, beside_numbers: bool) -> list[Any]:
    """Turn blanks into None, and refuse ids that differ only in spaces or in a final ".0"."""
    odd = [
        (place, value)
        for place, value in enumerate(ids)
        if isinstance(value, str) and (not value or value.strip() != value or value[-2:] == ".0")
    ]
    if not odd:
        return ids
    ids, known = ids.copy(), {value: place for place, value in enumerate(ids)}
    for place, value in odd:
        bare = value.strip()
        if not bare:
            ids[place] = None
            continue
        if beside_numbers and SPELT_NUMBER.fullmatch(bare):
            bare = bare.removesuffix(".0")
        if (other := ids[known.setdefault(bare, place)]) != value:
            raise ValueError(
                f"The id {value!r} in {locate(place)} may or may not be the node {other!r} in "
                f"{locate(known[bare])}. Spell each node in one way. Spaces after a file's commas "
                "go with read_csv(..., skipinitialspace=True)."
            )
    return ids
