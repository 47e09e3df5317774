"""Reports as Python objects."""

import base64
import html
import json
import os
import re
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from . import _native
from ._schema import EXACT_FIELDS

FilePath = str | os.PathLike[str]
Named = TypeVar("Named", bound="_WithText")


class NoAnswer(RuntimeError):
    """The input was valid, but no answer was reached, or not the expected verdict."""


class Rejected(ValueError):
    """The checker did not accept a certificate."""


class _WithText(str):
    """A name, as the report has it, that carries the content of its file."""

    text: str

    def __new__(cls: type[Named], name: str, text: str) -> Named:
        named = super().__new__(cls, name)
        named.text = text
        return named

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.text)

    def save(self, path: FilePath) -> None:
        """Write the file."""
        _native.write([(path, self.text)])


class Certificate(_WithText):
    """The name of a certificate. `text` is its JSON, and `verify` takes it as it is."""


class Algorithm(_WithText):
    """The name of a written algorithm. `text` is its file, and every task takes it as it is."""


def _algorithm(definition: dict[str, Any]) -> Algorithm:
    def entries(table: dict[str, Any], skipped: str) -> list[str]:
        # JSON's strings, numbers and lists are TOML's too.
        given = ((key, value) for key, value in table.items() if key != skipped and value is not None)
        return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in given]

    parameters = (
        f"{json.dumps(each['name'], ensure_ascii=False)} = {{ {', '.join(entries(each, 'name'))} }}"
        for each in definition.get("parameters", [])
    )
    lines = [*entries({"version": 1, **definition}, "parameters"), "[parameters]", *parameters, ""]
    return Algorithm(definition["name"], "\n".join(lines))


def _convert(name: str, value: Any, files: Mapping[str, str], exact: bool = False) -> Any:
    exact = exact or name in EXACT_FIELDS
    if isinstance(value, str):
        if exact and re.fullmatch(r"-?\d+(/\d+)?", value):
            return Fraction(value)
        return Certificate(value, files[value]) if value.startswith("certificates/") and value in files else value
    if isinstance(value, list):
        if value and all(isinstance(item, bool) for item in value):
            return np.array(value)
        if value and all(item is None or isinstance(item, int | float) for item in value):
            return np.array(value, dtype=float if None in value else None)
        return [_convert(name, item, files, exact) for item in value]
    if isinstance(value, dict):
        if name == "parameters":
            return {key: _convert(key, item, files, exact=True) for key, item in value.items()}
        return Record(value, files)
    return value


class Record:
    """A part of a report. Its fields are attributes, and `record["lambda"]` reaches any name."""

    def __init__(self, fields: Mapping[str, Any], files: Mapping[str, str]) -> None:
        vars(self).update({name: _convert(name, value, files) for name, value in fields.items()})
        if fields.get("definition"):
            self.algorithm: str = _algorithm(fields["definition"])

    def __getattr__(self, name: str) -> Any:
        if name == "lambda_":
            return getattr(self, "lambda")
        fields = ", ".join(field for field in vars(self) if not field.startswith("_"))
        raise AttributeError(f"this report has no field {name!r}; it has {fields}")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __contains__(self, name: str) -> bool:
        return name in vars(self)

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


class Result(Record):
    """A task's report. It prints as the command's summary, and shows its pictures in a notebook.

    Exact numbers are `Fraction`s. Series are NumPy arrays, and a surface has one axis for each sweep.
    """

    def __init__(self, report: str, summary: str, files: dict[str, str]) -> None:
        fields = json.loads(report)
        super().__init__(fields, files)
        self._report, self._summary, self._files = report, summary, files
        if "axes" in fields:
            shape = [len(axis["values"]) for axis in fields["axes"]]
            for name in ("rates", "tracker_rates", "stable", "admm_gt_rates"):
                if fields.get(name):
                    setattr(self, name, self[name].reshape(shape))

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._report, self._summary, self._files)

    def __repr__(self) -> str:
        return self._summary.rstrip("\n")

    def _repr_html_(self) -> str:
        pictures = (base64.b64encode(text.encode()) for name, text in self.outputs().items() if name.endswith(".svg"))
        images = (f'<img alt="" src="data:image/svg+xml;base64,{picture.decode()}">' for picture in pictures)
        return f"<pre>{html.escape(self._summary)}</pre>{''.join(images)}"

    def outputs(self) -> dict[str, str]:
        """Return the pictures, tables and certificates that the command's `--out` writes, by name."""
        return dict(sorted(self._files.items()))

    def to_json(self) -> str:
        """Return the report as the command's `--json` prints it."""
        return self._report

    def save(self, path: FilePath) -> None:
        """Write the report, if `path` ends in .json. Otherwise write it and its outputs into that folder.

        If one file cannot be written, none is.
        """
        if Path(path).suffix == ".json":
            _native.write([(path, self._report)])
        else:
            _native.write([(Path(path, name), text) for name, text in self.outputs().items()])
