"""Edge lists, as pandas and Polars really deliver them."""

import io
import pickle
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import nx_commscores as cs
from nx_commscores._backend.conversion import convert_to_nx

from ..support import OBJECTIVES, backend, unordered

EDGES = [(5, 3, 2.0), (3, 9, 1.5), (9, 5, 1.0), (9, 12, 0.5), (12, 7, 3.0), (7, 1, 1.0), (1, 12, 2)]
CLEAN = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
CSV = CLEAN.to_csv(index=False)
NAMED = CLEAN.assign(source="n" + CLEAN.source.astype(str), target="n" + CLEAN.target.astype(str))

READERS = {
    "pandas": lambda text: pd.read_csv(io.StringIO(text)),
    "nullable": lambda text: pd.read_csv(io.StringIO(text), dtype_backend="numpy_nullable"),
    "arrow": lambda text: pd.read_csv(io.StringIO(text), dtype_backend="pyarrow"),
    "polars": lambda text: pl.read_csv(io.StringIO(text)),
    "lazy": lambda text: pl.scan_csv(io.StringIO(text)),
}
each_reader = pytest.mark.parametrize("read", READERS.values(), ids=READERS)
each_library = pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])


def seen(frame, **options):
    """The nodes in order with their types, and the edges."""
    return contents(convert_to_nx(cs.prepare(frame, **options)))


def contents(G):
    return [(type(v), v) for v in G], nx.to_dict_of_dicts(G)


def expected(frame):
    return contents(nx.from_pandas_edgelist(frame, edge_attr="weight"))


def nodes_of(**columns):
    return list(cs.prepare(pd.DataFrame(columns)))


@each_reader
@pytest.mark.parametrize("clean", [CLEAN, NAMED], ids=["numbers", "names"])
@pytest.mark.parametrize("gap", ["", ",,\n", '"","",""\n', "\n"])
def test_files_with_empty_rows(read, clean, gap):
    head, *rows = clean.to_csv(index=False).splitlines(keepends=True)
    frame = read("".join([head, gap, *rows[:3], gap, *rows[3:], gap]))
    if '"' in gap and not isinstance(frame, pd.DataFrame):  # Polars then takes all for text
        clean = clean.astype({"source": str, "target": str})
    assert seen(frame) == expected(clean)


NUMBER_TYPES = [
    "int8",
    "uint64",
    "Int64",
    "float32",
    "Float64",
    "int32[pyarrow]",
    "category",
    object,
]
TEXT_TYPES = [str, object, "string[python]", "string[pyarrow]", "category"]


@pytest.mark.parametrize("source", NUMBER_TYPES)
def test_pandas_number_types(source):
    targets = [CLEAN.target.astype(kind) for kind in NUMBER_TYPES]
    targets += [CLEAN.target.astype(str).astype(kind) for kind in TEXT_TYPES]
    targets += [CLEAN.target.astype(float).astype(str), CLEAN.target.map(Decimal)]
    for target in targets:
        frame = CLEAN.assign(source=CLEAN.source.astype(source), target=target)
        assert seen(frame) == expected(CLEAN), target.dtype


@pytest.mark.parametrize("source", TEXT_TYPES)
def test_pandas_text_types(source):
    for target in TEXT_TYPES:
        frame = NAMED.astype({"source": source, "target": target}).reindex(
            [0, 1, 99, 2, 3, 4, 5, 6]
        )
        assert seen(frame) == seen(pd.concat([frame[:4], frame[4:]])) == expected(NAMED), target


def test_polars_types():
    names = pl.Enum(["unused", *sorted({*NAMED.source, *NAMED.target})])
    for clean, kinds in [
        (CLEAN, [pl.Int8, pl.UInt64, pl.Float32, pl.Decimal(9, 0)]),
        (NAMED, [pl.String, pl.Categorical, names]),
    ]:
        for source in kinds:
            for target in [*kinds, pl.String]:
                frame = pl.DataFrame(clean.to_dict("list")).cast(
                    {"source": source, "target": target}
                )
                assert seen(frame) == expected(clean)
                if source == target:
                    found = cs.ceil_communities(frame)
                    assert len(frame.join(found, left_on="source", right_on="node")) == len(clean)


def test_text_that_was_read_as_numbers_in_part():
    assert nodes_of(source=[1, 2], target=["2", "x"]) == ["1", "2", "x"]
    assert nodes_of(source=[1, "1", "x"], target=["x", 2.0, "2"]) == ["1", "x", "2"]
    assert nodes_of(source=[1, 2], target=["007", "1"]) == ["1", "007", "2"]
    assert nodes_of(source=[1, 2], target=[" 2", " 1"]) == [1, 2]
    assert nodes_of(source=[1, 2], target=["x", "y"]) == [1, "x", 2, "y"]
    assert list(cs.prepare(pl.DataFrame({"source": [1], "target": ["x"]}))) == ["1", "x"]
    assert nodes_of(source=["7", "007"], target=["v1.0", "v1"]) == ["7", "v1.0", "007", "v1"]


def test_other_ids():
    large = np.array([2**63 + 1, 2**63 + 2], np.uint64)
    assert nodes_of(source=large, target=[-1, 2**62 + 1]) == [2**63 + 1, -1, 2**63 + 2, 2**62 + 1]
    assert nodes_of(source=[0.5, 1], target=[1, 2]) == [0.5, 1, 2]
    assert nodes_of(source=["é\0e", "中"], target=["e", "中"]) == ["é\0e", "e", "中"]
    days = pd.date_range("2020-01-01", periods=3)
    assert nodes_of(source=days[:2], target=days[1:]) == list(days)
    grid = nx.to_pandas_edgelist(nx.grid_2d_graph(3, 3))
    assert set(cs.leiden_communities(grid).index) == set(nx.grid_2d_graph(3, 3))


@each_library
def test_many_strings_give_the_partition_of_the_networkx_graph(make, monkeypatch):
    monkeypatch.setattr("nx_commscores._convert.frames.tables._CHUNK", 1500)
    rng = random.Random(0)
    names = ["".join(rng.choices("abé中", k=rng.randint(1, 12))) for _ in range(4000)]
    columns = {end: rng.choices(names, k=20_000) for end in ("source", "target")}
    G = nx.from_pandas_edgelist(pd.DataFrame(columns))
    frame = make(columns)
    assert (list(cs.prepare(frame)), cs.prepare(frame).number_of_edges()) == (list(G), G.size())
    for detect in (cs.louvain_communities, cs.ceil_communities):
        assert cs.to_sets(frame, detect(frame, seed=1)) == detect(G, seed=1)


@each_library
def test_repeated_and_reversed_edges(make):
    ends = {"source": list("abbacc"), "target": list("baabbc")}
    assert seen(make(ends))[1] == {"a": {"b": {}}, "b": {"a": {}, "c": {}}, "c": {"b": {}, "c": {}}}
    assert cs.prepare(make(ends), directed=True).number_of_edges() == 4
    weighted = make(ends | {"weight": [1, 2, 4, 8, 16, 32]})
    G, D = (convert_to_nx(cs.prepare(weighted, directed=flag)) for flag in (False, True))
    assert list(G.edges(data="weight")) == [("a", "b", 15), ("b", "c", 16), ("c", "c", 32)]
    assert [w for *_, w in D.edges(data="weight")] == [9, 6, 16, 32]


@each_library
def test_other_column_names(make):
    frame = make(CLEAN.set_axis(["From", "To", "Weight"], axis=1).to_dict("list"))
    prepared = cs.prepare(frame, source="From", target="To", weight="Weight")
    assert backend("volume")(prepared, [5], weight="Weight") == 3
    assert backend("volume")(cs.prepare(frame, source="from", target="to"), [5], "Weight") == 3
    with pytest.raises(ValueError, match=r"no column 'source'.*'From', 'To'.*source=\.\.\."):
        cs.find_communities(frame)
    with pytest.raises(ValueError, match="no column 'w'"):
        cs.prepare(frame, source="From", target="To", weight="w")
    with pytest.raises(ValueError, match="must differ"):
        cs.prepare(frame, source="To", target="To")
    with pytest.raises(TypeError, match="names of columns"):
        cs.prepare(frame, source=frame["From"], target=frame["To"])


def test_columns_without_a_header():
    assert list(cs.prepare(pd.DataFrame([[4, 5], [5, 6]]), source=0, target=1)) == [4, 5, 6]
    with pytest.raises(ValueError, match="more than one column 'source'"):
        cs.prepare(pd.concat([CLEAN, CLEAN.source], axis=1))
    with pytest.raises(TypeError, match="for data frames"):
        cs.prepare(nx.path_graph(3), source="from")


@each_reader
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("4,,1", "row 7, column 'target' has no node"),
        (",4,", "row 7, column 'source' has no node"),
        (",,11", "row 7, column 'source' has no node"),
        ('1,3,"1,5"', "row 7, column 'weight' is '1,5'.*comma"),
        ("1,3,1_0", "row 7, column 'weight' is '1_0'"),
        ("1,3,-2", "row 7, column 'weight' is -2"),
        ("1,3,inf", "row 7, column 'weight' is inf"),
        ("1,3,", "row 7, column 'weight' is missing"),
        ("1,x,1\n3,05,1", "'05' in row 8, column 'target' .* 5 in row 0, column 'source'"),
        ("x,y,1\ny, x,1", "' x' in row 8, column 'target' .* 'x' in row 7, column 'source'"),
        ("1,9007199254740993.0,1", "row 7, column 'target' is too large"),
    ],
)
def test_an_ambiguous_cell_is_named(read, row, message):
    with pytest.raises(ValueError, match=message):
        cs.leiden_communities(cs.prepare(read(f"{CSV}{row}\n")))


def test_more_bad_cells():
    with pytest.raises(ValueError, match=r"row 'b' \(position 1\), column 'target'"):
        cs.prepare(pd.DataFrame({"source": [1, 2], "target": [2, None]}, index=["a", "b"]))
    with pytest.raises(ValueError, match="too large"):
        nodes_of(source=np.array([2**24 + 1], np.float32), target=[1])
    with pytest.raises(ValueError, match=r"'7\.0' in row 0"):
        nodes_of(source=[7, "x"], target=["7.0", "x"])
    for make in (pd.DataFrame, pl.DataFrame):
        with pytest.raises(TypeError, match=r"row 0, column 'target'.*explode"):
            cs.prepare(make({"source": [1], "target": [[2, 3]]}))


def test_weights_of_any_type():
    for kind in ["Float64", "double[pyarrow]", "category", object, str, "string[python]"]:
        assert seen(CLEAN.astype({"weight": kind})) == expected(CLEAN)
    bad = CLEAN.assign(weight="heavy")
    assert cs.ceil_communities(bad, seed=1).equals(cs.ceil_communities(CLEAN, seed=1))
    exact = CLEAN.assign(weight=2**53 + 1)
    assert backend("cut_size")(cs.prepare(exact), [5], weight="weight") == 2**54 + 2


@each_reader
def test_no_rows(read):
    assert len(cs.find_communities(read("source,target\n"))) == 0
    assert len(cs.leiden_communities(read("source,target,weight\n,,\n"))) == 0


@each_library
def test_answers_come_in_kind_and_go_back_in(make):
    G = nx.les_miserables_graph()
    columns = nx.to_pandas_edgelist(G).to_dict("list")
    frame, G = make(columns), nx.from_pandas_edgelist(pd.DataFrame(columns), edge_attr="weight")
    for detect, score, _ in OBJECTIVES.values():
        found, sets = detect(frame, seed=1), detect(G, seed=1)
        assert score(frame, found) == approx(score(G, sets))
        assert unordered(cs.to_sets(G, found)) == unordered(sets)
    values = cs.node_permanence(pickle.loads(pickle.dumps(cs.prepare(frame))), found)
    if make is pd.DataFrame:
        assert (found.name, found.index.name, found.dtype) == ("community", "node", np.int64)
        assert values.to_dict() == cs.node_permanence(G, sets)
    else:
        assert (found.columns, values.columns) == (["node", "community"], ["node", "permanence"])
        assert dict(values.rows()) == cs.node_permanence(G, sets)
    assert frame.equals(make(columns))
    assert cs.local_community(frame, "Myriel") == cs.local_community(G, "Myriel")
    assert backend("louvain_communities")(frame, seed=1) == backend("louvain_communities")(
        G, seed=1
    )
    assert backend("label_propagation_communities")(frame)
    steady = cs.constant_communities(frame, nx.community.louvain_communities, orders=2)
    assert type(steady.communities) is type(found)


def test_answers_whose_nodes_are_integers_out_of_order():
    edges = pd.DataFrame({"source": [3, 4, 5, 3, 2, 0, 1], "target": [4, 5, 3, 2, 0, 1, 2]})
    found, triangles = cs.leiden_communities(edges, seed=1), [{3, 4, 5}, {0, 1, 2}]
    assert cs.to_sets(edges, [found[found == 0], found[found == 1]]) == triangles
    assert backend("volume")(edges, found[found == 0]) == 7
    assert backend("partition_quality")(edges, found)[0] == approx(6 / 7)
    apart = pd.Series([0, 0, 0, 1, 2, 1], found.index.sort_values(), name="community")
    assert (
        cs.leiden_communities(edges, initial=apart, fixed=apart[apart > 0]).loc[3:4].nunique() > 1
    )
    with pytest.warns(UserWarning, match="another order"):
        cs.matched_f1(found, cs.to_labels(edges, found))
    others = pl.from_pandas(edges)
    grouped = cs.leiden_communities(others, seed=1).group_by("community").agg("node")
    assert cs.node_table(others, grouped).community.equals(found)
    weighted = [
        cs.compare_partitions(G, found, apart, node_weights=cs.node_inclusion(G, found))
        for G in (edges, others)
    ]
    assert weighted[0] == weighted[1]


@pytest.mark.parametrize(
    ("frame", "advice"),
    [
        (CLEAN.set_index("source"), "reset_index"),
        (CLEAN.groupby(["source", "target"], as_index=False).agg(["sum"]), "several levels"),
        (READERS["polars"](CSV.replace(",", ";")), "separator"),
        (pl.DataFrame(np.eye(3)), "pass a NumPy array"),
    ],
)
def test_a_missing_column_is_explained(frame, advice):
    with pytest.raises(ValueError, match=advice):
        cs.prepare(frame)
