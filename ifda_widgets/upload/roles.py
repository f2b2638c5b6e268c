"""The controls that give a table's columns their roles, with good defaults and suggestions."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from ..analysis.dataset import Dataset
from ..analysis.snapshot import Snapshot
from ..common.messages import (
    Message,
    collecting,
    listing,
    remedies_of,
)
from ..explorer.base import Group
from ..explorer.inputs import Choice
from ..tables.intervals import is_interval, variable_names
from ..tables.labels import encode_labels, labelled_rows, merge_label_spellings
from .parts import named
from .suggestions import (
    DEFAULT_SHARE,
    TOO_FEW_TO_SPLIT,
    likely_groups,
    likely_label,
    likely_share,
    likely_time,
)

_SHARES: dict[Any, str] = {None: "None", 0.2: "20%", 0.3: "30%", 0.4: "40%", 0.5: "50%"}
_SAVED = "saved"


class Roles(Group):
    """The label, the variables and the split. ``on_change`` hears of the user's choices."""

    def __init__(self, on_change: Callable[[], object], button: Any) -> None:
        self._on_change = on_change
        self.table: pd.DataFrame | None = None
        self._target = Choice("Label", {None: "Choose…"}, self._changed)
        self.variables = Choice("Variables to start with", {}, on_change, kind="checks")
        self._share = Choice("Held out for testing", _SHARES, self._share_chosen)
        self._time = Choice("Time: hold out the latest", {None: "None"}, self._changed)
        self._groups = Choice("Groups to keep whole", {None: "None"}, self._changed)
        self._default_variables: list[Any] = []
        choices = (self._target, self.variables, self._share, self._time, self._groups)
        super().__init__("bar", *choices, button)
        self.start_afresh()

    @property
    def target(self) -> Any:
        return self._target.chosen

    def start_afresh(self) -> None:
        """Forget what applied to the last file alone."""
        self._saved: Dataset | None = None  # Of the saved work that was opened.
        self._is_share_chosen = False
        self._unlabelled = "error"
        self._respell = False
        self._share.offer(_SHARES, None)

    def offer(self, table: pd.DataFrame) -> list[str]:
        """Offer a table's columns, keeping the choices that still apply. Return the others."""
        self.table = table
        plain = [name for name in table if not is_interval(table[name])]
        times = [name for name in plain if table[name].dtype.kind in "Miuf"]
        guess = likely_label(table[plain])
        lost = []
        for choice, what, empty, names, default in (
            (self._target, "label", "Choose…", plain, guess),
            (self._time, "time column", "None", times, None),
            (self._groups, "groups", "None", plain, None),
        ):
            is_kept = choice.chosen in names
            if choice.chosen is not None and not is_kept:
                lost.append(f"the {what} {listing([choice.chosen])}, which the table no longer has")
            options = {None: empty} | named(names)
            choice.offer(options, choice.chosen if is_kept else default)
        self._follow_roles()
        return lost

    def show_saved(self, snapshot: Snapshot) -> None:
        dataset = snapshot.dataset
        self.start_afresh()
        self._saved = dataset
        self._is_share_chosen = True
        self.offer(dataset.inputs["data"])
        self._target.choose(dataset.target)
        self._time.choose(dataset.time)
        self._groups.choose(dataset.groups)
        if "test" in dataset.parts:
            self._share.offer(_SHARES | {_SAVED: "As saved"}, _SAVED)
        self._follow_roles()
        self.variables.choose(snapshot.settings.variables)

    def apply(self, remedy: Mapping[str, Any]) -> None:
        self._unlabelled = remedy.get("unlabelled", self._unlabelled)
        if "respell" in remedy:
            self._respell = True
            self._follow_roles()
        if "split" in remedy:
            role, name = remedy["split"]
            (self._time if role == "time" else self._groups).choose(name)
            self._share.choose(self._share.chosen or DEFAULT_SHARE)
            self._is_share_chosen = True
            self._follow_roles()

    def dataset(self) -> Dataset:
        table = self.table
        target = self.target
        test = self._share.chosen
        if table is None or target is None:
            raise ValueError("Choose the label: the column that holds each row's class.")
        labelled = labelled_rows(self._respelt(table), target, self._unlabelled)
        roles = {"time": self._time.chosen, "groups": self._groups.chosen}
        if test != _SAVED or self._saved is None:
            return Dataset.of(labelled, target, test, **roles)
        saved = self._saved
        is_as_saved = (target, *roles.values()) == (saved.target, saved.time, saved.groups)
        if saved.test_share and is_as_saved:
            whole = Dataset.of(labelled, target, **roles)
            return whole.with_split(saved.parts["test"], saved.test_share)
        return Dataset.of(labelled, target, saved.inputs.get("test", saved.test_share), **roles)

    def advice(self) -> list[tuple[str, str]]:
        """Point out a doubtful label, and a better way to split."""
        table = self.table
        target = self.target
        if table is None or target is None:
            return []
        with collecting() as notes, suppress(ValueError):  # Explore reports what stops it.
            encode_labels(self._respelt(table)[target].dropna())
        lines = [("warning", note) for note in notes if remedies_of(note)]
        if self._share.chosen is None and not self._is_share_chosen:
            lines.append(("hint", TOO_FEW_TO_SPLIT))
        has_roles = self._time.chosen is not None or self._groups.chosen is not None
        if has_roles or self._share.chosen in (None, _SAVED):
            return lines
        groups = likely_groups(table, target)
        time = likely_time(table, target)
        remedies = {}
        if groups is not None:
            remedies[f"Keep each {groups} whole"] = {"split": ("groups", groups)}
        if time is not None:
            remedies[f"Hold out the latest by {time}"] = {"split": ("time", time)}
        if remedies:
            words = "Rows from one source or one time are alike, so a random split can flatter."
            lines.append(("hint", Message(words, remedies=remedies)))
        return lines

    def _follow_roles(self) -> None:
        """Offer the columns that have no other role as variables, and set the default share."""
        table = self.table
        if table is None:
            return
        roles = [choice.chosen for choice in (self._target, self._time, self._groups)]
        names = [name for name in variable_names(table) if name not in roles]
        default = [name for name in names if is_interval(table[name])] or names
        chosen = self.variables.chosen
        was_default = set(chosen) == set(self._default_variables)
        kept = [] if was_default else [name for name in chosen if name in names]
        self.variables.offer(named(names), kept or default)
        self._default_variables = default
        if not self._is_share_chosen and self.target is not None:
            with collecting():
                self._share.choose(likely_share(self._respelt(table)[self.target]))

    def _respelt(self, table: pd.DataFrame) -> pd.DataFrame:
        return merge_label_spellings(table, self.target) if self._respell else table

    def _changed(self) -> None:
        self._follow_roles()
        self._on_change()

    def _share_chosen(self) -> None:
        self._is_share_chosen = True
        self._on_change()
