"""Put a report's findings into a few lines of plain words."""

from math import floor, log10
from typing import Any

import numpy as np

from .._calls.phrases import join_words
from .._core.labels import count_labels
from .._core.scale.assessment import CLEAR
from .._core.scale.stability import MIN_STABILITY
from .._core.sets.profiles import Mark
from .._core.sets.sides import find_sides
from .findings import Findings
from .naming import describe_value
from .subject import Change, Subject

_LISTED = 8  # communities
_NAMED = 3  # nodes, or other scales
_MARKS = 2  # of a community
_LONGEST_NAME = 50
_UNSURE = 0.5  # Below this confidence, a node is as likely to belong elsewhere.
_NEARLY = 0.9  # Another scale is nearly as good from this share of modularity times stability.
_EVENTS = {
    "merge": "Merge: {own} took in {others}.",
    "split": "Split: {others} broke away from {own}.",
    "birth": "Birth: {own} is new.",
    "death": "Death: {own} is gone.",
}


def as_text(findings: Findings) -> str:
    lines = [*state_verdict(findings), *describe_input(findings.subject)]
    if findings.verdict != "none":
        lines += _list_communities(findings) + list_doubts(findings)
    return "\n".join(lines + list_changes(findings))


def describe_input(subject: Subject) -> list[str]:
    """Return sentences on how the graph was read."""
    graph, weight, notes = subject.given, subject.weight, []
    if weight is not None and (graph.has_unequal_weights or graph.multigraph):
        what = "matrix's values are" if graph.is_bare_matrix else f"attribute {graph.weight!r} is"
        negative = " A negative one counts as no edge." * graph.report.signed
        notes.append(f"The {what} used as edge weights.{negative}")
    else:
        may_repeat = weight is None and (graph.multigraph or graph.library in ("pandas", "polars"))
        repeats = ", and a repeated edge counts once" if may_repeat else ""
        notes.append(f"No weights are used{repeats}.")
    if graph.directed:
        notes.append("The direction of the edges is ignored.")
    return notes


def describe_mark(mark: Mark) -> str:
    """Return a phrase such as "80% house Stark, 6.0 times the rate overall"."""
    if mark.is_mean:
        # Both means get the decimals that show two digits of their difference.
        decimals = min(max(1 - floor(log10(abs(mark.share - mark.overall) or 1)), 0), 12)
        own, overall = (
            f"{mean:z{',' * (abs(mean) >= 10_000)}.{decimals}f}"
            for mean in (mark.share, mark.overall)
        )
        return f"mean {mark.attribute} {own}, against {overall} overall"
    times = f"{mark.lift:.1f}" if mark.lift < 10 else f"{mark.lift:,.0f}"
    return f"{mark.share:.0%} {shorten(describe_value(mark))}, {times} times the rate overall"


def list_changes(findings: Findings) -> list[str]:
    """Return a sentence on the nodes that an update has changed, and one on each event."""
    if (changes := findings.identities.changes) is None:
        return []
    came, left = changes.before.count(-1), changes.after.count(-1)
    moved = len(changes.nodes) - came - left
    lines = [
        f"Since the last report, {count_of(came, 'node')} came, {left:,} left and {moved:,} moved."
    ]
    names = changes.former_names | dict(zip(findings.ids, findings.names, strict=True))

    def describe(event: Change) -> str:
        own, *others = (
            f"{shorten(names[one])} (id {one})" for one in (event.community, *event.others)
        )
        more = [f"{len(others) - _NAMED:,} more"] * (len(others) > _NAMED)
        listed = join_words(others[:_NAMED] + more, "and") if others else ""
        return _EVENTS[event.kind].format(own=own, others=listed)

    for kind in _EVENTS:
        events = [event for event in changes.events if event.kind == kind]
        lines += map(describe, events[:_NAMED])
        if len(events) > _NAMED:
            lines.append(f"And {count_of(len(events) - _NAMED, f'more {kind}')}.")
    return lines if changes.events else [*lines, "All communities have lasted."]


def state_verdict(findings: Findings) -> list[str]:
    """Return the verdict, and then the reason for it."""
    graph, count = findings.subject.graph, len(findings.sizes)
    nodes = count_of(len(graph), "node")
    if findings.verdict == "none":
        if not findings.subject.network.links.n_arcs:
            how = " by an edge of positive weight" if graph.n_edges else ""
            return [f"No communities among {nodes}.", f"No two nodes are linked{how}."]
        if findings.subject.evidence.is_like_chance:
            reason = "Every division is about as good as one of a random graph, and no more stable."
            if _may_be_baskets(findings.subject):
                reason += (
                    " If these are baskets and products, or counts of what occurs together, pass "
                    "the products' correlations: "
                    "(pd.crosstab(basket, product) > 0).corr().fillna(0)."
                )
            return [f"No communities among {nodes}.", reason]
        own, best = findings.assessment.modularity, findings.subject.evidence.default_modularity
        return [
            f"This partition of {nodes} misses the graph's communities.",
            f"Its modularity is {own:z.2f}, and find_communities reaches {best:.2f}.",
        ]
    communities = count_of(count, "community", "communities")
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
    """Return a sentence each on idle attributes, unstable communities, unsure nodes and scales."""
    sentences, is_group = [], findings.sizes > 1
    marking = {mark.attribute for marks in findings.marks.values() for mark in marks}
    if idle := [shorten(repr(name)) for name in findings.subject.attributes if name not in marking]:
        idle = idle if len(idle) <= _LISTED else [*idle[:_NAMED], f"{len(idle) - _NAMED} others"]
        sentences.append(f"No community stands out in {join_words(idle, 'or')}.")
    unstable = np.flatnonzero(is_group & (findings.assessment.stabilities < MIN_STABILITY))
    if len(unstable) == 1:
        sentences.append(
            f"Do not rely on the unstable community ({name_community(findings, unstable[0])})."
        )
    elif len(unstable):
        some = f"{len(unstable):,} communities"
        sentences.append(f"Do not rely on the {some} with a stability below {MIN_STABILITY}.")
    is_linked = findings.subject.network.links.degrees() > 0
    if unsure := int((is_linked & (findings.confidence < _UNSURE)).sum()):
        nodes = findings.least_sure_nodes(min(unsure, _NAMED))
        examples = [shorten(findings.subject.name_node(node)) for node in nodes]
        lead = ", above all" if unsure > _NAMED else ":"
        listed = join_words(examples, "and")
        sentences.append(f"{count_of(unsure, 'node')} could belong elsewhere{lead} {listed}.")
    if rivals := _find_rivals(findings):
        counts = [
            f"{count_labels(findings.subject.evidence.scales[row].labels):,}" for row in rivals
        ]
        calls = join_words([f"report.at({row})" for row in rivals], "or")
        sentences.append(f"{join_words(counts, 'or')} communities would fit too: see {calls}.")
    return sentences


def _find_rivals(findings: Findings) -> list[int]:
    """Return the rows of the best other scales, if they are stable and nearly as good."""
    own, scales = findings.assessment, findings.subject.evidence.scales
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
        lines.append(f"  {size:{width},}  {stability:9.2f}  {name_community(findings, label)}")
        marks = findings.marks.get(label, [])[:_MARKS]
        lines += [f"  {'':{width + 13}}  {describe_mark(mark)}" for mark in marks]
    if (rest := len(findings.sizes) - _LISTED) > 0:
        lines.append(f"  and {rest:,} more, in report.table")
    return lines


def name_community(findings: Findings, label: int) -> str:
    """Return a community's name, after the caller's own label if that is a text."""
    own, name = findings.ids[label], findings.names[label]
    return shorten(f"{own}: {name}" if isinstance(own, str) else name)


def count_of(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def shorten(name: Any) -> str:
    text = " ".join(str(name).split())
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
