"""Tables and arrays as typed columns, which the library reads where they are."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._encode import is_sparse, is_table, real

#: The library reads these without a copy.
_READ_IN_PLACE = [np.dtype(kind) for kind in (np.float64, np.float32, np.int64, np.int32, np.uint8)]
#: Beyond this a double does not tell all whole numbers apart, so they cross as text.
_LARGEST_WHOLE = 2**53


class Series(NamedTuple):
    """A column. With `texts`, an entry is the place of the row's text. NaN is a missing value."""

    name: str
    entries: NDArray[Any]
    texts: list[str] | None = None


class SparseRows(NamedTuple):
    """A matrix in compressed rows."""

    width: int
    starts: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]


class Frame(NamedTuple):
    """Columns of one length. Beside `sparse` the only one is the target."""

    rows: int
    series: list[Series]
    sparse: SparseRows | None = None


def _readable(array: NDArray[Any]) -> NDArray[Any]:
    return array if array.dtype in _READ_IN_PLACE and array.flags.aligned else array.astype(np.float64)


def _with_gaps(entries: NDArray[Any], missing: Any) -> NDArray[Any]:
    return _readable(np.where(missing, np.nan, entries) if np.any(missing) else entries)


def _is_missing(value: Any) -> bool:
    # Text first, since it is the usual case and `np.ndim` is slow.
    if isinstance(value, str) or np.ndim(value) > 0:
        return False
    # pandas' NA cannot be compared with itself.
    return value is None or value is np.ma.masked or type(value).__name__ == "NAType" or bool(value != value)


def _of_objects(name: str, values: list[Any], masked: Any) -> Series:
    places: dict[str, int] = {}
    entries = np.full(len(values), np.nan)
    for row in np.flatnonzero(~np.broadcast_to(masked, len(values))).tolist():
        if not _is_missing(values[row]):
            entries[row] = places.setdefault(str(values[row]), len(places))
    return Series(name, entries, list(places))


def _of_array(name: str, array: NDArray[Any], masked: Any = False) -> Series:
    kind = array.dtype.kind
    if kind == "b":
        return Series(name, _with_gaps(array.view(np.uint8), masked), ["False", "True"])
    if kind == "f" or kind in "iu" and max(-int(array.min(initial=0)), int(array.max(initial=0))) <= _LARGEST_WHOLE:
        return Series(name, _with_gaps(array, masked))
    if kind in "iuUS":
        distinct, places = np.unique(array, return_inverse=True)
        return Series(name, _with_gaps(places, masked), distinct.astype(str).tolist())
    return _of_objects(name, array.astype(object).tolist() if kind not in "mM" else list(array), masked)


def _of_pandas(name: str, column: Any) -> Series:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return _of_array(name, column.to_numpy())
    if column.dtype.kind in "biuf":
        # A nullable column.
        plain = {"b": np.bool_, "i": np.int64, "u": np.uint64, "f": np.float64}[column.dtype.kind]
        return _of_array(name, column.to_numpy(dtype=plain, na_value=plain(0)), np.asarray(column.isna()))
    try:
        places, distinct = column.factorize()
    except (TypeError, NotImplementedError):
        return _of_objects(name, column.tolist(), np.asarray(column.isna()))
    return Series(name, _with_gaps(places, places < 0), [str(value) for value in distinct.tolist()])


def of_table(table: Any) -> Frame:
    """Return a pandas table's columns. Its index is not one of them."""
    if len(table.columns) == 0:
        raise ValueError("the given table has no columns")
    return Frame(len(table), [_of_pandas(str(name), column) for name, column in table.items()])


def of_graph(table: Any) -> Frame:
    """Return a table of edges, or an adjacency matrix with the names beside its rows."""
    frame = of_table(table)
    names = [series.name for series in frame.series]
    if frame.rows != len(names) or [str(name) for name in table.index] != names:
        return frame
    return Frame(frame.rows, [Series("", np.arange(frame.rows, dtype=np.int64), names), *frame.series])


def _targets(name: str, given: Any) -> Series:
    if is_table(given):
        given = given.iloc[:, 0]
    if hasattr(given, "factorize"):
        return _of_pandas(name, given)
    # NumPy is slow to look for masks in a list.
    has_masks = isinstance(given, list | tuple) and any(isinstance(item, np.ma.MaskedArray) for item in given)
    array = np.ma.asarray(given if has_masks else np.asanyarray(given))
    if array.dtype.kind == "U" and not isinstance(given, np.ndarray):
        # NumPy would spell a list's NaN as a label.
        array = np.ma.asarray(given, dtype=object)
    return _of_array(name, np.asarray(array.data).reshape(-1), np.asarray(array.mask).reshape(-1))


def _sparse_rows(matrix: Any) -> SparseRows:
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    values = rows.data if rows.dtype.kind in "biuf" else real(rows.data, "X")
    return SparseRows(rows.shape[1], _readable(rows.indptr), _readable(rows.indices), _readable(values))


def _features(matrix: Any) -> list[Series]:
    values = np.asarray(matrix.data) if matrix.dtype.kind in "biuf" else real(matrix.filled(0), "X")
    values = _with_gaps(values, matrix.mask)
    return [Series(f"x{k}", values[:, k]) for k in range(matrix.shape[1])]


def of_rows(features: Any, targets: Any) -> Frame:
    """Return X, whose columns are x0, x1, … unless it names them, and y."""
    if not (is_sparse(features) or is_table(features)):
        # `np.ma.asarray` would copy an array that is not in C order.
        features = np.ma.masked_array(features, subok=False)
    shape, beside = features.shape, np.shape(targets)
    if len(shape) != 2 or beside not in [(shape[0],), (shape[0], 1)]:
        raise ValueError(f"sizes differ: X must have a row for each y, but they are {shape} and {beside}")
    if is_sparse(features):
        return Frame(shape[0], [_targets("y", targets)], _sparse_rows(features))
    series = of_table(features).series if is_table(features) else _features(features)
    name = "(y)" if any(column.name == "y" for column in series) else "y"
    return Frame(shape[0], [*series, _targets(name, targets)])
