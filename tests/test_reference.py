"""The reference is fresh, and the docstrings that it is made from are complete."""

import inspect
import re
import runpy
from operator import attrgetter
from pathlib import Path

import pytest

import nx_commscores as cs

DOCS = Path(__file__).parents[1] / "docs"
FUNCTIONS = [
    item
    for module in (cs, cs.plot)
    for name in module.__all__
    if inspect.isfunction(item := getattr(module, name))
]


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(DOCS / "write_reference.py"))


def test_the_page_is_fresh(script):
    # Comparing outside the assert spares pytest a slow diff of two long texts.
    is_fresh = (DOCS / "reference.md").read_text(encoding="utf-8") == script["write_page"]()
    assert is_fresh, "docs/reference.md is out of date. Run: python docs/write_reference.py"


@pytest.mark.parametrize("function", FUNCTIONS, ids=attrgetter("__name__"))
def test_a_docstring_has_each_parameter_the_result_and_an_example(function, script):
    sections = script["split_sections"](inspect.getdoc(function))
    assert {"Parameters", "Returns", "Examples"} <= set(sections)
    heads = re.findall(r"^[\w*, ]*\w(?= : |$)", sections["Parameters"], re.MULTILINE)
    described = [name.lstrip("*") for head in heads if head[0] != " " for name in head.split(", ")]
    assert sorted(described) == sorted(inspect.signature(function).parameters)
    for name in re.findall(r"^(\S+) : ", sections.get("See Also", ""), re.MULTILINE):
        assert name in script["HEADINGS"] or f"plot.{name}" in script["HEADINGS"]
