"""Tell what the columns of raw readings are: counters, identifiers, or a long table's names.

Counters and identifiers are whole numbers that go up in ones over ten rows or more, or that have a
name such as "row", "year" or "sensor_id".
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import Keyword, Message, listing, plain, warn
from .intervals import is_interval
from .names import match_names

_FEWEST_COUNTED = 10  # Fewer rows may go up in ones by chance.
_IDENTIFIER = re.compile(
    r"(.* )?(id|code|serial|zip|stamp|timestamp)|(row|record|line|serial|sample) (no|nr|number)|"
    r"row|record|index|counter|seq|sequence|unnamed|year|date"
)
_NAMES = re.compile(
    r"(.* )?(element|variable|parameter|measure|metric|quantity|indicator|datatype)"
)
_VALUES = re.compile(r"(.* )?(value|val|valor|valeur|wert)")
# Such a column names quantities if another is called "value".
_KINDS = re.compile(r"(.* )?(type|name|key|item|channel)")


def _words(name: Any) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name))
    return " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))


def is_counter_or_id(column: pd.Series) -> bool:
    """Whether a column of numbers counts or names the rows, and measures nothing."""
    if column.dtype.kind not in "iuf":
        return False
    values = column.dropna().to_numpy(float)
    if not np.array_equal(values, values.round()):
        return False
    if _IDENTIFIER.fullmatch(_words(column.name)):
        return True
    if len(values) < _FEWEST_COUNTED or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    # It may skip rows that were removed, or start again for each source.
    starts_again = (values[1:] == values[0]) & (values[0] in (0, 1))
    return bool((steps == 1).mean() >= 0.9 and ((steps > 0) | starts_again).all())


def numeric_columns(table: pd.DataFrame, but: list[Any]) -> list[Any]:
    return [name for name, dtype in table.dtypes.items() if name not in but and dtype.kind in "iuf"]


def measurements(table: pd.DataFrame, keys: list[Any]) -> list[Any]:
    """List the numeric columns but counters and identifiers; all, if there are no others."""
    numeric = numeric_columns(table, keys)
    return [name for name in numeric if not is_counter_or_id(table[name])] or numeric


def no_variables(names: list[Any], in_app: str = "") -> Message:
    """Say that some counters or identifiers are not used, and how to ask for them."""
    text = f"These look like counters or identifiers, and are not variables: {listing(names)}."
    way_out = " To use one, name all that you want in ", Keyword("variables"), "."
    return Message(text, Message(*way_out, app=in_app))


@dataclass(frozen=True)
class _PivotSetting(Keyword):
    """A flag on the command line and a button in the app, but plain pandas in Python."""

    step: str = ""

    def __str__(self) -> str:
        return f"table{self.step}"


@dataclass(frozen=True)
class Pivot:
    """A long table has a row for each quantity: its name in one column, its value in another."""

    names: Any
    values: Any

    @classmethod
    def found_in(cls, table: pd.DataFrame, keys: list[Any]) -> "Pivot | None":
        """Look for such columns besides ``keys``, by their names or by names such as TMIN."""
        numeric = measurements(table, keys)
        named = [name for name in numeric if _VALUES.fullmatch(_words(name))]
        values = named or numeric
        if len(values) != 1:
            return None
        for name, column in table.items():
            if name in keys or column.dtype.kind != "O" or is_interval(column):
                continue
            is_named = _NAMES.fullmatch(_words(name)) or (named and _KINDS.fullmatch(_words(name)))
            quantities = tuple(column.head(1000).dropna().astype(str).unique())
            if (is_named and column.nunique() > 1) or match_names(quantities[:50])[0]:
                return cls(plain(name), plain(values[0]))
        return None

    def advice(self, table: pd.DataFrame) -> Message:
        """Say that the quantities are mixed, and how to part them."""
        text = (
            f"Column {self.names!r} tells different quantities apart "
            f"({listing(table[self.names].dropna().unique(), 4)}), which {self.values!r} mixes. "
            "Give each a column of its own"
        )
        button = f"One column for each {self.names}"
        setting = _PivotSetting("pivot", [self.names, self.values], button, self._step(table)[1])
        return Message(text, Message(" first, with ", setting, app=""), ".")

    def widened(self, table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
        """Return the table with a column for each quantity, and the pandas that does the same."""
        both = [self.names, self.values]
        if self.names == self.values or not set(both) <= set(table.columns):
            text = f" must name two of the columns {listing(table.columns, 20)}."
            raise ValueError(Message(Keyword("pivot", both), text))
        keys, step = self._step(table)
        if left_out := [name for name in table if name not in [*keys, *both]]:
            warn(
                f"The pivot leaves out {listing(left_out)}: they differ by quantity, or have gaps."
            )
        if step.startswith(".pivot"):
            wide = table.pivot(index=keys, columns=self.names, values=self.values)
            return wide.reset_index(), step
        return table[keys].join(table.pivot(columns=self.names, values=self.values)), step

    def _step(self, table: pd.DataFrame) -> tuple[list[Any], str]:
        others = [plain(name) for name in table if name not in (self.names, self.values)]
        keys = [name for name in others if self._is_key(table, name)]
        spread = f"columns={self.names!r}, values={self.values!r}"
        if keys and not table.duplicated([*keys, self.names]).any():
            return keys, f".pivot(index={keys!r}, {spread}).reset_index()"
        # Nothing says which readings go together, so each keeps its own row.
        return keys, f".pipe(lambda table: table[{keys!r}].join(table.pivot({spread})))"

    def _is_key(self, table: pd.DataFrame, name: Any) -> bool:
        """Whether a column says where or when, as a unit, a flag or a row's number does not."""
        column = table[name]
        if column.hasnans or (column.dtype.kind in "iu" and column.is_unique):
            return False
        return (
            column.nunique() == 1
            or column.groupby(table[self.names], observed=True).nunique().max() > 1
        )
