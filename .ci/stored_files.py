"""Checks that the committed reports/ is what the code writes, and that stored files fit the schemas.

Usage: stored_files.py FRESH_REPORTS. Processors round differently, so measured numbers may differ
in their last digits, and positions in a picture by a pixel.
"""

import json
import math
import re
import sys
from pathlib import Path

import jsonschema

NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def same_piece(old, new, in_picture):
    if old == new:
        return True
    if not (NUMBER.fullmatch(old) and NUMBER.fullmatch(new)):
        return False
    if old.lstrip("-").isdigit() and new.lstrip("-").isdigit():
        return in_picture and abs(int(old) - int(new)) <= 1
    return math.isclose(float(old), float(new), rel_tol=2e-6, abs_tol=1e-11)


def difference(old, new):
    pieces = [NUMBER.split(path.read_text(encoding="utf-8")) for path in (old, new)]
    for a, b in zip(*pieces):
        if not same_piece(a, b, old.suffix == ".svg"):
            return f"{a[:60]!r} is now {b[:60]!r}"
    return "its length has changed" if len(pieces[0]) != len(pieces[1]) else None


def listing(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


committed, fresh = Path("reports"), Path(sys.argv[1])
faults = [f"{name} is on one side only" for name in listing(committed) ^ listing(fresh)]
for name in sorted(listing(committed) & listing(fresh)):
    if change := difference(committed / name, fresh / name):
        faults.append(f"{name}: {change}")
if sum((committed / name).stat().st_size for name in listing(committed)) >= 5_000_000:
    faults.append("it has grown past 5 MB")
if faults:
    sys.exit("reports/ is out of date; run `certify report`:\n  " + "\n  ".join(faults))

stored = {
    "certificate": ["reports/certificates/*.json", "tests/stored/*/certificates/*.json"],
    "report": ["reports/*.json", "tests/stored/*/reports/*.json"],
    "baseline": ["certify/baseline.json", "tests/stored/*/baseline.json", "examples/baseline.json"],
    "problem": ["tests/stored/*/problem.json", "examples/problem.json"],
}
for name, patterns in stored.items():
    validator = jsonschema.Draft202012Validator(json.loads(Path(f"docs/schemas/{name}.json").read_bytes()))
    for path in (path for pattern in patterns for path in Path().glob(pattern)):
        validator.validate(json.loads(path.read_bytes()))
print("reports/ matches the code, and the stored files fit their schemas")
