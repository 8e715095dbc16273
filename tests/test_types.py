"""What editors and `help()` show."""

import pydoc
import re
from pathlib import Path

import pytest

import nx_commscores as cs

from .support import run_python

SETTINGS = """
[mypy]
strict = true
follow_imports = silent
[mypy-igraph.*]
follow_untyped_imports = true
"""


@pytest.mark.slow
def test_results_have_the_type_that_suits_the_graph(tmp_path):
    mypy = pytest.importorskip("mypy.api")
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    calls = Path(__file__).with_name("typed_calls.py")
    options = [f"--config-file={tmp_path / 'mypy.ini'}", f"--cache-dir={tmp_path}"]
    report, _, status = mypy.run([*options, str(calls)])
    assert status == 0, report


@pytest.mark.parametrize("module", [cs, cs.igraph, cs.plot], ids=lambda module: module.__name__)
def test_help_shows_no_markup(module):
    for item in [module, *(getattr(module, name) for name in module.__all__)]:
        assert not re.findall(r"`\]\[|\|---|\{common\}|\{(no )?count\}", pydoc.getdoc(item))


@pytest.mark.parametrize("module", [cs, cs.igraph], ids=lambda module: module.__name__)
def test_a_detector_says_what_it_rewards(module):
    names = ["leiden", "louvain", "ceil", "weighted_modularity", "inclusion", "custom"]
    for name in [*(f"{name}_communities" for name in names), "max_perm"]:
        assert "rewards" in getattr(module, name).__doc__.partition("Parameters")[0]


@pytest.mark.slow
def test_extras_load_on_first_use():
    code = """if True:
        import sys, nx_commscores as cs
        print(sorted({"igraph", "matplotlib", "pandas", "polars"} & set(sys.modules)))
        print(cs.plot.draw_communities.__name__, cs.igraph.max_perm.__name__, hasattr(cs, "plots"))
    """
    assert run_python(code).splitlines() == ["[]", "draw_communities max_perm False"]
