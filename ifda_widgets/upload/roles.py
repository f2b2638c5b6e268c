"""The controls that give a table's columns their roles, with good defaults and suggestions."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.dataset import Dataset
from ..analysis.snapshot import Snapshot
from ..common.arrays import Ints
from ..common.messages import (
    Message,
    collecting,
    listing,
    remedies_of,
    warn,
)
from ..explorer.base import Group, close_all
from ..explorer.inputs import Choice
from ..models.gross_values import find_gross_values
from ..tables.classes import name_blanks
from ..tables.intervals import Bounds, as_bounds, interval_names, is_interval, variable_names
from ..tables.labels import encode_labels, labelled_rows, merge_label_spellings
from ..tables.readings import is_counter_or_id, no_variables
from .labelling import Labelling
from .parts import named
from .suggestions import (
    DEFAULT_SHARE,
    TOO_FEW_TO_SPLIT,
    likely_groups,
    likely_label,
    likely_share,
    likely_time,
)
from .troubles import Remedy

_SHARES: dict[Any, str] = {None: "None", 0.2: "20%", 0.3: "30%", 0.4: "40%", 0.5: "50%"}
_SAVED = "saved"
_GROUPS = "Groups to keep whole"
_GROUPS_UNDER_TIME = "Groups (time may split them)"
_MOST_GROSS = 5  # Variables whose gross values get a line each.
# The other remedies concern the reading.
ROLE_REMEDIES = ("unlabelled", "split", "respell", "robust", "empty_label", "label")


class Roles(Group):
    """The label, the variables and the split. ``on_change`` hears of the user's choices."""

    def __init__(
        self,
        on_change: Callable[[], object],
        button: Any,
        spellings_of: Callable[[Any], dict[float, str]],
    ) -> None:
        self._on_change = on_change
        self._offered: pd.DataFrame | None = None
        self.table: pd.DataFrame | None = None  # The same, with its label made.
        self._label = Labelling(self._changed, spellings_of)
        self._button = button
        self.variables = Choice("Variables to start with", {}, on_change, kind="checks")
        self._share = Choice("Held out for testing", _SHARES, self._share_chosen)
        self._time = Choice("Time: hold out the latest", {None: "None"}, self._changed)
        self._groups = Choice(_GROUPS, {None: "None"}, self._changed)
        self._default_variables: list[Any] = []
        self.robust = False  # The Explorer has the control for this.
        super().__init__("bar")
        self.start_afresh()

    @property
    def target(self) -> Any:
        return self._label.target

    def with_label(self, table: pd.DataFrame) -> pd.DataFrame:
        """Give a second table its label as the first got it, if it has the column for that."""
        with collecting():  # The first table has said what was done.
            return self._label.added_to(table)

    def start_afresh(self) -> None:
        """Forget what applied to the last file alone."""
        self._saved: Dataset | None = None  # Of the saved work that was opened.
        self._is_share_chosen = False
        self._unlabelled = "error"
        self._respell = False
        self._label.start_afresh()
        self._share.offer(_SHARES, None)

    def offer(self, table: pd.DataFrame) -> list[str]:
        """Offer a table's columns, keeping the choices that still apply. Return the others."""
        self._offered = table
        plain = [name for name in table if not is_interval(table[name])]
        times = [name for name in plain if table[name].dtype.kind in "Miuf"]
        lost = self._label.offer(table)
        for choice, what, names in (
            (self._time, "time column", times),
            (self._groups, "groups", plain),
        ):
            is_kept = choice.chosen in names
            if choice.chosen is not None and not is_kept:
                lost.append(f"the {what} {listing([choice.chosen])}, which the table no longer has")
            choice.offer({None: "None"} | named(names), choice.chosen if is_kept else None)
        self._follow_roles()
        return lost

    def show_saved(self, snapshot: Snapshot) -> None:
        dataset = snapshot.dataset.as_came
        self.start_afresh()
        self._saved = dataset
        self.robust = snapshot.settings.robust
        self._is_share_chosen = True
        self.offer(dataset.inputs["data"])
        self._label.apply({"label": (dataset.target, None)})
        self._time.choose(dataset.time)
        self._groups.choose(dataset.groups)
        if "test" in dataset.parts:
            self._share.offer(_SHARES | {_SAVED: "As saved"}, _SAVED)
        self._follow_roles()
        self.variables.choose(snapshot.settings.variables)

    def apply(self, remedy: Remedy) -> None:
        self.robust = remedy.get("robust", self.robust)
        self._unlabelled = remedy.get("unlabelled", self._unlabelled)
        self._respell = self._respell or "respell" in remedy
        if remedy.keys() & {"respell", "empty_label", "label"}:
            self._label.apply(remedy)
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
        if self._label.error:
            raise self._label.error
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

    def labelled(self, table: pd.DataFrame, remedy: Remedy) -> tuple[pd.DataFrame, Any]:
        """Return a table with the label that it has, or would get after a remedy; and its name."""
        if table is self._offered and self.table is not None:
            table = self.table
            target = self.target
        elif self._label.source in table:
            table = self.with_label(table)
            target = self.target
        else:
            target = likely_label(table[[name for name in table if not is_interval(table[name])]])
        with collecting():
            return name_blanks(table, target, remedy.get("empty_label")), target

    def check(self, table: pd.DataFrame, target: Any, remedy: Remedy) -> None:
        """Raise and warn as a fit of all the rows would after a remedy, but fit nothing."""
        if target is None:
            return
        is_default = set(self.variables.chosen) == set(self._default_variables)
        variables = [name for name in self.variables.chosen if name in table and not is_default]
        others = table.drop(
            columns=[target, self._time.chosen, self._groups.chosen], errors="ignore"
        )
        variables = variables or _default_variables(table, variable_names(others))
        if self._respell:
            table = merge_label_spellings(table, target)
        table = labelled_rows(table, target, remedy.get("unlabelled", self._unlabelled))
        if not interval_names(table):
            variables = []  # These may be raw readings, which are yet to be grouped.
        with suppress(ValueError):  # Explore reports what has no remedy.
            _, codes = encode_labels(table[target])
            if variables and not self.robust:
                _warn_of_gross_values(as_bounds(table, variables), codes)
        if variables and not remedy.get("robust", self.robust):
            as_bounds(table, variables).checked()

    def check_bounds(self, table: pd.DataFrame, remedy: Remedy) -> None:
        """Raise as classifying a second table would, for a gap that only a robust model fills."""
        variables = [name for name in self.variables.chosen if name in table]
        if variables and not remedy.get("robust", self.robust):
            as_bounds(table, variables).checked()

    def advice(self) -> list[tuple[str, str]]:
        """Say how the label was or could be made, and point out a better way to split."""
        table = self.table
        target = self.target
        lines = self._label.advice()
        if table is None or target is None:
            return lines
        unused = [name for name in self.variables.options if name not in self.variables.chosen]
        counters = [name for name in unused if is_counter_or_id(table[name])]
        if counters and not interval_names(table):
            lines.append(("hint", no_variables(counters)))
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
        if self._offered is None:
            return
        table = self._label.follow(self._offered)
        self.table = table
        controls = self.variables, self._share, self._time, self._groups, self._button
        self.children = (*self._label.controls, *controls)
        roles = [self.target, self._time.chosen, self._groups.chosen]
        names = [name for name in variable_names(table) if name not in roles]
        default = _default_variables(table, names)
        label = _GROUPS if self._time.chosen is None else _GROUPS_UNDER_TIME
        self._groups.content = self._groups.content | {"label": label}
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

    def close(self) -> None:
        self._label.close()
        close_all([self.variables, self._share, self._time, self._groups, self._button])
        super().close()


def _default_variables(table: pd.DataFrame, names: list[Any]) -> list[Any]:
    """Return the intervals that are whole in some row; failing those, the measurements."""
    intervals = [name for name in names if is_interval(table[name])]
    whole = [name for name in intervals if np.isfinite(table[name].array.length).any()]
    return whole or [name for name in names if not is_counter_or_id(table[name])] or names


def _warn_of_gross_values(given: Bounds, codes: Ints) -> None:
    """Look at each variable alone, in the rows that have one of its bounds at least."""
    found = {}
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        lower = np.where(np.isfinite(lower), lower, upper)
        upper = np.where(np.isfinite(upper), upper, lower)
        rows = np.isfinite(lower)
        if rows.any():
            known = Bounds([(lower, upper)], [name], given.index).take(rows)
            if gross := find_gross_values(known, pd.factorize(codes[rows])[0]):
                found[name] = gross.warning
    for warning in list(found.values())[:_MOST_GROSS]:
        warn(warning)
    if more := list(found)[_MOST_GROSS:]:
        remedies = remedies_of(found[more[0]])
        warn(Message(f"There are gross values in {listing(more)} too.", remedies=remedies))
