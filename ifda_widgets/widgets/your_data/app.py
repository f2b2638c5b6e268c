"""Bring a file, and explore it."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.messages import collecting, sentence
from ...io.sources import read_bytes
from ...tables.intervals import is_interval, variable_names
from ...tables.labels import likely_labels
from ..base import Group, close_all
from ..explorer import Explorer
from ..inputs import Button, Choice, Text
from .importer import Importer, on_screen
from .upload import Upload

_SHARES = {None: "None", 0.2: "20%", 0.3: "30%", 0.4: "40%", 0.5: "50%"}


class YourData(Group):
    """Upload a file or pick a bundled one, check how it was read, and explore it.

    With ``path`` it opens straight on that file. ``explorer`` is the current :class:`Explorer`, or
    None.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.explorer: Explorer | None = None
        self._table: pd.DataFrame | None = None
        self._importer = Importer(self._take)
        self._target = Choice("Label", {None: "Choose…"}, self._offer_variables)
        self._variables = Choice("Variables to start with", {}, self._changed, kind="checks")
        self._share = Choice("Held out for testing", _SHARES, self._changed)
        self._time = Choice("Time: hold out the latest", {None: "None"}, self._offer_variables)
        self._groups = Choice("Groups to keep whole", {None: "None"}, self._offer_variables)
        self._messages, self._second_messages = Text(), Text()
        choices = (self._target, self._variables, self._share, self._time, self._groups)
        self._roles = Group(
            "card",
            Group("bar", *choices, Button("Explore", self._explore, main=True)),
            self._messages,
        )
        hint = Text(
            (
                "hint",
                "With the same variables, labelled or not. "
                "Its rows appear below as “New”, and in the CSV under Export.",
            )
        )
        self._second = Group(
            "stack",
            Group("bar", Upload("Classify a second file", self._classify), hint),
            self._second_messages,
        )
        super().__init__("stack", self._importer)
        if path:
            self._importer.load(os.fspath(path), read_bytes(Path(path)))
            if self._table is not None and self._target.chosen is not None:
                self._explore()

    def _take(self, table: pd.DataFrame | None) -> None:
        """Offer the table's columns, keeping the choices that still apply."""
        self._table = table
        self._replace_explorer(None)
        if table is None:
            return
        plain = [name for name in table if not is_interval(table[name])]
        times = [name for name in plain if table[name].dtype.kind in "Miuf"]
        guess = next(iter(likely_labels(table[plain])), None)
        for choice, empty, names, default in (
            (self._target, "Choose…", plain, guess),
            (self._time, "None", times, None),
            (self._groups, "None", plain, None),
        ):
            kept = choice.chosen if choice.chosen in names else default
            choice.offer({None: empty} | {name: str(name) for name in names}, kept)
        self._offer_variables()

    def _offer_variables(self) -> None:
        table = self._table
        if table is not None:
            roles = [choice.chosen for choice in (self._target, self._time, self._groups)]
            names = [name for name in variable_names(table) if name not in roles]
            before = self._variables.chosen if list(self._variables.options) == names else None
            default = [name for name in names if is_interval(table[name])] or names
            self._variables.offer({name: str(name) for name in names}, before or default)
            self._changed()

    def _changed(self) -> None:
        self._messages.say(
            ("hint", "Press Explore to apply these choices." if self.explorer else "")
        )

    def _explore(self, progress: Callable[[float], None] | None = None) -> None:
        try:
            if self._target.chosen is None:
                raise ValueError("Choose the label: the column that holds each row's class.")
            roles: dict[str, Any] = {"time": self._time.chosen, "groups": self._groups.chosen}
            explorer = Explorer(
                self._table,
                self._target.chosen,
                self._variables.chosen,
                self._share.chosen,
                **roles,
            )
        except Exception as error:
            self._messages.say(("error", sentence(error)))
        else:
            self._messages.say()
            self._replace_explorer(explorer)

    def _replace_explorer(self, explorer: Explorer | None) -> None:
        old, self.explorer = self.explorer, explorer
        self._second_messages.say()
        parts: list[Any] = [self._importer]
        if self._table is not None:
            parts.append(self._roles)
        if explorer:
            parts += [self._second, explorer]
        self.children = tuple(parts)
        close_all([old] if old else [])

    def _classify(self, name: str, content: bytes) -> None:
        with collecting() as notes:
            try:
                table = self._importer.read_another(name, content)
                if self.explorer:
                    self.explorer.classify(table)
                outcome = ("hint", f"Classified the {len(table):,} rows of {name}.")
            except Exception as error:
                outcome = ("error", on_screen(sentence(error)))
        self._second_messages.say(outcome, *(("warning", on_screen(note)) for note in notes))
