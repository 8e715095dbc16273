"""NetworkX's tests that pin its random stream, for runs of its test suite on this backend."""

from typing import Any

# Each names the test in tests/test_backend_replacements.py that checks the same property.
EXPECTED_FAILURES: dict[str, tuple[str, str]] = {}


def mark_expected_failures(items: list[Any]) -> None:
    import pytest

    for item in items:
        name = f"{item.path.name}::{getattr(item, 'originalname', item.name)}"
        if name in EXPECTED_FAILURES:
            item.add_marker(pytest.mark.xfail(reason=EXPECTED_FAILURES[name][0]))
