"""Warn about ids that are read as given, but suggest a fault in the file."""

import re
from datetime import date, datetime, time
from itertools import islice
from typing import Any
from unicodedata import normalize

import numpy as np

from ...exceptions import NodeIdWarning
from ..warn import warn
from .columns import EndColumns
from .ids import SPELT_NUMBER

_SEPARATOR = "\0"
# A terminal's colour codes, byte-order marks, spaces of no width and soft hyphens.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\ufeff\u200b\u2060\xad]")
_MAX_STRAYS, _NODES_PER_STRAY = 2, 6  # more words among numbers look like ids that are meant


def warn_about_suspect_ids(nodes: list[Any], ends: EndColumns) -> None:
    if not (texts := [node for node in nodes if isinstance(node, str)]):
        return
    warn_about_lookalikes(texts)
    source, target = ends
    if len(str(source)) > 1 and source in texts and target in texts:  # "a" and "b" may be both
        warn(
            f"There are nodes called {source!r} and {target!r}, like the columns. If the file "
            "repeats its header, as joined files do, drop those rows.",
            NodeIdWarning,
        )
    else:
        _warn_about_stray_text(texts, len(texts) + sum(type(node) is int for node in nodes))


def warn_about_two_precisions(nodes: list[Any], has_short_floats: bool) -> None:
    """Warn of a day beside its midnight, or of a float beside its rounding to 32 bits."""
    kinds, first = set(map(type, nodes)), dict[Any, Any]()
    if not ((date in kinds and len(kinds) > 1) or (float in kinds and has_short_floats)):
        return
    for node in nodes:
        key = node
        if isinstance(node, datetime) and node.time() == time():
            key = node.date()
        elif isinstance(node, float):
            key = float(np.float32(node))
        if (other := first.setdefault(key, node)) is not node:
            warn(
                f"The ids {other!r} and {node!r} are two nodes, but differ only in their type. If "
                "they mean the same, cast both columns to one type.",
                NodeIdWarning,
            )
            return


def _warn_about_stray_text(texts: list[str], n_nodes: int) -> None:
    words = (text for text in texts if not (text.isdigit() or SPELT_NUMBER.fullmatch(text)))
    strays = list(islice(words, _MAX_STRAYS + 1))
    if 0 < len(strays) <= _MAX_STRAYS and n_nodes >= _NODES_PER_STRAY * len(strays):
        warn(
            f"All ids are numbers, but for {' and '.join(map(repr, strays))}. If that marks a "
            "missing value or a note, and no node, drop its rows.",
            NodeIdWarning,
        )


def warn_about_lookalikes(texts: list[str], *, strip: bool = False) -> None:
    """Warn of ids that read alike. With `strip`, spaces at their ends may be all that differs."""
    joined = _SEPARATOR.join([*(map(str.strip, texts) if strip else texts), ""])
    if joined.count(_SEPARATOR) > len(texts):  # some id holds one, as fixed-width files leave them
        keys = [_fold(text.rstrip(_SEPARATOR) + _SEPARATOR) for text in texts]
    elif (folded := _fold(joined)) != joined or strip:
        keys = folded.split(_SEPARATOR)[:-1]
    else:
        return
    if n_alike := len(texts) - len(set(keys)):
        first: dict[str, str] = {}
        pairs = ((first.setdefault(key, text), text) for key, text in zip(keys, texts, strict=True))
        one, other = next(pair for pair in pairs if pair[0] != pair[1])
        is_visible = (one + other).isascii() or one.lower() == other.lower()
        codes = "" if is_visible else f" ({one!a} and {other!a})"
        warn(
            f"The ids {one!r} and {other!r}{codes} are two nodes, but differ only in letter case, "
            f"in spaces, in a final period or in how they are encoded. In all, {n_alike:,} of the "
            "ids resemble another. If they mean the same, spell them alike, as with .str.lower(), "
            ".str.strip() and .str.normalize('NFKC').",
            NodeIdWarning,
        )


def _fold(text: str) -> str:
    """Remove the differences that readers overlook, from ids that each end in the separator."""
    if not text.isascii() or "\x1b" in text:
        text = normalize("NFKD", normalize("NFKD", _INVISIBLE.sub("", text)).casefold())
    return text.lower().replace("." + _SEPARATOR, _SEPARATOR)
