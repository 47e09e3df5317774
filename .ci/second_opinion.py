"""Asks z3 about each SMT-LIB file for a minute. Wherever it answers, it must agree with our verdict."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def ask(path):
    return subprocess.run(["z3", "-T:60", "-memory:4000", path], capture_output=True, text=True).stdout.strip()


paths, decided = [Path(name) for name in sys.argv[1:]], 0
with ThreadPoolExecutor(2) as pool:
    for path, answer in zip(paths, pool.map(ask, paths)):
        expected = re.search(r"^; expected: (\w+)", path.read_text(encoding="utf-8"), re.M)[1]
        if answer in ("timeout", "unknown") or "out of memory" in answer:
            print(f"{path.stem}: z3 cannot decide")
        elif answer == expected:
            print(f"{path.stem}: z3 agrees ({answer})")
            decided += 1
        else:
            sys.exit(f"{path.stem}: expected {expected}, but z3 says {answer!r}")
if not decided:
    sys.exit("z3 decided nothing")
