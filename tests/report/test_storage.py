"""A stored report opens whole. Never regenerate a file in tests/stored."""

import json
import pickle
import pickletools
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_commscores as cs
from nx_commscores._report.storage import FORMAT_VERSION

from ..support import run_python

STORED = Path(__file__).parents[1] / "stored"
TABLES = "nodes", "table", "scales", "profile", "links", "changes"


def make_reports():
    """Reports of every kind. The stored samples are these, as their release made them."""
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, {node: 20.5 + node for node in G}, "age")
    nx.set_node_attributes(G, {node: ["even"] if node % 2 == 0 else [] for node in G}, "tags")
    first = cs.community_report(G, attributes=["club", "age", "tags"], apart=[(4, 5)], seed=1)
    G.remove_nodes_from([11, 16])
    G.add_edges_from(nx.complete_graph(range(40, 46)).edges)
    ratings = pd.DataFrame(nx.davis_southern_women_graph().edges, columns=["woman", "event"])
    g = igraph.Graph(
        nx.barbell_graph(4, 0).edges, directed=True, vertex_attrs={"name": list("abcdefgh")}
    )
    return {
        "first": first,
        "updated": first.update(G),
        "another scale": first.update(G).at(-1),
        "two sides": cs.community_report(
            cs.prepare(ratings, source="woman", target="event", bipartite=True), seed=1
        ),
        "igraph with labels": cs.community_report(g, ["x"] * 4 + ["y"] * 4, seed=1),
        "signed matrix": cs.community_report(np.kron(np.eye(2), np.ones((4, 4))) - 0.3, seed=1),
        "no nodes": cs.community_report(nx.Graph()),
    }


def summarise(report):
    """The figures that a pickle must keep, in a form that any version of pandas gives alike."""
    return {
        "verdict": report.verdict,
        "stability": report.stability,
        "ids": report.table.index.tolist(),
        "names": report.table["name"].tolist(),
        "colours": [colour for _, colour in report.to_networkx().nodes(data="color")],
        "communities": report.nodes["community"].tolist(),
        "confidences": report.nodes["confidence"].tolist(),
        "scales": report.scales.to_numpy().tolist(),
        "verdicts": [report.at(row).verdict for row in report.scales.index],
        "marks": report.profile[["attribute", "value"]].to_numpy().tolist(),
        "changes": report.changes.reset_index(drop=True).to_numpy().tolist(),
    }


@pytest.fixture(scope="module")
def reports():
    return make_reports()


def test_a_pickle_holds_everything_and_needs_no_search(reports, monkeypatch):
    stored = pickle.dumps(reports)
    monkeypatch.setattr("nx_commscores._core.detection.Detection.run", None)
    for name, opened in pickle.loads(pickle.dumps(pickle.loads(stored))).items():
        for ours, theirs in (opened, reports[name]), (opened.at(0), reports[name].at(0)):
            assert str(ours) == str(theirs)
            assert type(ours.communities) is type(theirs.communities)
            for table in TABLES:
                pd.testing.assert_frame_equal(getattr(ours, table), getattr(theirs, table))


def test_a_pickle_names_nothing_private(reports):
    texts = {
        text for _, text, _ in pickletools.genops(pickle.dumps(reports)) if isinstance(text, str)
    }
    assert {text for text in texts if "commscores" in text} == {"nx_commscores"}


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_reports_open_whole(version):
    opened = pickle.loads((STORED / f"report-{version}.pickle").read_bytes())
    expected = json.loads((STORED / f"report-{version}.json").read_text(encoding="utf-8"))
    assert {name: summarise(report) for name, report in opened.items()} == expected
    assert "Birth: " in str(opened["updated"])
    later = opened["updated"].update(nx.karate_club_graph(), attributes="club")
    assert later.nodes["community"][4] != later.nodes["community"][5]
    assert later.nodes["community"][33] == opened["first"].nodes["community"][33]


def test_a_later_format_is_refused(reports):
    state = reports["first"].__getstate__() | {"version": FORMAT_VERSION + 1}
    with pytest.raises(ValueError, match="Upgrade"):
        cs.CommunityReport.__new__(cs.CommunityReport).__setstate__(state)


@pytest.mark.slow
def test_a_report_opens_in_a_new_process(reports, tmp_path):
    (path := tmp_path / "report.pickle").write_bytes(pickle.dumps(reports["updated"]))
    code = f"import pickle; print(pickle.load(open({str(path)!r}, 'rb')))"
    assert run_python(code, PYTHONUTF8="1") == str(reports["updated"])
