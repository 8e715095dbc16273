from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import pytest

import nx_commscores as cs
from nx_commscores._core.detection import Detection

from .. import naive
from ..support import pieces, real_graph, unordered
from ..thorough import thorough

G = nx.powerlaw_cluster_graph(700, 3, 0.3, seed=1)


def surplus(size, inside, volume):
    return inside - 0.05 * size * (size - 1) / 2


METHODS = {
    "leiden": (cs.leiden_communities, nx.community.modularity),
    "louvain": (cs.louvain_communities, nx.community.modularity),
    "ceil": (cs.ceil_communities, naive.ceil),
    "weighted_modularity": (cs.weighted_modularity_communities, naive.weighted_modularity),
    "custom": (
        partial(cs.custom_communities, value=surplus),
        lambda G, sets: sum(surplus(len(S), G.subgraph(S).size(), 0) for S in sets),
    ),
}
each_method = pytest.mark.parametrize(
    ("detect", "score"),
    [pair if name in ("leiden", "ceil") else thorough(*pair) for name, pair in METHODS.items()],
    ids=METHODS,
)


@each_method
def test_it_beats_the_best_run_and_is_the_same_anywhere(detect, score, monkeypatch):
    found = detect(G, restarts=5, seed=1, n_jobs=1)
    assert unordered(found) == pieces(G, found)
    with ThreadPoolExecutor(2) as pool:
        assert found == detect(G, restarts=5, seed=1, executor=pool)
    assert found == detect(G, restarts=5, seed=1, n_jobs=3)
    monkeypatch.setattr(Detection, "_recombines", False)
    assert score(G, found) > score(G, detect(G, restarts=5, seed=1))


@each_method
def test_children_keep_to_the_limits(detect, score):
    initial = [{0, 500}, {1}, {2, 3}]
    found = detect(G, restarts=4, seed=1, max_size=20, initial=initial, fixed=[0, 1, 2, 3, 500])
    label = naive.labels_of(found)
    assert max(map(len, found)) <= 20
    assert (label[0], label[2]) == (label[500], label[3])
    assert len({label[0], label[1], label[2]}) == 3
    assert min(map(len, detect(G, restarts=4, seed=1, min_size=15))) >= 15


def test_inclusion_is_not_led_into_its_resolution_limit():
    assert len(cs.inclusion_communities(nx.ring_of_cliques(30, 5), restarts=6, seed=1)) == 30


@pytest.mark.slow
def test_leiden_passes_the_score_of_vieclus():
    enron = real_graph("email-enron")  # VieClus reaches 0.6304 in four seconds
    assert nx.community.modularity(enron, cs.leiden_communities(enron, restarts=8, seed=1)) > 0.631
