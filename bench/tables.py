"""The rows for the Python package. Start them through bench/run."""

import json
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measure import RELEASE, agree, row, timed

FEW, MANY = 10, 1010
TURNS = 6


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


def _steps_in_turn(*sides: Callable[[int], Any]) -> list[tuple[Any, float]]:
    """Return each side's result and the time of its step. They take turns, since the machine's speed drifts."""
    results = {}
    shortest = {(run, steps): np.inf for run in sides for steps in (FEW, MANY)}
    for _ in range(TURNS):
        for run, steps in shortest:
            results[run], seconds = timed(partial(run, steps))
            shortest[run, steps] = min(shortest[run, steps], seconds)
    return [(results[run], (shortest[run, MANY] - shortest[run, FEW]) / (MANY - FEW)) for run in sides]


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
        command = [Path(RELEASE, "certify"), *flags.split(), "--steps"]
        (given, mine), (read, peer) = _steps_in_turn(
            lambda steps: a2dmm.simulate(problem, steps=steps, delta=1e-6, threads=1).optimum,
            lambda steps: json.loads(subprocess.check_output([*command, str(steps)]))["optimum"],
        )
    row("a logistic step through Python, against the command's", mine, peer, agree(given, read, 1e-9))
