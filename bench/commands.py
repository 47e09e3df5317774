"""The times of whole commands that have no peer, on all threads. Start them through bench/run."""

import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from measure import RELEASE, timed

ROOT = Path(__file__).resolve().parents[1]
CERTIFY = Path(RELEASE, "certify").resolve()
QUADRATIC = "--costs paper-quadratic"
PAPER = f"--graph proximity:200 {QUADRATIC}"
B = "--gamma 0.4 --rho 3 --alpha 0.8 --epsilon 0.9 --lambda 0.75 --mu 1.1"
#: `files` is the folder that BENCH_FILES names.
A1A = "--graph ring:6 --data files/a1a --loss logistic"
HEART = "--graph files/Abilene.graphml --data files/heart_scale --loss logistic"
KARATE = "--graph files/karate.gml"
FAULTS = "--costs random:2:1:5 --drop 0.2 --activation 0.9 --certify"
ADMM = "--algorithm admm-gt --curvature 2:10"

COMMANDS = [
    f"rate {PAPER}",
    f"rate {PAPER} --algorithm a2dmm-gt.toml",
    f"rate {A1A} --delta 0.005",
    f"rate --graph path:8000 {QUADRATIC} --algorithm nids",
    f"rate --graph proximity:4000 {QUADRATIC} --algorithm acc-dngd",
    f"rate --graph directed-ring:2000 {QUADRATIC} --algorithm ab",
    f"rate --graph directed-ring:10000 {QUADRATIC} --algorithm ab",
    f"rate {KARATE} {QUADRATIC} --drop 0.2",
    f"rate {PAPER} --drop 0.2",
    f"rate --graph ring:10 {FAULTS}",
    f"rate --graph complete:10 {FAULTS}",
    "tune --graph ring:9 --costs random:2:1:5 --algorithm heavy-ball-a2dmm-gt",
    f"tune {A1A}",
    f"tune {HEART} --guaranteed",
    f"tune {HEART} --guaranteed --drop 0.2",
    f"tune {PAPER} --guaranteed",
    "tune --graph ring:6 --curvature 2:10 --guaranteed --algorithm a2dmm-gt.toml",
    f"guarantee {KARATE} {ADMM}",
    f"guarantee --graph grid:100x100 {ADMM}",
    "guarantee --graph exponential:100 --curvature 1:5 --algorithm ab",
    "guarantee --changing --sigma 0.5 --curvature 1:10 --algorithm nids --step 0.1",
]
MATRICES = [
    f"guarantee {KARATE} {ADMM} --drop 0.2",
    f"guarantee --graph grid:10x11 {ADMM} --drop 0.2",
    f"guarantee --graph grid:15x16 {ADMM} --drop 0.2",
    f"guarantee --graph proximity:200 --curvature 1:2 {B}",
    f"guarantee --graph erdos-renyi:571:0.012 --curvature 1:5 {B}",
]
THEOREMS = [
    f"tune {KARATE} --curvature 1:5 --guaranteed",
    f"guarantee {KARATE} --curvature 1:5 --algorithm nids",
    f"guarantee {KARATE} --curvature 1:5 --algorithm admm-gt --drop 0.2",
    f"guarantee {KARATE} --curvature 1:5 --algorithm admm-gt",
    "tune --problem examples/robots.toml --guaranteed --drop 0.2",
]
CERTIFICATE = "out/certificates/guarantee.json"


def _folder() -> tempfile.TemporaryDirectory[str]:
    """Return a place to run in, with the files that the commands name."""
    folder = tempfile.TemporaryDirectory()
    Path(folder.name, "examples").symlink_to(ROOT / "examples")
    Path(folder.name, "files").symlink_to(Path(os.environ.get("BENCH_FILES", ".")).resolve())
    Path(folder.name, "a2dmm-gt.toml").write_bytes(subprocess.check_output([CERTIFY, "algorithms", "a2dmm-gt"]))
    return folder


def _at_hand(commands: list[str]) -> list[str]:
    """Leave out those on real files, unless there are such files."""
    if "BENCH_FILES" in os.environ:
        return commands
    print("The commands on real files are left out, since BENCH_FILES is not set.")
    return [flags for flags in commands if "files/" not in flags]


def _measure(program: Path | str, flags: str, folder: str) -> str:
    """Return the time and the peak memory, as two cells. A quick command gets the median of five."""
    command: list[Path | str] = ["time", "-f", "%M", program, *flags.split()]

    def once() -> tuple[subprocess.CompletedProcess[bytes], float]:
        return timed(lambda: subprocess.run(command, cwd=folder, capture_output=True, check=True))

    done, seconds = once()
    if seconds < 1:
        seconds = median([seconds] + [once()[1] for _ in range(4)])
    return f"{seconds:.3g} s | {int(done.stderr.split()[-1]) / 1024:.0f} MB"


def commands() -> None:
    """Time rates, searches and small guarantees."""
    print("\n| `certify` | time | peak memory |\n|---|---|---|")
    with _folder() as folder:
        for flags in _at_hand(COMMANDS):
            print(f"| `{flags}` | {_measure(CERTIFY, flags, folder)} |", flush=True)


def matrices() -> None:
    """Time guarantees up to the limits of size, and their checks."""
    print("\n| `certify` | time | peak memory | `verify` | its memory | certificate |\n|---|---|---|---|---|---|")
    for flags in _at_hand(MATRICES):
        with _folder() as folder:
            made = _measure(CERTIFY, f"{flags} --out out", folder)
            checked = _measure(CERTIFY, f"verify {CERTIFICATE}", folder)
            size = Path(folder, CERTIFICATE).stat().st_size / 1e6
            print(f"| `{flags}` | {made} | {checked} | {size:.3g} MB |", flush=True)


def coq() -> None:
    """Time `coqc` on written guarantees, two at a time."""
    subprocess.run(["make", "--quiet", "-j2", "-C", ROOT / "proofs"], capture_output=True, check=True)

    def check(flags: str) -> str:
        with _folder() as folder:
            Path(folder, "proofs").symlink_to(ROOT / "proofs")
            for words in (f"{flags} --out out", f"verify {CERTIFICATE} --coq guarantee.v"):
                subprocess.run([CERTIFY, *words.split()], cwd=folder, capture_output=True, check=True)
            return f"| `{flags}` | {_measure('coqc', '-Q proofs Certify guarantee.v', folder)} |"

    print("\n| the certificate of | `coqc` | peak memory |\n|---|---|---|")
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(check, _at_hand(THEOREMS)):
            print(line, flush=True)
