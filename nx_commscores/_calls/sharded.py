"""Run the pipeline for a graph on a Dask cluster. Only then is `_shards` imported."""

from collections.abc import Hashable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from .._convert.frames.columns import USUAL_ENDS, EndColumns
from .._convert.graphs.reading import check_weight_name
from .._convert.libraries import import_extra, is_dask_frame, needs_whole_graph
from .._convert.prepared.graph import PreparedGraph
from .._convert.rules import Negative, Rules
from .._core.method import Method
from .._core.scale.default import Default
from .detector_options import DetectorOptions
from .options import check_choice, draw_seed

if TYPE_CHECKING:
    from .._shards.distributed_graph import DistributedGraph


def prepare(
    G: Any, weight: Hashable | None, ends: EndColumns, directed: bool
) -> PreparedGraph[Any]:
    if directed:
        raise needs_whole_graph("directed=True")
    distributed = _distribute(G, weight, ends)
    if not is_dask_frame(G):
        distributed.check_weight(weight)
        return G
    from .._shards.prepared import PreparedShards

    return PreparedShards(distributed)


def detect(
    G: Any, weight: Hashable | None, rules: Rules, method: Method, options: DetectorOptions
) -> Any:
    _check_method(method, rules)
    for option in fields(options):
        value = getattr(options, option.name)
        is_default = value is option.default or (type(value) is int and value == option.default)
        if not is_default and option.name not in ("seed", "progress"):
            raise needs_whole_graph(f"The option {option.name}")
    seed, distributed = draw_seed(options.seed), _distribute(G, weight)
    if method.runs_own_tasks:  # Searches side by side would multiply what the workers hold.
        options = replace(options, n_jobs=1)
    with options.make_pool(distributed.graph.n_arcs) as pool:
        if not method.runs_own_tasks:
            pool.progress.expect(1, "run")
        return distributed.detect(weight, rules, method, seed, pool)


def evaluate(
    G: Any, weight: Hashable | None, rules: Rules, method: Method, communities: Any
) -> float:
    _check_method(method, rules)
    if isinstance(method, Default):  # Its score is not that of its problem.
        raise needs_whole_graph()
    return _distribute(G, weight).evaluate(weight, rules, method, communities)


def _check_method(method: Method, rules: Rules) -> None:
    if rules.negative is Negative.KEPT:
        raise needs_whole_graph("metric='signed'")
    if not method.runs_in_shards:
        raise needs_whole_graph()
    check_choice("method", method.variant, method.variants)
    if method.variant != "auto":
        raise needs_whole_graph(f"method={method.variant!r}")


def _distribute(
    G: Any, weight: Hashable | None, ends: EndColumns = USUAL_ENDS
) -> "DistributedGraph":
    check_weight_name(weight)
    if not is_dask_frame(G):
        return G._distributed
    import_extra("distributed", "dask")
    from .._shards.distributed_graph import DistributedGraph

    return DistributedGraph(G, ends, weight)
