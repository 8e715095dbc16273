"""Put a report's findings into a few lines of plain words."""

from typing import Any

import numpy as np

from .._core.labels import count_labels
from .._core.scale.candidates import MIN_STABILITY
from .findings import Findings

_LISTED = 8  # communities
_NAMED = 3  # nodes, or other scales
_LONGEST_NAME = 50
_UNSURE = 0.5  # Below this confidence, a node is as likely to belong elsewhere.
_NEARLY = 0.9  # Another scale is nearly as good from this share of modularity times stability.


def as_text(findings: Findings) -> str:
    lines = [*state_verdict(findings), *findings.subject.notes]
    if findings.verdict != "none":
        lines += _list_communities(findings) + list_doubts(findings)
    return "\n".join(lines)


def state_verdict(findings: Findings) -> list[str]:
    """Return the verdict, and then the reason for it."""
    graph, count = findings.subject.graph, len(findings.sizes)
    nodes = _count(len(graph), "node")
    if findings.verdict == "none":
        if not findings.subject.network.links.n_arcs:
            return [f"No communities among {nodes}.", "No two nodes are linked."]
        if findings.subject.survey.is_like_chance:
            reason = "Every division is about as good as one of a random graph, and no more stable."
            return [f"No communities among {nodes}.", reason]
        found = count_labels(findings.subject.survey.labels)
        return [
            f"This partition of {nodes} is no better than chance.",
            f"The graph does have communities: find_communities gives {found:,}.",
        ]
    communities = _count(count, "community", "communities")
    how = "They come back" if findings.verdict == "clear" else "They come back only in part"
    stability = f"stability {findings.assessment.stability:.2f} of 1"
    return [
        f"{findings.verdict.capitalize()}: {communities} among {nodes}.",
        f"{how} when noise is added to the graph ({stability}).",
    ]


def list_doubts(findings: Findings) -> list[str]:
    """Return a sentence each on unstable communities, on unsure nodes and on the other scales."""
    sentences, is_group = [], findings.sizes > 1
    if unstable := int((is_group & (findings.assessment.stabilities < MIN_STABILITY)).sum()):
        some = "community" if unstable == 1 else f"{unstable:,} communities"
        sentences.append(f"Do not rely on the {some} with a stability below {MIN_STABILITY}.")
    is_linked = findings.subject.network.links.degrees() > 0
    if unsure := int((is_linked & (findings.confidence < _UNSURE)).sum()):
        nodes = findings.subject.graph.index.own_names()
        examples = [_shorten(nodes[at]) for at in findings.least_sure_nodes(min(unsure, _NAMED))]
        sentences.append(
            f"{_count(unsure, 'node')} could belong elsewhere, above all {_join(examples, 'and')}."
        )
    if rivals := _find_rivals(findings):
        counts = [f"{count_labels(findings.subject.scales[row].labels):,}" for row in rivals]
        calls = _join([f"report.at({row})" for row in rivals], "or")
        sentences.append(f"{_join(counts, 'or')} communities would fit too: see {calls}.")
    return sentences


def _find_rivals(findings: Findings) -> list[int]:
    """Return the rows of the best other scales, if they are stable and nearly as good."""
    own, scales = findings.assessment, findings.subject.scales
    scores = np.array([other.modularity * other.stability for other in scales])
    by_count: dict[int, int] = {}
    for row in np.argsort(-scores, kind="stable").tolist():
        is_good = scores[row] >= _NEARLY * own.modularity * own.stability
        if is_good and scales[row].stability >= MIN_STABILITY:
            by_count.setdefault(count_labels(scales[row].labels), row)
    by_count.pop(len(findings.sizes), None)
    return sorted(list(by_count.values())[: _NAMED - 1])


def _list_communities(findings: Findings) -> list[str]:
    lines, width = [], max(len(f"{findings.sizes.max():,}"), len("size"))
    lines.append(f"  {'size':>{width}}  stability  name")
    for label in findings.largest(_LISTED):
        size, stability = findings.sizes[label], findings.assessment.stabilities[label]
        lines.append(f"  {size:{width},}  {stability:9.2f}  {_shorten(findings.names[label])}")
    if (rest := len(findings.sizes) - _LISTED) > 0:
        lines.append(f"  and {rest:,} more, in report.table")
    return lines


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def _join(words: list[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _shorten(name: Any) -> str:
    text = " ".join(str(name).split())
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
