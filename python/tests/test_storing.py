"""What a problem keeps, and what is written to disk."""

import importlib.metadata
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import a2dmm

STORED = Path(__file__).with_name("stored")
RNG = np.random.default_rng(3)
X = RNG.normal(size=(24, 12)) * (RNG.random((24, 12)) < 0.2)
Y = np.arange(24) % 3 == 0


def answer(problem):
    return a2dmm.simulate(problem, "admm-gt", steps=5).to_json()


def test_a_problem_reads_its_inputs_once(tmp_path):
    features = X.copy()
    nx.write_edgelist(nx.path_graph(3), tmp_path / "g.edgelist")
    for node in range(3):
        pd.DataFrame(X[node::3]).add_prefix("x").assign(y=Y[:8]).to_csv(tmp_path / f"{node}.csv", index=False)
    problems = [
        a2dmm.Problem(tmp_path / "g.edgelist", data=tmp_path / name, loss="logistic")
        for name in ("0.csv", "{node}.csv")
    ]
    problems.append(a2dmm.Problem("path:3", X=features, y=Y, loss="logistic"))
    before = [answer(problem) for problem in problems]
    features[:] = np.nan
    for file in tmp_path.iterdir():
        file.unlink()
    assert [answer(problem) for problem in problems] == before


@pytest.mark.parametrize(
    "costs",
    [
        dict(X=X, y=Y, loss="logistic", standardize=True),
        dict(X=sp.csr_array(X), y=Y, loss="least-squares"),
        dict(hessians=[[["1/3"]], [[0.1]], [[2]]]),
        dict(costs="random:2:1:5"),
    ],
)
def test_a_pickled_problem_gives_the_same_digits(costs):
    problem = a2dmm.Problem(nx.path_graph("abc"), **costs)
    assert answer(pickle.loads(pickle.dumps(problem))) == answer(problem)


@pytest.mark.parametrize("name", ["files.pickle", "parsed-1.pickle"])
def test_problems_that_earlier_releases_pickled_open(name):
    """Each file holds three problems on the path a, b, c: dense rows, sparse rows and Hessians."""
    dense, sparse, quadratic = pickle.loads((STORED / name).read_bytes())
    rows, targets = np.c_[np.diag([1.0, 2, 3]), np.ones(3)], np.array([4.0, 6, 5])
    optimum = np.linalg.solve(rows.T @ rows + 6 * np.eye(4), rows.T @ targets)
    assert a2dmm.simulate(dense, steps=1).optimum == pytest.approx(optimum)
    assert a2dmm.simulate(sparse, steps=1).optimum == pytest.approx(optimum)
    assert a2dmm.simulate(quadratic, steps=1).optimum == pytest.approx([-3 / (1 / 3 + 2 + 3)])


def test_a_folder_is_saved_whole_or_not_at_all(tmp_path):
    problem = a2dmm.Problem("ring:4", costs="equal:2")
    old, new = (a2dmm.rate(problem, gamma=gamma, certify=True) for gamma in (0.1, 0.2))
    for count, blocked in enumerate(new.outputs()):
        folder = tmp_path / str(count)
        old.save(folder)
        (folder / blocked).unlink(missing_ok=True)
        (folder / blocked).mkdir()
        before = {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
        with pytest.raises(OSError):
            new.save(folder)
        assert {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")} == before
    assert count > 0


def test_the_package_carries_its_readme_and_licences():
    package = importlib.metadata.distribution("a2dmm")
    assert "import a2dmm" in package.metadata.json["description"]
    assert package.metadata["License-Expression"] == "MIT OR Apache-2.0"
    assert "Permission is hereby granted" in package.read_text("licenses/LICENSE-MIT")
    assert "Apache License" in package.read_text("licenses/LICENSE-APACHE")
