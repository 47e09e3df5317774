"""Python's values as the library reads them."""

import json
import math
import numbers
import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Number = float | Fraction | str
Gradient = Callable[[Any, NDArray[np.float64]], ArrayLike]


def _refuse_masked(value: Any, place: str) -> None:
    """NumPy drops a mask in silence, also from the rows in a list."""
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise ValueError(f"{place} has a masked value, which is missing: say what it is, with .filled(value)")
    if isinstance(value, list | tuple):
        for item in value:
            _refuse_masked(item, place)


def plain(value: Any, place: str) -> Any:
    """Return a value that JSON can hold. A fraction becomes a string, which the library reads exactly."""
    if isinstance(value, np.ndarray | np.generic):
        _refuse_masked(value, place)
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
    _refuse_masked(value, place)
    array = np.asarray(value)
    if array.dtype.kind not in "biufO":
        raise ValueError(f"{place} must hold real numbers, not {array.dtype}")
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{place} must hold real numbers: {error}") from None


def quadratic(hessians: ArrayLike, linear: ArrayLike | None) -> str:
    """Return the costs of a problem file."""
    _refuse_masked(hessians, "hessians")
    _refuse_masked(linear, "linear")
    squares = np.asarray(hessians)
    if squares.ndim != 3:
        raise ValueError(f"sizes differ: hessians must have the shape (N, n, n), not {squares.shape}")
    terms = np.zeros(squares.shape[:2]) if linear is None else np.asarray(linear)
    if terms.shape != squares.shape[:2]:
        raise ValueError(f"sizes differ: linear must have the shape {squares.shape[:2]}, not {terms.shape}")
    squares, terms = (part.astype(int) if part.dtype == bool else part for part in (squares, terms))
    pairs = zip(plain(squares, "hessians"), plain(terms, "linear"), strict=True)
    return json.dumps([{"hessian": hessian, "linear": term} for hessian, term in pairs])


def on_lists(gradient: Gradient, nodes: list[Any], dimension: int) -> Callable[[int, list[float]], list[float]]:
    """Return the gradient as the library calls it."""

    def call(position: int, x: list[float]) -> list[float]:
        result = real(gradient(nodes[position], np.array(x)), "a gradient")
        if result.size != dimension:
            raise ValueError(f"sizes differ: a gradient must have {dimension} entries, not the shape {result.shape}")
        values: list[float] = result.ravel().tolist()
        return values

    return call
