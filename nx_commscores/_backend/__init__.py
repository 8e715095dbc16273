"""NetworkX's side of the package: stand-ins for its functions, and ours under its dispatcher."""

from . import conversion, cuts, greedy, modularity_search, own, partitions, propagation
from .registry import FUNCTIONS

__all__ = [
    "FUNCTIONS",
    "conversion",
    "cuts",
    "greedy",
    "modularity_search",
    "own",
    "partitions",
    "propagation",
]
