"""The row for a large pandas table. Start it through bench/run."""

import tempfile
from pathlib import Path

import numpy as np
from measure import agree, row, timed


def table() -> None:
    """Time the way from a table to a `Problem`, against the way through a CSV file."""
    # Only this row needs these two.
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
