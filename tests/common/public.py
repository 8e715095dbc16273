"""Find every public function, call it without knowing it, and make its results comparable."""

import pickle
from dataclasses import fields, is_dataclass
from functools import partial
from inspect import Parameter, signature
from typing import get_args

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import nx_commscores as cs
import nx_commscores.igraph as csi
from nx_commscores import plot
from nx_commscores._convert.rules import RULES

FUNCTIONS = {
    prefix + name: function
    for prefix, module in {"": cs, "igraph.": csi, "plot.": plot}.items()
    for name in module.__all__
    if not isinstance(function := getattr(module, name), type)
    and "._compat" not in function.__module__  # These take only igraph's graphs; see tests/compat.
}
GRAPH_PARAMETERS = "G", "graph", "snapshots"
COMMUNITY_PARAMETERS = (
    *("communities", "membership", "previous", "found", "truth", "levels"),
    *("initial", "initial_membership"),
)


def parameters(function):
    return signature(function).parameters


def takes(function, *names):
    return [name for name in parameters(function) if name in names]


def each_function(*names):
    """Run a test on every function, or on those that have one of these parameters."""
    chosen = {name: one for name, one in FUNCTIONS.items() if not names or takes(one, *names)}
    return pytest.mark.parametrize("function", chosen.values(), ids=chosen)


def rules_of(function):
    rules = RULES[function.__name__]
    return rules.as_in_igraph() if function.__module__ == csi.__name__ else rules


def weighted(function, weight="weight"):
    """The argument that names the weights, if the function can use any."""
    can_use = weight is None or rules_of(function).weights.name != "REFUSED"
    options = dict.fromkeys(takes(function, "weight", "weights"), weight if can_use else None)
    if weight is not None and takes(function, "detector"):  # The default one has no use for them.
        options["detector"] = partial(cs.leiden_communities, seed=0)
    return options


def call(function, G, given, **options):
    """Call a function on a graph. `given` stands for every kind of communities that it needs."""
    n_nodes = len(cs.prepare(G, weight=None)) if takes(function, "nodes") else 0
    usual = {
        **dict.fromkeys(("G", "graph"), lambda: G),
        **dict.fromkeys(COMMUNITY_PARAMETERS, lambda: given),
        "snapshots": lambda: [G, G],
        "levels": lambda: [given],
        "node": lambda: 0,
        "nodes": lambda: range(min(n_nodes, 2)),
        "value": lambda: _value,
        "max_size": lambda: 5,
        "strategy": lambda: get_args(parameters(function)["strategy"].annotation)[0],
        "intensity": lambda: 0.3,
        "fraction": lambda: 0.3,
        "score": lambda: "conductance",
        "goodness": lambda: "internal_density",
        "tracked": lambda: cs.track_communities([G, G], seed=0),
        "curve": lambda: cs.sweep_curve(G, 0, weight=None),
        "z_scores": lambda: cs.perturbation_z_scores(G, given, "random", trials=1, seed=0),
    }
    is_open = any(one.kind is one.VAR_KEYWORD for one in parameters(function).values())
    quick = {"seed": 0, "trials": 1, "orders": 2}
    own = parameters(getattr(cs, function.__name__) if is_open else function)
    arguments = {name: value for name, value in quick.items() if name in own}
    if "ax" in own:
        arguments["ax"] = Figure().add_subplot()
    for name, parameter in parameters(function).items():
        if parameter.default is Parameter.empty and parameter.kind is not Parameter.VAR_KEYWORD:
            arguments[name] = usual[name]()
    return function(**arguments | options)


def _value(size, inside, volume):
    return inside - size * size


def each_kind(G):
    """A graph on the nodes 0, 1, 2... in every form. Its edges must meet the nodes in order."""
    rows = sorted(G.edges(data="weight"), key=lambda edge: (max(edge[:2]), min(edge[:2])))
    edges = pd.DataFrame(rows, columns=["source", "target", "weight"]).infer_objects()
    kinds = {
        "networkx": G,
        "igraph": igraph.Graph(len(G), [row[:2] for row in rows]),
        "sparse": nx.to_scipy_sparse_array(G) if len(G) else _empty_sparse(),
        "dense": nx.to_numpy_array(G),
        "prepared": cs.prepare(G),
    }
    if rows:
        kinds["igraph"].es["weight"] = edges["weight"].tolist()
    if len(G):
        kinds["adjacency frame"] = nx.to_pandas_adjacency(G)
    if not nx.number_of_isolates(G):
        kinds |= {"pandas": edges, "polars": pl.DataFrame(edges.to_dict("list"))}
    return kinds


def _empty_sparse():
    from scipy.sparse import csr_array

    return csr_array((0, 0))


def contents(value):
    """What a caller could see of an argument, to show that a call has left it as it was."""
    if isinstance(value, nx.Graph):
        return repr([value.graph, list(value.nodes(data=True)), list(value.edges(data=True))])
    if isinstance(value, pd.DataFrame):
        return value.to_csv(), value.dtypes.tolist()
    if hasattr(value, "indptr"):
        return pickle.dumps([value.indptr, value.indices, value.data])
    return pickle.dumps(value)


def plain(result, n_nodes):
    """A result as nested lists, the same for every kind of graph. Fractions become rounded text."""

    def convert(value):
        if isinstance(value, cs.CommunityReport):
            return convert([value.verdict, value.nodes, value.table])
        if isinstance(value, cs.PreparedGraph):
            return [len(value), value.number_of_edges(), value.is_directed()]
        if isinstance(value, Axes):
            marks = [[one.get_offsets(), one.get_facecolor()] for one in value.collections]
            return convert([marks, [line.get_xydata() for line in value.lines]])
        if is_dataclass(value):
            return convert([getattr(value, field.name) for field in fields(value)])
        if isinstance(value, igraph.VertexClustering):
            return value.membership
        if isinstance(value, igraph.VertexCover):
            return convert(list(map(set, value)))
        if isinstance(value, pl.DataFrame):
            return convert(value[:, -1].to_list())
        if isinstance(value, pd.DataFrame):
            return convert(value.reset_index().to_dict("list"))
        if isinstance(value, dict):
            return convert([item for key, item in value.items() if key != "seconds"])
        if hasattr(value, "tolist"):
            return convert(value.tolist())
        if isinstance(value, list) and _is_partition(value, n_nodes):
            labels = {node: at for at, members in enumerate(value) for node in members}
            return [labels[node] for node in range(n_nodes)]
        if isinstance(value, list | tuple | set):
            return list(map(convert, sorted(value) if isinstance(value, set) else value))
        if isinstance(value, float):
            return int(value) if value.is_integer() else f"{value:z.7g}"
        return value

    return convert(result)


def _is_partition(sets, n_nodes):
    are_sets = all(isinstance(members, set) for members in sets)
    return are_sets and sorted(node for members in sets for node in members) == [*range(n_nodes)]


def three_groups():
    """Three weighted cliques of five in a ring, with one further link."""
    G, rng = nx.empty_graph(15), np.random.default_rng(0)
    pairs = [(u, v) for v in range(15) for u in range(v // 5 * 5, v)]
    pairs += [(4, 5), (9, 10), (0, 14), (2, 7)]
    G.add_weighted_edges_from((u, v, float(rng.integers(1, 9))) for u, v in pairs)
    return G


GROUPS = [set(range(start, start + 5)) for start in (0, 5, 10)]
