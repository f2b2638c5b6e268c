"""A table with its roles, its training and test rows, and the edits that were made to them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
from ..common.inputs import TableLike
from ..common.messages import Keyword, Message, collecting, listing
from ..io.recipe import Recipe
from ..models.caught_warnings import SKLEARN_LOCK
from ..models.splits import Purpose, Splits, choose_splits
from ..tables.frames import with_index_levels
from ..tables.intervals import Bounds, as_bounds, as_table, is_interval, provenance, variable_names
from ..tables.labels import Coded, categories_of, code_labels, encode_labels
from ..tables.origin import origin
from ..tables.times import time_values

UNEDITED = -1
PART_NAMES = {"train": "training", "test": "test", "new": "new"}


@dataclass(frozen=True, eq=False)
class Edit:
    """One step. Its positions count the unedited rows, so no other step can shift them."""

    positions: Ints
    label: Hashable = None  # The rows' new class. None leaves them out.

    @property
    def leaves_out(self) -> bool:
        return self.label is None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Edit):
            return NotImplemented
        return self.label == other.label and np.array_equal(self.positions, other.positions)


def last_steps(edits: Sequence[Edit], n_rows: int) -> Ints:
    """Return, for each row, the position of the last edit that names it, or ``UNEDITED``."""
    steps = np.full(n_rows, UNEDITED)
    for step, edit in enumerate(edits):
        steps[edit.positions] = step
    return steps


def kept_rows(edits: Sequence[Edit], n_rows: int) -> Mask:
    """Mark the rows that the edits do not leave out."""
    is_kept = np.ones(n_rows, bool)
    for edit in edits:
        is_kept[edit.positions] = not edit.leaves_out
    return is_kept


def relabelled(labels: pd.Series, edits: Sequence[Edit]) -> pd.Series:
    """Return a copy of the labels of the first rows, or of all, with the edits' new classes."""
    labels = labels.copy() if edits else labels
    for edit in edits:
        if not edit.leaves_out:
            labels.iloc[edit.positions[edit.positions < len(labels)]] = edit.label
    return labels


@dataclass(frozen=True, eq=False)
class Dataset:
    """``parts`` maps "train", and perhaps "test" and "new", to positions in ``table``.

    ``table`` is the ``inputs`` one after another: "data", then any "test" and "new" tables. The
    ``edits`` change ``table`` and ``parts``, and never the ``inputs``.
    """

    inputs: dict[str, pd.DataFrame]
    table: pd.DataFrame
    parts: dict[str, Ints]
    target: Hashable
    time: Hashable | None = None
    groups: Hashable | None = None
    test_share: float | None = None
    origins: dict[str, str | None] = field(default_factory=dict)
    # For a table from a file, "data" has the recipe that made it, and "new" that for further files.
    recipes: dict[str, Recipe] = field(default_factory=dict)
    edits: tuple[Edit, ...] = ()
    _unedited: "Dataset | None" = None
    _bounds: dict[tuple[Any, ...], Bounds] = field(default_factory=dict, init=False)

    @classmethod
    def of(
        cls,
        data: TableLike,
        target: Hashable,
        test: TableLike | float | None = None,
        time: Hashable = None,
        groups: Hashable = None,
        variables: Any = None,
    ) -> "Dataset":
        """``test`` is a second table, or the share of the rows to hold out.

        A share is the latest rows with ``time``, or else whole ``groups``: see ``choose_splits``.
        Given ``variables``, a faulty pair of columns that is not among them is left out.
        """
        table = _with_roles(data, (target, time, groups), variables)
        whole = replace(cls.whole(table, target, time, groups), origins={"data": origin(data)})
        if test is None:
            return whole
        if isinstance(test, Real):
            [(_, held)] = whole.hold_out(float(test))
            return whole.with_split(np.sort(held), float(test))
        return whole.plus("test", test, variables)

    @classmethod
    def whole(
        cls, table: pd.DataFrame, target: Hashable, time: Hashable, groups: Hashable
    ) -> "Dataset":
        """Take an interval table as it is, with every row for training."""
        for role, name in (("target", target), ("time", time), ("groups", groups)):
            if (name is not None or role == "target") and name not in table.columns:
                text = f" is not a column. The columns are {listing(table.columns, 20)}."
                raise ValueError(Message(Keyword(role, name), text))
        if is_interval(table[target]):
            text = (
                " holds intervals. Choose the column of class labels, or write these classes as "
                "text, such as 'low' or '0-5'. If aggregate made the intervals, add that column to "
                "its groups."
            )
            raise ValueError(Message(Keyword("target", target), text))
        if time is not None:
            time_values(table[time])
        return cls({"data": table}, table, {"train": np.arange(len(table))}, target, time, groups)

    def plus(self, part: str, rows: TableLike, variables: Any = None) -> "Dataset":
        """Add, or replace, a last table of rows that need not have labels."""
        extra = _with_roles(rows, (self.target, self.time, self.groups), variables)
        wider = self.with_table(part, extra)
        origins = {**self.origins, part: origin(rows)}
        return replace(wider.unedited, origins=origins).with_edits(wider.edits)

    def with_table(self, part: str, extra: pd.DataFrame) -> "Dataset":
        """The same, for an interval table that is taken as it is."""
        if not len(extra):
            raise ValueError(f"The {part} table has no rows.")
        if self.edits:  # The edits of a table that is replaced go with it.
            wider = self.unedited.with_table(part, extra)
            return wider.with_edits(self._edits_before(wider.parts[part][0]))
        first = self.inputs["data"]
        inputs = {**self.inputs, part: extra}
        pieces = [first, *(_with_types_of(first, each) for each in list(inputs.values())[1:])]
        table = pd.concat(pieces)
        marks = [each.attrs["simulated"] for each in inputs.values() if provenance(each)]
        table.attrs = {"simulated": marks[0]} if marks else {}
        if self.target not in extra.columns:
            # Labels are stacked as objects, so that missing ones do not turn whole numbers into
            # floats.
            labels = [
                piece.get(self.target, pd.Series(None, piece.index, object)) for piece in pieces
            ]
            table[self.target] = pd.concat([each.astype(object) for each in labels]).to_numpy()
        parts = {**self.parts, part: np.arange(len(table) - len(extra), len(table))}
        return replace(self, inputs=inputs, table=table, parts=parts)

    def without_new_rows(self) -> "Dataset":
        """Take the "new" table away, with its edits."""
        unedited = self.unedited
        first = self.inputs["data"]
        parts = {part: rows for part, rows in unedited.parts.items() if part != "new"}
        rest = replace(unedited, inputs={"data": first}, table=first, parts=parts)
        if "test" in self.inputs:
            rest = rest.with_table("test", self.inputs["test"])
        return rest.with_edits(self._edits_before(len(rest.table)))

    def with_recipes(self, recipes: dict[str, Recipe]) -> "Dataset":
        return replace(self.unedited, recipes=recipes).with_edits(self.edits)

    def _edits_before(self, end: int) -> list[Edit]:
        edits = [
            replace(edit, positions=edit.positions[edit.positions < end]) for edit in self.edits
        ]
        return [edit for edit in edits if len(edit.positions)]

    def with_split(self, test: Ints, share: float) -> "Dataset":
        """Hold out the rows at some positions."""
        train = np.delete(np.arange(len(self.table)), test)
        return replace(self, parts={"train": train, "test": test}, test_share=share)

    def with_edits(self, edits: Sequence[Edit]) -> "Dataset":
        """Apply these edits, in order, to the unedited rows. No row changes its part."""
        unedited = self.unedited
        if not edits:
            return unedited
        is_kept = kept_rows(edits, len(unedited.table))
        table = unedited.table.copy(deep=False)
        if not all(edit.leaves_out for edit in edits):
            table[self.target] = relabelled(table[self.target], edits)
        places: Ints = np.cumsum(is_kept) - 1
        parts = {part: places[rows[is_kept[rows]]] for part, rows in unedited.parts.items()}
        for part, rows in parts.items():
            if not len(rows):
                raise ValueError(f"That would leave no {PART_NAMES[part]} rows. Keep some of them.")
        table = table if is_kept.all() else table.take(np.flatnonzero(is_kept))
        edited = replace(unedited, table=table, parts=parts, edits=tuple(edits), _unedited=unedited)
        counts = np.bincount(edited.truth.codes[parts["train"]], minlength=len(unedited.classes))
        emptied = unedited.classes[counts == 0]
        if len(emptied):
            raise ValueError(
                f"That would leave class {listing(emptied)} with no training rows, so nothing was "
                "changed. Keep some of its rows. To drop a whole class, take it out of the table."
            )
        return edited

    @property
    def unedited(self) -> "Dataset":
        """The same, without its edits."""
        return self._unedited or self

    @cached_property
    def kept(self) -> Ints:
        """Each row's position among the unedited rows."""
        return np.flatnonzero(kept_rows(self.edits, len(self.unedited.table)))

    def find(self, positions: Ints) -> Ints:
        """Return where some of the unedited rows are now, if they are not left out."""
        return np.flatnonzero(np.isin(self.kept, positions, kind="table"))

    def is_edited(self, part: str) -> bool:
        """Whether an edit names a row of this part."""
        return any((self.unedited.part_names[e.positions] == part).any() for e in self.edits)

    def bounds(self, variables: tuple[Any, ...]) -> Bounds:
        """Return every row's bounds. They are taken from the table once, for all later edits."""
        if self._unedited:
            given = self._unedited.bounds(variables)
            return given if len(given) == len(self.table) else given.take(self.kept)
        if variables not in self._bounds:
            self._bounds.clear()
            self._bounds[variables] = as_bounds(self.table, variables)
        return self._bounds[variables]

    @cached_property
    def part_names(self) -> np.ndarray:
        """Each row's part."""
        names = np.empty(len(self.table), object)
        for part, rows in self.parts.items():
            names[rows] = part
        return names

    def hold_out(self, share: float) -> Splits:
        """Return the one split that holds out a share of the first table."""
        n = len(self.inputs["data"])
        if not 0 < round(share * n) < n:
            raise ValueError(f"test must be a table, or a share between 0 and 1; got {share!r}.")
        return self.splits(self.inputs["data"], "hold-out", share)

    def splits(self, rows: pd.DataFrame, purpose: Purpose, share: float = 0.5) -> Splits:
        """Split some of the table's rows by their labels, groups and times."""
        with collecting():  # The fit reports on these same labels.
            classes, codes = encode_labels(rows[self.target])
        groups = None if self.groups is None else rows[self.groups]
        times = None if self.time is None else rows[self.time]
        with SKLEARN_LOCK:
            return choose_splits(purpose, classes, codes, groups, times, share=share)

    @cached_property
    def candidates(self) -> list[Any]:
        """The columns that can be variables."""
        if self._unedited:
            return self._unedited.candidates
        roles = (self.target, self.time, self.groups)
        return [name for name in variable_names(self.inputs["data"]) if name not in roles]

    @property
    def default_variables(self) -> list[Any]:
        """The interval columns; plain numbers such as a year only where there is nothing else."""
        first = self.inputs["data"]
        return [name for name in self.candidates if is_interval(first[name])] or self.candidates

    @property
    def training_rows(self) -> pd.DataFrame:
        rows = self.inputs["data"].take(self.kept[self.parts["train"]])
        rows[self.target] = self.training_labels
        return rows

    @cached_property
    def training_labels(self) -> pd.Series:
        if len(self.inputs) == 1:
            return self.table[self.target].iloc[self.parts["train"]]
        # The first table's own column has the labels' type, which stacking the tables may lose.
        labels = relabelled(self.inputs["data"][self.target], self.edits)
        return labels.iloc[self.kept[self.parts["train"]]]

    @cached_property
    def classes(self) -> Any:
        """The classes of the training rows. No edit changes them."""
        if self._unedited:
            return self._unedited.classes
        with collecting():  # The fit reports on these same labels.
            return encode_labels(self.training_labels)[0]

    @cached_property
    def truth(self) -> Coded:
        truth = code_labels(self.table[self.target], self.classes, self.table.index)
        return replace(truth, categories=categories_of(self.training_labels))

    @cached_property
    def times(self) -> tuple[Floats, bool]:
        return time_values(self.table[self.time])

    @property
    def notes(self) -> list[str]:
        """Say how many rows the reader dropped, and which classes a hold-out by group missed."""
        notes = []
        for name, table in self.inputs.items():
            if dropped := table.attrs.get("dropped_rows"):
                rows = "row(s)" if name == "data" else f"row(s) of the {name} table"
                notes.append(
                    f"{dropped:,} {rows} were dropped for a missing value or a reversed bound."
                )
        if self.test_share and self.groups is not None and self.time is None:
            codes = self.truth.codes
            missed = np.setdiff1d(codes[self.parts["train"]], codes[self.parts["test"]])
            untested = self.truth.labels[missed]
            if len(untested):
                notes.append(
                    f"No held-out group has class {listing(untested)}, so the test scores leave "
                    "it out."
                )
        return notes

    def positions(self, part: str) -> Ints:
        return np.arange(len(self.table)) if part == "all" else self.parts[part]

    def caption(self, part: str) -> str:
        """Say which rows a figure is measured on."""
        count = len(self.positions(part))
        rows = f"all {count:,} rows" if part == "all" else f"{count:,} {PART_NAMES[part]} rows"
        if self.edits and (part == "all" or self.is_edited(part)):
            rows += " after edits"
        return f"{rows}, simulated" if provenance(self.table) else rows

    def group_codes(self, part: str) -> Ints | None:
        """Number a part's groups from 0; None unless every row has one."""
        if self.groups is None:
            return None
        codes, _ = pd.factorize(self.table[self.groups].iloc[self.positions(part)])
        return codes if (codes >= 0).all() else None

    @cached_property
    def parts_of_new_groups(self) -> set[str]:
        """The parts that share no group with the training rows."""
        if self.groups is None:
            return set()
        groups = self.table[self.groups]
        is_new = groups.notna() & ~groups.isin(groups.iloc[self.parts["train"]])
        return {part for part, rows in self.parts.items() if is_new.iloc[rows].all()}

    def check_variables(self, variables: Any) -> tuple[Any, ...]:
        """Return the chosen variables as a tuple. None stands for the default ones."""
        if variables is None:
            variables = self.default_variables
        names = (variables,) if isinstance(variables, str) else tuple(variables)
        if not names or len(set(names)) < len(names):
            raise ValueError("Choose at least one variable, and each only once.")
        unknown = [name for name in names if name not in self.candidates]
        if unknown:
            raise ValueError(
                f"{listing(unknown)} cannot be a variable. "
                f"Choose among {listing(self.candidates, 20)}."
            )
        for part, table in self.inputs.items():
            absent = [name for name in names if name not in table.columns]
            if absent:
                raise ValueError(
                    f"The {part} table has no variable {listing(absent)}. Its columns are "
                    f"{listing(table.columns, 20)}."
                )
        return names


def _with_roles(data: Any, roles: tuple[Any, ...], variables: Any) -> pd.DataFrame:
    """Return an interval table of our own, in which each role is a plain column."""
    for role, name in zip(("target", "time", "groups"), roles, strict=True):
        if not isinstance(name, Hashable):
            raise ValueError(
                f"{role} must be the name of a column. Add the values to the table first, as in "
                f"table.assign({role}=values)."
            )
    wanted = [variables] if isinstance(variables, str) else variables
    return with_index_levels(as_table(data, wanted, roles), roles).copy(deep=False)


def _with_types_of(first: pd.DataFrame, extra: pd.DataFrame) -> pd.DataFrame:
    """Give a variable one type in both tables, so that stacking them keeps it usable."""
    extra = extra.copy(deep=False)
    shared = [name for name in variable_names(extra) if name in first.columns]
    for name in shared:
        if is_interval(first[name]) and extra[name].dtype != first[name].dtype:
            column = extra[name].array
            sides = (column.left, column.right) if is_interval(extra[name]) else (column, column)
            extra[name] = pd.arrays.IntervalArray.from_arrays(*sides, first[name].array.closed)
    return extra
