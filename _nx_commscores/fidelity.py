"""Graphs that NetworkX reads in another way than we would."""

from collections.abc import Hashable
from contextlib import suppress
from itertools import pairwise
from numbers import Integral
from typing import Any

from .subclasses import overridden


def find_obstacle(name: str, G: Any, weight: Hashable | None) -> str | None:
    if names := overridden(G):
        return f"the graph's class has its own {', '.join(names)}"
    with suppress(Exception):  # whatever cannot be checked is left alone
        if type(G._adj) is not dict and not G.is_directed() and _is_lopsided(G):
            return "the view shows an edge differently from its two ends"
        if name == "greedy_modularity_communities" and not _breaks_ties_alike(G, weight):
            return "ties depend on these labels or number types in a way that we do not follow"
        return None
    return "the graph could not be read"


def _is_lopsided(view: Any) -> bool:
    rows = {node: dict(row.items()) for node, row in view._adj.items()}
    return any(rows[v].get(u) != data for u, row in rows.items() for v, data in row.items())


def _breaks_ties_alike(G: Any, weight: Hashable | None) -> bool:
    """It takes labels that have an order, and arithmetic in 64 bits."""
    weights = () if weight is None else G.edges(data=weight, default=1)
    examples = {type(value): value for *_, value in weights}.values()
    return all(one < other for one, other in pairwise(sorted(G))) and all(
        isinstance(value, Integral | float) and getattr(value, "itemsize", 8) == 8
        for value in examples
    )
