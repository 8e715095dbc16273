"""Put a report's findings into pandas frames."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._api.tables import node_columns
from .._convert.answers import as_pandas_index, index_of_nodes
from .._convert.libraries import import_extra
from .._core.runtime.garbage_collector import collector_paused
from .findings import Findings
from .subject import Changes


def tabulate_nodes(findings: Findings) -> Any:
    subject, ids = findings.subject, _index(findings)
    graph, restore = subject.graph, subject.order.restore
    labels, runners_up = restore(findings.labels), restore(findings.runners_up)
    or_none = as_pandas_index([*findings.ids, -1], "runner_up")
    columns = {
        "community": ids.take(labels),
        **node_columns(graph.network(subject.weight), subject.weight, labels),
        "confidence": restore(findings.confidence),
        "runner_up": or_none.take(np.minimum(runners_up, len(ids))),
    }
    return _frame(columns, index_of_nodes(graph.index))


def tabulate_communities(findings: Findings) -> Any:
    with collector_paused():  # A collection among so many new lists would hold up Ctrl-C.
        cores = np.fromiter(map(list, findings.core_nodes), object, len(findings.sizes))
    columns: dict[Hashable, Any] = {
        "name": as_pandas_index(findings.names, "name"),
        "size": findings.sizes,
        "stability": findings.assessment.stabilities,
        "conductance": findings.conductance,
        "core_nodes": cores,
    }
    for side, counts in findings.side_counts.items():
        columns[side if isinstance(side, str) and side not in columns else f"side_{side}"] = counts
    return _frame(columns, _index(findings))


def tabulate_scales(findings: Findings) -> Any:
    return _frame(findings.scale_rows).rename_axis("row")


def tabulate_marks(findings: Findings) -> Any:
    marks = [mark for own in findings.marks.values() for mark in own]
    columns = {"community": _index(findings).take([mark.community for mark in marks])}
    for name in "attribute", "value", "share", "overall", "lift":
        kind = object if name in ("attribute", "value") else float
        columns[name] = np.fromiter((getattr(mark, name) for mark in marks), kind, len(marks))
    return _frame(columns)


def tabulate_links(findings: Findings) -> Any:
    (sources, targets, weights, lifts), ids = findings.links, _index(findings)
    ends = {"source": ids.take(sources), "target": ids.take(targets)}
    return _frame(ends | {"weight": weights, "lift": lifts})


def tabulate_changes(findings: Findings) -> Any:
    nodes, before, after, *_ = findings.identities.changes or Changes([], [], [], [], {})
    index = as_pandas_index(nodes, "node")
    if findings.subject.graph.sides is not None and all(isinstance(one, tuple) for one in nodes):
        make = import_extra("pandas", "pandas").MultiIndex.from_tuples
        index = make(list(map(tuple, nodes)), names=["side", "node"])  # type: ignore[arg-type]
    sides = {"before": before, "after": after}
    empty = _index(findings)[:0]
    return _frame(
        {name: as_pandas_index(ids, name) if ids else empty for name, ids in sides.items()}, index
    )


def _index(findings: Findings) -> Any:
    return as_pandas_index(findings.ids, "community")


def _frame(data: Any, index: Any = None) -> Any:
    return import_extra("pandas", "pandas").DataFrame(data, index)
