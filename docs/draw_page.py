"""Takes the manual's pictures of a report in a browser. It needs Playwright and chromium."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

import nx_commscores as cs

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent))
from tests.report.browser import Tab, start_chromium  # noqa: E402

with TemporaryDirectory() as folder, start_chromium() as browser:
    path = Path(folder) / "page.html"
    report = cs.community_report(nx.les_miserables_graph(), seed=1)
    report.to_html(path)
    tab = Tab(browser, path)
    tab.go_to("Valjean")
    ring = tab.layer("rings")
    tab.page.click("#whole")
    tab.page.mouse.click(*tab.on_screen(ring["x"][0], ring["y"][0]))
    tab.page.mouse.move(0, 0)
    tab.rest()
    tab.page.screenshot(path=DOCS / "images" / "page.png")

    cell = browser.new_page(viewport={"width": 1200, "height": 800})
    cell.set_content(report._repr_html_())
    cell.screenshot(path=DOCS / "images" / "notebook.png", full_page=True)
