"""Read the options of a picture: the nodes' places, sizes, shades and texts, and the names."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from .._convert.communities.arrays import read_nodes
from .._convert.graphs.networks import without_weights
from .._core.graph import Counts, Floats
from .._core.labels import NO_LABEL, group, isolate_nodes
from .._core.methods.inclusion import inclusion_by_node
from .._core.methods.permanence.max_perm import permanence_by_node
from .._core.runtime.threads import ThreadPool
from .._core.sets.cores import find_cores
from .discs import Points
from .scene import Scene
from .texts import shorten, wrap

_MAX_LABELS = 1000  # No more could fit, and each takes time to measure.
SHADES = {"permanence": -1.0, "inclusion": 0.0}  # with the lowest value of each


class Shade(NamedTuple):
    """Hold how dark each node is, from 0 to 1, and what the legend says of both ends."""

    strengths: Floats
    dark: str
    pale: str


class Names(NamedTuple):
    """Hold each community's text on its disc, which may be empty, and in the legend."""

    on_discs: list[str]
    in_legend: list[str]


def measure_shade(scene: Scene, measure: str) -> Shade:
    labels = np.full(len(scene.graph), NO_LABEL)
    labels[scene.nodes] = scene.labels
    labels = isolate_nodes(labels, labels == NO_LABEL)
    if measure == "permanence":
        values = permanence_by_node(without_weights(scene.network), labels, ThreadPool())
    else:
        values = inclusion_by_node(scene.network, labels, ThreadPool())
    values = values[scene.nodes]
    low, high = (values.min(), values.max()) if np.ptp(values) > 1e-9 else (SHADES[measure], 1)
    return Shade((values - low) / (high - low), f"{measure} {high:z.2f}", f"{measure} {low:z.2f}")


def darken_hubs(scene: Scene, strengths: Floats) -> Shade:
    """Make a node at least as dark as its lead in inside weight over its community's median.

    A hub has many edges that leave, and neighbours that do not know each other. So it scores low
    by every measure of belonging, although its community is built around it.
    """
    inside, sets = scene.inside_weights(), group(scene.labels)
    rising = inside[np.lexsort((inside, scene.labels))]
    firsts, lasts = sets.offsets[scene.labels], sets.offsets[scene.labels + 1] - 1
    medians, tops = rising[(firsts + lasts) // 2], rising[lasts]
    leads = (inside - medians) / np.where(tops > medians, tops - medians, 1)
    # The graph's own hubs are dark too, even where another member has more weight inside.
    degrees = scene.matrix.sum(axis=1)
    overall = (degrees - np.median(degrees)) / (degrees.max() - np.median(degrees) or 1)
    lifted = np.maximum(strengths, np.sqrt(np.clip(2 * np.maximum(leads, overall), 0, 1)))
    return Shade(lifted, "firm member or hub", "loose member")


def read_names(scene: Scene, names: Any) -> Names:
    """Read `names`: whether to name the discs, or a name by label or for each community in turn."""
    if isinstance(names, bool | np.bool_):
        by_label = _choose_names(scene) if names else {}
    elif isinstance(names, str) or not isinstance(names, Iterable):
        raise TypeError(f"names must be True, False, or a name for each community, not {names!r}.")
    else:
        by_label = dict(names.items() if hasattr(names, "items") else enumerate(names))
        if by_label.keys().isdisjoint(scene.names):
            raise ValueError(
                f"names has no community's label as a key, such as {scene.names[0]!r}."
            )
    texts = [str(by_label.get(label, "")) for label in scene.names]
    # A number stays in the legend, as it leads to the community's row in a table.
    in_legend = [
        f"{label}: {shorten(text)}"
        if isinstance(label, Integral) and text not in ("", str(label))
        else shorten(text or label)
        for label, text in zip(scene.names, texts, strict=True)
    ]
    return Names(list(map(wrap, texts)), in_legend)


def _choose_names(scene: Scene) -> dict[Any, Any]:
    """Return the caller's labels or, if those are mere numbers, each community's core node."""
    nodes = scene.graph.index.own_names()
    if isinstance(nodes[0], Integral) or not all(isinstance(one, Integral) for one in scene.names):
        return {label: label for label in scene.names}
    sets = group(scene.labels)
    cores = find_cores(sets, scene.inside_weights().take(sets.members), count=1)
    return {label: nodes[scene.nodes[at]] for label, (at,) in zip(scene.names, cores, strict=True)}


def read_pos(scene: Scene, pos: Any) -> Points:
    nodes = scene.graph.index.labels_at(scene.nodes)
    if isinstance(pos, Mapping):
        names = scene.graph.index.own_names()
        pos = [pos.get(v, pos.get(names[at])) for v, at in zip(nodes, scene.nodes, strict=True)]
    elif hasattr(pos, "loc"):
        pos = pos.reindex(nodes).to_numpy()
    else:
        pos = [pos[at] for at in scene.nodes.tolist()] if len(pos) == len(scene.graph) else [None]
    if any(point is None or len(point) != 2 for point in pos) or not np.isfinite(list(pos)).all():
        raise ValueError("pos must give every node an x and a y.")
    return np.array(list(pos), float) @ [1, 1j]


def read_sizes(scene: Scene, sizes: Any) -> Any:
    if hasattr(sizes, "items"):
        sizes = [sizes.get(node, np.nan) for node in scene.graph.index.own_names()]
    sizes = np.asarray(sizes, float)
    if sizes.shape not in ((), (len(scene.graph),)) or not (sizes >= 0).all():
        raise ValueError("node_size must be a number that is not negative, or one for each node.")
    return sizes[scene.nodes] if sizes.ndim else sizes


def read_labels(scene: Scene, labels: Any) -> tuple[Counts, list[str]]:
    """Return the places of the nodes that have a text, hubs first, and the texts."""
    index = scene.graph.index
    if labels is None or isinstance(labels, bool | np.bool_):
        texts = dict(enumerate(index.own_names())) if labels else {}
    elif hasattr(labels, "items") and getattr(labels, "dtype", None) != np.bool_:
        pairs = dict(labels.items())
        texts = dict(zip(index.require_all(list(pairs)).tolist(), pairs.values(), strict=True))
    else:
        names = index.own_names()
        chosen = np.flatnonzero(read_nodes(index, labels, "labels")).tolist()
        texts = {at: names[at] for at in chosen}
    places = np.flatnonzero(np.isin(scene.nodes, list(texts)))
    places = places[np.argsort(-scene.matrix.sum(axis=1)[places], kind="stable")][:_MAX_LABELS]
    return places, [shorten(texts[node]) for node in scene.nodes[places].tolist()]
