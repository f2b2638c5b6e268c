"""Saved work: a zip of JSON and Parquet. Nothing in it is unpickled or evaluated.

The format is described in docs/saved-work.md. A change to it needs a new number, a way to read the
earlier ones, and a sample in tests/stored/.
"""

import io
import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..common import __version__
from ..common.arrays import Ints
from ..common.drafts import write_whole
from ..common.inputs import FileLike
from ..common.messages import Message, warn
from ..io import limits
from ..io.formats import extents
from ..io.formats.sources import WORK_FILE, extract, read_bytes
from ..io.recipe import Recipe
from ..io.stored import restore_table, store_table
from ..io.tagged import from_json, to_json
from ..models.others import Others, others_to_explore
from ..models.settings import CLASSIFIERS, Settings
from ..tables.origin import origin, stamped
from .code import MOST_INLINE
from .dataset import Dataset, Edit
from .selection import Selection
from .snapshot import Snapshot

FORMAT = 4
_ROLES = ("target", "time", "groups")
_TABLES = ("data", "test", "new")


def save_work(snapshot: Snapshot, path: FileLike) -> None:
    """Write to a file object, or to a path whose earlier file stays whole until the new one is."""
    content = work_bytes(snapshot)
    if hasattr(path, "write"):
        path.write(content)
    else:
        write_whole(path, content)


def work_bytes(snapshot: Snapshot) -> bytes:
    dataset = snapshot.dataset
    members = {}
    tables = {}
    for name, table in dataset.inputs.items():
        members[f"{name}.parquet"], tables[name] = store_table(table)
    held_out = dataset.unedited.parts["test"].tolist() if dataset.test_share else None
    work = {
        "format": FORMAT,
        "written_by": f"ifda-widgets {__version__}",
        "tables": tables,
        "roles": {role: to_json(getattr(dataset, role)) for role in _ROLES},
        "split": held_out and {"share": dataset.test_share, "test": held_out},
        "edits": [
            {"rows": edit.positions.tolist(), "class": to_json(edit.label)}
            for edit in dataset.edits
        ],
        "recipes": {name: recipe.to_json() for name, recipe in dataset.recipes.items()},
        "settings": _settings(snapshot),
        "view": {
            "tau": snapshot.tau,
            "rows": snapshot.part,
            "map_class": to_json(snapshot.map_class),
            "selection": dataset.kept[snapshot.selection.positions].tolist(),
            "subject": to_json(snapshot.asked_about),
        },
    }
    members[WORK_FILE] = json.dumps(work, allow_nan=False).encode()
    _check_sizes(members)  # Work that is too large to open again is not saved.
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in sorted(members, key=lambda name: name != WORK_FILE):
            packing = zipfile.ZIP_DEFLATED if name == WORK_FILE else zipfile.ZIP_STORED
            archive.writestr(zipfile.ZipInfo(name), members[name], packing)
    return file.getvalue()


def _settings(snapshot: Snapshot) -> dict[str, Any]:
    """The settings as they were asked for, so that a default stays a default."""
    asked = replace(snapshot.requested, delta=snapshot.settings.delta)
    values = vars(asked) | {"variables": list(asked.variables)}
    return {name: to_json(value) for name, value in values.items()}


def _check_sizes(members: dict[str, bytes]) -> None:
    limits.check_bytes(sum(map(len, members.values())), "The saved work is")
    for name, content in members.items():
        if name != WORK_FILE:
            extents.check_parquet(content)


def load_tables(source: FileLike | bytes) -> dict[str, pd.DataFrame]:
    """Return the tables of saved work by name, without their edits."""
    return _unpack(source)[1]


def _unpack(source: FileLike | bytes) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """Return the content of ``work.json``, and the tables."""
    content = read_bytes(source)
    with _refusing_damage(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_bytes(sum(m.file_size for m in archive.infolist()), "Unpacked, the file is")
        work = json.loads(extract(archive, archive.getinfo(WORK_FILE)))
        if work["format"] > FORMAT:
            raise _Newer(
                f"This work was saved in format {work['format']}, and this version of "
                f"ifda-widgets reads up to format {FORMAT}. Upgrade ifda-widgets to open it."
            )
        files = {n: f"{n}.parquet" for n in _TABLES if n in work["tables"]}
        members = {file: extract(archive, archive.getinfo(file)) for file in files.values()}
        _check_sizes(members)
        return work, {n: restore_table(members[f], work["tables"][n]) for n, f in files.items()}


def load_work(
    source: FileLike | bytes, others: Others | None = None, file_name: str = "work.ifda"
) -> Snapshot:
    """Open saved work from a path, a file object or bytes, and fit it again.

    Work that was saved on a user's own classifier finds it by its name among ``others``. Exported
    code reads a large table from the path or, if ``source`` is not one, from ``file_name``.
    """
    clones = others_to_explore(others)
    work, tables = _unpack(source)
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else file_name
    for name, table in tables.items():
        if table.size > MOST_INLINE:
            stamped(table, f"iw.Explorer.load_tables({path!r})[{name!r}]")
    with _refusing_damage():
        dataset = _dataset(work, tables)
        given = {name: from_json(value) for name, value in work["settings"].items()}
        given["variables"] = dataset.check_variables(given["variables"])
        settings = Settings(**given)
        name = str(settings.classifier)
        view = _view(work["view"], dataset)
    news = ""
    if name not in (*CLASSIFIERS, *clones):
        settings = replace(settings, classifier="ifda")
        news = (
            f"This work was saved with the classifier {name!r}, which the file does not hold, so "
            f"it opens on IFDA. To get it back, use Explorer.load(path, others={{{name!r}: …}})."
        )
        warn(news)
    # If the user's own classifier fails, the file is not to blame.
    with nullcontext() if name in clones else _refusing_damage():
        opened = Snapshot.on(dataset, settings, others=clones).changed(view)
    return replace(opened, news=news, saved_edits=dataset.edits)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (limits.TooLarge, _Newer):
        raise
    except Exception as error:  # A damaged archive, JSON or Parquet can raise any error.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        text = f"The file is not saved work, or is damaged ({cause}). Save it or send it again"
        table = Message("; a table is opened with read_intervals", app="")
        raise ValueError(Message(text, table, ".")) from error


class _Newer(ValueError):
    """The file may be whole, but is of a later format."""


def _dataset(work: dict[str, Any], tables: dict[str, pd.DataFrame]) -> Dataset:
    roles = {role: from_json(work["roles"][role]) for role in _ROLES}
    dataset = Dataset.whole(tables["data"], **roles)
    if work["split"]:
        test = _positions(work["split"]["test"], len(dataset.table))
        dataset = dataset.with_split(test, float(work["split"]["share"]))
    for name in list(tables)[1:]:
        dataset = dataset.with_table(name, tables[name])
    dataset = replace(dataset, origins={name: origin(table) for name, table in tables.items()})
    recipes = {name: Recipe.from_json(each) for name, each in work.get("recipes", {}).items()}
    dataset = replace(dataset, recipes=recipes)
    edits = [
        Edit(_positions(edit["rows"], len(dataset.table)), from_json(edit["class"]))
        for edit in work.get("edits", [])
    ]
    if not all(edit.leaves_out or edit.label in list(dataset.classes) for edit in edits):
        raise ValueError("an edit names a class that the table does not have")
    return dataset.with_edits(edits)


def _view(view: dict[str, Any], dataset: Dataset) -> dict[str, Any]:
    selected = _positions(view["selection"], len(dataset.unedited.table))
    return {
        "tau": view["tau"],
        "rows": view["rows"],
        "map_class": from_json(view["map_class"]),
        "selection": Selection(dataset.find(selected)),
        "subject": view["subject"],
    }


def _positions(values: list[Any], count: int) -> Ints:
    if not all(type(value) is int and 0 <= value < count for value in values):
        raise ValueError("it names a row that the table does not have")
    return np.unique(np.array(values, dtype=int))
