"""Provide the object that NetworkX dispatches to. It loads the package only when needed."""

import sys
from collections.abc import Callable
from typing import Any

from . import OWN_PREFIX, STAND_INS, policy
from .expected_failures import mark_expected_failures

_NAMES = {*STAND_INS, "convert_from_nx", "convert_to_nx"}


class _Backend:
    can_run = staticmethod(policy.can_run)
    should_run = staticmethod(policy.should_run)
    on_start_tests = staticmethod(mark_expected_failures)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _NAMES and not name.startswith(OWN_PREFIX):
            raise AttributeError(f"The commscores backend has no {name!r}.")
        if "nx_commscores" in sys.modules:
            return policy.load(name)
        # NetworkX looks the function up before it asks `should_run`, which may yet decline.
        return lambda *args, **kwargs: policy.load(name)(*args, **kwargs)


backend = _Backend()
