"""Read an edge list or a matrix whose two ends, or rows and columns, are two kinds of node."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from ..._core.arcs import check_size
from ..frames.columns import USUAL_ENDS, EndColumns, describe_columns, list_columns, match_columns
from ..frames.edge_list import read_edge_rows
from ..libraries import is_frame, is_igraph, is_on_cluster, is_pandas, is_sparse, needs_whole_graph
from ..prepared.graph import PreparedGraph, unwrap
from ..prepared.input_graph import InputGraph
from ..prepared.sides import Sides
from .direction import read_side_marks
from .from_dense import as_sparse, read_values, refuse_repeated_labels
from .from_scipy import checked_rows, read_scipy
from .reading import check_weight_name, convert

_MATRIX_SIDES = "row", "column"


def read_bipartite(G: Any, weight: Hashable | None, ends: EndColumns, directed: bool) -> InputGraph:
    """Return a graph to keep. If it is directed, all arcs lead from the first side."""
    check_weight_name(weight)
    if is_on_cluster(G):
        raise needs_whole_graph("bipartite=True")
    if isinstance(G, PreparedGraph) and unwrap(G).sides is not None:
        return unwrap(G)
    if ends == USUAL_ENDS and _is_cross_table(G):
        return _read_cross_table(G, weight, directed)
    if is_frame(G):
        if ends == USUAL_ENDS and not _count_ends(G):
            raise ValueError(_explain_frame(G))
        return read_edge_rows(G, ends, weight, bipartite=True).to_graph(directed)
    if (isinstance(G, nx.Graph) or is_igraph(G)) and read_side_marks(G) is not None:
        return convert(G, weight, keep=True)
    if not (is_sparse(G) or isinstance(G, np.ndarray)):
        raise TypeError(
            f"bipartite=True is for edge lists and matrices. A {type(G).__name__} keeps all its "
            "nodes apart already, so pass it as it is. For Barber's modularity, mark the sides "
            "with 0 and 1: in the node attribute 'bipartite', or in igraph's 'type'."
        )
    if G.ndim != 2:
        raise ValueError(f"A matrix must have rows and columns, but its shape is {G.shape}.")
    sides, nodes = Sides(_MATRIX_SIDES, G.shape), range(sum(G.shape))
    if is_sparse(G):
        return _read_rows(checked_rows(G), weight, sides, nodes, directed)
    rows = as_sparse(G, *map(range, G.shape))
    return replace(_read_rows(rows, weight, sides, nodes, directed), library="numpy")


def _is_cross_table(G: Any) -> bool:
    """Tell a frame that has nodes on both axes, as from crosstab or pivot, from an edge list."""
    if not is_pandas(G):
        return False
    if any(name is not None for name in G.columns.names):
        return _count_ends(G) < 2  # One may be a word among others.
    if _count_ends(G) or not all(dtype.kind in "biuf" for dtype in G.dtypes):
        return False
    # Grouping an edge list by both ends moves those to the index.
    if G.index.nlevels > 1 and (G.shape[1] == 1 or set(USUAL_ENDS) <= set(G.index.names)):
        return False
    has_named_rows = G.index.name is not None or G.index.dtype.kind not in "iu"
    return has_named_rows or G.columns.nlevels > 1 or _count_columns_like_ids(G) < 2


def _count_ends(frame: Any) -> int:
    return sum(bool(match_columns(list_columns(frame), name)) for name in USUAL_ENDS)


def _count_columns_like_ids(frame: Any) -> int:
    """Count the columns of whole numbers that are neither flags nor mostly 0."""
    values = frame.to_numpy(np.float64, na_value=0)
    are_whole = (values == values.round()).all(axis=0) & (values > 1).any(axis=0)
    return int((are_whole & (2 * np.count_nonzero(values, axis=0) > len(values))).sum())


def _explain_frame(frame: Any) -> str:
    """Return what to do with a frame that has no ends, and is not plainly a table of two sides."""
    edges, table = "frame", "frame.rename_axis(columns='column')"
    if not is_pandas(frame):
        table = "frame.to_pandas().set_index(ids), where ids names the column of the rows' ids"
    elif frame.index.nlevels > 1:
        edges = "frame.reset_index()"
    elif not all(dtype.kind in "biuf" for dtype in frame.dtypes):
        table = "frame.set_index(ids), where ids names the column of the rows' ids"
    return (
        f"The frame has no column 'source' or 'target'. {describe_columns(frame)} "
        f"If each row is an edge, name its ends with nx_commscores.prepare({edges}, source=..., "
        f"target=..., bipartite=True). If the rows and the columns are the two sides, pass {table}."
    )


def _read_cross_table(frame: Any, weight: Hashable | None, directed: bool) -> InputGraph:
    refuse_repeated_labels(frame)
    names = frame.index.name, frame.columns.name
    ids = frame.index.tolist(), frame.columns.tolist()
    are_named = None not in names and names[0] != names[1]
    sides = Sides(names if are_named else _MATRIX_SIDES, frame.shape)
    rows = as_sparse(read_values(frame), *ids)
    graph = _read_rows(rows, weight, sides, sides.name_nodes(*ids), directed)
    return replace(graph, library="pandas")


def _read_rows(
    rows: Any, weight: Hashable | None, sides: Sides, nodes: Sequence[Hashable], directed: bool
) -> InputGraph:
    """Read a CSR matrix as the upper right block of an adjacency matrix."""
    from scipy.sparse import csr_array

    check_size(len(nodes), 2 * rows.nnz)
    back = csr_array(rows.shape[::-1], dtype=rows.dtype) if directed else rows.T.tocsr()
    arrays = (
        np.append(rows.data[: rows.nnz], back.data),
        np.append(rows.indices[: rows.nnz] + sides.sizes[0], back.indices),
        np.append(rows.indptr, back.indptr[1:] + rows.nnz),
    )
    graph = read_scipy(csr_array(arrays, (len(nodes),) * 2), weight, keep=False, nodes=nodes)
    return replace(graph, sides=sides, asymmetry=None)
