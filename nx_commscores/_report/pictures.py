"""Draw a report's communities, and its scales."""

from typing import Any

import numpy as np

from .._core.labels import count_labels, group
from .._core.scale.assessment import CLEAR
from .._draw.canvas import Canvas
from .._draw.colours import make_palette
from .._draw.layout import lay_out
from .._draw.options import darken_hubs, read_names
from .._draw.pictures import draw_discs, draw_nodes
from .._draw.scene import make_scene
from .findings import Findings

_MAX_NODES = 3000  # More are too small to tell apart, and slow to draw.
_N_HUES = 12


def draw_partition(findings: Findings, ax: Any) -> Any:
    """Draw the communities under the caller's own names, or else under those of their cores."""
    subject, labels, canvas = findings.subject, findings.community_labels, Canvas(ax)
    graph, restore = subject.graph, subject.order.restore
    sets = group(restore(findings.assessment.labels))
    scene = make_scene(graph, graph.network(subject.weight), sets, labels)
    if not scene.names:
        return canvas.ax
    palette = make_palette(None, scene.names, scene.sizes, _N_HUES)
    by_label = zip(labels, findings.names, strict=True)
    names = read_names(
        scene, {one: one if isinstance(one, str) else name for one, name in by_label}
    )
    if len(subject.graph) > _MAX_NODES:
        draw_discs(canvas, scene, palette, names, seed=0)
    else:
        shade = darken_hubs(scene, restore(findings.confidence))
        draw_nodes(canvas, scene, lay_out(scene, 0, canvas.aspect()), palette, names, shade, seed=0)
    return canvas.ax


def draw_scales(findings: Findings, ax: Any) -> None:
    """Draw stability and modularity against the number of communities."""
    scales, row = findings.subject.scales, findings.row
    counts = np.array([count_labels(scale.labels) for scale in scales])
    ax.axvline(counts[row], color="0.85", lw=8, label="this report")
    ax.axhline(CLEAR, color="tab:blue", lw=0.7, ls=":", label=f"clear from {CLEAR}")
    for measure, colour in ("stability", "tab:blue"), ("modularity", "tab:orange"):
        values = [getattr(scale, measure) for scale in scales]
        ax.plot(counts, values, "o-", color=colour, ms=4, label=measure, clip_on=False)
    ax.set(xscale="log", xlabel="number of communities", ylim=(min(ax.get_ylim()[0], 0), 1))
    ticks = [counts[row]]
    for count in counts:
        if np.abs(np.log(count / np.array(ticks))).min() > np.log(counts[-1] / counts[0]) / 8:
            ticks.append(count)
    ax.set_xticks(ticks, [f"{count:,}" for count in ticks])
    ax.minorticks_off()
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False, ncols=2, fontsize=9, loc="lower center", bbox_to_anchor=(0.5, 1.02))
