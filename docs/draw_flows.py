"""Draws the manual's picture of a primary school. It needs COMMSCORES_DATA."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import nx_commscores as cs

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent))
from benchmarks.changing_graphs import contacts  # noqa: E402

edges, _ = contacts("temporal-primary-school")
tracked = cs.track_communities(edges, seed=1)
_, ax = plt.subplots(figsize=(9, 5), layout="tight")
cs.plot.draw_flows(tracked, ax=ax).set_xlabel("hour of school, over two days")
plt.savefig(DOCS / "images" / "flows.png", dpi=120)
