"""JSON and ARFF, which name their columns. Their cells are then typed like any others."""

import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...common.messages import warn
from .. import limits
from .parsers import choose, parsing, warn_of_skipped

# Comments, or the fence of a Markdown block, may come first.
_LEAD = r"(?:\s|(?://|```)[^\r\n]*+)*+"
JSON = re.compile(_LEAD.encode() + rb'(?:(?:\[\s*)?\{\s*["}]|\[\s*\[)')
ARFF = re.compile(rb"(?:\s|%[^\r\n]*+)*+@relation\s", re.IGNORECASE)
_BETWEEN = re.compile(_LEAD)
_QUOTED = r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*\""""
_QUOTED_CELL = re.compile(rf"((?:^|[,\t]) *)({_QUOTED})", re.MULTILINE)
# This finds each attribute's name and, if it is a date with a format of its own, that format.
_ATTRIBUTE = re.compile(
    rf"^[ \t]*@attribute\s+({_QUOTED}|[^\s{{]+)(?:[ \t]+date[ \t]+({_QUOTED}|[^\s%]+))?",
    re.IGNORECASE | re.MULTILINE,
)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}
_JAVA_FIELDS = {
    **{"y": "%Y", "yy": "%y", "M": "%m", "MMM": "%b", "MMMM": "%B", "d": "%d", "D": "%j"},
    **{"E": "%a", "EEEE": "%A", "H": "%H", "h": "%I", "a": "%p", "m": "%M", "s": "%S", "S": "%f"},
    **{"Z": "%z", "X": "%z"},
}
Path = tuple[str, ...]  # These keys lead to a nested value.


@dataclass(frozen=True)
class Records:
    names: list[str]
    rows: list[list[Any]]
    # The format prescribes this mark for numbers that are given as text.
    decimal: str | None = None


def read_arff(text: str) -> Records:
    """The rows are CSV, which pandas reads. SciPy's reader takes no strings and no accents."""
    header, *rest = re.split(r"(?im)^[ \t]*@data\b.*", text.replace("\r", "\n"), maxsplit=1)
    body = re.sub(r"(?m)^[ \t]*%.*", "", "".join(rest)).strip()
    if body.startswith("{") or re.search(r"(?im)^\s*@end\s", header):
        raise ValueError("This is sparse or relational ARFF, which is not read. Save it as CSV.")
    attributes = _ATTRIBUTE.findall(header)
    names = [_unquoted(name) for name, _ in attributes]
    limits.check_columns(len(names))
    limits.check_cells(len(re.findall(r"\n+", body)) + 1, len(names))
    if not body:
        raise ValueError("The file has a header but no rows of data.")
    sep = "," if "," in body else "\t"
    if '"' in body or "\\" in body:  # pandas takes one kind of quotation mark, and no \n or \t.
        body = _QUOTED_CELL.sub(lambda found: found[1] + _requoted(found[2]), body)
    with parsing("ARFF"):
        cells = pd.read_csv(
            io.StringIO(body),
            sep=sep,
            header=None,
            dtype=str,
            na_filter=False,
            quotechar="'",
            escapechar="\\",
            comment="%",
            skipinitialspace=True,
        )
        if cells.shape[1] != len(names):
            raise ValueError(f"its rows have {cells.shape[1]} values for {len(names)} attributes")
    cells = cells.replace("?", "")
    for position, (_, pattern) in enumerate(attributes):
        if pattern:
            cells[position] = _declared_dates(cells[position], names[position], _unquoted(pattern))
    return Records(names, cells.to_numpy().tolist(), ".")


def _unquoted(text: str) -> str:
    if text[0] not in "'\"":
        return text
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text[1:-1])


def _requoted(text: str) -> str:
    return "'" + re.sub(r"['\\]", r"\\\g<0>", _unquoted(text)) + "'"


def _declared_dates(cells: pd.Series, name: str, pattern: str) -> pd.Series:
    """Write the dates of a Java ``pattern`` in ISO form, which the reader cannot mistake."""

    def translated(found: re.Match[str]) -> str:
        return found[1] or _JAVA_FIELDS.get(found[0]) or _JAVA_FIELDS.get(found[0][0], "%!")

    form = re.sub(r"'([^']+)'|([a-zA-Z])\2*", translated, pattern)
    try:
        dates = pd.to_datetime(cells.mask(cells == ""), format=form, utc="%z" in form)
    except ValueError:
        warn(f"Column {name!r} does not fit its date format {pattern!r}, which was not used.")
        return cells
    return dates.astype(str).mask(dates.isna(), "")


def read_json(text: str, sheet: str | int | None) -> tuple[Records, tuple[str, ...]]:
    """Return one table of a JSON or JSON Lines file, and the names of all its tables."""
    # An object or a list takes the memory of several cells.
    limits.check_cells(text.count(",") + 4 * (text.count("{") + text.count("[")), 1)
    with parsing("JSON"):
        documents = list(_documents(text))
        tables = dict(_tables(documents[0] if len(documents) == 1 else documents, ()))
        if not tables:
            raise ValueError("it holds no list of records")
    limits.check_unpacked(sum(len(key) for path in tables for key in path))
    names = {".".join(path) or "table": path for path in tables}
    sizes = {name: len(tables[path]) for name, path in names.items()}
    table = tables[names[choose(sizes, sheet, "table")]]
    with parsing("JSON"):
        return _flat_records(table), tuple(names)


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder()
    at = 0
    while (skipped := _BETWEEN.match(text, at)) and skipped.end() < len(text):
        document, at = decoder.raw_decode(text, skipped.end())
        yield document


def _tables(value: Any, path: Path) -> Iterator[tuple[Path, list[dict[str, Any]]]]:
    """Yield each list of records. A table that is stored in another way is made into one."""
    if _all_are(dict, value):
        yield path, value
    elif _all_are(list, value) and _all_are(str, value[0]):  # These are rows under a row of names.
        yield path, [dict(zip(value[0], row, strict=True)) for row in value[1:]]
    elif isinstance(value, dict):
        inner = list(value.values())
        columns = {k: v for k, v in value.items() if isinstance(v, list) and _is_column(v)}
        if _all_are(str, value.get("columns")) and _all_are(list, value.get("data")):
            yield from _tables([value["columns"], *value["data"]], path)
        elif len(columns) > max(1, len(inner) / 2) and len(set(map(len, columns.values()))) == 1:
            yield from _tables(
                [list(columns), *map(list, zip(*columns.values(), strict=True))], path
            )
        elif len(inner) > 1 and _all_are(dict, inner) and _are_alike(inner):
            # pandas writes each column as an object whose keys are row numbers.
            if all(key.isdigit() for key in inner[0]):
                yield from _tables({k: list(v.values()) for k, v in value.items()}, path)
            else:
                yield path, [{"key": key, **record} for key, record in value.items()]
        else:
            for key, each in value.items():
                yield from _tables(each, (*path, key))


def _all_are(kind: type, values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, kind) for v in values)


def _is_column(values: list[Any]) -> bool:
    return bool(values) and not any(isinstance(value, dict | list) for value in values)


def _are_alike(records: list[dict[str, Any]]) -> bool:
    """Whether objects have the same keys, and hold no table of their own."""
    has_lists = any(isinstance(value, list) and len(value) > 2 for value in records[0].values())
    return not has_lists and all(list(record) == list(records[0]) for record in records)


def _flat_records(records: list[dict[str, Any]]) -> Records:
    """Give each nested value a column, so that {"size": {"min": 1}} is "size_min"."""
    flat = []
    paths: dict[Path, None] = {}
    for record in records:
        flat.append(dict(_leaves(record, ())))
        paths |= dict.fromkeys(flat[-1])
        limits.check_columns(len(paths))
    limits.check_cells(len(flat), len(paths))
    limits.check_unpacked(sum(len(key) for path in paths for key in path))
    lists = {path for row in flat for path, cell in row.items() if isinstance(cell, list)}
    warn_of_skipped(["_".join(path) for path in paths if path in lists])
    # Where an object is null, its columns are empty, and it needs none of its own.
    parents = {path[:-1] for path in paths}
    empty = {path for path in parents if all(row.get(path) is None for row in flat)}
    kept = [path for path in paths if path not in lists and path not in empty]
    if not kept:
        raise ValueError("its records hold no plain values")
    return Records(["_".join(path) for path in kept], [list(map(row.get, kept)) for row in flat])


def _leaves(value: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    if isinstance(value, list) and len(value) == 2 and _is_column(value):
        value = {"0": value[0], "1": value[1]}  # They may be bounds, or a place's coordinates.
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, (*path, key))
    else:
        yield path, value
