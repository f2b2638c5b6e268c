"""The sandbox's presets: made-up rectangles, each set with a challenge that can be checked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .sketch import Box, Sketch

Goal = tuple[str, bool]  # Words that say what is asked and how things stand, and whether it is met.
Row = tuple[float, float, float, float]  # The two centres, then the two widths.
_OUTLIER = 6
_JUMP = 45  # Degrees.


@dataclass(frozen=True)
class Preset:
    """``goals(sketch, start)`` judges a sketch at the δ that each goal names, not the slider's."""

    title: str
    start: Sketch
    delta: float
    task: str
    goals: Callable[[Sketch, Sketch], list[Goal]]
    lesson: str  # Shown when every goal is met.


def _sketch(**classes: list[Row]) -> Sketch:
    rows = [(label, row) for label, members in classes.items() for row in members]
    return Sketch(tuple(Box(k, label, *row) for k, (label, row) in enumerate(rows, 1)))


def _wrong(sketch: Sketch, delta: float) -> list[int] | None:
    """Return the numbers of the misclassified boxes; None if nothing can be fitted."""
    outcome = sketch.outcome(delta)
    if outcome is None:
        return None
    return [box.number for box, wrong in zip(sketch.boxes, outcome.wrong, strict=True) if wrong]


def _so_far(wrong: list[int] | None) -> str:
    return "" if wrong is None else f" (now {len(wrong)})"


def _rounded_down(value: float) -> str:
    """Round down, so that a goal never looks reached before it is."""
    return "not defined" if np.isnan(value) else f"{np.floor(100 * value) / 100:g}"


def _none_wrong(sketch: Sketch, delta: float, name: str) -> Goal:
    wrong = _wrong(sketch, delta)
    return f"No errors at δ = {name}{_so_far(wrong)}", wrong == []


def _changed(sketch: Sketch, start: Sketch) -> set[int]:
    """Return the numbers of the boxes that were added, deleted or altered."""
    return {box.number for box in set(sketch.boxes) ^ set(start.boxes)}


def _differs_only_in(sketch: Sketch, start: Sketch, *fields: str) -> bool:
    """Say whether two sketches have the same boxes, apart from these fields."""
    blanks: dict[str, Any] = dict.fromkeys(fields)
    before = [replace(box, **blanks) for box in start.boxes]
    return before == [replace(box, **blanks) for box in sketch.boxes]


def _same_centres(sketch: Sketch, start: Sketch) -> list[Goal]:
    wrong = _wrong(sketch, 0)
    fails = bool(wrong and 3 * len(wrong) >= len(sketch.boxes))
    sizes = sketch.counts[sketch.present]
    return [
        (f"At least a third wrong at δ = 0{_so_far(wrong)}", fails),
        _none_wrong(sketch, 0.25, "1/4"),
        ("At least 5 rows in each class", len(sizes) >= 2 and bool(sizes.min() >= 5)),
    ]


def _noisy_widths(sketch: Sketch, start: Sketch) -> list[Goal]:
    mean = float(sketch.data.ranges.mean()) if sketch.boxes else 0.0
    outcome = sketch.outcome(0.25)
    ratio = float(outcome.ratios[0]) if outcome else 0.0
    return [
        _none_wrong(sketch, 0.25, "1/4"),
        (f"Ratio ≥ 1 at that δ (now {_rounded_down(ratio)})", ratio >= 1),
        (f"Mean width ≥ 2 (now {_rounded_down(mean)})", mean >= 2),
        ("Only widths changed", _differs_only_in(sketch, start, "width", "height")),
    ]


def _outlier(sketch: Sketch, start: Sketch) -> list[Goal]:
    wrong = _wrong(sketch, 1 / 12)
    outlier = sketch.get(_OUTLIER)
    others = None if wrong is None else [number for number in wrong if number != _OUTLIER]
    is_in_a = outlier is not None and outlier.label == "A"
    return [
        (f"At least 2 other rows wrong at δ = 1/12{_so_far(others)}", len(others or []) >= 2),
        (
            "Only A6 has changed, and it is still in A",
            is_in_a and _changed(sketch, start) <= {_OUTLIER},
        ),
    ]


def _wrong_label(sketch: Sketch, start: Sketch) -> list[Goal]:
    is_one = _differs_only_in(sketch, start, "label") and len(_changed(sketch, start)) <= 1
    return [
        _none_wrong(sketch, 1 / 12, "1/12"),
        ("At most one label changed, and nothing else", is_one),
    ]


def _two_peaks(sketch: Sketch, start: Sketch) -> list[Goal]:
    before = start.outcome(0.25)
    after = sketch.outcome(0.25)
    turn = abs((after.angles[0] - before.angles[0] + 90) % 180 - 90) if before and after else 0
    is_one = _differs_only_in(sketch, start, "x", "y") and len(_changed(sketch, start)) <= 1
    return [
        (f"α turned by {_JUMP}° or more at δ = 1/4 (now {int(turn)}°)", bool(turn >= _JUMP)),
        ("Still two peaks", after is not None and len(after.peaks) >= 2),
        ("At most one rectangle moved, nothing else", is_one),
    ]


# fmt: off
PRESETS = {
    "same_centres": Preset(
        "Same centres, different widths",
        _sketch(
            A=[(3.5, 8.5, 1, 1), (8, 9, 1.5, 1), (12.5, 8, 1, 1.5), (5, 3.5, 3, 3), (11, 3, 1, 1)],
            B=[(3.5, 8.5, 4, 4), (8, 9, 3.5, 4), (12.5, 8, 4, 4.5), (5, 3.5, 4.5, 4.5),
               (11, 3, 2, 2.5)],
        ),
        0.25,
        "Each A has the same centre as a B. Edit them so that the classifier fails at δ = 0 but "
        "not at δ = 1/4.",
        _same_centres,
        "At δ = 0 only the centres count. With δ > 0, the classifier can also use differences in "
        "width.",
    ),
    "noisy_widths": Preset(
        "Widths that are only noise",
        _sketch(
            A=[(3, 4, 4, 1), (5, 5.5, 4, 2), (7.5, 6.5, 1, 0.5), (9.5, 8, 6, 5), (12, 9, 2, 2)],
            B=[(4, 3, 3, 6), (6.5, 4.5, 2, 0.5), (8.5, 5.5, 6, 6), (11, 7, 1, 0.5), (13, 8, 6, 6)],
        ),
        0.25,
        "The centres separate A from B, but the random widths cause errors. Resize the rectangles "
        "to correct this.",
        _noisy_widths,
        "Wide intervals do not cause errors. The errors come from widths that vary within a class.",
    ),
    "outlier": Preset(
        "One far outlier",
        _sketch(
            A=[(2, 4, 1.5, 1), (3, 6, 1, 1.5), (4.5, 4.5, 1.5, 1.5), (2.5, 2, 1, 1),
               (4.5, 2.5, 1, 1), (1.5, 11, 1.5, 1)],
            B=[(6.5, 5.5, 1.5, 1), (7, 3.5, 1, 1.5), (8.5, 5, 1, 1), (9, 2.5, 1.5, 1.5),
               (6.5, 1.5, 1.5, 1)],
        ),
        1 / 12,
        "A6 is far from its class, but it causes no errors. Move it so that other rows are "
        "misclassified.",
        _outlier,
        "One outlier can move its barycentre and turn α, so that ordinary rows are misclassified.",
    ),
    "wrong_label": Preset(
        "One wrong label",
        _sketch(
            A=[(3, 4, 1.5, 1), (1.5, 8, 1, 1.5), (3.5, 9.5, 1.5, 1.5), (14, 9, 1, 1.5)],
            B=[(11.5, 7, 1, 1.5), (10.5, 9.5, 1.5, 1.5), (9, 7, 1.5, 1), (13.5, 5.5, 1, 1.5),
               (6.5, 6, 1.5, 1)],
            C=[(9.5, 2, 1.5, 1.5), (7.5, 3, 1, 1.5), (10, 4.5, 1.5, 1.5), (6.5, 1, 1.5, 1.5)],
        ),
        1 / 12,
        "Several rectangles are misclassified, but only one has the wrong label. Find it and "
        "correct its label.",
        _wrong_label,
        "One wrong label moved a barycentre and the directions, so other rows were misclassified "
        "too.",
    ),
    "two_peaks": Preset(
        "Two peaks of the ratio",
        _sketch(
            A=[(9, 5.5, 1, 1.5), (4, 10.5, 1, 1), (6, 3.5, 1.5, 1.5), (6.5, 8, 1.5, 1.5),
               (6.5, 5.5, 1.5, 1.5)],
            B=[(3, 4, 4, 4.5), (13, 3.5, 5, 5), (8.5, 3, 4.5, 5), (4.5, 7.5, 4, 4),
               (8.5, 9, 4.5, 5)],
        ),
        0.25,
        "The ratio has two peaks, and α is at the higher one. Move one rectangle so that α jumps "
        "to the other.",
        _two_peaks,
        "If two peaks are almost equal, one row can make α jump. A local search may find the "
        "lower one.",
    ),
    "empty": Preset(
        "An empty board",
        Sketch(),
        1 / 12,
        "Draw your own rectangles, in up to four classes.",
        lambda sketch, start: [],
        "",
    ),
}
# fmt: on
