"""Say in a few lines why a node is in its community."""

import numpy as np

from .._calls.phrases import join_words
from .._core.labels import NO_LABEL
from .._core.sets.ties import chance_shares
from .findings import Findings
from .making import lasting_names
from .words import count_of, name_community, shorten

_LISTED = 3  # communities, or neighbours


class Lines(str):
    """A text that a prompt or a notebook shows as it is, with its line breaks."""

    def __repr__(self) -> str:
        return str(self)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def explain_node(findings: Findings, node: int) -> Lines:
    network, labels = findings.subject.network, findings.labels
    own, runner_up = int(labels[node]), int(findings.runners_up[node])
    _, arcs = network.links.leaving(np.array([node]))
    neighbours, weights = network.links.indices[arcs], network.links.weights_at(arcs)
    is_weighted = network.links.weights.size > 0

    def title(label: int) -> str:
        return f"{name_community(findings, label)} (id {findings.ids[label]})"

    def list_neighbours(label: int) -> str:
        members = np.flatnonzero(labels.take(neighbours) == label)
        # Among equal edges, a neighbour that is sure of its own place holds the most.
        members = members[
            np.lexsort((-findings.confidence[neighbours[members]], -weights[members]))
        ]
        words = [
            shorten(findings.subject.name_node(neighbours[at]))
            + f" ({weights[at] * network.unit:.4g})" * is_weighted
            for at in members[:_LISTED]
        ]
        return _join_first(words, len(members))

    name = shorten(findings.subject.name_node(node))
    lines = [f"{name} is in {title(own)}, with a confidence of {findings.confidence[node]:.2f}."]
    lines += _list_demands(findings, node)
    if not len(arcs):
        return Lines("\n".join([*lines, f"It has no edge{' of positive weight' * is_weighted}."]))
    lead = "Their weight goes to" if is_weighted else "They lead to"
    if len(arcs) == 1:
        lead = "That leads to"
    chance = chance_shares(network.links, labels)
    shares = np.bincount(labels.take(neighbours), weights, len(chance)) / weights.sum()
    heaviest = np.argsort(-shares, kind="stable")[: min(_LISTED, np.count_nonzero(shares))].tolist()
    shown = list(dict.fromkeys([own, own if runner_up == NO_LABEL else runner_up, *heaviest]))
    lines += [f"It has {count_of(len(arcs), 'edge')}. {lead}:", "  share  by chance  community"]
    lines += [f"  {shares[label]:5.0%}  {chance[label]:9.0%}  {title(label)}" for label in shown]
    if rest := np.count_nonzero(shares) - np.count_nonzero(shares[shown]):
        lines.append(f"  {1 - shares[shown].sum():5.0%}  {'':9}  {count_of(int(rest), 'other')}")
    lines.append(
        f"It is held by {list_neighbours(own)}." if shares[own] else "No edge holds it there."
    )
    if runner_up == NO_LABEL:
        lines.append("It has no edge to another community.")
    else:
        lines.append(f"Its runner-up is {title(runner_up)}, through {list_neighbours(runner_up)}.")
    return Lines("\n".join(lines))


def _list_demands(findings: Findings, node: int) -> list[str]:
    request, subject, lines = findings.request, findings.subject, []
    name = lasting_names(subject.given)[subject.order.nodes[node]]
    if any(name in group for group in request.fixed):
        lines.append("It is fixed.")
    for words, groups in ("together with", request.together), ("apart from", request.apart):
        bound = (other for group in groups if name in group for other in group if other != name)
        if others := list(dict.fromkeys(bound)):
            listed = _join_first(list(map(shorten, others[:_LISTED])), len(others))
            lines.append(f"It must stay {words} {listed}.")
    return lines


def _join_first(words: list[str], count: int) -> str:
    return join_words(words + [f"{count - _LISTED:,} more"] * (count > _LISTED), "and")
