"""Small graphs: a warm call, a new process, and the first call after installing."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx
import numba

import nx_commscores as cs

from .speed import METHODS
from .timing import Table, race

SETUP = "import networkx as nx, nx_commscores as cs; "
KARATE, MIDDLING = "nx.karate_club_graph()", "nx.barabasi_albert_graph(1005, 5, seed=1)"
BASELINE = "import networkx, numba"


def process(cache, *arguments):
    variables = os.environ | {"NUMBA_CACHE_DIR": cache}
    command = [sys.executable, *arguments]
    return lambda _: subprocess.run(command, env=variables, check=True, capture_output=True)


def against_import(cache, detect, graph):
    codes = f"{SETUP}cs.{detect.__name__}({graph}, seed=1)", BASELINE
    ours, baseline = race({code: process(cache, "-c", code) for code in codes}, warm=False).values()
    return f"{ours.seconds / baseline.seconds:.1f}x"


def against_louvain(detect):
    G = nx.karate_club_graph()
    rivals = {
        f: lambda seed, f=f: f(G, seed=seed) for f in (detect, nx.community.louvain_communities)
    }
    ours, theirs = race(rivals, repeats=41).values()
    return f"{ours.seconds / theirs.seconds:.1f}x"


def main(_):
    for package in ("nx_commscores", "_nx_commscores"):  # as pip does, and a clone may lack
        compileall.compile_dir(Path(cs.__file__).parents[1] / package, quiet=1)
    detectors = {name: detect for name, (detect, _, _) in METHODS.items()}
    detectors["`find_communities`"] = cs.find_communities
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryDirectory() as full:
        start = time.perf_counter()
        process(full, "-m", "nx_commscores", "compile")(0)
        print(f"`python -m nx_commscores compile` took {time.perf_counter() - start:.0f} s.")
        numba.config.CACHE_DIR = full  # so that the warm calls here are compiled ones
        columns = "First call ever, karate", "New process, 5,000 edges", "Warm call, karate"
        table = Table(
            f"Time against `{BASELINE}`, or NetworkX's Louvain if warm", "Method", *columns
        )
        for name, detect in detectors.items():
            first, later = (
                against_import(empty, detect, KARATE),
                against_import(full, detect, MIDDLING),
            )
            table.row(name, first, later, against_louvain(detect))
