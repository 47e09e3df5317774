"""A million nodes on one and on two MPI ranks. Start it through bench/run."""

import json
import os
import subprocess

from measure import RELEASE, agree, row, timed

BINARY = os.path.join(RELEASE, "certify")
FEW, MANY = 10, 310


def _run(ranks: int, steps: int) -> tuple[dict, float, float]:
    """Return the report, the time, and the largest peak memory of a rank in MB."""
    flags = f"simulate --mpi --graph grid:1000x1000 --costs paper-quadratic --steps {steps} --threads 1 --json"
    command = ["mpirun", "-n", str(ranks), "time", "-f", "%M", BINARY, *flags.split()]
    done, seconds = timed(lambda: subprocess.run(command, capture_output=True, check=True))
    return json.loads(done.stdout), seconds, max(map(int, done.stderr.split()[-ranks:])) / 1024


def ranks() -> None:
    """Time a step as the difference between a long and a short run, and the long run as a whole."""
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    subprocess.run(
        ["cargo", "build", "--release", "--locked", "--quiet", "--features", "a2dmm-certify/mpi"], check=True
    )
    (one, long1, memory1), (two, long2, memory2) = _run(1, MANY), _run(2, MANY)
    step1, step2 = ((long - _run(count, FEW)[1]) / (MANY - FEW) for count, long in [(1, long1), (2, long2)])
    note = agree(one["runs"][0]["errors"], two["runs"][0]["errors"], 1e-6)
    row("a step on a million nodes, 2 ranks against 1", step2, step1, f"{note}; {two['sharing']}")
    row(f"the whole run of {MANY} steps", long2, long1, f"{memory2:.0f} MB a rank against {memory1:.0f} MB")
