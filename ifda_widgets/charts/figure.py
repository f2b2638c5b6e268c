"""`Figure`: one definition of a chart, which serves both static output and live views."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ..common.arrays import Ints
from .static import Chart, static_chart, wrapped
from .style import LIGHT, config, notes

_LASTING = re.compile("drawn|after edits|[Ss]imulated|left out")
_TITLE_CHARACTERS = {"x": 36, "y": 32}  # On one line of an axis's title.


@dataclass(frozen=True)
class CodedText:
    """A column of text that has few distinct values."""

    values: list[str]
    codes: Ints

    def tolist(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]


# Not a DataFrame, but columns by name: each is a NumPy array, a list of strings or a CodedText.
Table: TypeAlias = dict[str, Any]
Addition: TypeAlias = Callable[[dict[str, Any]], None]  # It adds to a specification, in place.


@dataclass(frozen=True)
class Figure:
    """A drawing, and the tables and parameters that fill it.

    ``draw(*arguments)`` builds the Altair layers on named data with fixed field names. It is slow,
    so it runs once; a live view then sends only ``data`` and ``params``. Users' names travel as
    values, never as field names or inside expressions.
    """

    draw: Callable[..., Any]
    data: dict[str, Table]
    title: str
    note: str = ""
    params: dict[str, Any] = field(default_factory=dict)
    arguments: tuple[Any, ...] = ()
    height: int = 280
    square: bool = False
    sentence: str = ""  # What the chart shows, in plain words. It is also its text alternative.
    colour: str = ""  # What colour stands for, to be said where the chart has no legend.
    terms: tuple[str, ...] = ()  # Keys of the glossary.
    additions: tuple[Addition, ...] = ()  # From marks.py.
    notices: str = ""  # These are ``lasting_notices``, once the note is in a user's own words.

    @property
    def lasting_notices(self) -> str:
        """The parts of the note that no title may hide: of thinned, edited or simulated rows."""
        return self.notices or notes(*filter(_LASTING.search, self.note.split(" · ")))

    def spec(self, legend: bool = True) -> dict[str, Any]:
        """Return the Vega-Lite specification, without data or values for its parameters."""
        return _spec(self.draw, self.arguments, tuple(self.params), legend, self.additions)

    def records(self) -> dict[str, list[dict[str, Any]]]:
        """Return each table as a list of rows, which is how Vega-Lite takes data."""

        def rows(table: Table) -> list[dict[str, Any]]:
            columns = [c if isinstance(c, list) else c.tolist() for c in table.values()]
            return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]

        return {name: rows(table) for name, table in self.data.items()}

    def chart(self, width: int = 440) -> Chart:
        """Return a static chart that carries its data."""
        width = self.height if self.square else width
        return self.plot(width, title=self.heading(width), description=self.sentence or self.title)

    def heading(self, width: int) -> dict[str, Any]:
        """Return the title of a static chart, with the note and the sentence under it."""
        lines = wrapped(self.note, width) + wrapped(self.sentence, width)
        title = {"text": self.title, "subtitle": lines, "anchor": "start", "fontSize": 14}
        return title | {"color": LIGHT["ink"], "subtitleColor": LIGHT["muted"]}

    def plot(self, width: int, legend: bool = True, **properties: Any) -> Chart:
        """Return a static chart with the given Vega-Lite ``properties``."""
        spec = self.spec(legend) | {"width": width, "height": self.height, **properties}
        notices = self.lasting_notices if "title" in properties else ""
        return static_chart(spec, self.records(), {**LIGHT, **self.params}, notices)


@lru_cache(maxsize=64)
def _spec(
    draw: Callable[..., Any],
    arguments: tuple[Any, ...],
    params: tuple[str, ...],
    legend: bool,
    additions: tuple[Addition, ...],
) -> dict[str, Any]:
    spec: dict[str, Any] = draw(*arguments).to_dict(validate=False)
    for add in additions:
        add(spec)
    for layer in spec["layer"]:
        for channel, encoding in layer.get("encoding", {}).items():
            if channel in ("color", "shape", "stroke") and not legend:
                encoding["legend"] = None
            if channel in _TITLE_CHARACTERS:
                _wrap_title(encoding.get("axis") or {}, _TITLE_CHARACTERS[channel])
    return spec | {
        "params": [{"name": name} for name in (*LIGHT, *params)],
        "config": config(live=True),
    }


def _wrap_title(axis: dict[str, Any], most: int) -> None:
    if len(axis.get("title") or "") > most:
        axis["title"] = textwrap.wrap(axis["title"], most)


def columns(**values: Any) -> Table:
    """Build a table, turning sequences of numbers into arrays."""
    table = {}
    for name, column in values.items():
        is_words = isinstance(column, list) and column and isinstance(column[0], str)
        table[name] = column if is_words or isinstance(column, CodedText) else np.asarray(column)
    return table
