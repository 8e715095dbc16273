"""Every example in the docstrings, the manual and the README runs, and prints what it says."""

import doctest
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import pytest

import nx_commscores as cs

pytestmark = pytest.mark.filterwarnings("error:The graph has the edge weights")

ROOT = Path(__file__).parents[1]
MODULES = [module.name for module in pkgutil.walk_packages(cs.__path__, "nx_commscores.")]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES.remove(ROOT / "docs" / "reference.md")  # Its examples are those of the docstrings.
SLOW_PAGES = {"large-graphs.md"}  # Its examples start Dask clusters.


def run(text, name, names):
    plt.switch_backend("agg")
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed = doctest.DocTestRunner(optionflags=flags).run(test).failed
    plt.close("all")
    assert not failed


def docstrings():
    documented = [import_module(name) for name in MODULES if "._" not in name]
    for module in [cs, *documented]:
        for item in [module, *(getattr(module, name) for name in module.__all__)]:
            if ">>>" in item.__doc__:
                yield pytest.param(item.__doc__, id=item.__name__)


@pytest.mark.parametrize("docstring", list(docstrings()))
def test_docstrings(docstring):
    run(docstring, "docstring", {"nx": nx, "cs": cs})


def pages():
    for page in PAGES:
        marks = [pytest.mark.slow] if page.name in SLOW_PAGES else []
        yield pytest.param(page, id=page.name, marks=marks)


@pytest.mark.parametrize("page", list(pages()))
def test_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as pycon, so that they are run"
    run("\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL)), page.name, {})
