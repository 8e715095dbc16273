"""Keep out of `G.__networkx_cache__`, which edits of attributes do not clear."""

from typing import Any


def forget_conversions(G: Any) -> None:
    """Take the backend's entry out of the graph's cache, with whatever release 0.1.0 left in it.

    NetworkX fetches the entry before it converts a graph. Taken out during the conversion, it
    receives the result and is dropped.
    """
    cache = getattr(G, "__networkx_cache__", None)
    by_backend = cache.get("backends") if cache else None
    if cache and by_backend is not None:
        by_backend.pop("commscores", None)
        if not by_backend:
            cache.pop("backends", None)
