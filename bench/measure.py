"""What all rows of the benchmark share."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

RELEASE = os.path.join(os.environ.get("CARGO_TARGET_DIR", "target"), "release")


def ours(task: str, threads: int = 1) -> Any:
    """Run a task of the driver."""
    command = [os.path.join(RELEASE, "examples", "bench-driver"), task]
    return json.loads(subprocess.check_output(command, env={**os.environ, "RAYON_NUM_THREADS": str(threads)}))


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[Any, float]:
    """Return the result and the shortest time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def agree(a: Any, b: Any, tolerance: float) -> str:
    """Stop the benchmark unless the two sides have the same answer."""
    gap = np.max(np.abs(np.array(a) - np.array(b)))
    if not gap <= tolerance:
        sys.exit(f"the two sides' answers differ by {gap}")
    return f"answers within {gap:.0e}"


def row(work: str, mine: float, peer: float, note: str) -> None:
    """Print a row of the table."""
    print(f"| {work} | {mine * 1e3:.4g} ms | {peer * 1e3:.6g} ms | {peer / mine:.1f}× | {note} |", flush=True)
