"""Check a student's answer to one of the tutorials' exercises."""

from dataclasses import dataclass
from difflib import get_close_matches
from html import escape
from inspect import signature
from types import EllipsisType
from typing import Any, Literal, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from ...common.messages import collecting, listing
from .answers import Parts
from .bank import EXERCISES

# The words carry the verdict. The colour only repeats it, and reads on light and dark pages.
_LOOKS = {
    "right": ("✓ Right.", "#009e73"),
    "wrong": ("✗ Not yet.", "#d55e00"),
    "open": ("Waiting for your answer.", "#888888"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """A verdict with its remarks. It is true only if every part of the answer is right."""

    verdict: Literal["right", "wrong", "open"]
    remarks: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __repr__(self) -> str:
        return "\n".join([_LOOKS[self.verdict][0], *self.remarks])

    def _repr_html_(self) -> str:
        heading, colour = _LOOKS[self.verdict]
        style = f"border-left:4px solid {colour};background:{colour}1a;padding:6px 12px"
        lines = [f"<strong>{heading}</strong>", *map(escape, self.remarks)]
        return f'<div role="status" style="{style};line-height:1.6">{"<br>".join(lines)}</div>'


# A number or a word, alone or as the one value of a list or a table. The dots mean "not yet".
Answer: TypeAlias = ArrayLike | EllipsisType
_HOW = "Replace the dots with your answer, and run the cell again."
_HINT = "If you need help, open the hint under this cell."


def check(
    exercise: str, answer: Answer = ..., /, *, data: pd.DataFrame | None = None, **parts: Answer
) -> Feedback:
    """Say whether an answer to an exercise is right, and name the mistake if it is a usual one.

    Each exercise's starter cell has the call, with ``...`` where the answers go. The right answer
    is computed here, with no network, and is never shown.

    Parameters
    ----------
    exercise : str
        The exercise's name.
    answer : number or str, optional
        The answer, where the exercise has one part. ``...`` means that it is not answered yet. A
        list, array or table of one value counts as that value.
    data : DataFrame, optional
        The notebook's table, for the exercises whose answer depends on which table was loaded.
    **parts : number or str
        Each part's answer by name, where there are several.

    Returns
    -------
    Feedback
        It shows itself in a notebook, and is true only if every part is right.

    Examples
    --------
    >>> check("distance", 19)
    ✗ Not yet.
    That is d². Take its square root.
    If you need help, open the hint under this cell.
    >>> bool(check("first-interval", centre=0.5, range=1.8))
    True
    """
    if exercise not in EXERCISES:
        near = get_close_matches(str(exercise), EXERCISES, 1)
        advice = f"Did you mean {near[0]!r}?" if near else "Its starter cell has the name."
        raise ValueError(f"There is no exercise {exercise!r}. {advice}")
    # An untouched notebook should not wait for answers that nobody has asked about.
    if answer is ... and all(value is ... for value in parts.values()):
        return Feedback("open", (_HOW,))
    expected = expected_parts(exercise, data)
    if answer is not ... and len(expected) == 1:
        parts = dict.fromkeys(expected, answer) | parts
    elif answer is not ...:
        raise ValueError(f"Give the parts of {exercise!r} by name: {listing(expected)}.")
    unknown = [name for name in parts if name not in expected]
    if unknown:
        raise ValueError(f"{exercise!r} asks for {listing(expected)}, not {listing(unknown)}.")
    return _marked(expected, {name: value for name, value in parts.items() if value is not ...})


def expected_parts(exercise: str, data: Any = None) -> Parts:
    """Work out an exercise's right answers, and those that the usual mistakes lead to."""
    solve = EXERCISES[exercise]
    tables = list(signature(solve).parameters)
    if tables and data is None:
        raise ValueError(f"{exercise!r} is checked on your table: add data={tables[0]}.")
    with collecting():  # The notebook has given the table's warnings already.
        return solve(data) if tables else solve()


def _marked(expected: Parts, given: dict[str, Any]) -> Feedback:
    faults = {name: expected[name].fault(value) for name, value in given.items()}
    remarks = []
    for name in expected:
        remark = (faults[name] or "Right.") if name in given else "This part is not answered yet."
        remarks.append(f"{name}: {remark}" if len(expected) > 1 else remark)
    if any(faults.values()):
        return Feedback("wrong", (*remarks, _HINT))
    if len(given) < len(expected):
        return Feedback("open", tuple(remarks))
    return Feedback("right")
