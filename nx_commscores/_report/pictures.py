"""Draw a report's communities, and its scales."""

from itertools import compress
from typing import Any

import numpy as np

from .._core.labels import count_labels
from .._core.scale.assessment import CLEAR
from .._draw.canvas import Canvas
from .._draw.colours import make_palette
from .._draw.layout import lay_out
from .._draw.options import darken_hubs, read_names
from .._draw.pictures import draw_discs, draw_nodes
from .findings import Findings
from .places import make_report_scene

_MAX_NODES = 3000  # More are too small to tell apart, and slow to draw.
_N_HUES = 12


def draw_partition(findings: Findings, ax: Any) -> Any:
    """Draw the communities under the caller's own names, or else under those of their cores."""
    subject, scene, canvas = findings.subject, make_report_scene(findings), Canvas(ax)
    if not scene.names:
        return canvas.ax
    # The usual palette says which communities get a hue. The report says which one, as that lasts.
    has_hue = make_palette(None, scene.names, scene.sizes, _N_HUES).has_hue
    by_id = dict(zip(findings.ids, findings.colours, strict=True))
    hues = {one: by_id[one] for one in compress(scene.names, has_hue)}
    palette = make_palette(hues, scene.names, scene.sizes, _N_HUES)
    names = read_names(scene, {one: findings.title(at) for at, one in enumerate(findings.ids)})
    if len(subject.graph) > _MAX_NODES:
        draw_discs(canvas, scene, palette, names, seed=0)
    else:
        shade = darken_hubs(scene, subject.order.restore(findings.confidence))
        draw_nodes(canvas, scene, lay_out(scene, 0, canvas.aspect()), palette, names, shade, seed=0)
    return canvas.ax


def draw_scales(findings: Findings, ax: Any) -> None:
    """Draw stability and modularity against the number of communities."""
    scales, row = findings.subject.evidence.scales, findings.row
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
