"""`compat.scanpy` beside scanpy, on the blood cells that scanpy ships."""

import leidenalg
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import nx_commscores as cs
from nx_commscores.compat import scanpy as ours

from .graphs import assert_as_good, parameters_of

sc = pytest.importorskip("scanpy", reason="the extra test-scanpy has it")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
each_flavor = pytest.mark.parametrize("flavor", ["leidenalg", "igraph"])


@pytest.fixture(scope="module")
def cells():
    return sc.datasets.pbmc68k_reduced()


@pytest.fixture
def adata(cells):
    return cells.copy()


def test_the_signature():
    # The default flavor is None from scanpy 1.12 on, which means the same.
    ours_, theirs = (parameters_of(function) for function in (ours.leiden, sc.tl.leiden))
    assert [one[:2] if one[0] == "flavor" else one for one in ours_] == [
        one[:2] if one[0] == "flavor" else one for one in theirs
    ]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"flavor": "igraph", "n_iterations": 2, "resolution": 2},
        {"directed": False, "use_weights": False, "n_iterations": 2},
    ],
    ids=str,
)
def test_the_search_is_as_good(adata, options):
    matrix = adata.obsp["connectivities"]
    weight = "weight" if options.get("use_weights", True) else None

    def score_of(leiden):
        def score(seed):
            leiden(adata, random_state=seed, **options)
            resolution = options.get("resolution", 1)
            return cs.modularity(matrix, adata.obs["leiden"], weight=weight, resolution=resolution)

        return score

    assert_as_good(score_of(ours.leiden), score_of(sc.tl.leiden))


@pytest.mark.parametrize(
    "options",
    [
        {"partition_type": leidenalg.CPMVertexPartition},
        {"partition_type": leidenalg.CPMVertexPartition, "directed": False},
        {"partition_type": leidenalg.CPMVertexPartition, "node_sizes": [2] * 12},
        {"flavor": "igraph", "objective_function": "CPM"},
        {"flavor": "igraph", "objective_function": "CPM", "use_weights": False},
    ],
    ids=str,
)
def test_a_resolution_has_scanpys_scale(adata, options):
    """Cliques merge below a resolution that depends on how often an entry of the matrix counts."""
    from scipy.sparse import csr_matrix

    groups, small = np.arange(12) // 6, adata[:12].copy()
    matrix = csr_matrix(np.where(groups[:, None] == groups, 1, 0.25) - np.eye(12))
    counts = {}
    for leiden in ours.leiden, sc.tl.leiden:
        counts[leiden] = []
        for resolution in 0.05, 0.2, 0.3, 0.6, 1.5, 2.5:
            leiden(small, resolution, adjacency=matrix, n_iterations=2, **options)
            counts[leiden].append(small.obs["leiden"].nunique())
    assert counts[ours.leiden] == counts[sc.tl.leiden]


@each_flavor
def test_what_is_written(adata, flavor):
    options = {"flavor": flavor, "key_added": "fine", "random_state": 3, "n_iterations": 2}
    expected = sc.tl.leiden(adata, 3, copy=True, **options)
    copy = ours.leiden(adata, 3, copy=True, **options)
    assert "fine" not in adata.obs
    assert "fine" not in adata.uns
    assert ours.leiden(adata, 3, **options) is None
    pd.testing.assert_series_equal(adata.obs["fine"], copy.obs["fine"])
    assert adata.uns["fine"] == expected.uns["fine"]
    found, theirs = adata.obs["fine"], expected.obs["fine"]
    assert found.cat.categories.tolist() == list(map(str, range(found.nunique())))
    assert found.nunique() > 11
    assert (found.cat.categories.dtype, found.cat.ordered) == (theirs.cat.categories.dtype, False)
    if flavor == "leidenalg":
        assert found.value_counts(sort=False).is_monotonic_decreasing
    else:
        assert found.unique().tolist() == found.cat.categories.tolist()
    assert cs.compare_partitions(None, found, theirs)["nmi"] > 0.85


@pytest.mark.parametrize(
    ("function", "key"), [(ours.leiden, "leiden"), (ours.find_communities, "community")]
)
def test_restrict_to(adata, function, key):
    sc.tl.leiden(adata, 3, key_added="coarse", flavor="igraph", n_iterations=2)
    restrict_to = "coarse", ["10", "2"]
    expected = sc.tl.leiden(adata, restrict_to=restrict_to, flavor="igraph", copy=True).obs[
        "leiden_R"
    ]
    function(adata, restrict_to=restrict_to)
    found, is_chosen = adata.obs[f"{key}_R"], adata.obs["coarse"].isin(restrict_to[1])
    assert found[~is_chosen].tolist() == expected[~is_chosen].tolist()
    assert found[is_chosen].str.fullmatch(r"10-2,\d+").all()
    shared = set(found.cat.categories) & set(expected.cat.categories)
    assert "10-2,1" in shared
    assert [c for c in found.cat.categories if c in shared] == [
        c for c in expected.cat.categories if c in shared
    ]


def test_other_graphs(adata):
    sc.pp.neighbors(adata, n_neighbors=5, key_added="near", use_rep="X_pca", method="gauss")
    matrix, found = adata.obsp["near_connectivities"].copy(), []
    for options in (
        {"neighbors_key": "near"},
        {"obsp": "near_connectivities"},
        {"adjacency": matrix},
        {},
    ):
        ours.leiden(adata, **options)
        found.append(adata.obs["leiden"].tolist())
    assert found[0] == found[1] == found[2] != found[3]
    assert (matrix != adata.obsp["near_connectivities"]).nnz == 0


@pytest.mark.parametrize(
    ("function", "key"), [(ours.leiden, "leiden"), (ours.find_communities, "community")]
)
def test_scanpy_plots_and_saves_the_result(adata, function, key, tmp_path):
    plt.switch_backend("agg")
    function(adata)
    ax = sc.pl.umap(adata, color=key, show=False)
    assert [text.get_text() for text in ax.get_legend().texts] == adata.obs[
        key
    ].cat.categories.tolist()
    plt.close("all")
    adata.write_h5ad(tmp_path / "cells.h5ad")
    stored = sc.read_h5ad(tmp_path / "cells.h5ad")
    assert stored.obs[key].tolist() == adata.obs[key].tolist()
    assert stored.uns[key]["params"]["random_state"] == 0


def test_the_default_is_find_communities(adata):
    expected = cs.find_communities(adata.obsp["connectivities"], weight="weight", seed=0)
    ours.find_communities(adata)
    assert adata.obs["community"].astype(int).tolist() == expected.tolist()
    ours.find_communities(adata, "three", n_communities=3)
    assert adata.obs["three"].cat.categories.tolist() == ["0", "1", "2"]
    assert adata.uns["three"] == {"params": {"random_state": 0, "n_communities": 3}}


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"flavor": "louvain"}, ValueError, "flavor must be"),
        ({"flavor": "igraph", "directed": True}, ValueError, "directed graph"),
        (
            {"flavor": "igraph", "partition_type": leidenalg.CPMVertexPartition},
            ValueError,
            "partition_type",
        ),
        (
            {"partition_type": leidenalg.SurpriseVertexPartition},
            NotImplementedError,
            "has no Surprise",
        ),
        (
            {"partition_type": leidenalg.ModularityVertexPartition},
            TypeError,
            "resolution_parameter",
        ),
        ({"beta": 0.1}, TypeError, "there is no 'beta'"),
        ({"flavor": "igraph", "seed": 1}, TypeError, "Pass random_state"),
        ({"resolution_parameter": 2}, TypeError, "Pass only resolution"),
        ({"obsp": "connectivities", "neighbors_key": "neighbors"}, ValueError, "only one"),
        ({"neighbors_key": "far"}, KeyError, "pp.neighbors"),
        ({"adjacency": np.eye(3)}, ValueError, "700 cells"),
        ({"restrict_to": ("louvain", [1])}, ValueError, "as text"),
        ({"restrict_to": ("louvain", ["99"])}, ValueError, "no category"),
    ],
)
def test_errors_name_their_cause(cells, options, error, message):
    with pytest.raises(error, match=message):
        ours.leiden(cells, **options)
    assert "leiden" not in cells.obs
