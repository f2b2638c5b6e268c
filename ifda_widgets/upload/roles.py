"""The app's second card: the label, the variables and the split, with their defaults."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.dataset import Dataset
from ..analysis.snapshot import Snapshot
from ..common.arrays import Ints
from ..common.messages import Message, collecting, listing, remedies_of, warn
from ..io.recipe import Remedy
from ..io.steps import Result
from ..models.data_checks import find_gross_values, give_away_notes
from ..tables.intervals import Bounds, as_bounds, interval_names, is_interval, variable_names
from ..tables.labels import encode_labels
from ..tables.readings import is_counter_or_id, no_variables
from ..ui.base import Group, close_all
from ..ui.inputs import Choice
from .controls import NONE, Labelling, OnEdit, named
from .editing import plain_columns
from .suggestions import (
    DEFAULT_SHARE,
    TOO_FEW_TO_SPLIT,
    likely_share,
    ways_to_a_label,
    ways_to_split,
)

_SHARES = NONE | {0.2: "20%", 0.3: "30%", 0.4: "40%", 0.5: "50%"}
_SAVED = "saved"
_GROUPS = "Groups to keep whole"
_GROUPS_UNDER_TIME = "Groups (time may split them)"
_MOST_GROSS = 5  # This many variables get a line each for their gross values.


class Roles(Group):
    """The choices that turn a labelled table into an analysis.

    The label is part of the recipe, so its controls call ``on_edit``. The variables, the split and
    ``robust`` are kept here, and ``on_change`` hears when the user changes them.
    """

    def __init__(self, on_edit: OnEdit, on_change: Callable[[], object], button: Any) -> None:
        self._on_change = on_change
        self._label = Labelling(on_edit)
        self.variables = Choice("Variables to start with", {}, on_change, kind="checks")
        self._share = Choice("Held out for testing", _SHARES, self._share_chosen)
        self._time = Choice("Time: hold out the latest", NONE, on_change)
        self._groups = Choice(_GROUPS, NONE, on_change)
        self._controls = self.variables, self._share, self._time, self._groups, button
        super().__init__("bar")
        self.start_afresh()

    def start_afresh(self) -> None:
        """Forget the choices, which applied to the last file alone."""
        self.robust = False  # The Explorer has the control for this.
        self._default_variables: list[Any] = []
        self.variables.offer({}, [])
        self._time.offer(NONE, None)
        self._groups.offer(NONE, None)
        self._saved: Dataset | None = None  # Saved work brings its own split.
        self._is_share_chosen = False
        self._share.offer(_SHARES, None)

    def show(self, result: Result) -> list[str]:
        """Offer a table's columns, keeping the choices that still apply. Describe the others."""
        grouped: pd.DataFrame = result.grouped
        plain = plain_columns(grouped)
        times = [name for name in plain if grouped[name].dtype.kind in "Miuf"]
        if (ahead := result.recipe.next_in) is not None:  # The future is tested on later rows.
            times = [ahead]
            self._time.offer(named(times), ahead)
        lost = []
        menus = (self._time, "time column", times), (self._groups, "groups", plain)
        for menu, what, names in menus:
            if menu.chosen not in [None, *names]:
                lost.append(f"the {what} {listing([menu.chosen])}, which the table no longer has")
            menu.offer(NONE | named(names), menu.chosen if menu.chosen in names else None)
        if ahead is not None:
            self._time.offer(named(times), ahead)
        label = _GROUPS if self._time.chosen is None else _GROUPS_UNDER_TIME
        self._groups.content = self._groups.content | {"label": label}
        self.children = (*self._label.show(result), *self._controls)

        table = grouped if result.labelled is None else result.labelled
        names = self._candidates(table, result.target)
        kept = self._own_variables(names)
        self._default_variables = _default_variables(table, names)
        self.variables.offer(named(names), kept or self._default_variables)
        if not self._is_share_chosen and result.target is not None:
            settled = table if result.table is None else result.table
            self._share.choose(likely_share(settled[result.target]))
        return lost

    def take_from(self, snapshot: Snapshot) -> None:
        """Take the choices of another analysis. They apply as far as the next table allows."""
        dataset = snapshot.dataset
        self.robust = snapshot.settings.robust
        self.variables.offer(named(snapshot.settings.variables), snapshot.settings.variables)
        self._time.offer(named([dataset.time]), dataset.time)
        self._groups.offer(named([dataset.groups]), dataset.groups)
        self._share.choose(dataset.test_share if dataset.test_share in _SHARES else None)
        self._is_share_chosen = True

    def show_saved(self, result: Result, snapshot: Snapshot) -> None:
        """Take the roles and the split from saved work."""
        self.take_from(snapshot)
        dataset = self._saved = snapshot.dataset.unedited
        if "test" in dataset.parts:
            self._share.offer(_SHARES | {_SAVED: "As saved"}, _SAVED)
        self.show(result)
        self.variables.choose(snapshot.settings.variables)

    def apply(self, remedy: Remedy) -> None:
        """Take the part of a remedy that is not for the recipe."""
        self.robust = remedy.get("robust", self.robust)
        if unwanted := remedy.get("untick"):
            self.variables.choose([name for name in self.variables.chosen if name not in unwanted])
        if "split" in remedy:
            role, name = remedy["split"]
            (self._time if role == "time" else self._groups).choose(name)
            self._share.choose(self._share.chosen or DEFAULT_SHARE)
            self._is_share_chosen = True

    def dataset(self, result: Result) -> Dataset:
        """Split a result's table. The split of saved work is kept for as long as its roles are."""
        target = result.target
        if result.error:
            raise result.error
        if target is None:
            raise ValueError("Choose the label: the column that holds each row's class.")
        test = self._share.chosen
        roles = {"time": self._time.chosen, "groups": self._groups.chosen}
        if test == _SAVED and (saved := self._saved):
            is_as_saved = (target, *roles.values()) == (saved.target, saved.time, saved.groups)
            if saved.test_share and is_as_saved:
                whole = Dataset.of(result.table, target, **roles)
                return whole.with_split(saved.parts["test"], saved.test_share)
            test = saved.inputs.get("test", saved.test_share)
        return Dataset.of(result.table, target, test, **roles)

    def check(self, result: Result, remedy: Remedy) -> None:
        """Raise and warn as a fit of all the rows would after a remedy, but fit nothing."""
        table: pd.DataFrame = result.table
        if result.target is None:
            return
        names = self._candidates(table, result.target)
        variables = self._own_variables(names) or _default_variables(table, names)
        if not interval_names(table):
            variables = []  # These may be raw readings, which are yet to be grouped.
        with suppress(ValueError):  # An error that has no remedy is left for Explore to report.
            _, codes = encode_labels(table[result.target])
            if variables and not self.robust:
                _warn_of_gross_values(as_bounds(table, variables), codes)
        if variables and not remedy.get("robust", self.robust):  # A robust model fills the gaps.
            as_bounds(table, variables).checked()

    def advice(self, result: Result) -> list[tuple[str, Any]]:
        """Say how the label was or could be made, and point out a better way to split."""
        table = result.labelled
        if table is None:
            return [("error", result.error)]
        if result.target is None:
            return [("hint", ways_to_a_label(table))]
        hints = result.warnings("made", "labelled")
        if result.made or result.recipe.next_in is not None:
            counts = table[result.target].value_counts(sort=False)
            sizes = ", ".join(f"{name} ({count:,})" for name, count in counts.items() if count)
            hints.insert(0, f"Classes, with their rows: {sizes}.")
        unused = [name for name in self.variables.options if name not in self.variables.chosen]
        counters = [name for name in unused if is_counter_or_id(table[name])]
        if counters and not interval_names(table):
            hints.append(no_variables(counters))
        if self._share.chosen is None and not self._is_share_chosen:
            hints.append(TOO_FEW_TO_SPLIT)
        is_random = self._time.chosen is None and self._groups.chosen is None
        if is_random and self._share.chosen not in (None, _SAVED):
            hints.append(ways_to_split(table, result.target))
        warnings = self._give_aways(table, result.target)
        return [*(("warning", note) for note in warnings), *(("hint", hint) for hint in hints)]

    def _give_aways(self, table: pd.DataFrame, target: Any) -> list[str]:
        """Warn of the ticked variables that decide the label, before any fit."""
        rows = table[table[target].notna()]
        if rows.empty or not self.variables.chosen:
            return []
        with collecting():
            return give_away_notes(
                as_bounds(rows, self.variables.chosen), pd.factorize(rows[target])[0]
            )

    def _candidates(self, table: pd.DataFrame, target: Any) -> list[Any]:
        """List the columns that can be variables, and have no other role."""
        roles = [target, self._time.chosen, self._groups.chosen]
        return [name for name in variable_names(table) if name not in roles]

    def _own_variables(self, names: list[Any]) -> list[Any]:
        """List those of ``names`` that are ticked, or none if the ticks are still the default."""
        chosen = self.variables.chosen
        is_default = set(chosen) == set(self._default_variables)
        return [] if is_default else [name for name in chosen if name in names]

    def _share_chosen(self) -> None:
        self._is_share_chosen = True
        self._on_change()

    def close(self) -> None:
        self._label.close()
        close_all(self._controls)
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
