"""Define `community_report` and the report that it returns."""

import os
from collections.abc import Hashable
from concurrent.futures import Executor
from functools import cached_property
from operator import index
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._calls.detector_options import DetectorOptions
from .._compat.igraph_results import as_labelled_clustering
from .._convert.answers import as_node_values, as_partition
from .._convert.change.previous import as_label_array, invent_labels
from .._convert.graphs.weight_names import OWN_WEIGHTS
from .._convert.libraries import import_extra
from .._core.labels import count_labels
from .._core.scale.assessment import Verdict
from . import tables
from .explanation import explain_node
from .export import as_networkx
from .findings import Findings
from .making import make_subject
from .notebook import as_html
from .storage import from_state, to_state
from .subject import Identities, Subject
from .updating import update_subject
from .words import as_text

if TYPE_CHECKING:
    import networkx
    import pandas
    from matplotlib.axes import Axes


class CommunityReport:
    """A CommunityReport tells how far to trust a partition. `community_report` makes one.

    Print it for a few lines in plain words. A notebook also shows its tables and pictures. The
    tables need pandas, and the pictures matplotlib. It can be pickled, and later releases open it.

    Examples
    --------
    >>> report = cs.community_report(nx.ring_of_cliques(30, 5), seed=1)
    >>> report.verdict, len(report.table), len(report.nodes)
    ('clear', 30, 150)
    """

    __module__ = "nx_commscores"

    def __init__(self, _findings: Findings) -> None:
        if not isinstance(_findings, Findings):
            raise TypeError("Make a CommunityReport with nx_commscores.community_report(G).")
        self._subject, self._findings = _findings.subject, _findings

    @cached_property
    def communities(self) -> Any:
        """Return the partition, in a detector's form for this graph and the order of `table`.

        After `update`, a form that labels the nodes has the communities' ids as its labels.
        """
        graph, weight, findings = self._subject.graph, self._subject.weight, self._findings
        labels = self._subject.order.restore(findings.labels)
        if not self._is_updated or graph.library == "networkx":
            return as_partition(graph, labels, weight, keep_order=True)
        ids = as_label_array(list(findings.ids)).take(labels)
        if graph.library == "igraph":
            return as_labelled_clustering(graph, weight, ids.tolist())
        return as_node_values(graph, ids, "community")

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
        """Return the columns of `node_table`, with each node's `confidence` and `runner_up`.

        The confidence, from 0 to 1, is the share of the noisy runs in which the node stays with
        most of its community, times the share of its ranked edge weight that lies inside. A node
        that is alone has 0.

        The runner-up is the community that the node would join next: the one to which it has the
        most weight beyond chance. It is -1 if the node has no edge to another community.
        """
        return tables.tabulate_nodes(self._findings)

    @cached_property
    def table(self) -> "pandas.DataFrame":
        """Return a row for each community, under the ids that `nodes` shows.

        `name` tells what sets the community apart in its attributes, or else lists two members
        that have the most weight inside, beyond chance. `size` counts the members, and with two
        sides there is a count for each. `stability` is the mean Jaccard index with the best match
        in each noisy run, and 0 for a lone node. `conductance` is the share of the members' edge
        weight that leaves. `core_nodes` are the five members with the most weight inside.
        """
        return tables.tabulate_communities(self._findings)

    @cached_property
    def profile(self) -> "pandas.DataFrame":
        """Return a row for each attribute value that marks a community, its strongest first.

        `share` is the share of the community's members that have the `value` of the `attribute`,
        `overall` is that of all nodes, and `lift` is their ratio. Both leave out missing values.
        For a numeric attribute they are means, and the value is "high" or "low".

        What chance would give is left out. If no attribute is related to the communities, at most
        one report in a hundred has any row.
        """
        return tables.tabulate_marks(self._findings)

    @cached_property
    def links(self) -> "pandas.DataFrame":
        """Return a row for each pair of linked communities, the heaviest first.

        `weight` is that of all edges between `source` and `target`. `lift` is its ratio to what
        chance would give communities with so many edges.
        """
        return tables.tabulate_links(self._findings)

    @cached_property
    def changes(self) -> "pandas.DataFrame":
        """Return a row for each node that came, left or moved in the last `update`.

        `before` and `after` are the ids of its communities, or -1 where the graph lacks the node.
        Any other report has no rows.
        """
        return tables.tabulate_changes(self._findings)

    @cached_property
    def scales(self) -> "pandas.DataFrame":
        """Return a row for each distinct partition that was tried, from few communities to many.

        The columns are `n_communities`, `modularity`, `stability`, and `chosen`, which marks the
        row of this report. `at` gives the report on another.
        """
        return tables.tabulate_scales(self._findings)

    def at(self, row: int) -> "CommunityReport":
        """Return the report on a row of `scales`, without a new search.

        Another row ignores any demands, and so do its updates. After `update`, its communities get
        ids that no earlier one had.
        """
        scales, first = self._subject.evidence.scales, self._subject.identities
        if isinstance(row, bool) or not hasattr(row, "__index__"):
            raise TypeError(f"row must be the number of a row of report.scales, not {row!r}.")
        if not -len(scales) <= index(row) < len(scales):
            raise IndexError(f"report.scales has the rows 0 to {len(scales) - 1}, but not {row}.")
        if (scale := scales[index(row)]) is self._subject.evidence.first:
            return CommunityReport(Findings(self._subject, scale, first))
        count, used = count_labels(scale.labels), [*first.ids, *first.retired] * self._is_updated
        identities = Identities(invent_labels(used, count) if used else range(count), {}, {}, used)
        return CommunityReport(Findings(self._subject, scale, identities))

    def explain(self, node: Any) -> str:
        """Return a few lines on why a node is in its community.

        They show where its edges go, beside what chance would give, and name the neighbours that
        hold it and those that pull it to its runner-up. They also name any demand that binds it.
        """
        subject = self._subject
        return explain_node(self._findings, subject.order.places[subject.graph.index.require(node)])

    def update(self, G: Any, *, attributes: Any = None) -> "CommunityReport":
        """Return the report on a changed graph, in which communities keep ids, names and colours.

        Nodes move only where that clearly pays, as in `update_communities`, and a community whose
        members and edges are the same stays as it is. No id is ever used
        twice along a chain of updates. The new report has `changes`, and its text tells of births,
        deaths, merges and splits. The weights, the seed and any demands stay as they were.

        Without `attributes`, the graph's own attributes are read again. Those from a frame or a
        mapping are kept for the nodes that remain, so pass them again to cover new nodes.
        """
        return report_on(update_subject(self._findings, G, attributes))

    def to_networkx(self) -> "networkx.Graph[Any]":
        """Return the graph with its communities, ready for `nx.write_gexf` or `nx.write_graphml`.

        Each node has `community`, the community's `name`, its own `confidence`, and any of the
        report's attributes. It also has a colour (`color`, and `r`, `g` and `b`), a place (`x` and
        `y`) and a `size`, which Gephi reads from both formats. GEXF gets those from `viz`. A copy
        of the graph holds `viz` as a plain dict, which only `write_gexf` takes.
        """
        return as_networkx(self._findings)

    def to_html(self, path: "str | os.PathLike[str] | None" = None) -> str | None:
        """Write one page with the verdict, the tables and a map, or return its text.

        The page needs no network. On the map, one can zoom, hover for a name, search for a node
        and click a community for its profile. A large graph shows its communities and their leading
        nodes. This needs Bokeh, which the extra `html` installs.
        """
        import_extra("bokeh", "html")
        from .page import as_page

        text = as_page(self._findings)
        if path is None:
            return text
        Path(path).write_text(text, encoding="utf-8", errors="xmlcharrefreplace")
        return None

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the communities with their names, on the given or the current Axes, and return it.

        Up to 3,000 nodes are drawn singly, and paler if their confidence is low. A larger graph
        gets a disc for each community. `nx_commscores.plot` has more options.
        """
        import_extra("matplotlib", "plot")
        from .pictures import draw_partition

        return draw_partition(self._findings, ax)

    def __repr__(self) -> str:
        return as_text(self._findings)

    def _repr_html_(self) -> str:
        return as_html(self._findings)

    def __getstate__(self) -> dict[str, Any]:
        return to_state(self._findings)

    def __setstate__(self, state: dict[str, Any]) -> None:
        CommunityReport.__init__(self, from_state(state))

    @property
    def _used_ids(self) -> list[Any]:
        """Return the ids that nothing which starts from this report may give a new community."""
        identities = self._findings.identities
        return [*identities.ids, *identities.retired] if identities.retired else []

    @property
    def _is_updated(self) -> bool:
        return self._subject.identities.changes is not None

    @property
    def _communities_by_id(self) -> Any:
        """Return what other functions take from a report. A list of sets would lose the ids."""
        if not (self._is_updated and self._subject.graph.library == "networkx"):
            return self.communities
        ids, labels = self._findings.ids, self._subject.order.restore(self._findings.labels)
        return {node: ids[label] for node, label in zip(self._subject.graph, labels, strict=True)}


def report_on(subject: Subject) -> CommunityReport:
    return CommunityReport(Findings(subject, subject.evidence.first, subject.identities))


def community_report(
    G: Any,
    communities: Any = None,
    *,
    weight: Hashable | None = OWN_WEIGHTS,
    attributes: Any = None,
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
    attributes : names, frame or mapping, optional
        What is known of the nodes: the names of a NetworkX or igraph graph's node attributes, or a
        frame or a mapping by node. Values may be categories, numbers, truth values or lists of
        tags, and may be missing. They give the report's `profile` and the communities' names.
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
    return report_on(make_subject(G, communities, weight, attributes, options))
