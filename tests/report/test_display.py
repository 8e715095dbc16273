"""How a report shows itself: as text, as HTML and as a picture."""

from html.parser import HTMLParser

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from matplotlib.figure import Figure

import nx_commscores as cs

from ..support import planted_graph, run_python

ODD = "<b>$x$</b>"
NOVEL = nx.relabel_nodes(nx.les_miserables_graph(), {"Myriel": ODD})


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


def test_a_name_appears_as_typed_everywhere():
    report = cs.community_report(NOVEL, seed=1)
    (name,) = report.table["name"][report.table["name"].str.contains(ODD, regex=False)]
    assert name in str(report)
    assert name in Page(report._repr_html_()).texts
    (text,) = (text for text in report.plot(Figure().gca()).texts if ODD in text.get_text())
    assert not text.get_parse_math()


def test_the_notebook_form_is_whole_and_needs_no_network():
    plt.close("all")
    named = {f"<i>{at}": nodes for at, nodes in enumerate(cs.leiden_communities(NOVEL, seed=1))}
    page = Page(cs.community_report(NOVEL, named, seed=1)._repr_html_())
    tags = [tag for tag, _ in page.tags]
    assert (tags.count("img"), tags.count("table")) == (2, 3)
    assert not {"script", "link", "i"} & set(tags)
    assert all(a["src"].startswith("data:image/png") for tag, a in page.tags if tag == "img")
    assert "mathjax_ignore" in page.tags[0][1]["class"]
    assert not plt.get_fignums()  # A notebook would show such a figure a second time.


def test_a_large_graph_gets_a_disc_for_each_community():
    report = cs.community_report(planted_graph(3600), seed=1)
    assert len(report.plot(Figure().gca()).collections[-1].get_offsets()) == len(report.table)
    assert len(str(report).splitlines()) < 20


def test_the_picture_has_the_callers_own_names():
    G = nx.karate_club_graph()
    ax = cs.community_report(G, dict(G.nodes(data="club")), seed=1).plot(Figure().gca())
    assert {text.get_text() for text in ax.texts} == {"Mr. Hi", "Officer"}


@pytest.mark.slow
def test_the_text_and_the_notebook_form_need_no_extras():
    code = """if True:
        import sys
        sys.modules.update(pandas=None, matplotlib=None)
        import networkx as nx, nx_commscores as cs
        report = cs.community_report(nx.barbell_graph(5, 0), seed=1)
        print(str(report).splitlines()[0], report._repr_html_().count("<table"))
    """
    assert run_python(code).strip() == "Clear: 2 communities among 10 nodes. 3"
