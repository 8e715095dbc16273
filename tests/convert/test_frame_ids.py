"""Ids and columns of unusual types: the answer has the ids as they were given."""

import pickle
import threading
import unicodedata
import warnings
from datetime import date, datetime

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import nx_commscores as cs

from ..support import two_triangles
from .test_frames import CLEAN, NAMED, each_library, each_reader, expected, nodes_of, seen

SOURCES, TARGETS = map(list, zip(*two_triangles().edges, strict=True))


def triangles_of(ids):
    """Two linked triangles on a Series of six ids."""
    if isinstance(ids, pl.Series):
        return pl.DataFrame({"source": ids.gather(SOURCES), "target": ids.gather(TARGETS)})
    ends = (ids.take(places).set_axis(range(len(places))) for places in (SOURCES, TARGETS))
    return pd.concat(ends, axis=1, keys=["source", "target"])


@each_reader
@pytest.mark.parametrize("header", ["Source,Target,Weight", "SOURCE, target ,WEIGHT"])
def test_headers_in_any_letter_case(read, header):
    assert seen(read(CLEAN.to_csv(index=False, header=header.split(",")))) == expected(CLEAN)


@each_library
def test_two_columns_that_fit(make):
    columns = CLEAN.rename(columns=str.title).to_dict("list")
    for name in "Source", "Weight":
        with pytest.raises(ValueError, match=f"more than one column.*'{name}', '{name.upper()}'"):
            cs.prepare(make(columns | {name.upper(): columns["Target"]}))
    exact = CLEAN.to_dict("list") | {"Source": columns["Target"]}
    assert seen(make(exact)) == expected(CLEAN)


@pytest.mark.parametrize("value", [np.arange(3), CLEAN, threading.Lock()], ids=type)
def test_anything_in_attrs(value):
    for clean in CLEAN, NAMED, CLEAN.astype(object):
        frame = clean.copy()
        frame.attrs["notes"] = value
        assert seen(frame) == expected(clean)
        assert frame.attrs["notes"] is value
    matrix = nx.to_pandas_adjacency(two_triangles()).astype(object)
    matrix.attrs["notes"] = value
    assert cs.leiden_communities(matrix, seed=0).tolist() == [0, 0, 0, 1, 1, 1]


@each_library
def test_text_that_spells_one_number_in_two_ways(make):
    frame = make({"source": ["3.0", "3", None], "target": ["3", "3.00", None]})
    assert list(cs.prepare(frame)) == ["3.0", "3", "3.00"]


@each_library
@pytest.mark.parametrize(
    "pair",
    [
        ("Ann", "ann"),
        ("é", unicodedata.normalize("NFD", "é")),
        ("Straße", "STRASSE"),
        ("\ufeffann", "ann"),
        ("ann\0", "ann"),
        ("\x1b[32mann\x1b[0m", "ann"),
        ("Acme Inc.", "Acme Inc"),
        ("a b", "a\xa0b"),
        ("a\0B", "a\0b"),
    ],
    ids=ascii,
)
def test_ids_that_look_alike_are_two_nodes_with_one_warning(make, pair):
    frame = make({"source": [pair[0], "Bo"], "target": [pair[1], "BO"]})
    with pytest.warns(UserWarning, match="2 of the ids resemble") as caught:
        assert len(cs.leiden_communities(frame)) == 4
    assert len(caught) == 1
    assert f"{pair[0]!r} and {pair[1]!r}" in str(caught[0].message)


@each_reader
def test_a_header_that_comes_again_gives_a_warning(read):
    with pytest.warns(UserWarning, match="repeats its header"):
        cs.prepare(read("source,target\n1,2\nsource,target\n2,3\n"))


@each_reader
@pytest.mark.parametrize("row", ["-,-", "about 3,5"])
def test_a_word_among_numbers_gives_a_warning(read, row):
    with pytest.warns(UserWarning, match=f"All ids are numbers, but for '{row.split(',')[0]}'"):
        cs.prepare(read(CLEAN[["source", "target"]].to_csv(index=False) + row))


def test_lines_that_polars_took_for_one_header():
    text = CLEAN.to_csv(index=False, lineterminator="\r").encode()
    with pytest.raises(ValueError, match=r"no rows.*eol_char"):
        cs.prepare(pl.read_csv(text))
    assert seen(pl.read_csv(text, eol_char="\r")) == expected(CLEAN)


def test_ids_that_only_share_letters_give_no_warning():
    assert len(nodes_of(source=["Ann", "e", "中"], target=["Anne", "é", "Bo"])) == 6


@pytest.mark.parametrize("kind", [object, "string[python]", "string[pyarrow]"])
def test_ids_that_differ_after_a_nul(kind):
    ids = pd.Series(["a\0x", "a\0y"], dtype=kind)
    assert nodes_of(source=ids, target=ids[::-1].array) == ["a\0x", "a\0y"]
    assert nodes_of(source=ids, target=[1, 2]) == ["a\0x", 1, "a\0y", 2]


SIX = pl.Series(range(6))
CLOCK_CHANGE = (SIX * 1_800_000 + 1_729_987_200_000).cast(pl.Datetime("ms", "Europe/Paris"))
POLARS_IDS = [
    (SIX + 10**18).cast(pl.Datetime("ns")),
    (SIX * 1_001 - 3_000).cast(pl.Datetime("ns", "Asia/Tokyo")),
    (SIX * 1_001).cast(pl.Datetime("us")),
    CLOCK_CHANGE,
    CLOCK_CHANGE.dt.cast_time_unit("ns"),
    (SIX * 500 - 1_000).cast(pl.Duration("ns")),
    SIX.cast(pl.Duration("ms")),
    (SIX * 500 + 10**13).cast(pl.Time),
    SIX.cast(pl.Date),
    pl.Series([2**100 + i for i in range(6)], dtype=pl.Int128),
    (SIX / 4).cast(pl.Decimal(5, 2)),
    (SIX / 10).cast(pl.Float32),
    SIX.cast(pl.String).cast(pl.Binary),
]


@pytest.mark.parametrize("ids", POLARS_IDS, ids=lambda ids: str(ids.dtype))
def test_polars_ids_come_back_as_given(ids):
    frame = triangles_of(ids)
    for graph in frame, pickle.loads(pickle.dumps(cs.prepare(frame))):
        found = cs.leiden_communities(graph, seed=0)
        assert found["node"].equals(ids, check_dtypes=True)
        assert found["community"].to_list() == [0, 0, 0, 1, 1, 1]
        for given in found, found.reverse().lazy():
            assert cs.modularity(graph, given) == pytest.approx(5 / 14)
        assert len(set(cs.node_table(graph, found).index)) == 6


PANDAS_IDS = [
    *(ids.to_pandas() for ids in POLARS_IDS[:7]),
    pd.Series([2**60 + 1, 2**60, 0.5, 1, 2, 3], dtype=object),
    pd.Series([1, date(2020, 1, 1), datetime(2020, 1, 1), "a", 2.5, (1, 2)], dtype=object),
    pd.Series([10**400, 1, 2, 3, 4, 0.5], dtype=object),
    pd.Series(["\ud800", "\udc00", "a", "b\0", "c", "d"], dtype=object),
    pd.Series(["\ud800", "\udc00", "a", "b", "c", "d"], dtype=object),
    pd.Series(range(6), dtype="Sparse[int]"),
    pd.Series(np.arange(6) / 2, dtype="Sparse[float]"),
    pd.Series(list("abcdef"), dtype="Sparse[object]"),
    pd.Series(pd.period_range("2020", periods=6, freq="M")),
    pd.Series(pd.interval_range(0, 6)),
]


@pytest.mark.parametrize("ids", PANDAS_IDS, ids=lambda ids: str(ids.dtype))
def test_pandas_ids_come_back_as_given(ids):
    frame = triangles_of(ids)
    found = cs.leiden_communities(frame, seed=0)
    assert (found.index.tolist(), found.tolist()) == (ids.tolist(), [0, 0, 0, 1, 1, 1])
    assert cs.node_table(frame, found).index.tolist() == ids.tolist()
    assert cs.hierarchy_table(frame, [found]).node.tolist() == ids.tolist()


@pytest.mark.parametrize("kind", ["string_view", "large_string", "binary_view"])
def test_arrow_columns(kind):
    if not hasattr(pa, kind):
        pytest.skip("this Arrow has no views")
    columns = {name: list(map(str, NAMED[name])) for name in NAMED}
    table = pa.table(
        {name: pa.array(cells, getattr(pa, kind)()) for name, cells in columns.items()}
    )
    frame = pd.DataFrame({name: pd.arrays.ArrowExtensionArray(table[name]) for name in columns})
    if kind == "binary_view":
        assert next(iter(cs.prepare(frame, weight=None))) == b"n5"
    else:
        assert seen(frame) == expected(NAMED)


def test_polars_columns_of_two_types():
    def nodes(source, target):
        return cs.leiden_communities(pl.DataFrame({"source": source, "target": target}))["node"]

    assert nodes([1], [0.5]).to_list() == [1, 0.5]
    moments = POLARS_IDS[0]
    coarse = moments[:1].dt.cast_time_unit("us")
    assert nodes(coarse, moments[1:2]).equals(moments[:2], check_dtypes=True)
    for source, target in [([1], [date(2020, 1, 1)]), ([2**60 + 1], [0.5]), ([b"a"], ["b"])]:
        with pytest.raises(ValueError, match="Cast both to one type"):
            nodes(source, target)


def test_pandas_columns_of_two_types():
    for source, target in [(1, pd.Timestamp("2020")), (2**60 + 1, 0.5)]:
        found = cs.leiden_communities(pd.DataFrame({"source": [source], "target": [target]}))
        assert found.index.tolist() == [source, target]


@pytest.mark.parametrize("kind", ["timestamp[s][pyarrow]", "duration[ms][pyarrow]", "M8[s]"])
def test_pandas_times_keep_their_type_and_so_join(kind):
    frame = triangles_of(pd.Series(np.arange(6) + 4 * 10**10).astype(kind))
    found = cs.leiden_communities(frame, seed=0)
    for answer in found, cs.node_table(frame, found):
        assert frame.join(answer, on="source").community.tolist() == [0, 0, 0, 0, 1, 1, 1]


def test_times_of_day_that_python_cannot_tell_apart():
    ids = pd.Series(pd.arrays.ArrowExtensionArray(pa.array(range(6), pa.time64("ns"))))
    with pytest.raises(TypeError, match="no nanoseconds"):
        cs.prepare(triangles_of(ids))


def test_one_id_in_two_precisions_gives_a_warning():
    days, tenths = pd.date_range("2020", periods=2), np.array([0.1, 0.2])
    for source, target in (days.date, days[::-1]), (tenths.astype(np.float32), tenths[::-1]):
        with pytest.warns(UserWarning, match="differ only in their type"):
            assert len(nodes_of(source=source, target=target)) == 4


def test_wide_and_sparse_weights():
    frame = pl.DataFrame({"source": [0, 1], "target": [1, 2]})
    for weights in [3, 1], [3 * 2**100, 2**100]:
        wide = frame.with_columns(weight=pl.Series(weights, dtype=pl.Int128))
        assert list(seen(wide)[1][1].values()) == [{"weight": value} for value in weights]
    assert seen(CLEAN.astype({"weight": "Sparse[float]"})) == expected(CLEAN)


def test_a_lazy_frame_computes_only_the_columns_that_are_read():
    failing = pl.lit("x").add(pl.col("source").cast(pl.String)).cast(pl.Int64)
    lazy = pl.from_pandas(CLEAN).lazy().with_columns(failing.alias("other"))
    with warnings.catch_warnings(action="error"):
        assert seen(lazy) == expected(CLEAN)
        assert len(cs.find_communities(lazy.with_columns(weight=failing), weight=None)) == 6
        with pytest.raises(ValueError, match="no column 'from'"):
            cs.prepare(lazy, source="from")


RING = nx.ring_of_cliques(24, 4)


@pytest.mark.parametrize(
    "graph",
    [
        RING,
        igraph.Graph.from_networkx(RING),
        nx.to_scipy_sparse_array(RING),
        nx.to_pandas_edgelist(RING),
        pl.from_pandas(nx.to_pandas_edgelist(RING)),
    ],
    ids=type,
)
def test_a_list_of_levels_is_not_read_as_communities(graph):
    levels = cs.community_hierarchy(graph, max_size=2, seed=0)
    for function in cs.community_table, cs.node_table, cs.community_scores, cs.modularity:
        for given in levels, levels[-1:]:
            with pytest.raises(TypeError, match="hierarchy_table"):
                function(graph, given)
    with pytest.raises(TypeError, match="hierarchy_table"):
        cs.matched_f1(levels, levels[0])


def test_a_series_by_name_beside_a_matrix():
    matrix = nx.to_numpy_array(two_triangles())
    truth = pd.Series([0, 0, 0, 1, 1, 1], list("abcdef"))
    assert cs.compare_partitions(matrix, truth.to_numpy(), truth)["ari"] == 1
    for index in range(10, 16), list("aabcde"):
        with pytest.raises(nx.NetworkXException, match=r"not in the graph.*\.to_numpy\(\)"):
            cs.compare_partitions(matrix, truth.to_numpy(), truth.set_axis(index))
