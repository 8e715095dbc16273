"""The wall time of a new process that imports the package and makes one call on karate."""

import os
import subprocess
import sys
import tempfile

from .timing import Table, race

SETUP = "import networkx as nx, nx_commscores as cs; G = nx.karate_club_graph(); C = [range(34)]; "
CALLS = [
    "cs.ceil_communities(G)",
    "cs.weighted_modularity_communities(G)",
    "cs.weighted_modularity_communities(G, method='paper')",
    "cs.inclusion_communities(G)",
    "cs.max_perm(G)",
    "cs.permanence(G, C)",
    "cs.community_scores(G, C)",
    "cs.local_community(G, 0)",
    "cs.perturbation_z_scores(G, C * 2, 'expand', [0.1], trials=1)",
    "nx.community.louvain_communities(G, backend='commscores')",
    "nx.community.leiden_communities(G, backend='commscores')",
    "nx.community.greedy_modularity_communities(G, backend='commscores')",
]


def process(code, cache):
    variables = os.environ | {"NUMBA_CACHE_DIR": cache}
    return lambda _: subprocess.run([sys.executable, "-c", code], env=variables, check=True)


def main(_):
    columns = "Seconds compiling", "Seconds once compiled", "Time vs `import networkx`"
    table = Table("A new process", "Call", *columns)
    for call in CALLS:
        with tempfile.TemporaryDirectory() as cache:
            rivals = {"ours": process(SETUP + call, cache)}
            first = race(rivals, repeats=1, warm=False)["ours"].seconds
            rivals["import"] = process("import networkx", cache)
            later, baseline = (timing.seconds for timing in race(rivals, 3, warm=False).values())
        table.row(f"`{call}`", f"{first - later:.1f}", f"{later:.2f}", f"{later / baseline:.1f}x")
