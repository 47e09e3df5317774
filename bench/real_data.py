"""The rows for data with many variables and for long graphs. Start them through bench/run."""

import contextlib
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
import peers
from measure import agree, ours, row, timed
from scipy.optimize import differential_evolution
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs
from scipy.special import expit

Case = dict[str, Any]


def radius(matrix: Any, k: int, ncv: int, patience: float) -> float:
    """Return the largest modulus by `eigs`, or NaN if it fails or runs out of time."""
    end = time.perf_counter() + patience

    def product(vector: Any) -> Any:
        if time.perf_counter() > end:
            raise TimeoutError
        return matrix @ vector

    start = np.random.default_rng(1).normal(size=matrix.shape[0])
    operator = LinearOperator(matrix.shape, product, dtype=float)
    try:
        return float(abs(eigs(operator, k, ncv=ncv, v0=start, tol=1e-9, return_eigenvectors=False)).max())
    except (ArpackError, TimeoutError):
        return float("nan")


def _attempt(matrix: Any, case: Case, option: tuple[int, int], patience: float) -> float:
    value, seconds = timed(lambda: radius(matrix, *option, patience))
    return seconds if abs(value - case["rate"]) < min(1e-7, abs(1 - case["rate"]) / 10) else np.inf


def _shift_invert(problem: peers.Problem, case: Case) -> float:
    """Return the time of the floor, which also confirms our rate."""
    # Removing the eigenvalues at 1 adds dense rows, which would slow the factorisation down.
    matrix = peers.reduced(problem, case["setting"], keep_ones=True)
    shift = case["rate"] + abs(1 - case["rate"]) / 10
    value, seconds = timed(lambda: eigs(matrix.tocsc(), 1, sigma=shift, tol=1e-9, return_eigenvectors=False))
    agree(abs(value[0]), case["rate"], 1e-8)
    return float(seconds)


def _rates(task: str, work: str, options: list[tuple[int, int]], ratio: float) -> None:
    """Give SciPy `ratio` times our time on each case, with the options that do best on the first three."""
    data = ours(task)
    problem, cases = peers.Problem(data["problem"], data["problem"]["n"]), data["cases"]
    pairs = [(peers.reduced(problem, case["setting"]), case) for case in cases]
    mine = median(case["seconds"] for case in cases)
    tried = {option: [_attempt(*pair, option, ratio * mine) for pair in pairs[:3]] for option in options}
    best = min(options, key=lambda option: median(tried[option]))
    times = tried[best] + [_attempt(*pair, best, ratio * mine) for pair in pairs[3:]]
    note = (
        f"k = {best[0]}, ncv = {best[1]}; no answer in {ratio} times our time on {sum(np.isinf(times))} of {len(cases)}"
    )
    floor = median(_shift_invert(problem, case) for case in cases)
    row(work, mine, min(median(times), ratio * mine), f"{note}; shift-invert {floor * 1e3:.0f} ms")


def one_hot() -> None:
    """One rate on data of a1a's shape."""
    _rates("one-hot", "one rate, one-hot data", [(1, 40), (1, 120), (6, 60), (6, 120)], 60)


def long() -> None:
    """One rate on long, thin graphs."""
    _rates("path", "one rate, a path of 8,000 nodes", [(1, 40), (6, 80)], 30)
    _rates("proximity", "one rate, a proximity graph of 20,000 nodes", [(1, 40), (6, 80)], 15)


class _Evolution:
    """Differential evolution over `eigs`, until it reaches a goal or runs out of time."""

    def __init__(self, problem: peers.Problem, goal: float, patience: float) -> None:
        self.problem, self.goal, self.patience = problem, goal, patience
        self.steepest = np.linalg.eigvalsh(problem.hessians).max()
        self.seconds, self.best = 0.0, 1.0

    def rate(self, point: Any) -> float:
        """Time only `eigs`. It can miss the outermost eigenvalue, so LAPACK confirms a success, free of charge."""
        gamma, rho, delta, kappa, lam, mu = point
        setting = {"gamma": 10**gamma, "rho": 10**rho, "delta": 10**delta / self.steepest, "alpha": kappa}
        matrix = peers.reduced(self.problem, setting | {"epsilon": 1, "lambda": lam, "mu": mu})
        value, seconds = timed(lambda: float(np.nan_to_num(radius(matrix, 1, 40, 1.0), nan=2)))
        if value <= self.goal:
            value = abs(np.linalg.eigvals(matrix.toarray())).max()
        self.seconds, self.best = self.seconds + seconds, min(self.best, value)
        if self.best <= self.goal or self.seconds > self.patience:
            raise TimeoutError
        return float(value)


def tune() -> None:
    """Give the peer 31 times our time to come within 1 % of our steps."""
    data = ours("tune")
    problem = peers.Problem(data["problem"], data["problem"]["n"])
    agree(abs(np.linalg.eigvals(peers.reduced(problem, data["setting"]).toarray())).max(), data["rate"], 1e-4)
    peer = _Evolution(problem, data["rate"] ** 0.99, 31 * data["seconds"])
    ranges = [(-3, 0), (-2, 3), (-2, 4), (0.01, 1), (0.05, 2), (0.5, 2)]
    with contextlib.suppress(TimeoutError):
        differential_evolution(peer.rate, ranges, rng=1, tol=0, popsize=6, polish=False)
    note = f"rate {data['rate']:.6f} against {peer.best:.6f}"
    row("`tune`, 11 nodes and 31 variables", data["seconds"], peer.seconds, note)


def logistic() -> None:
    """The peer takes the gradients alone, which is nearly all of a step."""
    data = ours("logistic")
    rows = np.array(data["rows"])
    signed = np.column_stack([rows[:, :-1], np.ones(len(rows))]) * rows[:, -1:]
    blocks, x = [np.ascontiguousarray(signed[node::10]) for node in range(10)], np.full(101, 0.01)
    orders: list[Callable[[Any], Any]] = [np.ascontiguousarray, np.asfortranarray]

    def gradients(parts: list[Any]) -> list[Any]:
        return [2 * x - expit(-(part @ x)) @ part for part in parts]

    note = agree(gradients(blocks)[0], data["gradient"], 1e-8)
    seconds = min(timed(lambda parts=list(map(order, blocks)): gradients(parts), 300)[1] for order in orders)  # noqa: B008
    bandwidth = ours("bandwidth")["bytes_per_second"]
    share = f"{rows.nbytes / data['seconds'] / bandwidth:.0%} of a measured {bandwidth / 1e9:.0f} GB/s"
    row("a logistic step, 100,000 rows of 100 features", data["seconds"], seconds, f"{note}; {share}")
