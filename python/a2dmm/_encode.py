"""Python's values as the library reads them."""

import csv
import io
import json
import math
import numbers
import os
from collections.abc import Callable, Hashable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Number = float | Fraction | str
Gradient = Callable[[Any, NDArray[np.float64]], ArrayLike]


def plain(value: Any, place: str) -> Any:
    """Return a value that JSON can hold. A fraction becomes a string, which the library reads exactly."""
    if isinstance(value, np.ndarray | np.generic):
        value = float(value) if isinstance(value, np.floating) else value.tolist()
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) <= 2**53 else str(value)
    if isinstance(value, Fraction | Decimal):
        return str(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{place} is {value}: expected a finite number")
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, f"{place}[{key!r}]") for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, f"{place}[{k}]") for k, item in enumerate(value)]
    raise ValueError(f"{place} cannot be a {type(value).__name__}")


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocoo")


def is_table(value: Any) -> bool:
    return hasattr(value, "to_csv") and hasattr(value, "columns")


def real(value: Any, place: str) -> NDArray[np.float64]:
    array = np.asarray(value)
    if array.dtype.kind not in "biufO":
        raise ValueError(f"{place} must hold real numbers, not {array.dtype}")
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{place} must hold real numbers: {error}") from None


def _node_link(nodes: list[Hashable], links: list[tuple[Hashable, Hashable]], directed: bool) -> bytes:
    ends = [{"source": str(a), "target": str(b)} for a, b in links]
    return json.dumps({"directed": directed, "nodes": [{"id": str(node)} for node in nodes], "links": ends}).encode()


def _adjacency(matrix: Any) -> bytes:
    if not is_sparse(matrix):
        matrix = real(matrix, "the adjacency matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but its shape is {matrix.shape}")
    if not np.isfinite(real(matrix.tocoo().data if is_sparse(matrix) else matrix, "the adjacency matrix")).all():
        raise ValueError("the adjacency matrix holds NaN or an infinity: expected finite numbers")
    rows, columns = matrix.nonzero()
    arcs = set(zip(rows.tolist(), columns.tolist(), strict=True))
    directed = any((j, i) not in arcs for i, j in arcs)
    return _node_link(list(range(matrix.shape[0])), sorted(a for a in arcs if directed or a[0] <= a[1]), directed)


def graph(given: Any) -> tuple[bytes, dict[str, Any]]:
    """Return a graph as a file's content, and the options that say how to read it."""
    if hasattr(given, "is_directed"):
        return _node_link(list(given.nodes), list(given.edges()), given.is_directed()), {}
    if is_table(given):
        if list(map(str, given.index)) == list(map(str, given.columns)):
            return given.to_csv().encode(), {}
        return given.to_csv(index=False).encode(), {"graph_header": "yes"}
    return _adjacency(given), {}


def quadratic(hessians: ArrayLike, linear: ArrayLike | None) -> str:
    """Return the costs of a problem file."""
    squares = np.asarray(hessians)
    if squares.ndim != 3:
        raise ValueError(f"sizes differ: hessians must have the shape (N, n, n), not {squares.shape}")
    terms = np.zeros(squares.shape[:2]) if linear is None else np.asarray(linear)
    if terms.shape != squares.shape[:2]:
        raise ValueError(f"sizes differ: linear must have the shape {squares.shape[:2]}, not {terms.shape}")
    squares, terms = (part.astype(int) if part.dtype == bool else part for part in (squares, terms))
    pairs = zip(plain(squares, "hessians"), plain(terms, "linear"), strict=True)
    return json.dumps([{"hessian": hessian, "linear": term} for hessian, term in pairs])


def _libsvm(matrix: Any, targets: list[Any]) -> bytes:
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    values, lines = real(rows.data, "X").tolist(), []
    for k, target in enumerate(real(targets, "y, beside a sparse X,").tolist()):
        # The last column is always written, since the format has no other way to give the width.
        entries = {rows.shape[1]: 0.0} | {rows.indices[at] + 1: values[at] for at in range(*rows.indptr[k : k + 2])}
        lines.append(" ".join([repr(target), *(f"{column}:{value!r}" for column, value in sorted(entries.items()))]))
    return "\n".join(lines).encode()


def rows(features: Any, targets: Any) -> tuple[bytes, dict[str, Any]]:
    """Return X and y as a data file's content, and the options that say how to read it."""
    if not (is_sparse(features) or is_table(features)):
        features = real(features, "X")
    labels = np.asarray(targets)
    if len(features.shape) != 2 or labels.shape not in [(features.shape[0],), (features.shape[0], 1)]:
        raise ValueError(
            f"sizes differ: X must have a row for each y, but they are {features.shape} and {labels.shape}"
        )
    if is_sparse(features):
        return _libsvm(features, labels.ravel().tolist()), {}
    if is_table(features):
        table = features.copy()
        table.insert(table.shape[1], "(y)" if "y" in table.columns else "y", labels.ravel())
        return table.to_csv(index=False).encode(), {"header": "yes", "decimal": "point"}
    names, text = [f"x{k}" for k in range(features.shape[1])], io.StringIO()
    body = ([*row, label] for row, label in zip(features.tolist(), labels.ravel().tolist(), strict=True))
    csv.writer(text).writerows([[*names, "y"], *body])
    # Every column of an array was meant as a feature, even one that counts like an index.
    return text.getvalue().encode(), {"header": "yes", "decimal": "point", "keep": names}


def on_lists(gradient: Gradient, nodes: list[Any], dimension: int) -> Callable[[int, list[float]], list[float]]:
    """Return the gradient as the library calls it."""

    def call(position: int, x: list[float]) -> list[float]:
        result = real(gradient(nodes[position], np.array(x)), "a gradient")
        if result.size != dimension:
            raise ValueError(f"sizes differ: a gradient must have {dimension} entries, not the shape {result.shape}")
        values: list[float] = result.ravel().tolist()
        return values

    return call
