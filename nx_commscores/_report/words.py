"""Put a report's findings into a few lines of plain words."""

from typing import Any

import numpy as np

from .._calls.phrases import join_words
from .._core.labels import count_labels
from .._core.runtime.threads import ThreadPool
from .._core.scale.assessment import CLEAR
from .._core.scale.stability import MIN_STABILITY
from .._core.sets.sides import find_sides
from .findings import Findings, Subject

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
            how = " by an edge of positive weight" if graph.n_edges else ""
            return [f"No communities among {nodes}.", f"No two nodes are linked{how}."]
        if findings.subject.tried.is_like_chance:
            reason = "Every division is about as good as one of a random graph, and no more stable."
            if _may_be_baskets(findings.subject):
                reason += (
                    " If these are baskets and products, or counts of what occurs together, pass "
                    "the products' correlations: "
                    "(pd.crosstab(basket, product) > 0).corr().fillna(0)."
                )
            return [f"No communities among {nodes}.", reason]
        tried, own = findings.subject.tried, findings.assessment.modularity
        best = tried.problem.score(tried.labels, ThreadPool())
        return [
            f"This partition of {nodes} misses the graph's communities.",
            f"Its modularity is {own:z.2f}, and find_communities reaches {best:.2f}.",
        ]
    communities = _count(count, "community", "communities")
    is_stable = findings.assessment.stability >= CLEAR
    how = "They come back" if is_stable else "They come back only in part"
    doubt = " But no other scale has them, so they may be mere cuts through one cloud of points."
    if isolated := int((findings.subject.network.links.degrees() == 0).sum()):
        nodes += f", of which {isolated:,} {'has' if isolated == 1 else 'have'} no edge"
        if isolated > np.count_nonzero(graph.network(None).links.degrees() == 0):
            nodes += " of positive weight"
    stability = f"stability {findings.assessment.stability:.2f} of 1"
    return [
        f"{findings.verdict.capitalize()}: {communities} among {nodes}.",
        f"{how} when noise is added to the graph ({stability})."
        + doubt * (is_stable and findings.verdict == "weak"),
    ]


def _may_be_baskets(subject: Subject) -> bool:
    """Return whether the graph has two sides, or weights that are counts."""
    weights = subject.network.links.weights * subject.network.unit
    are_counts = len(weights) > 0 and not (weights % 1).any()
    return are_counts or find_sides(subject.network.links) is not None


def list_doubts(findings: Findings) -> list[str]:
    """Return a sentence each on unstable communities, on unsure nodes and on the other scales."""
    sentences, is_group = [], findings.sizes > 1
    unstable = np.flatnonzero(is_group & (findings.assessment.stabilities < MIN_STABILITY))
    if len(unstable) == 1:
        sentences.append(f"Do not rely on the unstable community ({_name(findings, unstable[0])}).")
    elif len(unstable):
        some = f"{len(unstable):,} communities"
        sentences.append(f"Do not rely on the {some} with a stability below {MIN_STABILITY}.")
    is_linked = findings.subject.network.links.degrees() > 0
    if unsure := int((is_linked & (findings.confidence < _UNSURE)).sum()):
        nodes = findings.least_sure_nodes(min(unsure, _NAMED))
        examples = [_shorten(findings.subject.name_node(node)) for node in nodes]
        lead = ", above all" if unsure > _NAMED else ":"
        listed = join_words(examples, "and")
        sentences.append(f"{_count(unsure, 'node')} could belong elsewhere{lead} {listed}.")
    if rivals := _find_rivals(findings):
        counts = [f"{count_labels(findings.subject.scales[row].labels):,}" for row in rivals]
        calls = join_words([f"report.at({row})" for row in rivals], "or")
        sentences.append(f"{join_words(counts, 'or')} communities would fit too: see {calls}.")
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
        lines.append(f"  {size:{width},}  {stability:9.2f}  {_name(findings, label)}")
    if (rest := len(findings.sizes) - _LISTED) > 0:
        lines.append(f"  and {rest:,} more, in report.table")
    return lines


def _name(findings: Findings, label: int) -> str:
    """Return a community's name, after the caller's own label if that is a text."""
    own, name = findings.community_labels[label], findings.names[label]
    return _shorten(f"{own}: {name}" if isinstance(own, str) else name)


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def _shorten(name: Any) -> str:
    text = " ".join(str(name).split())
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
