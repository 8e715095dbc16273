"""Define what users can set through `nx.config.backends.commscores`."""

from numbers import Real
from typing import Any

from networkx.utils.configs import Config


class CommscoresConfig(Config):  # type: ignore[misc]
    """Each setting is the number of edges from which the backend priority takes a kind of search.

    The defaults are where a call saves the second that loading the compiled code takes. 0 takes
    every call, and `math.inf` none.
    """

    louvain_min_edges: float = 50_000
    leiden_min_edges: float = 25_000
    greedy_modularity_min_edges: float = 10_000
    label_propagation_min_edges: float = 250_000
    betweenness_min_edges: float = 500
    k_clique_min_edges: float = 10_000
    fluid_min_edges: float = 50_000
    kernighan_lin_min_edges: float = 50_000

    def _on_setattr(self, key: str, value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise TypeError(f"{key} must be a number of edges, not {value!r}.")
        if not float(value) >= 0:
            raise ValueError(f"{key} must be at least 0, not {value!r}.")
        return value
