import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_commscores as cs

MISERABLES = nx.les_miserables_graph()
ARRAY, FRAME = nx.to_numpy_array(MISERABLES), nx.to_pandas_adjacency(MISERABLES)


def labels():
    return cs.to_labels(MISERABLES, cs.leiden_communities(MISERABLES, seed=1)).tolist()


@pytest.mark.parametrize("dtype", [float, np.float16, np.uint8, ">f8"])
def test_an_array_gives_labels(dtype):
    for array in (ARRAY.astype(dtype), np.asfortranarray(ARRAY, dtype)):
        assert cs.leiden_communities(array, seed=1).tolist() == labels()


def test_a_masked_entry_is_no_edge():
    masked = np.ma.masked_invalid(np.where(ARRAY > 0, ARRAY, np.nan))
    assert cs.leiden_communities(masked, seed=1).tolist() == labels()


def test_a_frame_gives_a_series():
    for frame in (FRAME, FRAME.iloc[:, ::-1], FRAME.astype("Int64"), FRAME.astype(str)):
        found = cs.leiden_communities(frame, seed=1)
        assert (found.index.tolist(), found.tolist()) == (list(MISERABLES), labels())


def test_a_frame_from_a_file_has_text_in_its_header():
    text = pd.DataFrame(ARRAY, range(1, 78), range(1, 78)).to_csv()
    found = cs.leiden_communities(pd.read_csv(io.StringIO(text), index_col=0), seed=1)
    assert (found.index.tolist(), found.tolist()) == (list(range(1, 78)), labels())


def test_nodes_may_be_called_source_and_target():
    G = nx.path_graph(["source", "middle", "target"])
    assert list(cs.prepare(nx.to_pandas_adjacency(G))) == list(G)


def test_direction():
    lopsided = FRAME.copy()
    lopsided.loc["Napoleon", "Myriel"] = 9
    with pytest.raises(nx.NetworkXNotImplemented, match=r"A\['Napoleon', 'Myriel'\] is 9"):
        cs.max_perm(lopsided)
    assert cs.prepare(ARRAY, directed=True).number_of_edges() == 2 * MISERABLES.size()
    assert cs.prepare(np.triu(ARRAY), directed=False).number_of_edges() == MISERABLES.size()


def test_a_full_matrix_without_its_weights_warns():
    similarity = ARRAY + 0.01
    for G in (similarity, cs.prepare(similarity), pd.DataFrame(similarity - 1)):
        with pytest.warns(UserWarning, match="Pass weight='weight'"):
            cs.ceil_communities(G)
    assert cs.ceil_communities(similarity, weight="weight").max() > 3
    assert cs.ceil_communities(np.ones((4, 4))).max() == 0
    assert cs.to_labels(similarity, [{0}])[0] == 0


@pytest.mark.parametrize(
    ("matrix", "error", "message"),
    [
        (np.ones((5, 2)), ValueError, r"shape is \(5, 2\).*array of edges"),
        (np.ones(4), ValueError, "square"),
        (np.array([["a"]]), TypeError, "real numbers"),
        (FRAME.replace(0, np.nan), ValueError, "NaN in row 'Napoleon', column 'MlleBaptistine'"),
        (FRAME.astype(str).replace("0.0", "-"), ValueError, "column 'Napoleon' holds '-'"),
        (-FRAME, ValueError, r"Edge \('Napoleon', 'Myriel'\) has the weight -1"),
        (pd.DataFrame(np.eye(2), ["a", "a"], ["a", "a"]), ValueError, "'a' more than once"),
        (FRAME.reset_index(drop=True), ValueError, "same labels in its index"),
    ],
)
def test_bad_matrices(matrix, error, message):
    with pytest.raises(error, match=message):
        cs.leiden_communities(matrix)
