"""What the library says about its options and its reports, so that nothing is listed here a second time."""

import json
from collections.abc import Iterator
from typing import Any

from . import _native

_REQUEST, _REPORT = map(json.loads, _native.schemas())


def _options(task: dict[str, Any]) -> dict[str, Any]:
    described: dict[str, Any] = _REQUEST["$defs"][task["$ref"].rpartition("/")[2]]["properties"]
    return described


#: For each command, the schema of each of its options.
OPTIONS = {name: _options(task) for choice in _REQUEST["oneOf"] for name, task in choice["properties"].items()}


def _holds_exact(schema: Any) -> bool:
    if isinstance(schema, list):
        return any(map(_holds_exact, schema))
    if not isinstance(schema, dict):
        return False
    name = schema.get("$ref", "").rpartition("/")[2]
    inner = [schema.get(key) for key in ("anyOf", "oneOf", "items", "prefixItems", "additionalProperties")]
    return name == "Exact" or _holds_exact([*inner, _REPORT["$defs"].get(name)])


def _exact_fields(schema: Any) -> Iterator[str]:
    if isinstance(schema, dict):
        yield from (name for name, field in schema.get("properties", {}).items() if _holds_exact(field))
        schema = list(schema.values())
    if isinstance(schema, list):
        for part in schema:
            yield from _exact_fields(part)


#: The fields of reports in which a string is an exact number.
EXACT_FIELDS = frozenset(_exact_fields(_REPORT))
