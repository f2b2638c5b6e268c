"""Store a table exactly, as Parquet with a description in JSON. See docs/saved-work.md."""

import io
import json
from collections.abc import Callable
from typing import Any

import pandas as pd
import pyarrow as pa

from ..common.messages import plain
from ..tables.intervals import is_interval
from .tagged import from_json, to_json

_ATTRS = ("simulated", "dropped_rows")


def store_table(table: pd.DataFrame) -> tuple[bytes, dict[str, Any]]:
    """Return the Parquet file, and what is needed besides to have the same table again."""
    fields: dict[str, Any] = {}

    def add(name: str, values: Any) -> str:
        while name in fields:
            name += "_"
        fields[name] = values
        return name

    index = table.index
    levels = [pd.Series(index.get_level_values(k)) for k in range(index.nlevels)]
    about = {
        "columns": [_describe(name, column, add) for name, column in table.items()],
        "index": [_describe(n, level, add) for n, level in zip(index.names, levels, strict=True)],
        "attrs": {key: to_json(table.attrs[key]) for key in _ATTRS if key in table.attrs},
    }
    file = io.BytesIO()
    pd.DataFrame(fields).to_parquet(file, index=False)
    return file.getvalue(), about


def _describe(name: Any, column: pd.Series, add: Callable[[str, Any], str]) -> dict[str, Any]:
    stem = "index" if name is None else str(name)
    try:
        if is_interval(column):
            cells = column.array
            fields = [add(f"{stem}_min", cells.left.array), add(f"{stem}_max", cells.right.array)]
            about = {"kind": "interval", "closed": cells.closed}
        elif isinstance(column.dtype, pd.CategoricalDtype):
            fields = [add(stem, column.cat.codes.array)]
            categories = to_json(list(column.cat.categories))
            about = {"kind": "category", "categories": categories, "ordered": column.cat.ordered}
        elif column.dtype == object and pd.api.types.infer_dtype(column) != "string":
            fields = [add(stem, [json.dumps(to_json(cell)) for cell in column])]
            about = {"kind": "json"}
        else:
            pa.array(column.head(1))  # This fails for a type that Parquet does not have.
            fields = [add(stem, column.array)]
            about = {"kind": "plain"}
        return {"name": to_json(name), "fields": fields, **about}
    except (TypeError, pa.ArrowException) as error:
        raise ValueError(
            f"Column {plain(name)!r} cannot be saved ({error}). Drop it, or convert it with "
            ".astype(str)."
        ) from None


def restore_table(content: bytes, about: dict[str, Any]) -> pd.DataFrame:
    flat = pd.read_parquet(io.BytesIO(content))
    levels = [
        pd.Index(_column(flat, level).rename(from_json(level["name"])), tupleize_cols=False)
        for level in about["index"]
    ]
    index = levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)
    if index.dtype == "int64" and index.equals(pd.RangeIndex(len(index))):
        index = pd.RangeIndex(len(index), name=index.name)
    used = [field for each in about["columns"] + about["index"] for field in each["fields"]]
    if sorted(used) != sorted(flat.columns):
        raise ValueError("a table does not match its description")
    table = pd.DataFrame({from_json(c["name"]): _column(flat, c) for c in about["columns"]})
    table.index = index
    table.attrs = {key: from_json(about["attrs"][key]) for key in _ATTRS if key in about["attrs"]}
    return table


def _column(flat: pd.DataFrame, about: dict[str, Any]) -> pd.Series:
    first, *others = (flat[field] for field in about["fields"])
    kind = about["kind"]
    if kind == "interval":
        return pd.Series(pd.arrays.IntervalArray.from_arrays(first, others[0], about["closed"]))
    if kind == "category":
        categories = pd.Index(from_json(about["categories"]), tupleize_cols=False)
        return pd.Series(pd.Categorical.from_codes(first, categories, about["ordered"]))
    if kind == "json":
        return pd.Series([from_json(json.loads(cell)) for cell in first], dtype=object)
    if kind != "plain":
        raise ValueError(f"a column is of the unknown kind {kind!r}")
    return first
