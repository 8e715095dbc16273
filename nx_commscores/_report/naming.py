"""Name each community after the attribute that sets it apart, or after distinctive members."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._core.graph import Flags, Indices
from .._core.labels import group
from .._core.sets.cores import find_cores
from .._core.sets.profiles import Mark
from .._core.sets.sides import find_sides
from .._core.totals import LinkWeights
from .subject import Subject

_NAMING_NODES = 2  # One may mislead, and three are too long for a picture.
_NAMING_STRENGTH = 0.25  # A weaker mark says too little of most members to name them.
_SAMPLE = 200  # names, by which a side is judged
_WORD = 0.7  # A name counts as a word if more than this share of it is no digits.
_READABLE = 0.25  # Codes such as "u1047" stay below this readability, and words are above it.


def name_communities(
    subject: Subject,
    labels: Indices,
    weights: LinkWeights,
    marks: Mapping[int, Sequence[Mark]],
    kept: Sequence[str | None],
) -> list[str]:
    """Return a name for each community that has none in `kept`.

    Each takes the first of its options that no other wants: one mark, two, or a mark and members.
    """
    options = {}
    for label, members in enumerate(_list_distinctive_members(subject, labels, weights)):
        if kept[label] is None:
            strong = (mark for mark in marks.get(label, ()) if mark.strength >= _NAMING_STRENGTH)
            words = list(dict.fromkeys(map(_name_mark, strong)))
            by_marks = [", ".join(words[:count]) for count in (1, 2) if words]
            options[label] = [*by_marks, f"{words[0]}: {members}"] if words else [members]
    names = list(kept)
    for step in range(3):
        wanted = {label: own[min(step, len(own) - 1)] for label, own in options.items()}
        counts = Counter([*wanted.values(), *filter(None, names)])
        for label, name in wanted.items():
            if counts[name] == 1 or step >= len(options[label]) - 1:
                names[label] = name
                del options[label]
    return list(map(str, names))


def _name_mark(mark: Mark) -> str:
    if mark.is_mean:
        return f"{mark.value} {mark.attribute}"
    speaks_for_itself = isinstance(mark.value, str) and sum(map(str.isalpha, mark.value)) > 2
    is_answer = str(mark.value).lower() in ("yes", "true", "false", "none", "high", "low", "other")
    return mark.value if speaks_for_itself and not is_answer else describe_value(mark)


def describe_value(mark: Mark) -> str:
    """Return a category or a tag with its attribute, as in "house Stark" or "not active"."""
    if isinstance(mark.value, bool):
        return f"{mark.attribute}" if mark.value else f"not {mark.attribute}"
    return f"{mark.attribute} {mark.value}"


def _list_distinctive_members(subject: Subject, labels: Indices, weights: LinkWeights) -> list[str]:
    """Join the names of the members that have the most weight inside, beyond chance.

    A node that is popular everywhere has none such.
    """
    strengths = weights.inside + weights.outside
    shares = np.bincount(labels, strengths).take(labels) / (strengths.sum() or 1)
    # The floor keeps an order where a community holds all the weight.
    scores = np.maximum(weights.inside - shares * strengths, 1e-9 * weights.inside)
    is_named = _find_named_side(subject)
    if is_named is not None:
        scores = np.where(is_named, scores, -1 / (1 + scores))
    sets = group(labels)

    def spell(node: int) -> str:
        if is_named is not None and is_named[node] and subject.graph.sides is not None:
            side_and_id: Any = subject.name_node(node)
            return side_and_id[1] if isinstance(side_and_id[1], str) else str(side_and_id)
        return str(subject.name_node(node))

    def join(core: list[int]) -> str:
        fitting = core if is_named is None else [node for node in core if is_named[node]]
        return ", ".join(map(spell, fitting or core))

    return list(map(join, find_cores(sets, scores.take(sets.members), _NAMING_NODES)))


def _find_named_side(subject: Subject) -> Flags | None:
    """Return the nodes of the side whose names are readable, if the other side's are less so."""
    if subject.halves is not None:
        is_second = subject.halves.is_second
    else:
        # Without declared sides, it is worth looking for them only among names of two kinds.
        def is_word(node: int) -> bool:
            return _rate_text(subject.name_node(node)) > _WORD

        nodes = np.arange(len(subject.graph))
        if len(set(map(is_word, _sample(nodes)))) < 2 or find_sides(subject.network.links) is None:
            return None
        return np.array(list(map(is_word, nodes.tolist())))
    first, second = (_rate_side(subject, side) for side in (~is_second, is_second))
    return None if max(first, second) < _READABLE else is_second == (second >= first)


def _sample(nodes: Any) -> list[int]:
    return nodes[:: max(len(nodes) // _SAMPLE, 1)].tolist()


def _rate_side(subject: Subject, is_member: Flags) -> float:
    """Return from 0 to 1 how far a side's names are words that differ in more than their digits."""
    names: list[Any] = list(map(subject.name_node, _sample(np.flatnonzero(is_member))))
    ids = [name[1] for name in names] if subject.graph.sides else names
    stems = {re.sub(r"\d", "", str(one)) for one in ids}
    return len(stems) * sum(map(_rate_text, ids)) / max(len(ids), 1) ** 2


def _rate_text(name: Any) -> float:
    """Return the share of a name that is no digits, or 0 for a code such as "user17"."""
    if not isinstance(name, str) or not name or re.fullmatch(r"[^\W\d]*[\W_]?\d+", name):
        return 0.0
    return 1 - sum(map(str.isdigit, name)) / len(name)
