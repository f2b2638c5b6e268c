"""How the classes are named, ordered and coloured, alike in every chart."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np

from ..analysis.snapshot import worst_class
from ..common.arrays import Ints
from ..common.messages import listing
from ..models.rows import Rows
from ..tables.labels import natural_order
from .figure import CodedText
from .style import OTHERS, PALETTE, class_names

_SHORT = 16  # An axis has room for this many characters of a name.


@dataclass(frozen=True)
class Classes:
    """A class's code is its position in ``names``; ``order`` lists the codes as they are shown.

    With more classes than colours, only the ``focus`` class has a colour, and the rest are grey.
    """

    names: list[str]
    order: list[int]
    focus: int = 0

    @classmethod
    def named(cls, labels: Iterable[Any], categories: tuple[Any, ...] = ()) -> "Classes":
        labels = list(labels)
        return cls(class_names(labels), natural_order(labels, categories))

    @classmethod
    def of(cls, rows: Rows, focus: Any = None) -> "Classes":
        """``focus`` is a label. By default it is the class with most to show."""
        labels = list(rows.labels)
        if focus is not None and focus not in labels:
            raise ValueError(f"There is no class {focus!r}. Choose one of {listing(labels)}.")
        code = worst_class(rows) if focus is None else labels.index(focus)
        return cls(class_names(labels), rows.order, code)

    @property
    def are_many(self) -> bool:
        return len(self.names) > len(PALETTE)

    @cached_property
    def places(self) -> Ints:
        """Each code's place in the order shown."""
        return np.argsort(self.order)

    @cached_property
    def short(self) -> list[str]:
        """Names that fit on an axis, and still differ from each other."""
        return short_names(self.names)

    @cached_property
    def key(self) -> dict[str, str]:
        """The legend: each entry's colour."""
        if self.are_many:
            return {self.names[self.focus]: PALETTE[0], self._rest: OTHERS}
        return {self.names[code]: PALETTE[code] for code in self.order}

    @property
    def params(self) -> dict[str, Any]:
        """The parameters that ``by_class`` reads."""
        return {"classes": list(self.key), "colours": list(self.key.values())}

    def hue(self, codes: Ints) -> CodedText:
        """Return the legend entry of each code, as a column for ``by_class``."""
        return CodedText([name if name in self.key else self._rest for name in self.names], codes)

    @property
    def _rest(self) -> str:
        return f"the other {len(self.names) - 1} classes"


def short_names(names: list[str], most: int = _SHORT) -> list[str]:
    """Shorten names to about ``most`` characters, and keep what tells them apart."""
    if max(map(len, names)) <= most:
        return names
    # Whole words that all names start with, or end with, say nothing.
    start = _shared_start(names)
    rests = [name[start:] for name in names]
    end = _shared_start([rest[::-1] for rest in rests])
    before = "…" if start else ""
    after = "…" if end else ""
    short = [_without_middle(before + rest[: len(rest) - end] + after, most) for rest in rests]
    if len(set(short)) == len(short):
        return short
    return [f"{name} ({number})" for number, name in enumerate(short, 1)]


def _shared_start(names: list[str]) -> int:
    """Return the length of the whole words with which all the names start."""
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return len(re.sub(r"[^\W_]+$", "", "".join(letters[0] for letters in shared)))


def _without_middle(name: str, most: int) -> str:
    half = most // 2
    return name if len(name) <= most else f"{name[:half]}…{name[1 - half :]}"
