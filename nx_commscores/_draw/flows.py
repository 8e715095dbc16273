"""Draw tracked communities as bands along the time, with ribbons for the nodes that change band.

A node keeps the colour of its home, the community in which it spends the most steps. So a group
can still be followed while it is part of another.
"""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection

from .._convert.change.tracked import Tracked
from .._core.change.events import Memberships
from .._core.graph import Counts, Floats
from .colours import GREY, fade, make_palette
from .texts import AS_TYPED, Texts, shorten
from .time_labels import format_times

_MAX_LANES = 30  # All smaller communities share one grey lane.
_GAP = 0.3  # between lanes, as a share of their mean height
_BAR = 0.15  # half the width of a step's bar, in steps
_STAYER_STRENGTH, _MOVER_OPACITY = 0.85, 0.7
_MAX_TICKS = 24
_FONT_SIZE = 10
_BEFORE_OR_ON = ("right", "center"), ("left", "center")
_CURVE = np.linspace(0, 1, 12)


class _Lanes(NamedTuple):
    """Hold the lanes in their order from the top."""

    names: list[str]
    sizes: Counts  # by lane and step
    tops: Floats  # by lane and step
    colours: Floats


def draw_bands(ax: Any, tracked: Tracked) -> None:
    """Draw the bars, the ribbons between them, the names and the axis of time."""
    table, lanes = _make_lanes(tracked)
    homes = _find_homes(table, lanes.sizes)
    following = table.next_rows()
    goes_on = np.flatnonzero(following >= 0)
    after, before = np.full((2, len(homes)), -1)
    after[goes_on] = table.communities[following[goes_on]]
    before[following[goes_on]] = table.communities[goes_on]
    right, left = (_stack_nodes(table, lanes, homes, others) for others in (after, before))

    rows, heights = _bundle(np.arange(len(homes)), right, table.steps, table.communities, homes)
    tops, steps = right[rows], table.steps[rows]
    bars = _outline(steps - _BAR, steps + _BAR, tops, tops, heights, _CURVE[[0, -1]])
    _fill(ax, bars, lanes.colours[homes[rows]], zorder=2)

    arrivals = left[following]
    rows, heights = _bundle(goes_on, right, table.steps, table.communities, homes, after)
    steps, stays = table.steps[rows], after[rows] == table.communities[rows]
    tucked = 0.7 * _BAR  # Ribbons start under the bars, so that no seam shows.
    ribbons = _outline(
        steps + tucked, steps + 1 - tucked, right[rows], arrivals[rows], heights, _CURVE
    )
    colours = lanes.colours[homes[rows]]
    _fill(
        ax, ribbons[stays], fade(colours[stays], np.full(stays.sum(), _STAYER_STRENGTH)), zorder=1
    )
    _fill(ax, ribbons[~stays], colours[~stays], zorder=1.5, alpha=_MOVER_OPACITY)

    _write_names(ax, lanes)
    _draw_time_axis(ax, tracked.times)


def _make_lanes(tracked: Tracked) -> tuple[Memberships, _Lanes]:
    """Return the table with a lane in place of each community, and the lanes."""
    table, labels = tracked.memberships, tracked.labels.tolist()
    totals = np.bincount(table.communities)
    largest = np.argsort(-totals, kind="stable")[:_MAX_LANES]
    names = [shorten(labels[at], drops_ending=False) for at in largest.tolist()]
    colours = make_palette(None, names, totals[largest], _MAX_LANES).colours
    ranks = np.full(len(totals), len(largest))
    ranks[largest] = np.arange(len(largest))
    order = _order_lanes(table._replace(communities=ranks[table.communities]), len(largest))
    if n_others := len(totals) - len(largest):
        names.append(f"{n_others:,} other{'s' * (n_others > 1)}")
        colours, order = np.vstack([colours, GREY]), np.append(order, len(largest))
    table = table._replace(communities=np.argsort(order)[ranks[table.communities]])
    sizes = np.zeros((len(order), len(tracked.times)), np.int64)
    np.add.at(sizes, (table.communities, table.steps), 1)
    return table, _Lanes([names[at] for at in order], sizes, _place_lanes(sizes), colours[order])


def _order_lanes(table: Memberships, n_lanes: int) -> Counts:
    """Return an order in which the lanes that exchange the most nodes are neighbours."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    if n_lanes < 3:
        return np.arange(n_lanes)
    following, flows = table.next_rows(), np.zeros((n_lanes + 1, n_lanes + 1))
    goes_on = following >= 0
    np.add.at(flows, (table.communities[goes_on], table.communities[following[goes_on]]), 1)
    distances = 1 / (1 + (flows + flows.T)[np.triu_indices(n_lanes, 1)])
    return leaves_list(linkage(distances, "single", optimal_ordering=True)).astype(np.int64)


def _place_lanes(sizes: Counts) -> Floats:
    """Return the lanes' tops. Each is level, and lies as high as those before it leave room."""
    gap = _GAP * sizes.sum() / np.count_nonzero(sizes)
    floor, tops = np.zeros(sizes.shape[1]), np.empty(sizes.shape)
    for lane, heights in enumerate(sizes):
        present = np.flatnonzero(heights)
        life = slice(max(present[0] - 1, 0), present[-1] + 2)
        tops[lane] = (floor + heights / 2)[life].max() - heights / 2
        floor[life] = (tops[lane] + heights)[life] + gap
    return tops


def _find_homes(table: Memberships, sizes: Counts) -> Counts:
    """Return for each row the lane in which its node spends the most steps.

    Steps in an unusually large community count less, so that its parts keep their colours.
    """
    base, company = len(sizes), sizes[table.communities, table.steps]
    votes = np.maximum(company, np.median(company)) ** -2.0
    keys, places = np.unique(table.nodes * base + table.communities, return_inverse=True)
    nodes, lanes = np.divmod(keys[np.argsort(-np.bincount(places, votes), kind="stable")], base)
    known, first = np.unique(nodes, return_index=True)
    return lanes[first][np.searchsorted(known, table.nodes)]


def _stack_nodes(table: Memberships, lanes: _Lanes, homes: Counts, others: Counts) -> Floats:
    """Return each row's height on one side of its bar: by home, and then by the other end."""
    order = np.lexsort((table.nodes, others, homes, table.steps, table.communities))
    starts = np.cumsum(lanes.sizes).reshape(lanes.sizes.shape) - lanes.sizes
    return (lanes.tops - starts)[table.communities, table.steps] + np.argsort(order)


def _bundle(rows: Counts, heights: Floats, *columns: Counts) -> tuple[Counts, Counts]:
    """Group the rows that are equal in all the columns. Return each group's top row and size."""
    rows = rows[np.lexsort([column[rows] for column in (heights, *columns)])]
    is_first = np.any([np.diff(column[rows], prepend=-2) != 0 for column in columns], axis=0)
    firsts = np.flatnonzero(is_first)
    return rows[firsts], np.diff(firsts, append=len(rows))


def _outline(
    starts: Any, stops: Any, first_tops: Floats, last_tops: Floats, heights: Counts, shares: Floats
) -> Floats:
    """Return polygons that bend smoothly from one height to another."""
    x = starts[:, None] + (stops - starts)[:, None] * shares
    y = first_tops[:, None] + (last_tops - first_tops)[:, None] * shares**2 * (3 - 2 * shares)
    return np.dstack([np.hstack([x, x[:, ::-1]]), np.hstack([y, y[:, ::-1] + heights[:, None]])])


def _fill(ax: Any, polygons: Floats, colours: Floats, **style: Any) -> None:
    ax.add_collection(PolyCollection(list(polygons), facecolors=colours, linewidths=0, **style))


def _write_names(ax: Any, lanes: _Lanes) -> None:
    """Write each name before its band starts, and set limits that leave room for that."""
    n_steps, bottom = lanes.sizes.shape[1], (lanes.tops + lanes.sizes).max()
    room = min((_measure(lanes.names) + _FONT_SIZE) / _width_of(ax), 1 / 3)
    ax.set_xlim(-_BAR - (n_steps - 0.5 + _BAR) * room / (1 - room), n_steps - 0.5)
    ax.set_ylim(1.03 * bottom, -0.03 * bottom)
    starts = (lanes.sizes > 0).argmax(axis=1) - _BAR - 0.005 * n_steps
    points = starts + 1j * (lanes.tops + lanes.sizes / 2)[:, 0]
    by_size, texts = np.argsort(-lanes.sizes.sum(axis=1), kind="stable"), Texts(ax)
    names = [lanes.names[lane] for lane in by_size]
    texts.add(points[by_size], names, _BEFORE_OR_ON, _FONT_SIZE, weight="bold")
    texts.remove_crowded()


def _draw_time_axis(ax: Any, times: Any) -> None:
    texts = format_times(times)
    n_ticks = np.clip(0.85 * _width_of(ax) // _measure(texts), 2, _MAX_TICKS)
    shown = range(0, len(texts), int(np.ceil(len(texts) / n_ticks)))
    ax.set_xticks(shown, [texts[step] for step in shown], **AS_TYPED)
    # Below ticks of two lines, the usual margin has no room for a label.
    ax.set(yticks=[], xlabel="" if "\n" in texts[0] else "time")
    ax.spines[["left", "right", "top"]].set_visible(False)


def _width_of(ax: Any) -> float:
    return float(ax.bbox.width * 72 / ax.figure.dpi)


def _measure(texts: list[str]) -> float:
    """Return about how many points the widest of the texts needs, with a gap."""
    longest = max(len(line) for text in texts for line in text.split("\n"))
    return _FONT_SIZE * (0.7 * longest + 1)
