"""The page that `to_html` writes: as text, and in a browser."""

import base64
import json
import re
import shutil
import zlib

import networkx as nx
import pandas as pd
import pytest
from pytest import approx

import nx_commscores as cs
from nx_commscores._report import page_data

from ..support import run_python
from .browser import Tab, start_chromium
from .test_display import Page

ODD = [
    "</script><script>alert(1)</script>",
    "<!--<script>",
    "<img src=x onerror=alert(2)>",
    "$$x$$",
    "@{x} $y",
    "{{ 7 * 7 }} {% x %}",
    "</title>&amp;\"'",
    "__proto__",
]
SURROGATE = "lone \ud800 half"


@pytest.fixture(scope="module")
def novel():
    return cs.community_report(nx.les_miserables_graph(), seed=1)


@pytest.fixture(scope="module")
def odd():
    """Each odd text names a node and its community, and is an attribute and that one's value."""
    texts = [*ODD, SURROGATE]
    G = nx.ring_of_cliques(len(texts), 12)
    for node, data in G.nodes(data=True):
        data[ODD[2]] = texts[node // 12]
    G = nx.relabel_nodes(G, {12 * at + 5: text for at, text in enumerate(texts)})
    return cs.community_report(G, dict(G.nodes(data=ODD[2])), attributes=[ODD[2]], seed=1)


@pytest.fixture(scope="module")
def ring():
    G = nx.relabel_nodes(nx.ring_of_cliques(12, 20), "n{}".format)
    return cs.community_report(G, seed=1)


@pytest.fixture(scope="module")
def shop():
    goods = [["bread", "jam", "milk"], ["nails", "saw", "glue"], ["tent", "rope", "map"]]
    rows = [(f"c{at}", good) for at in range(30) for good in goods[at % 3]] + [("c0", "saw")]
    frame = pd.DataFrame(rows, columns=["buyer", "good"])
    G = cs.prepare(frame, source="buyer", target="good", bipartite=True)
    return cs.community_report(G, seed=1)


def read_data(html):
    packed = re.search(r'<script id="data"[^>]*>([^<]*)', html)[1]
    return json.loads(zlib.decompress(base64.b64decode(packed)))


def read_words(html):
    return " ".join(" ".join(Page(html.partition("<script")[0]).texts).split())


def allow_less_room(monkeypatch, report):
    monkeypatch.setattr(page_data, "_MAX_DRAWN_NODES", 0)
    monkeypatch.setattr(page_data, "_MAX_BYTES", len(page_data.pack_map(report._findings)[0]) - 1)


def test_the_file_has_the_text_and_refers_to_nothing(novel, tmp_path):
    assert novel.to_html(tmp_path / "page.html") is None
    html = (tmp_path / "page.html").read_text(encoding="utf-8")
    words = read_words(html)
    assert words == read_words(novel.to_html())
    assert all(text in words for text in [*str(novel).splitlines()[:3], *novel.table["name"]])
    assert "report.at" not in words
    addresses = [one[key] for _, one in Page(html).tags for key in ("src", "href") if key in one]
    assert addresses == ["data:,"]
    assert len(html) < 1_600_000  # Any further bundle of Bokeh's would not fit.


def test_the_map_has_the_reports_figures(novel):
    data = read_data(novel.to_html())
    communities, nodes, links = data["communities"], data["nodes"], data["links"]
    ids, expected = pd.Index(map(int, communities["id"])), novel.nodes.loc[nodes["name"]]
    assert list(ids.repeat(communities["listed"])) == list(expected["community"])
    assert [-1 if at < 0 else ids[at] for at in nodes["runnerUp"]] == list(expected["runner_up"])
    assert nodes["confidence"] == approx(list(expected["confidence"]), abs=0.0051)
    assert communities["colour"] == [novel._findings.colours[one] for one in ids]
    weights = {frozenset(row[:2]): row[2] for row in novel.links.itertuples(index=False)}
    pairs = zip(ids.repeat(links["listed"]), ids[links["target"]], strict=True)
    assert links["weight"] == [weights[frozenset(pair)] for pair in pairs]
    ends = zip(data["edges"]["source"], data["edges"]["target"], strict=True)
    drawn = nx.Graph((nodes["name"][u], nodes["name"][v]) for u, v in ends)
    assert nx.utils.edges_equal(drawn.edges, nx.les_miserables_graph().edges)


def test_an_update_tells_its_changes(novel):
    G = nx.les_miserables_graph()
    G.add_edges_from(nx.complete_graph("abcdef").edges, weight=5)
    words = read_words(novel.update(G).to_html())
    assert "6 nodes came" in words
    assert "Birth:" in words


@pytest.mark.parametrize(
    "G",
    [nx.Graph(), nx.empty_graph(1), nx.empty_graph(4), nx.gnm_random_graph(300, 2000, seed=1)],
    ids=len,
)
def test_without_communities_there_is_no_map(G):
    html = cs.community_report(G, seed=1).to_html()
    assert "No communities among" in read_words(html)
    assert "<script" not in html
    assert ("<table" in html) == bool(G.edges)


def test_odd_names_add_no_tags(odd, novel):
    html = odd.to_html()
    tags, usual = ([tag for tag, _ in Page(one).tags] for one in (html, novel.to_html()))
    assert set(tags) == set(usual)
    assert tags.count("script") == usual.count("script")
    assert set(ODD) <= set(Page(html).texts)
    assert "lone \ufffd half".encode() in html.encode()


def test_a_page_gives_up_detail_until_it_fits_and_says_so(ring, monkeypatch):
    monkeypatch.setattr(page_data, "_MAX_EDGES", 100)
    assert "draws 100 of the 2,292 edges" in read_words(ring.to_html())
    monkeypatch.setattr(page_data, "_MAX_DRAWN_NODES", 0)
    for count, words in (240, "finds every node"), (60, "Only leading"), (30, "only the 6 largest"):
        html = ring.to_html()
        assert len(read_data(html)["nodes"]["name"]) == count
        assert words in read_words(html)
        allow_less_room(monkeypatch, ring)


@pytest.mark.slow
def test_the_page_needs_only_its_own_extra():
    code = """if True:
        import sys
        sys.modules.update(pandas=None, matplotlib=None, bokeh=None)
        import networkx as nx, nx_commscores as cs
        report = cs.community_report(nx.barbell_graph(5, 0), seed=1)
        try:
            report.to_html()
        except ImportError as error:
            print(error)
        del sys.modules["bokeh"]
        print(report.to_html().count("<table "))
    """
    advice, tables = run_python(code).splitlines()
    assert "[html]" in advice
    assert tables == "3"


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright")
    if shutil.which("chromium") is None:
        pytest.skip("chromium is not on the PATH")
    with start_chromium() as chromium:
        yield chromium


@pytest.fixture
def show(browser, tmp_path):
    """Open reports. The test fails if a page complains, or asks for anything but itself."""
    tabs = []

    def show(report, **options):
        report.to_html(path := tmp_path / f"{len(tabs)}.html")
        tabs.append(Tab(browser, path, **options))
        return tabs[-1]

    yield show
    for tab in tabs:
        tab.page.close()
        assert tab.problems == []


def name_of_community(report, node):
    return report.table["name"][report.nodes["community"][node]]


@pytest.mark.slow
def test_the_map_zooms_and_pans(show, novel):
    tab = show(novel)
    mouse, whole = tab.page.mouse, tab.view()
    x, y = tab.on_screen(*whole[:2])
    mouse.move(x, y)
    mouse.wheel(0, -200)
    near = tab.view()
    assert near[2] < 0.8 * whole[2]
    assert near[2] / near[3] == approx(whole[2] / whole[3])
    mouse.down()
    mouse.move(x + 120, y, steps=4)
    mouse.up()
    assert tab.on_screen(*near[:2]) == approx((x + 120, y), abs=3)
    assert tab.texts("#panel h2") == []  # A drag is no click.
    tab.page.click("#whole")
    assert tab.view() == approx(whole)
    tab.page.click("#zoom-in")
    assert tab.view()[2] < 0.8 * whole[2]
    tab.page.click("#zoom-out")
    assert tab.view() == approx(whole)
    tab.page.set_viewport_size({"width": 500, "height": 900})
    box, (*_, width, height) = tab.page.locator("#map").bounding_box(), tab.view()
    assert width / height == approx(box["width"] / box["height"], rel=0.01)


@pytest.mark.slow
def test_a_node_is_found_pointed_at_and_clicked(show, novel):
    tab, expected = show(novel), ["Gavroche", name_of_community(novel, "Gavroche")]
    tab.go_to("gavr")
    assert tab.texts("#panel h2") == expected
    ring = tab.layer("rings")
    place = ring["x"][0], ring["y"][0]
    assert tab.view()[:2] == approx(place)
    tab.page.click("#whole")
    assert tab.layer("rings")["x"] == []
    tab.page.mouse.move(*tab.on_screen(*place))
    assert tab.page.inner_text("#tip").splitlines() == ["Gavroche", f"in {expected[1]}"]
    tab.page.mouse.click(*tab.on_screen(*place))
    assert tab.texts("#panel h2") == expected

    tab.search("Mme")
    second = tab.texts("#matches button")[1]
    tab.page.keyboard.press("ArrowDown")
    tab.page.keyboard.press("Enter")
    assert second.startswith(tab.text("#panel h2"))
    tab.search("Napoleon")
    tab.page.click("#matches button")
    assert tab.text("#panel h2") == "Napoleon"
    tab.search("nobody")
    assert tab.text("#matches") == "No name on this page matches."


@pytest.mark.slow
def test_a_row_opens_its_community_and_leads_on(show, novel):
    tab, table, links = show(novel), novel.table, novel.links
    tab.page.click("#communities tbody tr:nth-child(2) td:nth-child(3)")
    assert tab.texts("#panel h2") == [table["name"][1]]
    assert set(tab.texts("#panel .members button")) == set(table["core_nodes"][1])
    strongest = links[(links["source"] == 1) | (links["target"] == 1)].iloc[0]
    tab.page.click("#panel ul:last-child button")
    assert tab.text("#panel h2") == table["name"][strongest["source"] + strongest["target"] - 1]


@pytest.mark.slow
def test_odd_names_stay_text_in_a_browser(show, odd):
    tab = show(odd)
    assert set(ODD) - {ODD[0]} < set(tab.layer("titles")["text"])
    for text in ODD:
        tab.page.fill("#search", text)
        tab.page.keyboard.press("Enter")
        assert tab.texts("#panel h2") == [text, text]
        assert f"{ODD[2]}: {text}" in tab.texts("#panel p")
        assert "times the rate overall" in tab.text("#panel")
        tab.page.hover("#map")  # in the middle, where the search has put the node
        assert tab.text("#tip b") == text
    tab.go_to("lone")
    assert tab.text("#panel h2").endswith(" half")
    assert tab.page.title() == str(odd).splitlines()[0]
    assert tab.page.locator("img").count() == 0


@pytest.mark.slow
def test_two_sides_are_counted_and_told_apart(show, shop):
    tab = show(shop)
    assert tab.texts("#communities th")[2:5] == ["Size", "buyer", "good"]
    assert tab.texts("#communities td")[2:5] == ["13", "10", "3"]
    assert tab.layer("nodes")["fill_color"].count("#ffffff") == 9
    tab.go_to("jam")
    assert "13 members (buyer: 10, good: 3)" in tab.texts("#panel p")
    assert set(tab.texts("#panel .members button")[5:]) == {"bread", "jam", "milk"}


@pytest.mark.slow
def test_a_large_graph_has_discs_and_finds_what_it_lists(show, monkeypatch):
    G = nx.relabel_nodes(nx.ring_of_cliques(260, 20), "n{}".format)
    report = cs.community_report(G, seed=1)
    tab, name = show(report), name_of_community(report, "n5199")
    assert tab.layer("nodes")["x"] == []
    tab.go_to("n5199")
    assert tab.texts("#panel h2") == ["n5199", name]
    assert set(tab.texts("#panel .members button")) < set(tab.layer("names")["text"])
    x, y, *_ = tab.view()
    tab.page.click("#whole")
    tab.page.mouse.click(*tab.on_screen(x, y))
    assert tab.texts("#panel h2") == [name]

    allow_less_room(monkeypatch, report)
    tab = show(report)
    tab.search("n5199")
    assert tab.texts("#matches button") == []
    assert "Only leading nodes are listed" in tab.text("#matches")


@pytest.mark.slow
def test_pages_without_a_map_or_without_scripts_can_be_read(show, novel):
    assert show(cs.community_report(nx.Graph())).text("h1") == "No communities among 0 nodes."
    tab = show(novel, java_script_enabled=False)
    assert tab.texts("#communities button") == list(novel.table["name"])
    assert "open it in a web browser" in tab.text("#panel")
