"""The first call in a new process, from the compiled wheel and from source, and a warm call."""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx

import nx_commscores as cs
from nx_commscores._core.runtime.interpreting import Interpreter

from .speed import METHODS
from .timing import Table, race

ROOT = Path(__file__).parents[1]
KARATE, MIDDLING = "nx.karate_club_graph()", "nx.barabasi_albert_graph(1005, 5, seed=1)"
BASELINE = "import networkx, numba"
DETECTORS = {name: detect for name, (detect, _, _) in METHODS.items()}
DETECTORS["`find_communities`"] = cs.find_communities


def program(detect, graph):
    return f"import networkx as nx, nx_commscores as cs; cs.{detect.__name__}({graph}, seed=1)"


def process(code, python=sys.executable, folder=ROOT):
    """Return a rival that runs the code with an empty cache, and counts the kernels it compiles."""

    def run(_):
        with tempfile.TemporaryDirectory() as cache:
            variables = os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run([python, "-c", code], cwd=folder, env=variables, check=True)
            return len(list(Path(cache).rglob("*.kernel")))

    return run


def install_wheel(folder):
    """Build the compiled wheel, and return the Python of a fresh environment that has it."""
    quietly = {"check": True, "capture_output": True}
    subprocess.run([ROOT / ".ci/wheel", folder], **quietly)
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], **quietly)
    subprocess.run([folder / "env/bin/pip", "install", *folder.glob("*.whl")], **quietly)
    return folder / "env/bin/python"


def against_import(code, repeats=5, **where):
    rivals = {each: process(each, **where) for each in (code, BASELINE)}
    ours, baseline = race(rivals, repeats, warm=False).values()
    compiled = ", compiles" if any(ours.results) else ""
    return f"{ours.seconds:.1f} s, {ours.seconds / baseline.seconds:.1f}x{compiled}"


def against_louvain(detect):
    G = nx.karate_club_graph()
    rivals = {
        f: lambda seed, f=f: f(G, seed=seed) for f in (detect, nx.community.louvain_communities)
    }
    ours, theirs = race(rivals, repeats=41).values()
    return f"{ours.seconds * 1000:.1f} ms, {ours.seconds / theirs.seconds:.1f}x"


def against_checkout(other):
    """Compare the first `find_communities` with the first Leiden of another version."""
    rivals = {
        "`find_communities`": process(program(cs.find_communities, MIDDLING)),
        f"Leiden in {other}": process(program(cs.leiden_communities, MIDDLING), folder=other),
    }
    timings = race(rivals)
    table = Table("The first call from source", "Call", "Seconds", "Multiple of the last row")
    for name, (seconds, _) in timings.items():
        table.row(name, seconds, f"{seconds / [*timings.values()][-1].seconds:.2f}")


def main(checkouts):
    for package in ("nx_commscores", "_nx_commscores"):  # as pip does, and a clone may lack
        compileall.compile_dir(ROOT / package, quiet=1)
    for other in checkouts:
        against_checkout(other)
    if checkouts:
        return
    Interpreter.max_seconds = 0  # so that the warm calls are compiled ones
    with tempfile.TemporaryDirectory() as folder:
        python = install_wheel(Path(folder))
        table = Table(
            "A new process with an empty cache, and its multiple of `import networkx, numba`",
            "Method",
            "Compiled wheel, 5,000 edges",
            "From source, 5,000 edges",
            "From source, 78 edges",
            "A later call on 78 edges, against NetworkX's Louvain",
        )
        for name, detect in DETECTORS.items():
            table.row(
                name,
                against_import(program(detect, MIDDLING), python=python, folder=folder),
                against_import(program(detect, MIDDLING), repeats=3),
                against_import(program(detect, KARATE)),
                against_louvain(detect),
            )
