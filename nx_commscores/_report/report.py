"""Define `community_report` and the report that it returns."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor
from functools import cached_property, partial
from operator import index
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from .._api.tables import node_columns
from .._calls.detector_arguments import read_call
from .._calls.detector_options import DetectorOptions
from .._calls.options import make_thread_pool
from .._calls.pipeline import run_call
from .._convert.answers import as_pandas_index, as_partition, index_of_nodes
from .._convert.communities.arrays import read_named_partition
from .._convert.graphs.reading import convert
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import OWN_WEIGHTS
from .._convert.libraries import import_extra
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES
from .._core.labels import count_labels, renumber
from .._core.runtime.garbage_collector import collector_paused
from .._core.scale.assessment import Assessment, Verdict, assess, decide_verdict
from .._core.scale.default import Default
from .._core.scale.scales import list_scales
from .findings import Findings, Subject
from .notebook import as_html
from .words import as_text

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


class CommunityReport:
    """A CommunityReport tells how far to trust a partition. `community_report` makes one.

    Print it for a few lines in plain words. A notebook also shows its tables and pictures. The
    tables need pandas, and the pictures matplotlib.

    Examples
    --------
    >>> report = cs.community_report(nx.ring_of_cliques(30, 5), seed=1)
    >>> report.verdict, len(report.table), len(report.nodes)
    ('clear', 30, 150)
    """

    __module__ = "nx_commscores"

    def __init__(self, _subject: Subject, _assessment: Assessment) -> None:
        if not isinstance(_subject, Subject):
            raise TypeError("Make a CommunityReport with nx_commscores.community_report(G).")
        with _subject.thread_pool() as pool:
            verdict = decide_verdict(_subject.tried, _assessment, pool)
        self._subject, self._findings = _subject, Findings(_subject, _assessment, verdict)

    @cached_property
    def communities(self) -> Any:
        """Return the partition, in a detector's form for this graph and the order of `table`."""
        labels = self._subject.order.restore(self._findings.assessment.labels)
        return as_partition(self._subject.graph, labels, self._subject.weight, keep_order=True)

    @property
    def verdict(self) -> Verdict:
        """Return "clear", "weak" or "none".

        The verdict is "none" if the graph or the partition is no better than chance. Otherwise it
        is "clear" if the stability is at least 0.75, and "weak" if not.

        A graph of nearest neighbours can be cut that stably even if it has no groups. So where
        degrees are very even, "clear" also needs a still higher stability, or a second scale that
        agrees.
        """
        return self._findings.verdict

    @property
    def stability(self) -> float:
        """Return how well the communities come back when noise is added, from 0 to 1.

        The value is the mean of the communities' stabilities, each weighted by its members' edges.
        """
        return self._findings.assessment.stability

    @cached_property
    def nodes(self) -> "pandas.DataFrame":
        """Return the columns of `node_table`, and each node's `confidence` from 0 to 1.

        The confidence is the share of the noisy runs in which the node stays with most of its
        community, times the share of its ranked edge weight that lies inside. A node that is alone
        has 0.
        """
        pandas, subject = import_extra("pandas", "pandas"), self._subject
        graph, restore = subject.graph, subject.order.restore
        labels = restore(self._findings.assessment.labels)
        columns = {
            "community": self._index().take(labels),
            **node_columns(graph.network(subject.weight), subject.weight, labels),
            "confidence": restore(self._findings.confidence),
        }
        return pandas.DataFrame(columns, index_of_nodes(graph.index))

    @cached_property
    def table(self) -> "pandas.DataFrame":
        """Return a row for each community, under the labels that `nodes` shows.

        `name` is made of the first two `core_nodes`, which are the five members with the most
        weight inside. `size` counts the members. `stability` is the mean Jaccard index with the
        best match in each noisy run, and 0 for a lone node. `conductance` is the share of the
        members' edge weight that leaves.
        """
        pandas, findings = import_extra("pandas", "pandas"), self._findings
        with collector_paused():  # A collection among so many new lists would hold up Ctrl-C.
            cores = np.fromiter(map(list, findings.core_nodes), object, len(findings.sizes))
        columns = {
            "name": as_pandas_index(findings.names, "name"),
            "size": findings.sizes,
            "stability": findings.assessment.stabilities,
            "conductance": findings.conductance,
            "core_nodes": cores,
        }
        return pandas.DataFrame(columns, self._index())

    @cached_property
    def scales(self) -> "pandas.DataFrame":
        """Return a row for each distinct partition that was tried, from few communities to many.

        The columns are `n_communities`, `modularity`, `stability`, and `chosen`, which marks the
        row of this report. `at` gives the report on another.
        """
        pandas, scales = import_extra("pandas", "pandas"), self._subject.scales
        columns = {
            "n_communities": [count_labels(scale.labels) for scale in scales],
            "modularity": [scale.modularity for scale in scales],
            "stability": [scale.stability for scale in scales],
            "chosen": [scale is self._findings.assessment for scale in scales],
        }
        return pandas.DataFrame(columns).rename_axis("row")

    def at(self, row: int) -> "CommunityReport":
        """Return the report on a row of `scales`, without a new search."""
        scales = self._subject.scales
        if isinstance(row, bool) or not hasattr(row, "__index__"):
            raise TypeError(f"row must be the number of a row of report.scales, not {row!r}.")
        if not -len(scales) <= index(row) < len(scales):
            raise IndexError(f"report.scales has the rows 0 to {len(scales) - 1}, but not {row}.")
        return CommunityReport(self._subject, scales[index(row)])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the communities with their names, on the given or the current Axes, and return it.

        Up to 3,000 nodes are drawn singly, and paler if their confidence is low. A larger graph
        gets a disc for each community. `nx_commscores.plot` has more options.
        """
        from .pictures import draw_partition

        return draw_partition(self._findings, ax)

    def __repr__(self) -> str:
        return as_text(self._findings)

    def _repr_html_(self) -> str:
        return as_html(self._findings)

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "A report cannot be pickled. Store its communities, nodes, table and scales, or make "
            "it again from the same seed."
        )

    def _index(self) -> Any:
        return as_pandas_index(self._findings.community_labels, "community")


def community_report(
    G: Any,
    communities: Any = None,
    *,
    weight: Hashable | None = OWN_WEIGHTS,
    n_communities: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    together: Any = None,
    apart: Any = None,
    seed: Any = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> CommunityReport:
    """Find communities, or take yours, and tell how far to trust them.

    The report searches copies of the graph with noisy weights, at many scales, as
    `find_communities` does. It then takes the scale that is most like the partition. A community is
    stable if the searches at that scale find it too.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, and a negative weight as no edge.
    communities : communities, optional
        A partition of the nodes, from any detector. By default it is that of `find_communities` for
        the same weights, seed and other keywords.
    weight : hashable or None
        The edge attribute that holds weights. By default the report uses those that the graph has,
        under "weight" or a name such as "count", and says so. None ignores them.
    n_communities, min_size, max_size, initial, fixed, together, apart
        They steer the communities as for `find_communities`, and cannot go with `communities`. The
        other rows of the report's `scales` ignore them.
    seed, n_jobs, executor, progress
        As for `find_communities`.

    Returns
    -------
    CommunityReport
        Print it for a summary in plain words. It also holds the `verdict`, the `communities`, and
        tables by community, by node and by scale.

    See Also
    --------
    find_communities : If you need only the partition. Unlike the report, it ignores most graphs'
        weights unless you name them.
    community_table : For plain scores of each community, without any search.

    Examples
    --------
    >>> report = cs.community_report(nx.ring_of_cliques(30, 5), seed=1)
    >>> report.verdict, len(report.communities), round(report.stability, 2)
    ('clear', 30, 1.0)
    >>> cs.community_report(nx.gnm_random_graph(300, 2000, seed=1), seed=1).verdict
    'none'

    References
    ----------
    Hennig, "Cluster-wise assessment of cluster stability", Computational Statistics and Data
    Analysis, 2007.
    """
    options = DetectorOptions.from_arguments(locals())
    if communities is not None and (demands := options.list_demands()):
        raise ValueError(
            f"The report judges the communities that you gave, so {' and '.join(demands)} would "
            "do nothing. Leave out communities, or pass them as initial."
        )
    rules = RULES["community_report"]
    G, weight = resolve_weight(G, weight, rules, keep=True)
    given = convert(G, weight)
    weight = weight if given.report.found else None
    graph, order, detection = call = read_call(given, weight, rules, Default(), options)
    names: Sequence[Any] | None = None
    if communities is not None:
        own, names = read_named_partition(graph.index, communities)
    labels, method = run_call(call, options)
    assert isinstance(method, Default)
    assert method.survey is not None
    tried = list_scales(method.survey)
    sizes_first = partial(renumber, largest_first=True)
    labels = sizes_first(labels) if communities is None else order.sort(own)
    is_default = np.array_equal(sizes_first(labels), sizes_first(tried.labels))
    with make_thread_pool(detection.network.links.n_arcs, n_jobs) as pool:
        first = assess(tried, labels, tried.chosen if is_default else None, pool)
    notes = _describe_input(given, weight)
    subject = Subject(graph, order, detection.network, weight, notes, tried, first, names, n_jobs)
    return CommunityReport(subject, first)


def _describe_input(graph: InputGraph, weight: Hashable | None) -> list[str]:
    notes = []
    if weight is not None and (graph.has_unequal_weights or graph.multigraph):
        what = "matrix's values are" if graph.is_bare_matrix else f"attribute {graph.weight!r} is"
        negative = " A negative one counts as no edge." * graph.report.signed
        notes.append(f"The {what} used as edge weights.{negative}")
    else:
        may_repeat = weight is None and (graph.multigraph or graph.library in ("pandas", "polars"))
        repeats = ", and a repeated edge counts once" if may_repeat else ""
        notes.append(f"No weights are used{repeats}.")
    if graph.directed:
        notes.append("The direction of the edges is ignored.")
    return notes
