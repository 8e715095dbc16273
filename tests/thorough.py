"""Leave the further cases of a costly test to `pytest -m thorough`."""

import pytest


def thorough(*values):
    """One case of a parametrised test."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def each_seed(count, quick=1):
    """Run a test on so many seeds, of which the first are among the quick tests."""
    return pytest.mark.parametrize("seed", [*range(quick), *map(thorough, range(quick, count))])
