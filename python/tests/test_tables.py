"""What Python's tables, arrays and graphs hold reaches the library as it is."""

import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import a2dmm

RNG = np.random.default_rng(2)
X = RNG.integers(0, 50, size=(30, 3)).astype(float)
Y = X @ [1, -2, 0.5] + RNG.normal(size=30)


def fitted(graph="path:3", **costs):
    return a2dmm.simulate(a2dmm.Problem(graph, loss="least-squares", **costs), steps=1).optimum


def ridge(features, targets):
    """The optimum on three nodes, each of which adds ‖x‖²."""
    rows = np.c_[np.asarray(features, dtype=float), np.ones(len(targets))]
    return pytest.approx(np.linalg.solve(rows.T @ rows + 6 * np.eye(rows.shape[1]), rows.T @ targets), rel=1e-9)


@pytest.mark.parametrize("kind", ["f8", "f4", "f2", ">f8", "i8", "i4", "i2", "u1", "u8", "O"])
def test_an_array_of_any_type_and_layout_has_the_closed_forms_optimum(kind):
    typed = X.astype(kind)
    for features in [typed, np.asfortranarray(typed), np.repeat(typed, 2, axis=1)[:, ::2], typed[::-1].copy()[::-1]]:
        assert fitted(X=features, y=Y) == ridge(X, Y)


@pytest.mark.parametrize(
    "kind", ["float32", "int64", "Int64", "UInt8", "Float64", "object", "category", "Sparse[float]"]
)
def test_a_column_of_any_type_has_the_closed_forms_optimum(kind):
    table = pd.DataFrame(X, columns=list("abc"), index=RNG.permutation(30)).astype(kind)
    assert fitted(data=table.assign(y=Y)) == ridge(X, Y)


def test_a_single_precision_number_is_not_rounded_to_its_decimal():
    single = (X / 7).astype(np.float32)
    assert fitted(X=pd.DataFrame(single), y=Y) == ridge(single, Y)


def test_texts_are_not_guessed_again():
    texts = ["NA", "007", "7", "7.0", "1,5", "#x", "null"]
    table = pd.DataFrame({"a,b": np.resize(texts, 30), "% wet": X[:, 0], "y": Y})
    problem = a2dmm.Problem("path:3", data=table, loss="least-squares", one_hot="a,b")
    assert sorted(a2dmm.inspect(problem).data.features) == sorted(["% wet", *(f"a,b={text}" for text in texts)])
    links = pd.DataFrame({"source": texts[:-2], "target": texts[1:-1]})
    assert a2dmm.Problem(links).nodes == 6


def test_rows_go_to_the_nodes_that_they_name():
    graph = nx.path_graph(["NA", "007", "7"])
    table = pd.DataFrame({"site": np.repeat(["7", "NA", "007"], [5, 10, 15]), "a": X[:, 0], "y": Y})
    problem = a2dmm.Problem(graph, data=table, loss="least-squares", node_column="site")
    assert a2dmm.inspect(problem).data.rows_per_node.tolist() == [10, 15, 5]


@pytest.mark.parametrize("hold", [np.array, np.asfortranarray, pd.DataFrame])
def test_python_makes_no_copy_of_the_data(hold):
    features, targets = hold(RNG.normal(size=(50_000, 20))), RNG.normal(size=50_000)
    tracemalloc.start()
    a2dmm.Problem("path:3", X=features, y=targets, loss="least-squares")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < targets.nbytes


HOLE = np.arange(30) == 4
HOLES = np.c_[np.zeros((30, 2), bool), HOLE]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "costs",
    [
        dict(X=np.ma.array(X, mask=HOLES), y=Y),
        dict(X=np.ma.array(X.astype(int), mask=HOLES), y=Y),
        dict(X=list(np.ma.array(X, mask=HOLES)), y=Y),
        dict(X=X, y=np.ma.array(Y, mask=HOLE)),
        dict(X=sp.csr_array(X), y=np.ma.array(Y, mask=HOLE)),
        dict(X=sp.csr_array(np.where(HOLES, np.nan, X)), y=Y),
        dict(X=X, y=[None if hole else y for hole, y in zip(HOLE, Y, strict=True)]),
        dict(X=pd.DataFrame(X).astype("Int64").mask(HOLES), y=Y),
    ],
)
def test_a_masked_value_is_missing(costs):
    with pytest.raises(ValueError, match="missing"):
        fitted(**costs)
    assert fitted(**costs, missing="drop") == ridge(X[~HOLE], Y[~HOLE])


def test_a_mask_is_refused_where_nothing_can_be_left_out():
    hessians = np.ma.array(np.ones((2, 1, 1)), mask=[[[0]], [[1]]])
    for graph, costs in [
        ("path:2", dict(hessians=hessians)),
        ("path:2", dict(hessians=list(hessians))),
        ("path:2", dict(hessians=hessians.data, linear=hessians[:, 0])),
        (np.ma.array(np.ones((3, 3)), mask=np.fliplr(np.eye(3))), {}),
    ]:
        with pytest.raises(ValueError, match="masked"):
            a2dmm.Problem(graph, **costs)


@pytest.mark.parametrize("hole", [np.nan, None, pd.NA])
def test_a_missing_end_of_a_link_is_no_node(hole):
    links = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, hole]})
    with pytest.raises(ValueError, match="missing"):
        a2dmm.Problem(links)
    with pytest.warns(UserWarning, match="missing end"):
        assert a2dmm.Problem(links, missing_end="drop").nodes == 3


@pytest.mark.parametrize("number", [float, int, np.float32, np.int64])
def test_weights_follow_the_rule_for_files(tmp_path, number):
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, number(2)), (1, 2, number(1)), (2, 0, number(0))])
    nx.write_weighted_edgelist(graph, tmp_path / "g.edgelist")
    for form in [tmp_path / "g.edgelist", graph, nx.MultiGraph(graph), nx.to_pandas_edgelist(graph)]:
        with pytest.raises(ValueError, match="weight of 0"):
            a2dmm.Problem(form)
        for meaning, edges in [("link", 3), ("no-link", 2)]:
            with pytest.warns(UserWarning, match="ignored the weights"):
                assert a2dmm.Problem(form, zero_weight=meaning).edges == edges
    with pytest.warns(UserWarning, match="ignored the weights"):
        assert a2dmm.Problem(nx.to_numpy_array(graph)).edges == 2


@pytest.mark.parametrize("weight", [np.nan, "strong", [1, 2]])
def test_a_weight_that_is_no_number_is_not_dropped_in_silence(weight):
    with pytest.warns(UserWarning, match="ignored the weights"):
        a2dmm.Problem(nx.Graph([(0, 1, {"weight": weight})]))


def test_a_table_without_columns_is_named():
    with pytest.raises(ValueError, match="no columns"):
        fitted(data=pd.DataFrame(index=range(3)))


def test_links_of_different_times_are_not_united_unasked():
    graph = nx.Graph([(0, 1, {"start": 1, "end": 2}), (1, 2, {"start": 5, "end": 6})])
    with pytest.raises(ValueError, match="different times"):
        a2dmm.Problem(graph)
    assert a2dmm.Problem(graph, ignore_times=True).edges == 2
