import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the installed `certify` in an empty folder, which is also the test's, and returns what it prints."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        words = [Path(sys.executable).with_name("certify"), *arguments.split()]
        printed = subprocess.run(words, capture_output=True, check=True, text=True).stdout
        return json.loads(printed) if "--json" in words else printed

    return run
