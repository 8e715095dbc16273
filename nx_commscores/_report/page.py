"""Write a report as one page that needs no network.

The verdict and the tables are plain HTML, from `page.html`, so they show where scripts are off.
Bokeh draws the map. Its layers start empty, and `page.js` fills them from `page_data`. No name thus
passes through Bokeh's templates, which would read "@{x}" as a field and "$$x$$" as a formula.
"""

import json
import re
from importlib.resources import files
from typing import Any

from bokeh.core.properties import value
from bokeh.embed import json_item
from bokeh.models import ColumnDataSource, PanTool, Range1d, WheelZoomTool
from bokeh.plotting import figure
from bokeh.resources import Resources
from jinja2 import Environment, StrictUndefined

from .._core.labels import NO_LABEL
from .findings import Findings
from .page_data import name_sides, pack_map
from .words import describe_input, describe_mark, list_changes, list_doubts, state_verdict

_COMMUNITY_ROWS = 300  # The map and the search have the others.
_UNSURE_ROWS = 10
_MARKS = 2  # in a row of the table
_SCALE_CALLS = re.compile(r"see report\.at\(\d+\)( or report\.at\(\d+\))*\.$")
_NOT_IN_HTML = re.compile("[\x00\ud800-\udfff]")


def as_page(findings: Findings) -> str:
    headline, reason = state_verdict(findings)
    has_map = findings.verdict != "none"  # A map would invite reading something into it.
    doubts = list_doubts(findings) if has_map else []
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    text = environment.from_string(_read("page.html")).render(
        style=_read("page.css"),
        verdict=findings.verdict,
        headline=headline,
        reason=reason,
        # Whoever reads the page has no report to call.
        doubts=[_SCALE_CALLS.sub("see the scales below.", doubt) for doubt in doubts],
        changes=list_changes(findings),
        notes=describe_input(findings.subject),
        scales=findings.scale_rows if findings.subject.network.links.n_arcs else [],
        has_map=has_map,
        **(_describe_communities(findings) if has_map else {}),
    )
    return _NOT_IN_HTML.sub("\ufffd", text)


def _read(name: str) -> str:
    return (files("nx_commscores._report") / name).read_text(encoding="utf-8")


def _describe_communities(findings: Findings) -> dict[str, Any]:
    data, limits = pack_map(findings)
    return {
        "count": len(findings.sizes),
        "sides": name_sides(findings),
        "has_marks": bool(findings.marks),
        "communities": _list_communities(findings),
        "unsure": _list_unsure_nodes(findings),
        "limits": limits,
        "data": data,
        "figure": _make_figure(),
        "scripts": [*Resources(mode="inline", components=["bokeh"]).js_raw, _read("page.js")],
    }


def _list_communities(findings: Findings) -> list[dict[str, Any]]:
    side_counts = findings.side_counts.values()
    return [
        {
            "id": str(findings.ids[label]),
            "name": findings.names[label],
            "colour": findings.colours[label],
            "counts": [f"{counts[label]:,}" for counts in (findings.sizes, *side_counts)],
            "stability": findings.assessment.stabilities[label],
            "conductance": findings.conductance[label],
            "marks": list(map(describe_mark, findings.marks.get(label, [])[:_MARKS])),
        }
        for label in findings.largest(_COMMUNITY_ROWS)
    ]


def _list_unsure_nodes(findings: Findings) -> list[dict[str, Any]]:
    def describe(label: int) -> dict[str, str] | None:
        if label == NO_LABEL:
            return None
        return {"title": findings.title(label), "colour": findings.colours[label]}

    return [
        {
            "name": str(findings.subject.name_node(node)),
            "own": describe(findings.labels[node]),
            "runner_up": describe(findings.runners_up[node]),
            "confidence": findings.confidence[node],
        }
        for node in findings.least_sure_nodes(_UNSURE_ROWS)
    ]


def _make_figure() -> str:
    """Return the empty map as JSON. The script finds the plot and each layer's data by name."""

    def layer(name: str, *columns: str) -> dict[str, Any]:
        source = ColumnDataSource({column: [] for column in columns}, name=name)
        return {"source": source} | {column: column for column in columns}

    pan, zoom = PanTool(), WheelZoomTool(speed=1 / 400)
    plot: Any = figure(
        name="map",
        x_range=Range1d(start=-1, end=1),
        y_range=Range1d(start=-1, end=1),
        x_axis_type=None,
        y_axis_type=None,
        tools=[pan, zoom],
        active_scroll=zoom,
        toolbar_location=None,
        sizing_mode="stretch_both",
        min_border=0,
        outline_line_color=None,
    )
    circles = "x", "y", "radius", "fill_color", "fill_alpha"
    lines = "x0", "y0", "x1", "y1", "line_color", "line_alpha", "line_width"
    plot.segment(**layer("lines", *lines))
    plot.circle(**layer("discs", *circles), line_color=None)
    plot.circle(**layer("nodes", *circles, "line_color", "line_alpha"))
    plot.circle(**layer("rings", "x", "y", "radius"), fill_color=None, color="#111", line_width=2)
    for name, size, style in ("names", "11px", "normal"), ("titles", "13px", "bold"):
        plot.text(
            **layer(name, "x", "y", "text"),
            text_font=value("sans-serif"),
            text_font_size=size,
            text_font_style=style,
            text_color="#1c2430",
            text_align="center",
            text_baseline="middle",
            background_fill_color="white",
            background_fill_alpha=0.75,
            padding=(2, 1),
            border_radius=3,
        )
    return json.dumps(json_item(plot))
