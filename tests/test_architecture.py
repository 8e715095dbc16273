import ast
from pathlib import Path

import pytest

import nx_commscores as cs

from .support import run_python

PACKAGE = Path(cs.__file__).parent
LAYERS = [
    "_core",
    "_convert",
    "_shards",
    "_calls",
    "_api",
    "_compat",
    "_backend",
    "_draw",
    "_report",
    "_vectors",
]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "nx_commscores"}
    if layer == "_core":
        forbidden |= {"networkx", "igraph"}
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [getattr(node, "module", None) or alias.name for alias in node.names]
                assert not {module.partition(".")[0] for module in modules} & forbidden, path


@pytest.mark.slow
def test_extras_are_not_needed_and_say_what_to_install():
    code = """if True:
        import sys
        sys.modules.update(igraph=None, matplotlib=None, distributed=None, sklearn=None)
        import networkx as nx, nx_commscores as cs
        assert len(cs.ceil_communities(nx.barbell_graph(3, 0))) == 2
        for module in ("igraph", "plot", "sklearn"):
            try:
                __import__("nx_commscores." + module)
            except ImportError as error:
                print(error)
    """
    output = run_python(code)
    assert "pip install igraph" in output
    assert "pip install matplotlib" in output
    assert "pip install scikit-learn" in output
