"""Runs both sides, checks that their answers agree, and prints the tables. Start it through bench/run."""

import json
import os
import subprocess
import sys
from statistics import median

import numpy as np
import scipy
from scipy.sparse.linalg import ArpackError, eigs
from threadpoolctl import threadpool_info, threadpool_limits

import peers
from commands import commands, coq, matrices
from directed import directed
from measure import RELEASE, agree, ours, row, timed
from ranks import ranks
from real_data import logistic, long, one_hot, tune
from release import arcs, changing, searches, typical
from tables import arrays, table
from tail import tail


def rate():
    data = ours("rates")
    problem, cases = peers.Problem(data["problem"]), data["cases"]
    matrices = [peers.reduced(problem, case["setting"]) for case in cases]
    start = np.random.default_rng(1).normal(size=matrices[0].shape[0])

    def attempt(matrix, case, k, ncv):
        solve = lambda: abs(eigs(matrix, k, ncv=ncv, v0=start, tol=1e-9, maxiter=8000 // ncv, return_eigenvectors=False)).max()
        try:
            value, seconds = timed(solve)
        except ArpackError:
            return np.inf
        return seconds if abs(value - case["rate"]) < 1e-6 else np.inf

    options = [(k, ncv) for k in (1, 2, 6) for ncv in (16, 24, 40, 64)]
    times = {option: [attempt(m, case, *option) for m, case in zip(matrices, cases)] for option in options}
    unconfirmed = [k for k in range(len(cases)) if all(np.isinf(t[k]) for t in times.values())]
    for k in unconfirmed:
        agree(abs(np.linalg.eigvals(matrices[k].toarray())).max(), cases[k]["rate"], 1e-6)
    best = min(options, key=lambda option: median(times[option]))
    again = [min(t, attempt(m, case, *best)) for t, m, case in zip(times[best], matrices, cases)]
    note = f"k = {best[0]}, ncv = {best[1]}; it missed {sum(np.isinf(again))} of {len(cases)}; all of ours confirmed to 1e-6"
    row("one rate, against SciPy `eigs`", median(case["seconds"] for case in cases), median(again), note)


def dense():
    data = ours("rates")
    case = data["cases"][0]
    matrix = peers.full(peers.Problem(data["problem"]), case["setting"])
    values, seconds = timed(lambda: np.linalg.eigvals(matrix))
    # The full spectrum also holds the tracker and the eigenvalues at 1, so look for ours in it.
    note = agree(min(abs(values), key=lambda size: abs(size - case["rate"])), case["rate"], 1e-8)
    row("one rate, against NumPy `eigvals`", median(c["seconds"] for c in data["cases"]), seconds, f"{len(matrix)} states; {note}")


def surface():
    data = ours("surface")
    rates, seconds = timed(lambda: peers.surface(peers.Problem(data["problem"]), data["setting"]))
    row("the default surface, 20 nodes", data["seconds"], seconds, agree(rates, data["rates"], 1e-6))


def step():
    data = ours("step")
    problem = peers.Problem(data["problem"])
    stepper = peers.Stepper(problem, data["setting"])
    ten = lambda: [stepper.step() for _ in range(10)]
    ten()
    note = agree(stepper.x.ravel()[: len(data["x"])], data["x"], 1e-10)
    # An arc: z read, z⁻ read and written, two indices. A node: x, (y, s) and Σz read and written, its cost, an offset.
    moved = len(problem.owner) * (3 * 32 + 8) + problem.nodes * (2 * (16 + 32 + 32) + 48 + 4)
    bandwidth = ours("bandwidth")["bytes_per_second"]
    share = f"{moved / data['seconds'] / bandwidth:.0%} of a measured {bandwidth / 1e9:.0f} GB/s"
    row("a solver step, 100,000 nodes", data["seconds"], timed(ten, 10)[1] / 10, f"{note}; {share}")


def penalty():
    for case in ours("penalty"):
        ratio = case["penalised"] / case["plain"]
        times = f"{1e3 * case['penalised']:.2f} ms against {1e3 * case['plain']:.2f} ms"
        print(f"a step with a penalty, n = {case['n']}: {times} without one, {ratio:.2f} times as long", flush=True)


def threads():
    for task, work in [("surface", "surface"), ("search", "search"), ("large", "a step on a million nodes")]:
        one, two = ours(task, 1), ours(task, 2)
        if {**one, "seconds": 0} != {**two, "seconds": 0}:
            sys.exit(f"{work} depends on the number of threads")
        row(f"{work}, 2 threads against 1", two["seconds"], one["seconds"], "identical answers")


def growth():
    print("\n| graph | `certify rate` | peak memory | 1 − rate | exponent of N |\n|---|---|---|---|---|")
    families = [("proximity:2000", "proximity:20000"), ("grid:40x50", "grid:125x160"), ("path:2000", "path:20000")]
    for family in families:
        before = None
        for graph in family:
            flags = f"rate --graph {graph} --costs paper-quadratic --threads 1 --json".split()
            # GNU time forks the command itself, so that this interpreter's memory is not counted.
            command = ["time", "-f", "%M", os.path.join(RELEASE, "certify"), *flags]
            done, seconds = timed(lambda: subprocess.run(command, capture_output=True, check=True), 5)
            gap, exponent = 1 - json.loads(done.stdout)["rate"], f"{np.log10(seconds / before):.2f}" if before else ""
            print(f"| `{graph}` | {seconds:.3f} s | {int(done.stderr) / 1024:.0f} MB | {gap:.1e} | {exponent} |", flush=True)
            before = seconds


if __name__ == "__main__":
    parts = {part.__name__: part for part in (rate, dense, surface, step, penalty, directed, one_hot, long, tail, arcs, typical, searches, changing, tune, logistic, arrays, table, threads, ranks, growth, commands, matrices, coq)}
    kernels = {info.get("architecture") for info in threadpool_info()}
    print(f"NumPy {np.__version__}, SciPy {scipy.__version__}, OpenBLAS kernels {kernels}\n")
    print("| work | certify | peer | ratio | notes |\n|---|---|---|---|---|")
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            parts[name]()
