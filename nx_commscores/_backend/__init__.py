"""NetworkX's side of the package: stand-ins for its functions, and ours under its dispatcher."""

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
from .registry import FUNCTIONS

__all__ = [
    "FUNCTIONS",
    "bisection",
    "conversion",
    "cuts",
    "division",
    "fluid",
    "greedy",
    "modularity_search",
    "own",
    "partitions",
    "percolation",
    "propagation",
]
