"""Calls written against a release must keep working. Never regenerate a file in tests/stored."""

from inspect import Parameter, signature
from pathlib import Path
from pkgutil import resolve_name

import networkx as nx
import pytest

import nx_commscores as cs
from nx_commscores._convert.graphs.weight_names import OWN_WEIGHTS

from .support import TRIANGLES, backend, two_triangles

STORED = sorted((Path(__file__).parent / "stored").glob("signatures-*.txt"))
RELEASED = [line for path in STORED for line in path.read_text(encoding="utf-8").splitlines()]


def breaks(released, function):
    """The ways in which a call that fitted the released parameters could now fail or differ."""
    released = released.replace("<the graph's own>", "own")
    before = signature(eval(f"lambda {released}: None", {"own": OWN_WEIGHTS})).parameters
    now = signature(function).parameters
    for place, (name, old) in enumerate(before.items()):
        new = now.get(name)
        if new is None or (new.kind, new.default) != (old.kind, old.default):
            yield f"{name} changed"
        elif old.kind == Parameter.POSITIONAL_OR_KEYWORD and list(now).index(name) != place:
            yield f"{name} moved"
    for name in now.keys() - before.keys():
        if now[name].default is Parameter.empty:
            yield f"{name} is required"


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition("(")[0])
def test_a_released_signature_still_holds(line):
    name, _, parameters = line.removesuffix(")").partition("(")
    assert list(breaks(parameters, resolve_name(name))) == []


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda G, T, *, seed=None, more=1: None, []),
        (lambda G, T, *, seed=0: None, ["seed changed"]),
        (lambda G, T: None, ["seed changed"]),
        (lambda T, G, *, seed=None: None, ["G moved", "T moved"]),
        (lambda G, T, *, seed=None, more: None, ["more is required"]),
    ],
)
def test_breaks_are_noticed(function, expected):
    assert list(breaks("G, T, *, seed=None", function)) == expected


@pytest.mark.parametrize("name", ["louvain", "leiden"])
@pytest.mark.parametrize("kind", ["communities", "partitions"])
def test_the_released_backend_keywords(name, kind):
    options = {"metric": "modularity", "theta": 0.01} if name == "leiden" else {}
    found = backend(f"{name}_{kind}")(two_triangles(), initial=TRIANGLES, n_jobs=2, **options)
    assert list(found) == (TRIANGLES if kind == "communities" else [TRIANGLES])


def test_what_else_was_released():
    assert cs.prepare(two_triangles(), weight=None).weight is None
    names = "ceil_communities weighted_modularity_communities inclusion_communities max_perm"
    names += " ceil_score weighted_modularity inclusion node_inclusion permanence node_permanence"
    for name in names.split():
        assert getattr(nx.community, name).orig_func is getattr(cs, name)
    for name in "communities", "nodes", "scales", "stability", "table", "verdict":
        assert hasattr(cs.CommunityReport, name)
