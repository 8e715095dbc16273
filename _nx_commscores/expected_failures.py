"""Mark the tests that pin NetworkX's random stream, when its suite runs on this backend."""

from typing import Any

_KARATE = "expects the partition of karate that NetworkX's shuffle gives for one seed"

# tests/backend/test_replacements.py checks the property behind each, under the same name.
EXPECTED_FAILURES = {
    "test_louvain.py::test_karate_club_partition": _KARATE,
    "test_louvain.py::test_undirected_selfloops": _KARATE,
    "test_louvain.py::test_none_weight_param": _KARATE,
    "test_louvain.py::test_multigraph": "expects one partition of two graphs whose optima differ",
    "test_louvain.py::test_petersen": "expects one seed's choice among six equal partitions",
    "test_leiden.py::test_expected_stable_across_code_changes_cpm": _KARATE,
    "test_leiden.py::test_weights_matter": "compares the numbers of levels for one seed",
    "test_leiden.py::test_cpm_node_weights_on_G": "expects one seed's two levels, both the same",
}


def mark_expected_failures(items: list[Any]) -> None:
    import pytest

    for item in items:
        name = f"{item.path.name}::{getattr(item, 'originalname', item.name)}"
        if name in EXPECTED_FAILURES:
            item.add_marker(pytest.mark.xfail(reason=EXPECTED_FAILURES[name]))
