import io
import re
import runpy
import subprocess
import sys
import time
from pathlib import Path

import nbclient
import nbformat
import pytest
from dask.distributed import Client, LocalCluster

import a2dmm

PYTHON = Path(__file__).resolve().parents[1]


INTERRUPTED = """
import signal, threading, time
import a2dmm

signal.signal(signal.SIGINT, signal.default_int_handler)
problem = a2dmm.Problem("{graph}", costs="paper-quadratic")
# The timer needs the GIL to send the signal.
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print("interrupted")
# Other work on the machine may delay the workers' end, but adds nothing to this process's time.
while True:
    used = time.process_time()
    time.sleep(0.5)
    if time.process_time() - used < 0.01:
        break
print(a2dmm.rate(a2dmm.Problem("ring:4", costs="equal:2")).stable)
"""


@pytest.mark.parametrize(
    "graph, minutes_of_work",
    [
        ("grid:300x300", "a2dmm.simulate(problem, steps=10_000_000)"),
        ("proximity:400", "a2dmm.rate(problem, method='dense')"),
        ("ring:10000", "a2dmm.rate(problem, gamma=0.05, rho=5, alpha=0.57, epsilon=0.96, mu=1.35, delta=0.016)"),
        ("proximity:400", "a2dmm.rate(problem, noise=0.1)"),
        ("proximity:200", "a2dmm.tune(problem, guaranteed=True)"),
        ("ring:3", "a2dmm.Problem('ring:100', costs='random:1000:1:5')"),
    ],
)
def test_a_long_call_lets_other_threads_run_and_stops_computing_on_ctrl_c(graph, minutes_of_work):
    # In a process of its own, so that a call that does not stop fails the test and does not hang it.
    words = [sys.executable, "-c", INTERRUPTED.format(graph=graph, work=minutes_of_work)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60, check=True)
    assert done.stdout.split() == ["interrupted", "True"]


def test_the_study_runs_on_two_worker_processes():
    study = runpy.run_path(str(PYTHON / "examples/dask_study.py"))["study"]
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        results = study(client, 4)
    assert len({best.rate for _, best in results}) == 4 and all(best.stable for _, best in results)


def test_the_notebook_is_stored_without_output_and_runs():
    notebook = nbformat.read(PYTHON / "examples/tour.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    assert any("image/png" in output.get("data", {}) for output in notebook.cells[-2].outputs)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/python.md",
        "docs/penalties.md",
        "docs/weights.md",
        "docs/nodes.md",
        "python/README.md",
    ],
)
def test_the_python_in_the_manual_runs(page, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", (PYTHON.parent / page).read_text(), re.DOTALL)
    (tmp_path / "examples").symlink_to(PYTHON.parent / "examples")
    monkeypatch.chdir(tmp_path)
    assert blocks
    exec("\n".join(blocks), {})


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_call_shows_its_progress_only_on_a_terminal(monkeypatch, is_terminal):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    pauses = [3.0]

    def gradient(node, x):
        if pauses and x[0] != 0:
            time.sleep(pauses.pop())
        return x - node

    a2dmm.solve(a2dmm.Problem("ring:3", gradient=gradient, dimension=1), "admm-gt")
    if is_terminal:
        assert re.fullmatch(r"(\r\d+s [^\r]+)+\r +\r", stream.getvalue())
    else:
        assert stream.getvalue() == ""
