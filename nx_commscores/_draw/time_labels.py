"""Write the times of steps briefly, but so that no two read the same."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from importlib import import_module
from itertools import chain, pairwise
from typing import Any

from .texts import shorten

_SHORTEST_DAY = timedelta(hours=23)  # when the clocks go forward


def format_times(times: Any) -> list[str]:
    """Return a text for each of the distinct times of a pandas index, which are in order."""
    values = times.tolist()
    brief: Any = [[shorten(value, drops_ending=False) for value in values]]
    if all(isinstance(value, float) for value in values):
        brief = [[f"{value:.10g}" for value in values]]
    elif all(isinstance(value, datetime) for value in values):
        brief = _format_moments(list(map(import_module("pandas").Timestamp, values)))
    for texts in chain(brief, [list(map(str, values))]):
        if len(set(texts)) == len(texts):
            return list(texts)
    return list(map(repr, values))


def _format_moments(moments: list[Any]) -> Iterator[list[str]]:
    """Yield ever fuller texts. They go by the clock, as a day in a time zone may lack midnight."""
    clocks = [moment.tz_localize(None) for moment in moments]
    are_days_apart = len(clocks) > 1 and all(b - a >= _SHORTEST_DAY for a, b in pairwise(clocks))
    if are_days_apart or all(clock == clock.normalize() for clock in clocks):
        yield [str(clock.date()) for clock in clocks]
    day = "%d %b\n" if len({clock.date() for clock in clocks}) > 1 else ""
    if len({clock.year for clock in clocks}) > 1:
        day = "%Y-%m-%d\n"
    decimals = [f"{1000 * clock.microsecond + clock.nanosecond:09}" for clock in clocks]
    width = max(len(digits.rstrip("0")) for digits in decimals)
    usual = f"{day}%H:%M" + ":%S" * any(clock.second for clock in clocks)
    yield [clock.strftime(usual) for clock in clocks]
    forms = [f"{day}%H:%M:%S.{digits[:width]}" if width else usual for digits in decimals]
    for zone in "", " %z":  # An hour comes twice when the clocks go back.
        yield [moment.strftime(form + zone) for moment, form in zip(moments, forms, strict=True)]
