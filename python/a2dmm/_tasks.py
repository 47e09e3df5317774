"""The tasks. Each keyword is the command's flag of the same name."""

import json
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from . import _native
from ._encode import Gradient, Number
from ._problem import Problem
from ._request import Request
from ._results import Certificate, FilePath, NoAnswer, Rejected, Result
from ._schema import OPTIONS

Algorithms = FilePath | Sequence[FilePath]
Parameters = Result | FilePath | Mapping[str, Number]
Range = tuple[Number, Number] | str
Task = TypeVar("Task", bound=Callable[..., Result])

_SHARED_HELP = {
    "problem": "A `Problem`",
    "algorithm": "A name, the path of a .toml file, or such a file's text. `simulate` and `tune` also take a list",
    "parameters": "The result of `tune`, its file, or values by name. Other keywords set one each: `lambda_=1.2`",
    "seed": "The seed of everything random",
    "threads": "The number of threads (default: all)",
    "out": "A folder for the report, its pictures and its certificates",
}


def _documented(task: Task) -> Task:
    """Add the help of each keyword to the docstring."""
    helps = {name: option.get("description") for name, option in OPTIONS[task.__name__].items()} | _SHARED_HELP
    known = [name for name in task.__annotations__ if helps.get(name.removesuffix("_"))]
    lines = "".join(f"    {name}: {helps[name.removesuffix('_')]}\n" for name in known)
    task.__doc__ = f"{(task.__doc__ or '').rstrip()}\n\n{lines}"
    return task


def _run(command: str, arguments: Mapping[str, Any], request: Request | None = None) -> Result:
    given, request = dict(arguments), request or Request(command)
    problem, gradient = given.pop("problem", None), given.pop("gradient", None)
    seed, threads, out = given.pop("seed"), given.pop("threads"), given.pop("out")
    if not 0 <= seed < 2**64 or not (threads is None or 0 < threads < 2**16):
        raise ValueError("seed cannot be negative, and threads must be positive")
    # What was skipped or merged in the inputs bears on every answer, so it is said again with each.
    notes = problem._warnings if isinstance(problem, Problem) else ()
    if problem is not None:
        (problem if isinstance(problem, Problem) else Problem(problem))._join(request, gradient)
    if "values" in given:
        values = given.pop("values")
        values |= values.pop("set", {})
        request.add_setting(given.pop("algorithm"), given.pop("parameters"), values)
    request.add(given)
    outcome = _native.run(json.dumps({command: request.options}), request, seed, threads or 0)
    for warning in [*notes, *outcome["warnings"]]:
        warnings.warn(warning, stacklevel=3)
    result = Result(outcome["report"], outcome["summary"], outcome["files"])
    in_folder = [] if out is None else [(os.path.join(out, name), text) for name, text in result.outputs().items()]
    _native.write([*outcome["requested"].items(), *in_folder])
    if outcome["shortfall"] and given.get("expect"):
        raise NoAnswer(outcome["shortfall"])
    return result


@_documented
def inspect(
    problem: Problem,
    *,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
) -> Result:
    """Show what was read from a graph and its data."""
    return _run("inspect", locals())


@_documented
def rate(
    problem: Problem,
    algorithm: Algorithms | None = None,
    *,
    certify: bool = False,
    export_matrix: FilePath | None = None,
    method: str | None = None,
    outermost: bool = False,
    drop: Number | None = None,
    activation: Number | None = None,
    noise: float | None = None,
    gradient_noise: float | None = None,
    parameters: Parameters | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **values: Number,
) -> Result:
    """Compute the rate of convergence of one setting, on a perfect or a faulty network."""
    return _run("rate", locals())


@_documented
def surface(
    problem: Problem,
    algorithm: Algorithms | None = None,
    *,
    sweep: Mapping[str, tuple[Number, Number, int]] | Sequence[str] | None = None,
    drop: Number | None = None,
    activation: Number | None = None,
    parameters: Parameters | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **values: Number,
) -> Result:
    """Compute the rate over a grid, such as `sweep={"gamma": (0.1, 0.9, 17), "drop": (0, 0.5, 11)}`."""
    return _run("surface", locals())


@_documented
def tune(
    problem: Problem | None = None,
    algorithm: Algorithms | None = None,
    *,
    fix: Mapping[str, Number] | None = None,
    claimed_box: bool = False,
    safe: bool = False,
    margin: float | None = None,
    curvature: Range | None = None,
    budget: int | None = None,
    restarts: int | None = None,
    guaranteed: bool = False,
    changing: bool = False,
    sigma: Number | None = None,
    accuracy: Number | None = None,
    confidence: Number | None = None,
    drop: Number | None = None,
    activation: Number | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
) -> Result:
    """Find the parameters with the best rate, and try them."""
    return _run("tune", locals())


@_documented
def simulate(
    problem: Problem,
    algorithm: Algorithms | None = None,
    *,
    steps: int | None = None,
    tolerance: float | None = None,
    init: str | None = None,
    redraw: float | None = None,
    burst: float | None = None,
    drop: Number | None = None,
    activation: Number | None = None,
    noise: float | None = None,
    gradient_noise: float | None = None,
    gradient: Gradient | None = None,
    parameters: Parameters | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **values: Number,
) -> Result:
    """Run one or more algorithms, and record their errors.

    `gradient(node, x)` takes the place of the problem's costs, as in `Problem`. An exception in it ends the
    run, and is raised here.
    """
    return _run("simulate", locals())


@_documented
def solve(
    problem: Problem,
    algorithm: Algorithms | None = None,
    *,
    tolerance: float | None = None,
    steps: int | None = None,
    checkpoint: FilePath | None = None,
    burst: float | None = None,
    drop: Number | None = None,
    activation: Number | None = None,
    gradient: Gradient | None = None,
    parameters: Parameters | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **values: Number,
) -> Result:
    """Run a method until the nodes agree. If it does not converge, `solution` is `None`."""
    return _run("solve", locals())


@_documented
def guarantee(
    problem: Problem | None = None,
    algorithm: Algorithms | None = None,
    *,
    curvature: Range | None = None,
    max_gamma: bool = False,
    circle_only: bool = False,
    any_graph: bool = False,
    degrees: Range | None = None,
    gap: Number | None = None,
    changing: bool = False,
    sigma: Number | None = None,
    accuracy: Number | None = None,
    confidence: Number | None = None,
    drop: Number | None = None,
    activation: Number | None = None,
    parameters: Parameters | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **values: Number,
) -> Result:
    """Prove convergence for every cost in a class, on one graph or on all."""
    return _run("guarantee", locals())


@_documented
def check(
    claim: str = "all",
    problem: Problem | None = None,
    *,
    mu: Range | None = None,
    epsilon: Range | None = None,
    alpha: Range | None = None,
    cases: int | None = None,
    expect: str | None = None,
    smtlib: bool = False,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **options: Range | Number,
) -> Result:
    """Decide one of the paper's claims, or all of them. A verdict other than `expect` raises `NoAnswer`.

    `lambda_` and `rho` are ranges too. "theorem2" with a problem is decided on that network, as by
    `certify check-theorem2`, and then `gamma`, `rho`, `delta` and `lambda_` are numbers.
    """
    arguments = dict(locals())
    arguments |= arguments.pop("options")
    if problem is None:
        return _run("check", arguments)
    if arguments.pop("claim") != "theorem2":
        raise ValueError('only the claim "theorem2" takes a problem')
    return _run("check-theorem2", arguments)


def _certificate_files(given: Any, request: Request) -> list[str]:
    if isinstance(given, Result):
        given = [Certificate(name, text) for name, text in given.outputs().items() if name.startswith("certificates/")]
    if isinstance(given, list | tuple):
        return [name for each in given for name in _certificate_files(each, request)]
    if isinstance(given, Certificate):
        return [request.hold(str(given), given.text.encode())]
    if isinstance(given, Mapping):
        given = json.dumps(given)
    if isinstance(given, str) and given.lstrip().startswith("{"):
        return [request.hold("the given certificate", given.encode())]
    if not isinstance(given, str | os.PathLike):
        raise ValueError(f"{given!r} is not a certificate")
    return [os.fspath(given)]


@_documented
def verify(
    certificate: Result | FilePath | Mapping[str, Any] | Sequence[FilePath],
    problem: Problem | None = None,
    algorithm: FilePath | None = None,
    *,
    no_limits: bool = False,
    coq: FilePath | None = None,
    drop: Number | None = None,
    activation: Number | None = None,
    parameters: Parameters | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: FilePath | None = None,
    **values: Number,
) -> Result:
    """Check certificates in exact arithmetic, and raise `Rejected` unless all hold.

    `certificate` is a result, its `certificate`, a path, JSON as text or as a dict, or a list of these.
    If a problem, a setting or faults are given, each certificate must also be about them. Each of `results` lists
    the hypotheses that were `checked` in that way, and those left `unchecked`.
    """
    arguments, request = dict(locals()), Request("verify")
    result = _run("verify", arguments | {"files": _certificate_files(arguments.pop("certificate"), request)}, request)
    if not result.valid:
        raise Rejected("\n".join(f"{each.file}: {each.statement}" for each in result.results if not each.valid))
    for each in result.results:
        if "warning" in each:
            warnings.warn(f"{each.file}: {each.warning}", stacklevel=2)
    return result
