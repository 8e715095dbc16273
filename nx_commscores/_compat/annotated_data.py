"""Read the neighbour graph of an `AnnData`, and write clusters to it, as scanpy does."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from .._convert.graphs.direction import with_direction
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.libraries import import_extra
from .._convert.rules import Rules
from .arguments import Given


class Cells(NamedTuple):
    """Hold the graph of the cells that are clustered, and where their labels go."""

    adata: Any
    matrix: Any
    restrict_to: tuple[str, Sequence[str]] | None

    @classmethod
    def read(
        cls,
        adata: Any,
        restrict_to: tuple[str, Sequence[str]] | None,
        adjacency: Any,
        neighbors_key: str | None,
        obsp: str | None,
    ) -> Self:
        from scipy.sparse import csr_array

        if not hasattr(adata, "obsp"):
            raise TypeError(
                f"adata must be an AnnData, not a {type(adata).__name__}. For a graph or a matrix, "
                "use nx_commscores.find_communities or leiden_communities."
            )
        if sum(source is not None for source in (adjacency, neighbors_key, obsp)) > 1:
            raise ValueError(
                "adjacency, neighbors_key and obsp each name the graph. Give only one."
            )
        matrix = csr_array(
            _find_graph(adata, neighbors_key, obsp) if adjacency is None else adjacency
        )
        if matrix.shape != (adata.n_obs, adata.n_obs):
            raise ValueError(f"adjacency has the shape {matrix.shape}, for {adata.n_obs} cells.")
        if restrict_to is not None:
            chosen = np.flatnonzero(_select(adata, *restrict_to))
            matrix = matrix[chosen][:, chosen]
        return cls(adata, matrix, restrict_to)

    def as_given(self, use_weights: bool, directed: bool, rules: Rules) -> Given:
        """Return the graph in which each entry that is not 0 is an arc, or else an edge."""
        matrix = self.matrix if use_weights else (self.matrix != 0).astype(np.float64)
        graph, weight = resolve_weight(matrix, "weight", rules)
        return Given(with_direction(with_direction(graph, True), directed), weight, rules)

    def write(self, labels: Any, key: str, settings: dict[str, Any], copy: bool) -> Any:
        """Store the labels as categories of text. Return the copy, if they go to one."""
        adata, names = self.adata.copy() if copy else self.adata, labels.astype(str)
        if self.restrict_to is not None:
            column, categories = self.restrict_to
            parts = np.char.add(f"{'-'.join(categories)},", names)
            names = np.array([str(value) for value in adata.obs[column]], object)
            names[_select(adata, column, categories)] = parts
        categories = sorted(set(names.tolist()), key=_in_natural_order)
        adata.obs[key] = import_extra("pandas", "pandas").Categorical(names, categories)
        adata.uns[key] = {"params": settings}
        return adata if copy else None


def _find_graph(adata: Any, neighbors_key: str | None, obsp: str | None) -> Any:
    if obsp is None and neighbors_key not in (None, "neighbors"):
        if neighbors_key not in adata.uns:
            raise KeyError(f"adata.uns has no {neighbors_key!r}. Run scanpy.pp.neighbors first.")
        obsp = adata.uns[neighbors_key]["connectivities_key"]
    if (name := obsp or "connectivities") not in adata.obsp:
        raise KeyError(f"adata.obsp has no graph {name!r}. Run scanpy.pp.neighbors first.")
    return adata.obsp[name]


def _select(adata: Any, column: str, categories: Sequence[str]) -> Any:
    """Return which cells are in the categories."""
    values = adata.obs[column].astype("category")
    for category in categories:
        if not isinstance(category, str):
            raise ValueError(
                f"restrict_to takes categories as text, such as '1', not {category!r}."
            )
        if category not in values.cat.categories:
            raise ValueError(f"{category!r} is no category of adata.obs[{column!r}].")
    if not len(categories):
        raise ValueError("restrict_to must name at least one category.")
    return values.isin(list(categories)).to_numpy()


def _in_natural_order(name: str) -> list[Any]:
    """Return a key by which "2" comes before "10"."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", name))]
