"""List the stand-ins. Do not edit: `python -m nx_commscores._backend` writes this file."""

# ruff: noqa: E501
# fmt: off
from .declaration import Declaration

STAND_INS = {
    'asyn_fluidc': Declaration(differences="The same result as NetworkX's for an integer or a random.Random as seed.", setting='fluid_min_edges'),
    'asyn_lpa_communities': Declaration(differences='A seed gives another partition than in NetworkX. It stops after 1,000 sweeps at the latest. A weight that is negative, not finite or no number is an error.', setting='label_propagation_min_edges'),
    'boundary_expansion': Declaration(differences="The same result as NetworkX's."),
    'conductance': Declaration(differences="The same result as NetworkX's. A weight that is negative, not finite or no number is an error."),
    'constant_potts_model': Declaration(differences='An unknown node raises NodeNotFound, not KeyError. A weight that is negative, not finite or no number is an error.'),
    'cut_size': Declaration(differences='T may be left out for a directed graph too. A weight that is negative, not finite or no number is an error.'),
    'edge_betweenness_partition': Declaration(differences="The same result as NetworkX's, but for ties that rounding decides there. A weight that is negative, not finite or no number is an error. So is a weight of 0.", setting='betweenness_min_edges', keywords=('n_jobs',), ties_by_sums=True, adds_as_floats=True),
    'edge_expansion': Declaration(differences="The same result as NetworkX's. A weight that is negative, not finite or no number is an error."),
    'fast_label_propagation_communities': Declaration(differences='A seed gives another partition than in NetworkX. It stops after 1,000 sweeps at the latest. A weight that is negative, not finite or no number is an error.', setting='label_propagation_min_edges'),
    'girvan_newman': Declaration(differences="The same result as NetworkX's, but for ties that rounding decides there. The graph is read at the call. It takes no most_valuable_edge.", setting='betweenness_min_edges', keywords=('n_jobs',), callback='most_valuable_edge'),
    'greedy_modularity_communities': Declaration(differences="The same result as NetworkX's. Labels need not be sortable. A weight that is negative, not finite or no number is an error.", setting='greedy_modularity_min_edges', ties_by_labels=True, ties_by_sums=True),
    'is_cover': Declaration(differences="The same result as NetworkX's."),
    'is_partition': Declaration(differences="The same result as NetworkX's."),
    'k_clique_communities': Declaration(differences="The same communities as NetworkX's, in another order.", setting='k_clique_min_edges'),
    'kernighan_lin_bisection': Declaration(differences="The same result as NetworkX's for a seed. A weight that is negative, not finite or no number is an error.", setting='kernighan_lin_min_edges', ties_by_sums=True, adds_as_floats=True),
    'label_propagation_communities': Declaration(differences="The same result as NetworkX's.", setting='label_propagation_min_edges'),
    'leiden_communities': Declaration(differences='A seed gives another partition than in NetworkX. It makes two passes, and the levels are parts of the final communities. theta is in units of the mean edge weight. A weight that is negative, not finite or no number is an error.', setting='leiden_min_edges', keywords=('initial', 'n_jobs')),
    'leiden_partitions': Declaration(differences='A seed gives another partition than in NetworkX. It makes two passes, and the levels are parts of the final communities. theta is in units of the mean edge weight. A weight that is negative, not finite or no number is an error.', setting='leiden_min_edges', keywords=('initial', 'n_jobs')),
    'louvain_communities': Declaration(differences='A seed gives another partition than in NetworkX. Settled nodes are skipped, a level ends once a sweep gains little, and communities are connected. A weight that is negative, not finite or no number is an error.', setting='louvain_min_edges', keywords=('initial', 'n_jobs')),
    'louvain_partitions': Declaration(differences='A seed gives another partition than in NetworkX. Settled nodes are skipped, a level ends once a sweep gains little, and communities are connected. A weight that is negative, not finite or no number is an error.', setting='louvain_min_edges', keywords=('initial', 'n_jobs')),
    'mixing_expansion': Declaration(differences='T may be left out for a directed graph too. A weight that is negative, not finite or no number is an error.'),
    'modularity': Declaration(differences='A graph without weight scores 0, as from NetworkX 3.7 on. A weight that is negative, not finite or no number is an error.'),
    'node_expansion': Declaration(differences="The same result as NetworkX's."),
    'normalized_cut_size': Declaration(differences="The same result as NetworkX's. A weight that is negative, not finite or no number is an error."),
    'overlapping_modularity': Declaration(differences='An unknown node raises NodeNotFound, not KeyError. A weight that is negative, not finite or no number is an error.'),
    'partition_quality': Declaration(differences="The same result as NetworkX's."),
    'volume': Declaration(differences="The same result as NetworkX's. A weight that is negative, not finite or no number is an error."),
}
