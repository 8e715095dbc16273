"""Run code that was written for python-louvain, leidenalg or scanpy, by changing one import.

Each module here has the functions of the library that it is named after, with the same arguments
and results. The methods of `igraph.Graph` are in `nx_commscores.igraph`.

Examples
--------
>>> from nx_commscores.compat import community_louvain
>>> community_louvain.best_partition(nx.barbell_graph(3, 0), random_state=0)
{0: 0, 1: 0, 2: 0, 3: 1, 4: 1, 5: 1}
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__all__ = ["community_louvain", "leidenalg", "scanpy"]

if TYPE_CHECKING:
    from . import community_louvain, leidenalg, scanpy
else:

    def __getattr__(name: str) -> object:
        if name in __all__:  # leidenalg needs igraph, which is an extra
            return _import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
