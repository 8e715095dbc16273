"""Stand in for NetworkX's functions, and offer ours under its dispatcher."""

# Importing a module registers its functions.
# ruff: noqa: F401
from . import (
    bisection,
    conversion,
    cuts,
    division,
    fluid,
    greedy,
    modularity_search,
    own,
    partitions,
    percolation,
    propagation,
)
from .registry import FUNCTIONS as FUNCTIONS
