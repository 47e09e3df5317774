"""A million nodes on one and on two MPI ranks. Start it through bench/run."""

import json
import os
import subprocess

from measure import RELEASE, agree, row, timed

FEW, MANY = 10, 310


def _run(ranks: int, flags: str) -> tuple[str, float, float]:
    """Return what it prints, the time, and the largest peak memory of a rank in MB."""
    words = f"simulate --mpi --graph grid:1000x1000 --costs paper-quadratic --threads 1 {flags}".split()
    command = ["mpirun", "-n", str(ranks), "time", "-f", " %M ", os.path.join(RELEASE, "certify"), *words]
    done, seconds = timed(lambda: subprocess.run(command, capture_output=True, check=True, text=True))
    return done.stdout, seconds, max(map(int, done.stderr.split()[-ranks:])) / 1024


def ranks() -> None:
    """Time a step as the difference between a long and a short run, and the long run as a whole."""
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    subprocess.run("cargo build --release --locked --quiet --features a2dmm-certify/mpi".split(), check=True)
    (one, long1, memory1), (two, long2, memory2) = (_run(count, f"--steps {MANY} --json") for count in (1, 2))
    (_, short1, _), (summary, short2, _) = (_run(count, f"--steps {FEW}") for count in (1, 2))
    note = agree(*(json.loads(report)["runs"][0]["errors"] for report in (one, two)), 1e-6)
    crossing = next(line for line in summary.splitlines() if "cross" in line).split("; ")[-1]
    step1, step2 = (long1 - short1) / (MANY - FEW), (long2 - short2) / (MANY - FEW)
    row("a step on a million nodes, 2 ranks against 1", step2, step1, f"{note}; {crossing}")
    row(f"the whole run of {MANY} steps", long2, long1, f"{memory2:.0f} MB a rank against {memory1:.0f} MB")
