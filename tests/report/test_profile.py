"""What a report says of the nodes' attributes, and the names that it gives."""

from decimal import Decimal
from functools import cache

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from scipy.stats import hypergeom

import nx_commscores as cs
from nx_commscores._core.sets.profiles import Tags, _log_tail, find_marks

HOUSES = "Stark", "Tully", "Bolton", "Frey"
GROUP = np.arange(120) // 30
G = nx.planted_partition_graph(4, 30, 0.5, 0.01, seed=1)


def people():
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "house": np.where(np.arange(120) % 5 == 0, "Snow", np.take(HOUSES, GROUP)),
            "age": rng.normal(40, 5, 120) + 20 * (GROUP == 1),
            "knighted": (GROUP == 2) ^ (rng.random(120) < 0.05),
            "skills": [["archery", "riding"] if group == 3 else ["riding"] for group in GROUP],
        }
    )


def report_with(attributes, graph=G):
    return cs.community_report(graph, GROUP, attributes=attributes, seed=0)


@cache
def usual():
    return report_with(people())


def test_each_figure_is_that_of_pandas():
    frame, profile = people(), usual().profile
    assert list(profile) == ["community", "attribute", "value", "share", "overall", "lift"]
    marks = set(profile[["community", "attribute", "value"]].itertuples(index=False, name=None))
    expected = {(1, "age", "high"), (2, "knighted", True), (3, "skills", "archery")}
    assert marks >= expected | {(group, "house", house) for group, house in enumerate(HOUSES)}
    assert not {"Snow", "riding"} & set(profile["value"])
    for community, attribute, value, share, overall, lift in profile.itertuples(index=False):
        column = frame[attribute]
        if attribute != "age":
            column = column.map(lambda own, value=value: value in np.atleast_1d(own))
        assert (share, overall) == approx((column[community == GROUP].mean(), column.mean()))
        assert lift == approx(share / overall)


def test_the_text_and_the_notebook_show_the_profile():
    for text in str(usual()), usual()._repr_html_():
        assert "80% house Stark, 4.0 times the rate overall" in text
        assert "mean age" in text


def test_missing_values_count_on_neither_side():
    frame = people()[["house", "age", "knighted"]].astype({"knighted": "boolean"})
    frame = frame.mask(np.tile(np.arange(120)[:, None] % 3 == 0, 3))
    frame.loc[0, "house"], frame.loc[3, "age"] = " ", np.inf
    expected = report_with(frame.dropna()).profile
    for variant in frame, frame.convert_dtypes(), frame.astype(object):
        pd.testing.assert_frame_equal(report_with(variant).profile, expected)
    assert expected.query("value == 'Stark'")["share"].item() == 0.8


def test_shuffled_attributes_hardly_ever_appear():
    """A mark may be false in one report of a hundred, however many comparisons it takes."""
    rng, n_reports, false_reports = np.random.default_rng(0), 150, 0
    for _ in range(n_reports):
        n = int(rng.integers(30, 1500))
        labels = np.unique(rng.zipf(1.5, n) % (n // 4), return_inverse=True)[1].astype(np.uint32)
        numbers = [rng.pareto(1, n), 1.0 * (rng.random(n) < 0.03), rng.poisson(1, n) * 1.0]
        codes = [rng.integers(count, size=n) for count in (2, 12, n // 3)]
        tags = [Tags(np.arange(n), one, list(range(n)), np.ones(n, bool)) for one in codes]
        false_reports += bool(find_marks(list(enumerate(numbers + tags)), labels))
    assert false_reports <= 3


def test_the_bound_on_the_chance_is_safe_and_close():
    rng = np.random.default_rng(0)
    size, total = rng.integers(2, 1000, (2, 3000))
    count = rng.integers(size * total // 2000 + 1, np.minimum(size, total) + 1)
    exact, bound = (
        hypergeom.logsf(count - 1, 2000, total, size),
        _log_tail(count, size, total, 2000),
    )
    assert (bound >= exact - 1e-6).all()
    assert (bound < exact + 0.15)[exact < np.log(0.01)].all()


def test_what_is_unique_or_unrelated_does_not_appear():
    rng = np.random.default_rng(1)
    idle = pd.DataFrame(
        {
            "passport": [f"P{node}" for node in G],
            "serial": 1000 + 7 * np.arange(120),  # It rises with the communities, but only counts.
            "place": [(node, node) for node in G],
            "planet": "Earth",
            "blank": None,
            **{f"shuffled {name}": rng.permutation(values) for name, values in people().items()},
        }
    )
    report = report_with(idle)
    assert report.profile.empty
    assert "No community stands out in 'passport'" in str(report)
    assert report.table["name"].tolist() == report_with(None).table["name"].tolist()


def test_whole_numbers_are_quantities_unless_they_are_categories():
    incomes = np.random.default_rng(0).integers(20_000, 60_000, 120) + 30_000 * (GROUP == 0)
    assert len(set(incomes)) == 120
    for values in incomes, list(map(Decimal, incomes.tolist())):
        assert report_with({"income": dict(enumerate(values))}).table["name"][0] == "high income"
    districts = pd.Series(GROUP + 10, dtype="category", name="district")
    assert report_with(districts).table["name"].tolist() == [f"district {10 + g}" for g in range(4)]


def test_numbers_that_count_from_zero_are_codes_if_that_fits_better():
    rng = np.random.default_rng(0)
    departments = np.where(
        np.arange(120) % 4, np.take([3, 0, 6, 4], GROUP), np.arange(120) // 4 % 8
    )
    children = rng.poisson(np.where(GROUP == 1, 6, 2))
    profile = report_with(pd.DataFrame({"department": departments, "children": children})).profile
    values = profile.groupby("attribute")["value"].agg(list)
    assert values["department"] == [3, 0, 6, 4]
    assert "high" in values["children"]


def test_dates_and_numbers_around_zero():
    joined = pd.Timestamp("2020") + pd.to_timedelta(np.arange(120) % 30 + 730 * (GROUP == 2), "D")
    scores = people()["age"].pipe(lambda age: (age - age.mean()) / age.std())
    report = report_with(pd.DataFrame({"joined": joined.where(np.arange(120) > 0), "z": scores}))
    assert "mean joined 2022.0, against 2020.5 overall" in str(report)
    assert "against 0.0 overall" in str(report)
    assert report.profile.query("attribute == 'z'")["lift"].isna().all()


def each_form():
    frame, names = people(), [f"n{node}" for node in G]
    named, marked = nx.relabel_nodes(G, dict(enumerate(names))), G.copy()
    nx.set_node_attributes(marked, frame.to_dict("index"))
    g = igraph.Graph.from_networkx(marked)
    g.vs["name"] = names
    shuffled = frame.assign(who=names).sample(frac=1, random_state=0)
    strangers = pd.concat([shuffled, shuffled[:3].assign(who=list("xyz"))])
    yield "NetworkX's own", marked, list(frame)
    yield "igraph's own", g, tuple(frame)
    yield "a prepared igraph graph's", cs.prepare(g), frame.columns
    yield "dicts by node", G, frame.to_dict("index")
    yield "dicts by attribute", G, frame.to_dict()
    yield "by index", named, strangers.set_index("who")
    yield "by a column", named, strangers
    yield "by igraph's names", g, shuffled.set_index("who")
    yield "by an id", G, shuffled.drop(columns="who").reset_index(names="ID")
    yield "by the rows of a matrix", nx.to_scipy_sparse_array(G), frame.set_axis(names)
    by_number = shuffled.drop(columns="who").reset_index(names="node")
    yield "by ids as text", G, by_number.astype({"node": str})
    yield "by a column, after a trip through CSV", named, strangers.reset_index(drop=True)
    yield "by a column in another case", g, shuffled.assign(who=shuffled["who"].str.upper())
    yield "a matrix's by a column", nx.to_numpy_array(G), by_number
    yield (
        "a matrix's by floats",
        nx.to_numpy_array(G),
        by_number.astype({"node": float}).set_index("node"),
    )
    backwards = igraph.Graph(G.edges, vertex_attrs={"name": list(range(119, -1, -1))})
    yield "by igraph's numeric names", backwards, frame.set_axis(backwards.vs["name"])
    yield "by igraph's indices", backwards, frame.rename_axis("vertex ID")
    yield "Polars", named, pl.DataFrame(strangers.to_dict("list")).lazy()


@pytest.mark.parametrize(
    ("graph", "attributes"), [pytest.param(*one[1:], id=one[0]) for one in each_form()]
)
def test_every_form_gives_the_same_profile(graph, attributes):
    pd.testing.assert_frame_equal(report_with(attributes, graph).profile, usual().profile)


def test_one_attribute_alone():
    marked, houses = G.copy(), people()["house"]
    nx.set_node_attributes(marked, houses.to_dict(), "house")
    for graph, attributes in (marked, "house"), (G, houses), (G, houses.to_dict()):
        assert report_with(attributes, graph).table["name"].tolist() == list(HOUSES)


@pytest.mark.parametrize(
    ("graph", "attributes", "error", "message"),
    [
        (G, ["block", "blok"], ValueError, r"attribute 'blok'. They have \['block'\]"),
        (igraph.Graph(G.edges), "house", ValueError, "attribute 'house'"),
        (cs.prepare(G), "block", ValueError, "names 'block', but only NetworkX and igraph"),
        (
            G,
            people().rename(index="n{}".format),
            ValueError,
            "No row of attributes matches.*type is str",
        ),
        (
            G,
            people().assign(index=range(120), team=range(119, -1, -1)),
            ValueError,
            "both the column 'index' and its column 'team'",
        ),
        (G, people().assign(id=range(1, 121), team=range(120)), ValueError, "both the column 'id'"),
        (G, people().assign(id=[0, *range(119)]), ValueError, "Node 0 has several rows"),
        (
            nx.to_numpy_array(G),
            people().assign(team=range(119, -1, -1)),
            ValueError,
            "and its index",
        ),
        (nx.to_numpy_array(G), people()[::-1].rename(index=str), ValueError, "in another order"),
        (G, {"x": 1}, ValueError, "No row of attributes matches a node"),
        (G, pl.DataFrame({"house": ["a"]}), ValueError, "No column of attributes"),
        (G, people().rename(index={1: 0}), ValueError, "Node 0 has several rows"),
        (
            G,
            people().assign(rank=range(119, -1, -1)),
            ValueError,
            "the column 'rank' and its index could be",
        ),
        (G, {0: {"about": {"a": 1}}}, TypeError, "'about' holds dicts"),
        (G, {0: {"about": [[1]]}}, TypeError, "'about' holds .* no flat list"),
        (G, True, TypeError, "attributes must be"),
    ],
)
def test_errors_name_their_cause(graph, attributes, error, message):
    with pytest.raises(error, match=message):
        report_with(attributes, graph)


def test_names_differ_where_communities_share_a_mark():
    frame = pd.DataFrame({"realm": np.where(GROUP < 3, "North", "South"), "rich": GROUP == 0})
    frame["sworn"] = np.where(GROUP == 3, "no", "yes")
    names = report_with(frame[["realm"]].assign(realm=np.where(GROUP < 2, "North", "South"))).table[
        "name"
    ]
    assert [name.partition(": ")[0] for name in names] == ["North", "North", "South", "South"]
    assert names.is_unique
    names = report_with(frame).table["name"]
    assert (names[0], names[3], names.is_unique) == ("rich", "South", True)


def test_a_node_that_is_popular_everywhere_names_nothing():
    hub = G.copy()
    hub.add_edges_from(("star", node) for node in G)
    table = cs.community_report(hub, [*GROUP, 0], seed=0).table
    assert table["core_nodes"][0][0] == "star"
    assert "star" not in " ".join(table["name"])


RATINGS = pd.DataFrame(
    [
        (f"user{user}", film)
        for user in range(30)
        for film in [
            "Titanic",
            *(["Alien", "Heat", "Se7en"] if user % 2 else ["Up", "Cars", "Coco"]),
        ]
    ],
    columns=["user", "film"],
)


def two_sided(edges=RATINGS, **ends):
    return cs.prepare(edges, **{"source": "user", "target": "film"} | ends, bipartite=True)


def test_two_sides_are_counted_and_the_readable_one_gives_the_names():
    plain = nx.from_pandas_edgelist(RATINGS, "user", "film")
    marked = plain.copy()
    nx.set_node_attributes(marked, {node: int(node[:4] != "user") for node in plain}, "bipartite")
    # Here the readable side has the fewer edges to a node.
    reverse = pd.DataFrame(
        {
            "film": RATINGS["user"].map(
                lambda u: "Tale of " + "abcde"[int(u[4:]) % 5] + "fghijk"[int(u[4:]) // 5]
            )
        }
    )
    reverse["user"] = pd.factorize(RATINGS["film"])[0]
    for graph, columns in [
        (two_sided(), ["user", "film"]),
        (two_sided(source="film", target="user"), ["user", "film"]),
        (marked, ["side_0", "side_1"]),
        (plain, []),
    ]:
        table = cs.community_report(graph, seed=0).table
        assert sorted(table["name"]) == ["Alien, Heat", "Cars, Coco"]
        if columns:
            assert sorted(table[columns].to_numpy().tolist()) == [[15, 3], [15, 4]]
    assert all(
        name.startswith("Tale")
        for name in cs.community_report(two_sided(reverse), seed=0).table["name"]
    )


def test_attributes_of_one_side():
    ages = pd.DataFrame({"age": [50 + user if user % 2 else 9.5 for user in range(30)]})
    ages.index = [f"user{user}" for user in range(30)]
    for frame in ages, ages.reset_index(names="user"), pd.concat({"user": ages}):
        table = cs.community_report(two_sided(), attributes=frame, seed=0).table
        assert sorted(table["name"]) == ["high age", "low age"]
    numbered = two_sided(RATINGS.apply(lambda column: pd.factorize(column)[0]))
    catalogue = pd.Series(list("abcdefghij"), name="genre")
    with pytest.raises(ValueError, match="fit both sides"):
        cs.community_report(numbered, attributes=catalogue)
    graph = cs.community_report(numbered, attributes=catalogue.rename_axis("Film_id")).to_networkx()
    assert {row["side"] for row in graph.nodes.values() if "genre" in row} == {"film"}
