"""Find the columns of an edge list, in whatever letter case a file gave them."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from ..libraries import FOR_POINTS, is_pandas, is_polars
from ..values import plain_name


class EndColumns(NamedTuple):
    """EndColumns name the columns that hold an edge's ends."""

    source: Hashable = "source"
    target: Hashable = "target"


USUAL_ENDS = EndColumns()
_MANY = 12  # columns, which is as many as an error lists


class Columns(NamedTuple):
    """Columns name those that a call reads, as the frame spells them."""

    ends: EndColumns
    weight: Hashable | None

    @property
    def names(self) -> list[Hashable]:
        return [*self.ends] if self.weight is None else [*self.ends, self.weight]


def list_columns(frame: Any) -> list[Hashable]:
    """Return the names without computing a lazy frame."""
    return list(frame.collect_schema() if is_polars(frame) else frame.columns)


def describe_columns(frame: Any) -> str:
    columns = list_columns(frame)
    more = f" and {len(columns) - _MANY} more" if len(columns) > _MANY else ""
    return f"Its columns are {columns[:_MANY]}{more}."


def match_columns(columns: list[Hashable], name: Hashable) -> list[Hashable]:
    """Return the columns of exactly that name, or else those that have it in another case."""
    exact = [column for column in columns if column == name]
    return exact or [column for column in columns if plain_name(column) == plain_name(name)]


def find_columns(frame: Any, ends: EndColumns, weight: Hashable | None) -> Columns:
    """Return the columns to read. All must be there, except for the usual "weight"."""
    columns, wanted = list_columns(frame), list(ends)
    if weight is not None and (weight != "weight" or match_columns(columns, weight)):
        wanted.append(weight)
    found = [_find_column(frame, columns, name) for name in wanted]
    for name in found:
        if found.count(name) > 1:
            raise ValueError(f"source, target and weight must differ, but two are {name!r}.")
    return Columns(EndColumns(*found[:2]), found[2] if len(found) == 3 else None)


def _find_column(frame: Any, columns: list[Hashable], name: Hashable) -> Hashable:
    matches = match_columns(columns, name)
    if len(matches) > 1:
        raise ValueError(
            f"The frame has more than one column {name!r}: {matches}. Keep one, or name it exactly."
        )
    if not matches:
        advice = _advise_on_column(frame, columns, name)
        raise ValueError(f"The frame has no column {name!r}. {describe_columns(frame)} {advice}")
    return matches[0]


def _advise_on_column(frame: Any, columns: list[Hashable], name: Hashable) -> str:
    if is_pandas(frame) and name in frame.index.names:
        return "That is in its index, which reset_index() turns into columns."
    if any(isinstance(column, tuple) and name in column for column in columns):
        return "They have several levels. Give each a plain name."
    if len(columns) == 1:
        return "If it comes from a file, tell the reader its separator."
    advice = "Name them with nx_commscores.prepare(frame, source=..., target=..., weight=...)."
    if hasattr(type(frame), "__len__") and len(columns) - len(frame) in (0, 1):
        advice += (
            " As an adjacency matrix, pass a NumPy array, or a pandas frame with the same labels in"
            " its index as in its columns."
        )
    elif len(columns) > _MANY:
        advice += " For a matrix of rows against columns, pass its array with bipartite=True."
    return f"{advice} {FOR_POINTS}" if name == USUAL_ENDS.source else advice
