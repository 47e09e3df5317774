"""The rows for the Python package. Start them through bench/run."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from measure import RELEASE, agree, row, timed

#: The command takes seconds to read its file, and the noise in that must be small beside the steps.
FEW, MANY = 10, 4010
TURNS = 3


def table() -> None:
    """Time the way from a table to a `Problem`, against the way through a CSV file."""
    # Only these rows need the two packages.
    import a2dmm
    import pandas as pd

    frame = pd.DataFrame(np.random.default_rng(1).normal(size=(1_000_000, 20))).add_prefix("x")

    def problem(data: object) -> a2dmm.Problem:
        return a2dmm.Problem("ring:10", data=data, loss="least-squares")

    def through_text() -> a2dmm.Problem:
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(Path(folder, "table.csv"), index=False)
            return problem(Path(folder, "table.csv"))

    typed, mine = timed(lambda: problem(frame), 3)
    read, peer = timed(through_text)
    note = agree(a2dmm.simulate(typed, steps=1).optimum, a2dmm.simulate(read, steps=1).optimum, 1e-12)
    row("a table of a million rows and 20 columns, against `to_csv` and reading that", mine, peer, note)


def _processor_seconds() -> np.ndarray:
    """Return those of this process, and those of its children that have ended."""
    times = os.times()
    return np.array([times.user + times.system, times.children_user + times.children_system])


def _side_by_side(call: Callable[[int], Any], command: list[str], steps: int) -> tuple[np.ndarray, Any, Any]:
    """Run a call and a command on one core at once, so that they share its drifting speed."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    before = _processor_seconds()
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen([*command, str(steps)], stdout=output) as process:
            result = call(steps)
        os.sched_setaffinity(0, cores)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        output.seek(0)
        return _processor_seconds() - before, result, json.load(output)


def arrays() -> None:
    """Time a logistic step as the difference between a long and a short run, from arrays and from a file."""
    import a2dmm

    random = np.random.default_rng(1)
    features = np.round(random.uniform(-1, 1, (100_000, 100)), 6)
    labels = np.sign(features[:, 0] + random.uniform(-1, 1, len(features)))
    problem = a2dmm.Problem("ring:10", X=features, y=labels, loss="logistic")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        header = ",".join([*(f"x{k}" for k in range(100)), "y"])
        np.savetxt(path, np.column_stack([features, labels]), fmt="%.6f", delimiter=",", header=header, comments="")
        flags = f"simulate --graph ring:10 --data {path} --target y --loss logistic --delta 1e-6 --threads 1 --json"
        command = [os.path.join(RELEASE, "certify"), *flags.split(), "--steps"]

        def call(steps: int) -> Any:
            return a2dmm.simulate(problem, steps=steps, delta=1e-6, threads=1)

        times = []
        for _ in range(TURNS):
            short, _, _ = _side_by_side(call, command, FEW)
            long, given, read = _side_by_side(call, command, MANY)
            times.append((long - short) / (MANY - FEW))
    mine, peer = np.mean(times, axis=0)
    note = agree(given.optimum, read["optimum"], 1e-9)
    row("a logistic step through Python, against the command's", mine, peer, note)
