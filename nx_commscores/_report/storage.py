"""Pickle a report as plain values and arrays, under a format version.

The state holds what the noisy runs have shown at each scale, and not the runs. So a later release
gives the same figures, whatever has become of the search.
"""

from typing import Any

import numpy as np

from .._convert.prepared.graph import PreparedGraph, unwrap
from .._convert.prepared.node_order import NodeOrder
from .._core.labels import places_in
from .._core.scale.assessment import Assessment
from .._core.sets.profiles import Tags
from .evidence import Stored
from .findings import Findings
from .subject import Change, Changes, Halves, Identities, Request, Subject, read_in_order

FORMAT_VERSION = 1


def to_state(findings: Findings) -> dict[str, Any]:
    subject, evidence = findings.subject, findings.subject.evidence
    first = Findings(subject, evidence.first, subject.identities)
    first = findings if findings.assessment is evidence.first else first
    return {
        "version": FORMAT_VERSION,
        "graph": PreparedGraph(subject.given),  # which has a format of its own
        "weight": subject.weight,
        "order": subject.order.nodes,
        "halves": subject.halves and subject.halves._asdict(),
        "attributes": {
            name: values._asdict() if isinstance(values, Tags) else values
            for name, values in subject.attributes.items()
        },
        "request": subject.request._asdict(),
        "is_like_chance": bool(evidence.is_like_chance),
        "default_modularity": float(evidence.default_modularity),
        "scales": [
            {
                "labels": scale.labels,
                "stabilities": scale.stabilities,
                "stability": float(scale.stability),
                "modularity": float(scale.modularity),
                "verdict": evidence.verdict(scale),
                "confidence": evidence.confidence(scale),
            }
            for scale in evidence.scales
        ],
        "first_row": first.row,
        "row": findings.row,
        "identities": {one.row: _store_identities(one) for one in (first, findings)},
    }


def from_state(state: dict[str, Any]) -> Findings:
    if state["version"] > FORMAT_VERSION:
        raise ValueError(
            f"This report was stored in format {state['version']}, and this release reads up to "
            f"format {FORMAT_VERSION}. Upgrade nx-commscores."
        )
    rows = state["scales"]
    scales = [
        Assessment(_own(row["labels"]), at, row["stabilities"], row["stability"], row["modularity"])
        for at, row in enumerate(rows)
    ]
    evidence = Stored(
        scales[state["first_row"]],
        state["is_like_chance"],
        state["default_modularity"],
        scales,
        [row["verdict"] for row in rows],
        [row["confidence"] for row in rows],
    )
    given, order = (
        unwrap(state["graph"]),
        NodeOrder(_own(state["order"]), places_in(state["order"])),
    )
    identities = {row: _open_identities(stored) for row, stored in state["identities"].items()}
    subject = Subject(
        given,
        state["weight"],
        order,
        *read_in_order(given, state["weight"], order),
        halves=state["halves"] and Halves(**state["halves"]),
        attributes={
            name: Tags(**values) if isinstance(values, dict) else values
            for name, values in state["attributes"].items()
        },
        request=Request(**state["request"]),
        evidence=evidence,
        identities=identities[state["first_row"]],
    )
    return Findings(subject, scales[state["row"]], identities[state["row"]])


def _own(array: Any) -> Any:
    """Return an array that can be written to. A read-only one would need other compiled code."""
    return np.require(array, requirements="W")


def _store_identities(findings: Findings) -> dict[str, Any]:
    changes = findings.identities.changes
    return {
        "ids": findings.ids,
        "names": findings.names,
        "colours": findings.colours,
        "retired": findings.identities.retired,
        "changes": changes and changes._asdict() | {"events": list(map(tuple, changes.events))},
    }


def _open_identities(stored: dict[str, Any]) -> Identities:
    ids, changes = stored["ids"], stored["changes"]
    names, colours = (dict(zip(ids, stored[key], strict=True)) for key in ("names", "colours"))
    if changes is not None:
        changes = Changes(**changes | {"events": [Change(*event) for event in changes["events"]]})
    return Identities(ids, names, colours, stored["retired"], changes)
