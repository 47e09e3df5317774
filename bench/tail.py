"""The slowest of many rates on large graphs, against SciPy. Start it through bench/run."""

from statistics import median
from typing import Any

import numpy as np
import peers
from measure import agree, ours, row, timed
from real_data import Case, radius
from scipy.sparse.linalg import eigs

#: Each k with its ncv.
CHOICES = [(1, 20), (2, 40)]


def _peer_seconds(problem: peers.Problem, case: Case) -> float:
    """Return SciPy's best time for both radii, or infinity unless it has them right within our time."""
    parts = [(peers.reduced(problem, case["setting"], part == "tracker"), case[part]) for part in ("loop", "tracker")]

    def attempt(k: int, ncv: int) -> float:
        spent = 0.0
        for matrix, found in parts:
            value, seconds = timed(lambda: radius(matrix, k, ncv, case["seconds"] - spent))  # noqa: B023
            spent += seconds
            excess = value / found["value"] - 1
            if not (excess > -1e-7 and (found["is_lower_bound"] or excess < 1e-7)):
                return np.inf
        return spent

    return min(attempt(*choice) for choice in CHOICES)


def _confirm(problem: peers.Problem, case: Case) -> None:
    """Stop unless shift and invert finds our eigenvalue too."""
    matrix: Any = peers.reduced(problem, case["setting"], keep_ones=True).astype(complex).tocsc()
    eigenvalue = complex(*case["loop"]["eigenvalue"])
    values = eigs(matrix, 1, sigma=eigenvalue * (1 + 1e-10), tol=1e-6, return_eigenvectors=False)
    agree(values[0], eigenvalue, 1e-7 * abs(eigenvalue))


def tail() -> None:
    """Time 100 seeded settings. A random graph is too dense to factorise, so its eigenvalues are not confirmed."""
    cases, lost = [], []
    for graph in ours("tail"):
        problem = peers.Problem(graph["problem"])
        for case in graph["cases"]:
            cases.append(case)
            lost.append(case["seconds"] / _peer_seconds(problem, case))
            if not graph["is_random"]:
                _confirm(problem, case)
    times = sorted(case["seconds"] for case in cases)
    stable = sum(case["stable"] for case in cases)
    stopped = sum(case["loop"]["is_lower_bound"] for case in cases)
    slow = sum(seconds > 10 * median(times) for seconds in times)
    sooner = [ratio for ratio in lost if ratio > 1]
    peer = f"SciPy is sooner on {len(sooner)}, by at most {max(sooner):.1f}×" if sooner else "SciPy is never sooner"
    note = (
        f"the 90th takes {times[89]:.2f} s, and {slow} take over 10 times the median; {stable} are stable and "
        f"{stopped} stopped early; {peer}"
    )
    row("the median of 100 rates on large graphs, against the slowest", median(times), times[-1], note)
