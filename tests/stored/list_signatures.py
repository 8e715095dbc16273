"""Print the public signatures of the installed package, to be stored when it is released."""

from dataclasses import is_dataclass
from inspect import Signature, isfunction, signature

import nx_commscores.igraph
import nx_commscores.plot
import nx_commscores.sklearn
from nx_commscores.compat import community_louvain, leidenalg, scanpy


def without_annotations(function):
    parameters = signature(function).parameters.values()
    return Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])


def callables(name, item):
    """Users may make a record or an estimator. Of any other class, they only call the methods."""
    if hasattr(item, "fit"):
        yield name, item
    if isinstance(item, type) and not is_dataclass(item):
        for method, function in sorted(vars(item).items()):
            if isfunction(function) and not method.startswith("_"):
                yield f"{name}.{method}", function
    else:
        yield name, item


MODULES = nx_commscores, nx_commscores.igraph, nx_commscores.plot, nx_commscores.sklearn
for module in *MODULES, community_louvain, leidenalg, scanpy:
    for public in sorted(module.__all__):
        for name, function in callables(public, getattr(module, public)):
            print(f"{module.__name__}.{name}{without_annotations(function)}")
