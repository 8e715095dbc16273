"""Show a report as HTML that needs nothing from the network, and in which labels stay text."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from importlib.util import find_spec
from io import BytesIO
from typing import Any

from .findings import Findings
from .words import describe_input, describe_mark, list_changes, list_doubts, state_verdict

_MAX_ROWS = 12
_UNSURE_ROWS = 6
_COLOURS = {"clear": "#2e8540", "weak": "#b26a00", "none": "#c62828"}
_CELL = "padding:3px 10px;border-bottom:1px solid #8884"


def as_html(findings: Findings) -> str:
    verdict, reason = state_verdict(findings)
    sentences = [reason, *describe_input(findings.subject)]
    if findings.verdict != "none":
        sentences += list_doubts(findings)
    sentences += list_changes(findings)
    parts = [
        f'<div style="border-left:5px solid {_COLOURS[findings.verdict]};padding:2px 12px">'
        f'<div style="font-size:1.3em;font-weight:600">{escape(verdict)}</div>'
        f"<div>{'<br>'.join(map(escape, sentences))}</div></div>"
    ]
    if findings.verdict != "none" or len(findings.subject.evidence.scales) > 1:
        communities, scales = _draw_pictures(findings)
        if findings.verdict == "none":  # A picture would invite reading something into it.
            parts.append(_side_by_side(scales, _list_scales(findings)))
        else:
            parts.append(_side_by_side(communities, _list_communities(findings)))
            parts.append(_side_by_side(_list_marks(findings)) if findings.marks else "")
            parts.append(_side_by_side(scales, _list_scales(findings), _list_nodes(findings)))
    # The classes keep Jupyter from reading a label between dollar signs as a formula.
    style = "font-family:sans-serif;font-size:14px;line-height:1.5;max-width:1200px"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{"".join(parts)}</div>'


def _list_communities(findings: Findings) -> str:
    columns = findings.ids, findings.names, findings.sizes
    figures = findings.assessment.stabilities, findings.conductance
    rows = (
        [*(str(column[label]) for column in columns), *(f"{one[label]:.2f}" for one in figures)]
        for label in findings.largest(_MAX_ROWS)
    )
    count = len(findings.sizes)
    title = "Communities" if count <= _MAX_ROWS else f"The {_MAX_ROWS} largest of {count:,}"
    headings = "community", "name", "size", "stability", "conductance"
    return _table(title, "report.table", headings, rows, text_column=1)


def _list_marks(findings: Findings) -> str:
    rows = (
        [str(findings.ids[label]), "; ".join(map(describe_mark, findings.marks[label][:2]))]
        for label in findings.largest(_MAX_ROWS)
        if label in findings.marks
    )
    return _table("Profiles", "report.profile", ("community", "stands out by"), rows, text_column=1)


def _list_scales(findings: Findings) -> str:
    rows = (
        [
            str(row),
            f"{scale.n_communities:,}",
            f"{scale.modularity:z.2f}",
            f"{scale.stability:.2f}",
            "this report" if scale.chosen else "",
        ]
        for row, scale in enumerate(findings.scale_rows)
    )
    headings = "row", "communities", "modularity", "stability", ""
    return _table("Scales", "report.at(row)", headings, rows, text_column=4)


def _list_nodes(findings: Findings) -> str:
    labels = findings.labels
    rows = (
        [
            str(findings.subject.name_node(at)),
            str(findings.ids[labels[at]]),
            f"{findings.confidence[at]:.2f}",
        ]
        for at in findings.least_sure_nodes(_UNSURE_ROWS)
    )
    headings = "node", "community", "confidence"
    return _table("Least sure nodes", "report.nodes", headings, rows, text_column=0)


def _table(
    title: str,
    member: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    text_column: int,
) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ["left" if place == text_column else "right" for place in range(len(cells))]
        return "".join(
            f'<{tag} style="{_CELL};text-align:{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return (
        f'<div><b>{title}</b> <code style="opacity:.7">{member}</code>'
        '<table style="border-collapse:collapse;font-size:13px;margin:4px 0">'
        f"<thead><tr>{line('th', headings)}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _side_by_side(*parts: str) -> str:
    style = "display:flex;flex-wrap:wrap;gap:12px 24px;align-items:flex-start;margin-top:16px"
    return f'<div style="{style}">{"".join(parts)}</div>'


def _draw_pictures(findings: Findings) -> tuple[str, str]:
    """Return the pictures of the communities and of the scales, if matplotlib is installed."""
    if find_spec("matplotlib") is None:
        return "", ""
    from matplotlib.figure import Figure

    from .pictures import draw_partition, draw_scales

    # A figure that pyplot does not know of is not shown a second time below the cell.
    communities, scales = Figure((7.0, 4.6)), Figure((4.2, 2.9), layout="constrained")
    communities.set_layout_engine("none")  # whatever the user's settings ask for
    draw_partition(findings, communities.add_axes((0, 0, 1, 1)))
    draw_scales(findings, scales.add_subplot())
    return _as_image(communities, "The communities"), _as_image(scales, "The scales")


def _as_image(figure: Any, text: str) -> str:
    file, width = BytesIO(), figure.get_figwidth() * 92
    figure.savefig(file, format="png", dpi=170)
    source = f"data:image/png;base64,{b64encode(file.getvalue()).decode()}"
    return f'<img alt="{text}" src="{source}" style="width:{width:.0f}px;max-width:100%">'
