"""Whole commands against the last release, on all threads. Start it through bench/run."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measure import RELEASE, agree, row, timed

#: Its commit, and where it is built.
COMMIT = "0ab5d26"
FOLDER = Path(RELEASE).parent / "bench-release"


def _released() -> Path:
    """Build the release, unless that has been done."""
    FOLDER.mkdir(exist_ok=True)
    if not (FOLDER / "Cargo.toml").exists():
        sources = subprocess.check_output(["git", "archive", COMMIT])
        subprocess.run(["tar", "-x", "-C", FOLDER], input=sources, check=True)
    build = "cargo build --release --locked --quiet --bin certify --target-dir target".split()
    subprocess.run(build, cwd=FOLDER, check=True)
    return FOLDER / "target/release/certify"


def _both(flags: str) -> tuple[tuple[Any, float], tuple[Any, float]]:
    """Return our report and time, and the release's."""

    def run(binary: Path) -> tuple[Any, float]:
        command = [binary, *flags.split(), "--json"]
        return timed(lambda: json.loads(subprocess.run(command, capture_output=True, check=True).stdout))

    return run(Path(RELEASE, "certify")), run(_released())


def _rate(work: str, flags: str, field: str = "rate") -> None:
    (new, mine), (old, peer) = _both(f"rate {flags}")
    row(f"{work}, against the release", mine, peer, agree(new[field], old[field], 1e-7))


def _tune(work: str, flags: str) -> None:
    (new, mine), (old, peer) = _both(f"tune {flags}")
    steps = np.log(old["rate"]) / np.log(new["rate"])
    row(f"{work}, against the release", mine, peer, f"{steps:.3f} times its steps, at the rate {new['rate']:.7f}")


def _one_hot_data(folder: str) -> Path:
    """Return LIBSVM's a1a if BENCH_FILES names a folder with it, and else data of its shape."""
    if "BENCH_FILES" in os.environ:
        return Path(os.environ["BENCH_FILES"], "a1a")
    random = np.random.default_rng(1)
    sizes = np.array([5, 8, 5, 16, 5, 7, 14, 6, 5, 2, 2, 2, 5, 37])
    features = 1 + np.cumsum(sizes) - sizes + (random.random((1605, len(sizes))) ** 4 * sizes).astype(int)
    labels = np.where(random.random(1605) < np.where(features[:, 0] == 1, 0.1, 0.5), 1, -1)
    rows = (f"{label} " + " ".join(f"{k}:1" for k in own) for label, own in zip(labels, features, strict=True))
    path = Path(folder, "one-hot.libsvm")
    path.write_text("\n".join(rows))
    return path


def _backbone(folder: str) -> Path:
    """Return the Topology Zoo's Cogentco likewise, and else a ring of its size with short chords."""
    if "BENCH_FILES" in os.environ:
        return Path(os.environ["BENCH_FILES"], "Cogentco.gml")
    random = np.random.default_rng(1)
    chords = [(node, node + random.integers(3, 20)) for node in random.choice(197, 46, replace=False)]
    path = Path(folder, "backbone.txt")
    np.savetxt(path, np.array([(node, node + 1) for node in range(197)] + chords) % 197, fmt="%d")
    return path


def _raw_data(folder: str) -> Path:
    """Return twelve correlated measurements, each in a unit of its own and with a mean far from zero."""
    random = np.random.default_rng(1)
    means = [13, 2.3, 2.4, 19, 100, 2.3, 2, 0.36, 1.6, 5, 1, 750]
    deviations = np.array([0.8, 1.1, 0.3, 3, 14, 0.6, 1, 0.12, 0.6, 2.3, 0.2, 315])
    scores = (random.normal(size=(300, 1)) + random.normal(size=(300, 12))) / np.sqrt(2)
    table = np.column_stack([means + deviations * scores, scores[:, 0] + scores[:, 5] + random.normal(size=300)])
    path = Path(folder, "raw.csv")
    header = ",".join([*(f"f{k}" for k in range(12)), "y"])
    np.savetxt(path, table, fmt="%.5g", delimiter=",", header=header, comments="")
    return path


def arcs() -> None:
    """One rate where the outer eigenvalues are complex and crowded."""
    _rate("an arc, on `proximity:20000`", "--graph proximity:20000 --costs paper-quadratic --delta 0.01")
    with tempfile.TemporaryDirectory() as folder:
        problem = f"--graph {_backbone(folder)} --data {_one_hot_data(folder)} --loss logistic --delta 0.005"
        _rate("complex clusters, on a backbone with one-hot data", problem)


def typical() -> None:
    """The typical rate under loss, on wide data."""
    with tempfile.TemporaryDirectory() as folder:
        problem = f"--graph ring:6 --data {_one_hot_data(folder)} --loss logistic --delta 0.005 --drop 0.2"
        _rate("the typical rate on one-hot data", problem, "typical_rate")


def searches() -> None:
    """`tune` on the paper's problem, and on data that is not standardized."""
    _tune("`tune` on the paper's problem", "--graph proximity:200 --costs paper-quadratic")
    with tempfile.TemporaryDirectory() as folder:
        _tune("`tune` on raw data", f"--graph ring:11 --data {_raw_data(folder)} --target y --loss least-squares")


def changing() -> None:
    """`tune --changing`, for two methods with momentum."""
    _released()
    for method in ("acc-dngd", "a2gt"):
        # The release reads only its own version of the file.
        flags = f"--changing --sigma 0.3 --curvature 1:10 --algorithm {FOLDER}/certify/algorithms/{method}.toml"
        _tune(f"`tune --changing` for `{method}`", flags)
