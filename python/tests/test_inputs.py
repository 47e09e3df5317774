import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
from sklearn.linear_model import LogisticRegression

import a2dmm

GRAPH = nx.krackhardt_kite_graph()
RNG = np.random.default_rng(1)
X = RNG.normal(size=(40, 3)) * [1, 2, 0] + [0, 1, 0]
X[:, 2] = np.arange(40) % 3 == 0
Y = X[:, 0] + RNG.normal(size=40) > 0


def rate(graph):
    return a2dmm.rate(a2dmm.Problem(graph, costs="equal:2"), "admm-gt").rate


def optimum(graph=GRAPH, **costs):
    return a2dmm.simulate(a2dmm.Problem(graph, **costs), steps=1).optimum


def test_every_form_of_a_graph_is_the_same_graph():
    dense = nx.to_numpy_array(GRAPH)
    forms = [dense.astype(kind, order=order) for kind in (bool, np.uint8, np.float32) for order in "CF"]
    forms += [sp.csc_matrix(dense), sp.coo_array(dense), dense.tolist(), GRAPH.to_directed(), nx.MultiGraph(GRAPH)]
    forms += [nx.to_pandas_edgelist(GRAPH), nx.to_pandas_adjacency(GRAPH), nx.relabel_nodes(GRAPH, lambda k: (k, "a"))]
    assert [rate(form) for form in forms] == pytest.approx([rate(GRAPH)] * len(forms), abs=1e-10)


def test_every_form_of_the_data_has_scikit_learns_optimum():
    fitted = LogisticRegression(C=1 / 20, fit_intercept=False, tol=1e-12).fit(np.c_[X, np.ones(40)], Y).coef_[0]
    table = pd.DataFrame(X, columns=["a b", "c,d", "y"])
    for costs in [
        dict(X=X, y=Y),
        dict(X=np.asfortranarray(X), y=np.where(Y, "yes", "no")),
        dict(X=sp.csr_array(X), y=Y),
        dict(X=table, y=pd.Series(Y)),
        dict(data=table.assign(label=Y.astype(int))),
    ]:
        assert optimum(loss="logistic", **costs) == pytest.approx(fitted, abs=1e-6)


def test_costs_follow_the_order_of_the_nodes_and_stay_exact():
    graph = nx.Graph([(2, 0), (0, 1)])
    problem = a2dmm.Problem(graph, hessians=[[[Fraction(1, 3)]], [[0.1]], [[2]]])
    stored = json.loads(a2dmm.rate(problem, certify=True).certificate.text)["problem"]
    assert stored["hessians"] == ["1/3", "1/10", "2"] and stored["graph"]["edges"] == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    "graph, costs, cause",
    [
        (nx.DiGraph([(0, 1)]), {}, "directed"),
        (np.triu(np.ones((3, 3))), {}, "directed"),
        (nx.Graph([("a", "b"), ("c", "d")]), {}, "not connected"),
        (nx.Graph(), {}, "no nodes"),
        (np.ones((2, 3)), {}, "square"),
        (np.full((2, 2), np.nan), {}, "NaN"),
        ("path:2", dict(hessians=np.full((2, 1, 1), np.nan)), "finite"),
        ("path:2", dict(hessians=np.ones((3, 1, 1))), "sizes differ"),
        ("path:2", dict(hessians=np.ones((2, 1, 2))), "sizes differ"),
        ("path:2", dict(hessians=np.ones((2, 0, 0))), "."),
        ("path:2", dict(hessians=np.ones((2, 1, 1)) * 1j), "complex"),
        ("path:2", dict(X=np.where(X == 0, np.nan, X), y=Y, loss="logistic"), "missing"),
        ("path:2", dict(X=X, y=Y[1:], loss="logistic"), "sizes differ"),
        ("nowhere.csv", {}, "nowhere.csv"),
    ],
)
def test_bad_input_is_a_value_error(graph, costs, cause):
    with pytest.raises(ValueError, match=cause):
        a2dmm.Problem(graph, **costs)


WRITERS = {
    "g.edgelist": nx.write_edgelist,
    "g.txt": lambda graph, path: nx.write_edgelist(graph, path, data=False),
    "g.adjlist": nx.write_adjlist,
    "g.gml": nx.write_gml,
    "g.graphml": nx.write_graphml,
    "g.graphml.gz": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.net": nx.write_pajek,
    "g.dot": nx.nx_pydot.write_dot,
    "g.json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
    "edges.csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "edges.tsv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, sep="\t", index=False),
    "matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "g.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("label", [int, "site-{}".format, "Città {}".format, "10.0.0.{}".format])
def test_graphs_that_networkx_and_pandas_write_are_read(tmp_path, name, label):
    if " " in str(label(0)) and name in ("g.edgelist", "g.txt", "g.adjlist"):
        label = "Città_{}".format
    for seed in range(4):
        graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed), label)
        WRITERS[name](graph, tmp_path / name)
        assert rate(tmp_path / name) == pytest.approx(rate(graph), abs=1e-10)


@pytest.mark.parametrize("options", [{}, dict(index=False), dict(sep=";", decimal=","), dict(encoding="utf-16")])
@pytest.mark.parametrize("name", ["d.csv", "d.csv.gz"])
def test_tables_that_pandas_writes_are_read(tmp_path, name, options):
    pd.DataFrame(X, columns=["a b", "c,d", "é"]).assign(label=Y).to_csv(tmp_path / name, **options)
    assert optimum(data=tmp_path / name, loss="logistic") == pytest.approx(optimum(X=X, y=Y, loss="logistic"))
