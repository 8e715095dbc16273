"""The formulas and the published algorithms, written for clarity alone, on simple graphs."""

from collections import Counter
from itertools import combinations
from statistics import median

import networkx as nx

TIE = 1e-12


def ratio(a, b):
    return a / b if b else 0.0


def simple(G, weight=None):
    """No loops; parallel edges count once, or add their weights; no edges of weight 0."""
    H = nx.DiGraph() if G.is_directed() else nx.Graph()
    H.add_nodes_from(G)
    for u, v, data in G.edges(data=True):
        w = float(data.get(weight, 1))
        if u != v and w:
            before = H[u][v]["weight"] if weight and H.has_edge(u, v) else 0
            H.add_edge(u, v, weight=before + w)
    return H


def inside_and_leaving(G, S):
    edges = list(G.edges(S, data="weight", default=1))
    return sum(w for _, v, w in edges if v in S), sum(w for _, v, w in edges if v not in S)


def ceil(G, partition):
    total = 0.0
    for S in partition:
        a, b = inside_and_leaving(G, S)
        pairs = len(S) * (len(S) - 1) / (1 if G.is_directed() else 2)
        total += len(S) / len(G) * ratio(a, pairs) * ratio(a, a + b)
    return total


def weighted_modularity(G, partition, resolution=1):
    L, total = G.size("weight"), 0.0
    for S in partition:
        a, b = inside_and_leaving(G, S)
        density = ratio(ratio(a, ratio(L, G.size())), len(S) * (len(S) - 1) / 2)
        total += (1 + min(density, 1)) * (ratio(a, L) - resolution * ratio(2 * a + b, 2 * L) ** 2)
    return total


def node_inclusion(G, partition):
    values = {}
    for S in partition:
        for v in S:
            absent_outside = sum(u not in S and u not in G[v] for u in G)
            weights = {u: data.get("weight", 1) for u, data in G[v].items()}
            inside = ratio(sum(weights[u] for u in S & set(weights)), sum(weights.values()))
            values[v] = (inside + (absent_outside + 1) / (len(G) - len(G[v]))) / 2
    return values


def inclusion(G, partition):
    return ratio(sum(node_inclusion(G, partition).values()), len(G))


def permanence_at(G, label, v):
    if list(label.values()).count(label[v]) == 1:
        return 0.0
    inside = [u for u in G[v] if label[u] == label[v]]
    outside = Counter(label[u] for u in G[v] if label[u] != label[v])
    pairs = list(combinations(inside, 2))
    clustering = ratio(sum(G.has_edge(*pair) for pair in pairs), len(pairs))
    if not outside:
        return clustering
    return len(inside) / (max(outside.values()) * len(G[v])) - (1 - clustering)


def node_permanence(G, partition):
    label = labels_of(partition)
    return {v: permanence_at(G, label, v) for v in G}


def permanence(G, partition):
    return ratio(sum(node_permanence(G, partition).values()), len(G))


def labels_of(partition):
    return {v: index for index, S in enumerate(partition) for v in S}


def sets_of(label):
    return list(nx.utils.groups(label).values())


def adjacent_labels(G, label, v):
    """Of the other communities, in the order of the neighbours."""
    around = sorted(nx.all_neighbors(G, v))
    return list(dict.fromkeys(label[u] for u in around if label[u] != label[v]))


def ceil_paper(G):
    blocks = [{v} for v in G]
    while True:
        owner = {v: index for index, block in enumerate(blocks) for v in block}
        label, moved = dict(owner), True
        while moved:
            moved = False
            for block in blocks:
                best, before = ceil(G, sets_of(label)), label
                # An induced graph lists neighbours as its members' edges come up.
                targets = [c for v in sorted(block) for c in adjacent_labels(G, before, v)]
                for target in targets:
                    trial = before | dict.fromkeys(block, target)
                    if (score := ceil(G, sets_of(trial))) > best + TIE:
                        best, label, moved = score, trial, True
        merged = nx.utils.groups(label)
        if len(merged) == len(blocks):
            return blocks
        blocks = [merged[key] for key in sorted(merged)]


def weighted_modularity_paper(G):
    def score(label):
        return weighted_modularity(G, sets_of(label))

    def first_best(trials):
        top = max(map(score, trials))
        return next(trial for trial in trials if score(trial) > top - TIE)

    history = [{v: v for v in G}]
    while True:
        label = history[-1]
        pairs = {tuple(sorted((label[u], label[v]))) for u, v in G.edges if label[u] != label[v]}
        if not pairs:
            break
        merges = [{v: j if c == i else c for v, c in label.items()} for i, j in sorted(pairs)]
        history.append(first_best(merges))
    label = first_best(history)
    while True:
        moves = [label | {v: c} for v in G for c in adjacent_labels(G, label, v)]
        if (best := first_best([label, *moves])) is label:
            return sets_of(label)
        label = best


def inclusion_paper(G):
    label, moved = {v: v for v in G}, True
    while moved:
        moved = False
        for v in G:
            for target in reversed(adjacent_labels(G, label, v)):
                trial = label | {v: target}
                if inclusion(G, sets_of(trial)) > inclusion(G, sets_of(label)) + TIE:
                    label, moved = trial, True
                    break
    return sets_of(label)


def seed_labels(G, seeding):
    merit = {"high_degree": G.degree, "high_cc": nx.clustering(G)}.get(seeding, Counter())
    label = {}
    for v in sorted(G, key=lambda v: -merit[v]):
        if v not in label:
            free = sorted(u for u in G[v] if u not in label)
            label |= dict.fromkeys([v, *(free[:1] if seeding == "pairwise" else free)], v)
    return label


def max_perm_paper(G, seeding, max_iter=100):
    label = seed_labels(G, seeding)
    for _ in range(max_iter):
        start = label
        for v in G:
            before, mine = label, permanence_at(G, label, v)
            theirs = sum(permanence_at(G, label, u) for u in G[v])
            for target in adjacent_labels(G, before, v):
                trial = before | {v: target}
                new = permanence_at(G, trial, v)
                if (
                    new > mine + TIE
                    and sum(permanence_at(G, trial, u) for u in G[v]) > theirs + TIE
                ):
                    label, mine = trial, new
        if label is start:
            break
    return sets_of(label)


def set_scores(G, S):
    H, N, L, n = G.subgraph(S), len(G), G.size("weight"), len(S)
    strength, within = dict(G.degree(weight="weight")), dict(H.degree(weight="weight"))
    a, b = H.size("weight"), inside_and_leaving(G, S)[1]
    d, middle = 2 * a + b, median(strength.values())
    odf = [ratio(strength[v] - within[v], strength[v]) for v in S]
    density = ratio(a, n * (n - 1) / 2)
    return {
        "size": n,
        "internal_density": density,
        "edges_inside": a,
        "average_degree": ratio(2 * a, n),
        "fomd": ratio(sum(within[v] > middle * (1 + TIE) for v in S), n),
        "tpr": ratio(sum(count > 0 for count in nx.triangles(H).values()), n),
        "expansion": ratio(b, n),
        "cut_ratio": ratio(b, n * (N - n)),
        "conductance": ratio(b, d),
        "normalized_cut": ratio(b, d) + ratio(b, 2 * (L - a) + b),
        "max_odf": max(odf, default=0),
        "average_odf": ratio(sum(odf), n),
        "flake_odf": ratio(sum(share > 0.5 + TIE for share in odf), n),
        "modularity": (a - ratio(d * d, 4 * L)) / 4,
        "ceil": density * ratio(a, a + b),
        "separability": float("inf") if a and not b else ratio(a, b),
        "clustering_coefficient": nx.transitivity(H),
    }


def cohesiveness(G, S):
    H = nx.Graph(G.subgraph(S))
    if len(S) < 2 or not nx.is_connected(H):
        return 0.0
    sides = (side for size in range(1, len(S) // 2 + 1) for side in combinations(S, size))
    return min(nx.conductance(H, side, weight="weight") for side in sides)
