"""Find the births, deaths, merges and splits in a table of tracked communities.

A split is a merge seen backwards in time, and so is a birth a death. One function finds both.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..graph import Counts, Flags

EVENTS = "merge", "split", "birth", "death"  # the order in which those of one step are listed
_NONE = -1
_MIN_SHARE = 1 / 3  # If fewer of its nodes go on, a community has not merged but ended.


class Memberships(NamedTuple):
    """Hold a row for each node at each step. All three columns are numbered from 0."""

    steps: Counts
    nodes: Counts
    communities: Counts

    def next_rows(self) -> Counts:
        """Return the row of each row's node at the very next step, or -1."""
        later = self.later_rows()
        return np.where(self.steps[later] == self.steps + 1, later, _NONE)

    def later_rows(self) -> Counts:
        """Return the row of each row's node at the next step that has it, or -1."""
        order, following = np.lexsort((self.steps, self.nodes)), np.full(len(self.nodes), _NONE)
        is_same = self.nodes[order[1:]] == self.nodes[order[:-1]]
        following[order[:-1][is_same]] = order[1:][is_same]
        return following


class Event(NamedTuple):
    step: int
    kind: str
    community: int
    others: tuple[int, ...] = ()


def find_events(table: Memberships) -> list[Event]:
    """Return the events in the order of time. A node that is alone counts as absent."""
    if not len(table.steps):
        return []
    last = int(table.steps.max())
    groups = _Groups(table)
    table = Memberships(*(column[groups.sizes.take(groups.of_rows) > 1] for column in table))
    events = list(_find_endings(table, last, "merge", "death"))
    backwards = table._replace(steps=last - table.steps)
    for event in _find_endings(backwards, last, "split", "birth"):
        step = last + 1 - event.step  # A split shows once those that split off are back.
        while event.others and not groups.exist(step, np.array(event.others)).any():
            step += 1
        events.append(event._replace(step=step))
    # A community that a merge gave rise to is not born too, and one that split up has not died.
    explained = {(event.step, event.community) for event in events if event.others}
    events = [one for one in events if one.others or (one.step, one.community) not in explained]
    return sorted(events, key=lambda one: (one.step, EVENTS.index(one.kind), one.community))


class _Groups:
    """Number the distinct pairs of step and community, in the order of time."""

    def __init__(self, table: Memberships) -> None:
        self._base = int(table.communities.max(initial=0)) + 1
        self._keys, self.of_rows, self.sizes = np.unique(
            table.steps * self._base + table.communities, return_inverse=True, return_counts=True
        )
        self.steps, self.communities = np.divmod(self._keys, self._base)

    def exist(self, steps: Counts | int, communities: Counts) -> Flags:
        keys = steps * self._base + communities
        return self._keys.take(self._keys.searchsorted(keys), mode="clip") == keys

    def lifetimes(self) -> tuple[Counts, Counts]:
        """Return each community's first step and its last."""
        first, last = np.full((2, self._base), [[self.steps.max(initial=0)], [0]])
        np.minimum.at(first, self.communities, self.steps)
        np.maximum.at(last, self.communities, self.steps)
        return first, last


def _find_endings(table: Memberships, last: int, merge: str, death: str) -> Iterator[Event]:
    """Yield an event for each community that is gone at some step, unless it only pauses."""
    groups = _Groups(table)
    is_gone = (groups.steps < last) & ~groups.exist(groups.steps + 1, groups.communities)
    steps, communities = groups.steps[is_gone], groups.communities[is_gone]
    arrivals, successors = _find_successors(table, groups.of_rows, groups.sizes)[is_gone].T
    is_taken_in = (successors != _NONE) & ~groups.exist(arrivals, communities)
    steps, successors = (
        np.where(is_taken_in, arrivals, steps + 1),
        np.where(is_taken_in, successors, _NONE),
    )
    sources = defaultdict[tuple[int, int], list[int]](list)
    for step, successor, community in zip(
        steps.tolist(), successors.tolist(), communities.tolist(), strict=True
    ):
        sources[step, successor].append(community)
    first_seen, last_seen = groups.lifetimes()
    for (step, successor), ended in sources.items():
        # One community that goes on under a new label has merged with nothing.
        if successor != _NONE and len(ended) + (first_seen[successor] < step) > 1:
            yield Event(step, merge, successor, tuple(ended))
        else:
            yield from (Event(step, death, one) for one in ended if last_seen[one] < step)


def _find_successors(table: Memberships, groups: Counts, sizes: Counts) -> Counts:
    """Return for each group a step and the community that most of its nodes go to next, or -1."""
    following, base = table.later_rows(), int(table.communities.max(initial=0)) + 1
    groups, following = groups[following != _NONE], following[following != _NONE]
    keys, flows, counts = np.unique(
        groups * base + table.communities[following], return_inverse=True, return_counts=True
    )
    arrivals = np.full(len(keys), table.steps.max(initial=0))
    np.minimum.at(arrivals, flows, table.steps[following])
    group, community = np.divmod(keys, base)
    is_most = 2 * counts > np.bincount(group, counts).take(group)
    is_most &= counts >= _MIN_SHARE * sizes.take(group)
    successors = np.full((len(sizes), 2), _NONE)
    successors[group[is_most]] = np.column_stack([arrivals, community])[is_most]
    return successors
