"""The kinds of answer that an exercise can ask for, and how each is marked.

``fault(given)`` returns None for a right answer, and otherwise a sentence that never gives the
right one away. ``slips`` maps the description of a usual mistake to the answer that it leads to.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...common.messages import listing

WRONG = "That is not the right answer."
_ARRAYS = (np.ndarray, np.generic, pd.Series, pd.DataFrame, pd.Index)


@dataclass(frozen=True)
class Number:
    """A number, right to one unit in its last decimal. With no decimals it is an exact count."""

    value: float
    slips: Mapping[str, float] = field(default_factory=dict)
    decimals: int = 2

    def fault(self, given: Any) -> str | None:
        """Return None if ``given`` is right, and otherwise what to tell the student."""
        given = _single(given)
        if isinstance(given, bool) or not isinstance(given, Real):
            return f"Give one number, not {_kind(given)}."
        number = float(given)
        if not math.isfinite(number):
            return f"Give a finite number, not {number}."
        if self._near(number, self.value):
            return None
        for mistake, value in self.slips.items():
            if self._near(number, value):
                return mistake
        if number > 1 and self.value <= 1 and self._near(number / 100, self.value):
            return "That looks like a percentage. Give a share, from 0 to 1."
        if any(number == round(self.value, fewer) for fewer in range(1, self.decimals)):
            return f"That is close. Give at least {self.decimals} decimals."
        return WRONG

    def _near(self, number: float, value: float) -> bool:
        tolerance = 10.0**-self.decimals if self.decimals else 1e-9
        return abs(number - value) < 0.999 * tolerance


@dataclass(frozen=True)
class Word:
    """One of some options, whatever its case, spacing and commas.

    ``synonyms`` maps other accepted words to the options that they stand for.
    """

    value: str
    options: Sequence[str]
    slips: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, str] = field(default_factory=dict)

    def fault(self, given: Any) -> str | None:
        """Return None if ``given`` is right, and otherwise what to tell the student."""
        word = _folded(_single(given))
        meanings = {_folded(other): _folded(option) for other, option in self.synonyms.items()}
        word = meanings.get(word, word)
        if word == _folded(self.value):
            return None
        if word not in map(_folded, self.options):
            return f"Give one name in quotes, from {listing(self.options)}."
        return next((slip for slip, value in self.slips.items() if word == _folded(value)), WRONG)


Parts = Mapping[str, Number | Word]


def yes_or_no(truth: bool, reminder: str) -> Word:
    """Ask for "yes" or "no", and answer the wrong one with a reminder."""
    right, wrong = ("yes", "no") if truth else ("no", "yes")
    return Word(right, ("yes", "no"), {reminder: wrong})


def _single(given: Any) -> Any:
    """Unwrap a list, array or table of one value, since so many functions return one."""
    if isinstance(given, list | tuple) and len(given) == 1:
        return _single(given[0])
    if isinstance(given, _ARRAYS) and given.size == 1:
        return np.asarray(given).item()
    return given


def _folded(given: Any) -> str:
    if isinstance(given, bool):
        return "yes" if given else "no"
    return " ".join(str(given).casefold().replace(",", " ").split())


def _kind(given: Any) -> str:
    if isinstance(given, str):
        return "text in quotes"
    if isinstance(given, (list, tuple, *_ARRAYS)):
        return "a list or a table"
    return f"a value of type {type(given).__name__}"
