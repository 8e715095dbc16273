import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_commscores as cs

from ..support import planted_graph, random_graph

FORMATS = ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]


def clean(kind=nx.Graph):
    G = nx.karate_club_graph() if kind is nx.Graph else random_graph(0, kind, weighted=True)
    matrix = nx.to_scipy_sparse_array(G, dtype=float)
    return sp.csr_array(
        (matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)), matrix.shape
    )


def outcome(matrix):
    found = cs.ceil_communities(matrix, weight="weight", seed=0)
    return (
        found.tolist(),
        cs.ceil_score(matrix, found, weight="weight"),
        cs.ceil_score(matrix, found),
    )


def untidy(matrix):
    yield from (matrix.asformat(form) for form in FORMATS)
    yield sp.csr_matrix(matrix)
    n, entries = matrix.shape[0], matrix.tocoo()
    # Every entry in two halves, and stored zeros.
    rows, columns = np.r_[entries.row, entries.row, 0:n], np.r_[entries.col, entries.col, [2] * n]
    values = np.r_[entries.data / 2, entries.data / 2, np.zeros(n)]
    yield sp.coo_array((values, (rows, columns)), matrix.shape)
    order = np.argsort(rows, kind="stable")
    indptr = np.searchsorted(rows[order], np.arange(n + 1))
    unsorted = sp.csr_array((values[order], columns[order], indptr), matrix.shape)
    unsorted.has_canonical_format = True  # a lie
    yield unsorted
    for dtype in (np.int64, ">i4", np.uint16):
        other = matrix.copy()
        other.indices, other.indptr = other.indices.astype(dtype), other.indptr.astype(dtype)
        yield other
    frozen = matrix.copy()
    for array in (frozen.data, frozen.indices, frozen.indptr):
        array.flags.writeable = False
    yield frozen
    strided = matrix.copy()
    strided.indices, strided.data = (
        np.repeat(matrix.indices, 2)[::2],
        np.repeat(matrix.data, 2)[::2],
    )
    yield strided


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_untidy_matrices_act_as_the_clean_one(kind):
    for matrix in untidy(clean(kind)):
        before = pickle.dumps(matrix)
        assert outcome(matrix) == outcome(cs.prepare(matrix)) == outcome(clean(kind))
        assert pickle.dumps(matrix) == before


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint64, np.float32, np.longdouble])
def test_value_types(dtype):
    matrix = clean().astype(dtype)
    assert outcome(matrix) == outcome(matrix.astype(float))


def test_small_integers_do_not_wrap_when_repeats_add_up():
    matrix = sp.coo_array((np.full(4, 100, np.int8), ([0, 0, 1, 1], [1, 1, 0, 0])))
    assert cs.ceil_score(matrix, [0, 0], weight="weight") == 200


def test_an_asymmetric_matrix_is_directed():
    matrix = clean()
    matrix.data[0] += 1
    with pytest.raises(nx.NetworkXNotImplemented, match=r"A \+ A\.T"):
        cs.max_perm(matrix)


def test_shapes_and_types_that_are_no_graph():
    with pytest.raises(ValueError, match=r"square.*\(2, 3\)"):
        cs.prepare(sp.csr_array((2, 3)))
    with pytest.raises(TypeError, match="complex"):
        cs.prepare(clean().astype(complex))
    with pytest.raises(ValueError, match="limit is 2,147,483,647"):
        cs.prepare(sp.coo_array((2**31, 2**31)))


@pytest.mark.parametrize("form", ["csr", "csc", "bsr", "coo"])
def test_malformed_matrices_are_refused(form):
    def with_value(position, value):
        return lambda array: np.where(np.arange(len(array)) == position % len(array), value, array)

    faults = [
        with_value(3, 10**6),
        with_value(3, -1),
        with_value(-1, 2**32 + 1),
        lambda array: array[:-1],
    ]
    faults += [lambda array: array[:, None]]
    cases = [(name, fault) for name in ("indptr", "indices") for fault in faults]
    cases += [
        ("indptr", with_value(0, 1)),
        ("indptr", with_value(5, 0)),
        ("indices", lambda a: a + 0.5),
    ]
    if form == "coo":
        cases = [
            ("coords", lambda pair, f=f: (pair[0], f(pair[1].astype(np.int64)))) for f in faults
        ]
    for name, fault in [*cases, ("data", lambda array: array[:-1])]:
        matrix = clean().asformat(form)
        if hasattr(matrix, name):  # `coords` is new in SciPy 1.13
            value = getattr(matrix, name)
            setattr(
                matrix, name, fault(value.astype(np.int64) if name.startswith("ind") else value)
            )
            with pytest.raises(ValueError, match="malformed"):
                cs.max_perm(matrix)


def test_malformed_lists_are_refused():
    for change in (lambda m: m.rows[0].append(33), lambda m: m.rows[0].__setitem__(-1, 99)):
        matrix = clean().tolil()
        change(matrix)
        with pytest.raises(ValueError, match="malformed"):
            cs.max_perm(matrix)


@pytest.mark.parametrize("form", [sp.csr_array, sp.csc_array])
def test_mapped_indices_are_not_copied(tmp_path, form):
    matrix = planted_graph()._converted.network(None).links.to_scipy()
    for name in ("data", "indices", "indptr"):
        np.save(tmp_path / name, getattr(matrix, name))
    arrays = [
        np.load(tmp_path / f"{name}.npy", mmap_mode="r") for name in ("data", "indices", "indptr")
    ]
    mapped = form(tuple(arrays), matrix.shape)
    cs.prepare(mapped)  # compile before measuring
    tracemalloc.start()
    prepared = cs.prepare(mapped)
    graph = prepared._converted.network("weight").links
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.shares_memory(graph.indices, arrays[1])
    assert peak < matrix.indices.nbytes / 2
    assert np.array_equal(
        cs.ceil_communities(prepared, seed=0), cs.ceil_communities(matrix, seed=0)
    )
