"""Tell the order of times that are given as text, where only one order is plausible.

pandas' and Python's parsers will not do: they swap day and month to make a date fit, read "2024.5"
as May, and refuse a timetable's "25:30".
"""

import re
from datetime import date
from fractions import Fraction
from os import PathLike
from typing import Any

_DATE = r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)"
_CLOCK = (
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?)?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?"
)
_ZONE = r"(?P<zone>Z|UTC|GMT|(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)"
_MOMENT = re.compile(rf"(?:{_DATE}(?:[T\s_]+|$))?(?:{_CLOCK}\s*{_ZONE}?)?", re.IGNORECASE)

_DIGITS = re.compile(r"([0-9]+)")
_YEAR_FIRST = re.compile(r"\s*[0-9]{4}(?![0-9])")
_YEAR_LAST = re.compile(r"(?!(19|20)\d{4}$)\d{1,4}(19|20)\d\d")  # as in 31122024
_MINUS = re.compile(r"(^|[\s_=(\[])-$|\N{MINUS SIGN}$")
# Words with which a larger number may be earlier, and a hyphen that may be a minus, as in "t-1".
_MAY_RUN_BACK = re.compile(
    r"(?<![a-z])(ago|back|before|earlier|prior|minus|b\.?c\.?e?|bp|mya|[ap]\.?m)(?![a-z])"
    r"|^[a-z]\s*-\s*$",
    re.IGNORECASE,
)
_DECIMAL_POINT = re.compile(r"(?<![^\W\d_])[.,]$")  # as in ".25", but not in "no.25"
_OFFSET = re.compile(r"(?::\d\d|[T ]\d{4})[\d.,]*\s*(?:UTC|GMT)?([+-][\d:]+)")
_END_OF_PERIOD = re.compile(r":\d\d\s*-(00|1[3-9]|2\d):\d\d$")  # "14:00-15:00" has no time zone


def as_text(time: Any) -> str | None:
    """Return the text of a time that is or holds any, such as a groupby's key (2024, "Q1")."""
    if isinstance(time, tuple) and any(map(as_text, time)):
        return " ".join(as_text(part) or str(part) for part in time)
    if isinstance(time, bytes):
        return time.decode("latin-1").strip()
    return str(time).strip() if isinstance(time, str | PathLike) else None


def starts_with_year(text: str) -> bool:
    return bool(_YEAR_FIRST.match(text))


def rank_texts(texts: list[str]) -> list[int] | None:
    """Return each text's step, or None if the order is unclear. Spellings of one time share one."""
    keys = _find_keys(texts)
    return None if keys is None else _rank(keys)


def _find_keys(texts: list[str]) -> list[Any] | None:
    if len(set(texts)) < 2:
        return [0] * len(texts)
    are_periods = any(map(_END_OF_PERIOD.search, texts))
    moments: list[Any] = list(map(_MOMENT.fullmatch, texts))
    if not are_periods and all(one and any(one.group("year", "minute", "half")) for one in moments):
        try:
            return _read_moments(moments)
        except ValueError:  # no such date
            if all(int(one["day"]) <= 12 for one in moments):  # so the month may come last
                return None
    parts = list(map(_DIGITS.split, texts))
    if all(len(one) == 3 for one in parts):
        return _read_counts(parts)
    has_zones = not are_periods and len({tuple(_OFFSET.findall(text)) for text in texts}) > 1
    if has_zones or not all(map(starts_with_year, texts)):
        return None
    return _read_from_the_year_down(parts)


def _read_moments(moments: list[Any]) -> list[Any] | None:
    """Read dates and clock times. All must have a date or none, and likewise a time zone."""
    # Beside "1:00:10", a bare "59:30" may be minutes and seconds.
    forms = {
        (not one["year"], not one["zone"], not (one["year"] or one["half"] or one["second"]))
        for one in moments
    }
    return list(map(_count_seconds, moments)) if len(forms) == 1 else None


def _count_seconds(moment: Any) -> int | Fraction:
    hours, minutes, zone_hours, zone_minutes = (
        int(moment[name] or 0) for name in ("hour", "minute", "zone_hours", "zone_minutes")
    )
    if moment["half"]:
        hours = hours % 12 + 12 * (moment["half"].lower() == "p")
    if moment["year"]:
        hours += 24 * date(*map(int, moment.group("year", "month", "day"))).toordinal()
    minutes += (60 * zone_hours + zone_minutes) * (1 if moment["sign"] == "-" else -1)
    seconds = moment["second"] or "0"
    return 3600 * hours + 60 * minutes + (Fraction(seconds) if "." in seconds else int(seconds))


def _read_counts(parts: list[list[str]]) -> list[Any] | None:
    """Read one whole number among the same words, as in "week 9" and "day -2"."""
    words, numbers = set(), []
    for before, digits, after in parts:
        is_negative = bool(_MINUS.search(before))
        words.add(((before[:-1] if is_negative else before.removesuffix("+")).strip(), after))
        numbers.append(-int(digits) if is_negative else int(digits))
    if len(words) > 1 or any(map(_MAY_RUN_BACK.search, *words)) or _DECIMAL_POINT.search(before):
        return None
    return None if all(_YEAR_LAST.fullmatch(digits) for _, digits, _ in parts) else numbers


def _read_from_the_year_down(parts: list[list[str]]) -> list[Any] | None:
    """Read a year and further numbers among the same words, as in "2024-Q1"."""
    words = parts[0][::2]
    if any(one[::2] != words for one in parts) or any(map(_MAY_RUN_BACK.search, words)):
        return None
    keys = [tuple(map(int, one[1::2])) for one in parts]
    # Digits after a point may also be decimals, by which 2024.25 comes before 2024.5.
    as_decimals = [
        tuple(
            Fraction(f"0.{digits}") if word in (".", ",") else int(digits)
            for word, digits in zip(words, one[1::2], strict=False)
        )
        for one in parts
    ]
    return keys if _rank(keys) == _rank(as_decimals) else None


def _rank(keys: list[Any]) -> list[int]:
    """Return the place of each key among the distinct ones."""
    places = {key: place for place, key in enumerate(sorted(set(keys)))}
    return [places[key] for key in keys]
