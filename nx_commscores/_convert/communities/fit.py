"""Tell how well a reading of communities fits the graph, where their type allows several."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..._core.graph import Counts
from ..._core.labels import NodeSets
from ...exceptions import AmbiguousError
from ..prepared.nodes import NodeIndex
from ..values import as_list
from .parsed import ParsedCommunities, from_collections


def ambiguous(one: str, other: str) -> AmbiguousError:
    return AmbiguousError(
        f"The communities are ambiguous: they could be {one}, or {other}. Pass a list of sets of "
        "nodes, or a {node: label} dict with numbers or strings as labels."
    )


class Fit:
    """A Fit compares parsed communities with a graph. Without one, any hashable is a node.

    Members that are no nodes are numbered in `unknown`, which fits must share to be compared.
    """

    def __init__(
        self,
        parsed: ParsedCommunities,
        index: NodeIndex | None,
        unknown: dict[Any, int] | None = None,
    ) -> None:
        self.parsed, self._index = parsed, index
        self._unknown = {} if unknown is None else unknown

    @classmethod
    def of_nodes(cls, nodes: Sequence[Any], index: NodeIndex | None) -> "Fit":
        return cls(from_collections([nodes]), index)

    @cached_property
    def _positions(self) -> Counts:
        """Return the members' positions. Those of unknown nodes lie past the graph's."""
        if self.parsed.by_position and self._index is not None:
            return self.parsed.members
        members, index = as_list(self.parsed.members), self._index or NodeIndex(())
        positions = index.find_all(members)
        for place in np.flatnonzero(positions < 0).tolist():
            key = members[place] if isinstance(members[place], Hashable) else object()
            positions[place] = self._unknown.setdefault(key, len(index) + len(self._unknown))
        return positions

    @cached_property
    def _sets(self) -> NodeSets:
        return self.parsed.sets(self._positions)

    @cached_property
    def _n_nodes(self) -> int:
        return int(np.count_nonzero(np.bincount(self._positions)))

    @cached_property
    def family(self) -> list[bytes]:
        """Return the communities that are not empty, in a form that ignores their order."""
        members, bounds = self._sets.members, pairwise(self._sets.offsets.tolist())
        return sorted(members[start:stop].tobytes() for start, stop in bounds if start < stop)

    @property
    def is_known(self) -> bool:
        return self._index is None or bool(self._positions.max(initial=-1) < len(self._index))

    @property
    def repeats_member(self) -> bool:
        return len(self._sets.members) < len(self._positions)

    @property
    def repeats(self) -> bool:
        """Return whether it lists a community twice, or a node twice in one community."""
        return self.repeats_member or len(set(self.family)) < len(self.family)

    @property
    def covers(self) -> bool:
        return self._index is not None and self.is_known and self._n_nodes == len(self._index)

    @property
    def is_partition(self) -> bool:
        return (self.covers or self._index is None) and self._n_nodes == len(self._positions)

    @property
    def is_plausible(self) -> bool:
        """Return whether it covers the graph, or at least groups some nodes without repeats."""
        groups_nodes = self.is_known and self._sets.sizes().max(initial=0) > 1
        return self.covers or bool(groups_nodes and not self.repeats)

    @property
    def merits(self) -> int:
        return (not self.repeats) + self.covers + self.is_partition


def choose(readings: dict[str, ParsedCommunities], index: NodeIndex | None) -> ParsedCommunities:
    """Return the reading with the most merits. Those that tie must give the same communities.

    The keys say what the readings mean, and the usual one comes first.
    """
    unknown: dict[Any, int] = {}
    fits = {meaning: Fit(parsed, index, unknown) for meaning, parsed in readings.items()}
    merits = {meaning: fit.merits for meaning, fit in fits.items() if fit.is_known}
    usual = next(iter(fits.values()))
    if not usual.is_known and not any(fit.is_plausible for fit in fits.values()):
        # One wrong node must lead to an error that names it, and not to a far-fetched reading.
        misspelt = [fit for fit in fits.values() if not (fit.is_known or fit.repeats)]
        if misspelt or not merits:
            return (misspelt or [usual])[0].parsed
    best, *others = (meaning for meaning in merits if merits[meaning] == max(merits.values()))
    for other in others:
        if fits[other].family != fits[best].family:
            raise ambiguous(best, other)
    return readings[best]
