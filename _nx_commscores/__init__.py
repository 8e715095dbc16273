"""Describe the backend to NetworkX. It loads this during its own import, so keep it light."""

from typing import Any

# NetworkX's registry is global, and the prefix avoids a clash if it adds one of these names.
OWN_PREFIX = "commscores_"

_WEIGHTS = "A weight that is negative, not finite or no number is an error."
_STREAM = "A seed gives another partition than in NetworkX."
_LOUVAIN = (
    f"{_STREAM} Settled nodes are skipped, a level ends once a sweep gains little, and "
    f"communities are connected. {_WEIGHTS}"
)
_LEIDEN = (
    f"{_STREAM} It makes two passes, and the levels are parts of the final communities. "
    f"theta is in units of the mean edge weight. {_WEIGHTS}"
)
_PROPAGATION = f"{_STREAM} It stops after 1,000 sweeps at the latest. {_WEIGHTS}"
_SAME = "The same result as NetworkX's."
_DIVISION = "The same result as NetworkX's, but for ties that rounding decides there."
_CUT = f"{_SAME} {_WEIGHTS}"

# NetworkX's functions that the backend implements, and how each differs.
STAND_INS = {
    "louvain_communities": _LOUVAIN,
    "louvain_partitions": _LOUVAIN,
    "leiden_communities": _LEIDEN,
    "leiden_partitions": _LEIDEN,
    "greedy_modularity_communities": f"{_SAME} Labels need not be sortable. {_WEIGHTS}",
    "label_propagation_communities": _SAME,
    "asyn_lpa_communities": _PROPAGATION,
    "fast_label_propagation_communities": _PROPAGATION,
    "girvan_newman": f"{_DIVISION} The graph is read at the call. It takes no most_valuable_edge.",
    "edge_betweenness_partition": f"{_DIVISION} {_WEIGHTS} So is a weight of 0.",
    "k_clique_communities": "The same communities as NetworkX's, in another order.",
    "asyn_fluidc": "The same result as NetworkX's for an integer or a random.Random as seed.",
    "kernighan_lin_bisection": f"The same result as NetworkX's for a seed. {_WEIGHTS}",
    "modularity": f"A graph without weight scores 0, as from NetworkX 3.7 on. {_WEIGHTS}",
    "overlapping_modularity": f"An unknown node raises NodeNotFound, not KeyError. {_WEIGHTS}",
    "constant_potts_model": f"An unknown node raises NodeNotFound, not KeyError. {_WEIGHTS}",
    "partition_quality": _SAME,
    "is_partition": _SAME,
    "is_cover": _SAME,
    "cut_size": f"T may be left out for a directed graph too. {_WEIGHTS}",
    "volume": _CUT,
    "conductance": _CUT,
    "normalized_cut_size": _CUT,
    "edge_expansion": _CUT,
    "mixing_expansion": f"T may be left out for a directed graph too. {_WEIGHTS}",
    "node_expansion": _SAME,
    "boundary_expansion": _SAME,
}

_THREADS = {"n_jobs : int, optional": "Threads. The result is the same for any number."}
BACKEND_KEYWORDS = {"initial : communities, optional": "A partition to start from.", **_THREADS}


def get_info() -> dict[str, Any]:
    from .config import CommscoresConfig  # which imports NetworkX, which calls this

    functions: dict[str, dict[str, Any]] = {}
    for name, difference in STAND_INS.items():
        functions[name] = {"additional_docs": difference}
        if name.startswith(("louvain", "leiden")):
            functions[name]["additional_parameters"] = BACKEND_KEYWORDS
        elif name in ("girvan_newman", "edge_betweenness_partition"):
            functions[name]["additional_parameters"] = _THREADS
    return {
        "backend_name": "commscores",
        "project": "nx-commscores",
        "package": "nx_commscores",
        "short_summary": "Compiled community detection and scoring.",
        "functions": functions,
        "default_config": CommscoresConfig(),
    }
