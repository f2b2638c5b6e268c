"""One step of a story, and numbers written as they would be on paper."""

from dataclasses import dataclass

from ...charts.figure import Figure

MADE_UP = "Made-up data"


@dataclass(frozen=True)
class Step:
    """What is on the screen at one step: words, arithmetic, and one or two figures."""

    title: str
    words: str
    working: list[str]  # The arithmetic, a line at a time.
    left: Figure
    right: Figure | None = None


def steps_of(story: object) -> list[Step]:
    """Call each of a story's ``step_…`` methods, in the order that they are written."""
    return [step(story) for name, step in vars(type(story)).items() if name.startswith("step_")]


def number(value: float, digits: int = 2) -> str:
    """Write a number as on paper: with a true minus sign, and no zeros at the end."""
    return f"{round(float(value), digits) + 0:g}".replace("-", "−")


def minus(a: float, b: float) -> str:
    """Write a − b, with brackets round a negative b."""
    return f"{number(a)} − ({number(b)})" if b < 0 else f"{number(a)} − {number(b)}"
