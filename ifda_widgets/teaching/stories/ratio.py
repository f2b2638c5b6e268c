"""The story of the Fisher ratio: from a rectangle, to its shadow, to between over within."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import altair as alt
import numpy as np

from ...charts.classes import Classes
from ...charts.figure import Figure
from ...charts.figures.plane import Frame, plane_figure
from ...charts.figures.points import Scene
from ...common.arrays import Floats
from ...common.messages import collecting
from ...core.mallows import project
from ...core.ratio import Criterion
from ...core.solvers.solve import Solution
from ...models.ifda import IFDA
from ...models.training import Training
from ...tables.building import from_bounds
from ...tables.intervals import as_intervals
from ..annotation import Label, Line, annotated, with_rows
from ..shadows import arrow_table, boxes_table, class_colour, on_board, shadow_layers, shadow_tables
from .step import MADE_UP, Step, minus, number

# Left, right, bottom and top. The last row is the new one. The mean of the others' shadows is
# centred on zero, which is where the centre–width plane measures from.
BOUNDS = np.array([[1, 3, 7, 9], [5, 6, 7, 8], [5, 9, 3, 5], [10, 14, 5, 9], [7, 13, 8, 12]], float)
NAMES = ["A1", "A2", "B1", "B2", "new"]
CODES = np.array([0, 0, 1, 1, 2])
ALPHA = np.array([1.0, -1.0])
DELTA = 0.25
_CLASSES = Classes.named(["A", "B", "new"])
_TRAINING = [0, 1, 2, 3]


class RatioStory:
    """Nine steps on five rectangles, which are few enough to follow by hand."""

    def __init__(self) -> None:
        table = from_bounds(BOUNDS[:, ::2], BOUNDS[:, 1::2]).set_axis(NAMES)
        labels = ["A", "A", "B", "B"]
        training = Training.from_table(table.iloc[_TRAINING], labels)
        self.data = as_intervals(table)
        # Each shadow, and each barycentre, is a row of (centre, width).
        self.shadows = np.column_stack(project(self.data.centres, self.data.ranges, ALPHA))
        self.means = self.shadows[:4].reshape(2, 2, 2).mean(1)
        self.overall = self.shadows[:4].mean(0)
        inertia = Criterion.of(training.scatter, DELTA).inertia(ALPHA)
        self.between, self.within = inertia.reshape(2, 2).sum(1)  # Each has two terms.
        self.best = IFDA(DELTA, 1, "usual", "exact").solve(training)
        ours = Solution(ALPHA[:, None], np.array([self.between / self.within]), False, [])
        model = IFDA(DELTA).store_solution(training, ours)
        with collecting():  # Four rows are too few for farness, which this story does not use.
            diagnostics = model.diagnose(table.iloc[_TRAINING], labels)
        plane = plane_figure(Scene(model, training.data, diagnostics), 0, Frame(7.5, 6.5))
        note = f"{MADE_UP} · δ = ¼, so √δ × width is half the width"
        self.regions = replace(plane, note=note, colour="")
        self.plane = with_rows(self.regions, regions=[])
        self.board = self._board(_TRAINING, _TRAINING)

    def step_rectangle(self) -> Step:
        left, right, bottom, top = BOUNDS[0]
        labels = [
            Label(right, top, f"x1 from {left:g} to {right:g}", 8, 4, "left"),
            Label(right, top, f"x2 from {bottom:g} to {top:g}", 8, 21, "left"),
        ]
        working = [
            f"x{j + 1}: centre ({low:g} + {high:g}) / 2 = {(low + high) / 2:g}, "
            f"width {high:g} − {low:g} = {high - low:g}"
            for j, (low, high) in enumerate(BOUNDS[0].reshape(2, 2))
        ]
        return Step(
            "One row is a rectangle",
            "Row A1 has an interval for each of two variables. Each interval has a centre and a "
            "width, which the paper calls its range.",
            working,
            self._board([0], [], labels),
        )

    def step_shadow(self) -> Step:
        x, y = self.data.centres[0]
        across, up = self.data.ranges[0]
        return Step(
            "A direction turns it into one interval",
            "The direction α = (1, −1) gives each point the score x1 − x2. The scores of all the "
            "points of a rectangle form an interval: its projection, or shadow. Its centre uses "
            "the signs of α. Its width uses the absolute values, because the shadow reaches from "
            "one corner to the opposite one.",
            [
                f"centre = 1 × {x:g} + (−1) × {y:g} = {number(self.shadows[0, 0])}",
                f"width = |1| × {across:g} + |−1| × {up:g} = {number(self.shadows[0, 1])}",
            ],
            self._board([0], [0]),
        )

    def step_all_shadows(self) -> Step:
        return Step(
            "Every rectangle has a shadow",
            "Here are two rows of class A and two of class B. On a good direction, the shadows of "
            "one class are close to each other, and far from those of the other class.",
            [self._projection(row) for row in _TRAINING],
            self.board,
        )

    def step_points(self) -> Step:
        a, b = self.shadows[:2]
        squared = _squared(a, b)
        labels = [*self._names(), _label((a + b) / 2, f"d² = {number(squared)}", dy=16, dx=-10)]
        sentence = f"The distance between A1 and A2 is √{number(squared)} = {number(squared**0.5)}."
        return Step(
            "Each shadow is a point",
            "The squared Mallows distance is d² = (difference of centres)² + δ × (difference of "
            "widths)². We draw each shadow as a point, with its centre on the horizontal axis and "
            "√δ × its width on the vertical axis. Then d is the ordinary distance between two "
            "points. Here δ = ¼.",
            [f"A1 to A2: d² = {_working(a, b)}"],
            self.board,
            annotated(with_rows(self.plane, means=[]), labels, [_line(a, b)], sentence=sentence),
        )

    def step_barycentres(self) -> Step:
        working = []
        labels = self._names()
        for code, name in enumerate("AB"):
            a, b = self.shadows[code == CODES]
            centre, width = map(number, self.means[code])
            centres, widths = (f"({number(a[j])} + {number(b[j])}) / 2" for j in (0, 1))
            line = f"{name}: centre {centres} = {centre}, width {widths} = {width}"
            working.append(line.replace("+ −", "− "))
            words = f"barycentre of {name}\ncentre {centre}, width {width}"
            labels.append(_label(self.means[code], words, dy=-58))
        gaps = np.abs(self.means[0] - self.means[1])
        sentence = f"The barycentres differ by {gaps[0]:g} in centre and {gaps[1]:g} in width."
        return Step(
            "Each class has a barycentre",
            "The barycentre ◆ of a class is its average shadow. Its centre is the mean of the "
            "centres, and its width is the mean of the widths.",
            working,
            self.board,
            annotated(self.plane, labels, sentence=sentence),
        )

    def step_within(self) -> Step:
        pairs = [(self.shadows[row], self.means[CODES[row]]) for row in _TRAINING]
        squares = [number(_squared(*pair)) for pair in pairs]
        labels = [
            _label(shadow, f"d² = {square}", dy=-16 if shadow[1] > mean[1] else 17)
            for (shadow, mean), square in zip(pairs, squares, strict=True)
        ]
        lines = [_line(*pair) for pair in pairs]
        within = number(self.within)
        return Step(
            "Within: how far rows are from their own class",
            "We add the squared distances from each row to the barycentre of its own class. The "
            "sum is the within-class inertia. A smaller value is better.",
            [f"{name}: {_working(*pair)}" for name, pair in zip(NAMES, pairs, strict=False)]
            + [f"within = {' + '.join(squares)} = {within}"],
            self.board,
            annotated(self.plane, labels, lines, sentence=f"The within-class inertia is {within}."),
        )

    def step_between(self) -> Step:
        squares = [number(_squared(mean, self.overall)) for mean in self.means]
        centre, width = map(number, self.overall)
        labels = [
            _label((mean + self.overall) / 2, f"d² = {square}", dy=-16)
            for mean, square in zip(self.means, squares, strict=True)
        ]
        words = f"all rows\ncentre {centre}, width {width}"
        labels += [_label(self.overall, "✚"), _label(self.overall, words, -4, 20, "left")]
        between = number(self.between)
        lines = [_line(mean, self.overall) for mean in self.means]
        return Step(
            "Between: how far the classes are from the overall barycentre",
            "We take the squared distance from the barycentre of each class to the barycentre of "
            "all the rows, and multiply it by the size of the class. The sum is the between-class "
            "inertia. A larger value is better.",
            [f"{n}: {_working(m, self.overall)}" for n, m in zip("AB", self.means, strict=True)]
            + [f"between = 2 × {squares[0]} + 2 × {squares[1]} = {between}"],
            self.board,
            annotated(
                self.plane, labels, lines, sentence=f"The between-class inertia is {between}."
            ),
        )

    def step_ratio(self) -> Step:
        between = number(self.between)
        within = number(self.within)
        ratio = f"{between} / {within} = {number(self.between / self.within)}"
        lines = [_line(mean, self.overall) for mean in self.means]
        lines += [_line(self.shadows[row], self.means[CODES[row]], True) for row in _TRAINING]
        labels = [
            _label(self.overall, f"between {between}", -6, -14, "right"),
            _label(self.means[0], f"within {within}", -10, 21),
            Label(0, 5.5, f"ratio = {ratio}"),
        ]
        sentence = f"Between (solid lines) divided by within (dashed lines) is {ratio}."
        x, y = self.best.directions[:, 0] / self.best.directions[0, 0]
        return Step(
            "The ratio measures how good the direction is",
            "The Fisher ratio is the between-class inertia divided by the within-class inertia. "
            "Doubling α would multiply both by 4, so the length of α does not matter. IFDA looks "
            "for the direction with the highest ratio.",
            [
                f"α = (1, −1): ratio = {ratio}",
                f"The best direction is ({number(x)}, {number(y)}), with ratio "
                f"{number(self.best.ratios[0])}",
            ],
            self.board,
            annotated(self.plane, labels, lines, sentence=sentence),
        )

    def step_new_row(self) -> Step:
        new = self.shadows[4]
        squares = [_squared(new, mean) for mean in self.means]
        labels = [
            _label(new, "●"),
            _label(new, "new", dy=-16),
            _label((new + self.means[0]) / 2, f"d² = {number(squares[0])}", dx=-44, dy=-6),
            _label((new + self.means[1]) / 2, f"d² = {number(squares[1])}", dx=34, dy=-14),
        ]
        sentence = (
            f"The new row is nearest to {'AB'[np.argmin(squares)]}, so that is its predicted class."
        )
        return Step(
            "A new row is assigned to the class with the nearest barycentre",
            "We project the new row on the same α = (1, −1), and measure its distance to each "
            "barycentre. Its centre is half-way between the two classes, so its width decides the "
            "class.",
            [self._projection(4)]
            + [f"to {n}: {_working(new, m)}" for n, m in zip("AB", self.means, strict=True)],
            self._board([*_TRAINING, 4], [4]),
            annotated(self.regions, labels, [_line(new, m) for m in self.means], sentence=sentence),
        )

    def _projection(self, row: int) -> str:
        centre, width = map(number, self.shadows[row])
        across, up = self.data.ranges[row]
        difference = minus(*self.data.centres[row])
        return f"{NAMES[row]}: centre {difference} = {centre}, width {across:g} + {up:g} = {width}"

    def _names(self) -> list[Label]:
        return [_label(self.shadows[row], NAMES[row], dy=-14) for row in _TRAINING]

    def _board(self, rows: list[int], casting: list[int], more: Sequence[Label] = ()) -> Figure:
        """Draw some rows, and the shadows of those that are ``casting``."""
        tracks = np.outer(np.where(np.array(casting) == 3, 0.75, 0.3), [1, 1])  # B2 overlaps B1.
        tables = shadow_tables(self.data.take(casting), _CLASSES.hue(CODES[casting]), ALPHA, tracks)
        tables["boxes"] = boxes_table(self.data.take(rows), _CLASSES.hue(CODES[rows]))
        tables["arrow"] = arrow_table(0, [], [])
        x, y = self.data.centres.T
        labels = [Label(x[row], y[row], NAMES[row]) for row in rows if row != 1]
        if 1 in rows:  # A2 is too small to hold its name.
            labels.append(Label(x[1], BOUNDS[1, 3], NAMES[1], dy=-9))
        lines = []
        sentence = f"A1 has its centre at ({x[0]:g}, {y[0]:g})."
        if casting:
            tables["arrow"] = arrow_table(0.25 * ALPHA, 5.25 * ALPHA, ["α = (1, −1)"])
            for score in range(-8, 9, 4):  # These marks make a ruler along α.
                across, up = score * ALPHA / (ALPHA @ ALPHA)
                lines.append(Line(across, up, across - 0.25, up - 0.25))
                labels.append(Label(across, up, number(score), -7, 11, "right"))
            spans = [
                f"{NAMES[row]}\u00a0[{number(c - w / 2)},\u00a0{number(c + w / 2)}]"
                for row, (c, w) in zip(casting, self.shadows[casting], strict=True)
            ]
            sentence = f"The projection on α gives {', '.join(spans)}."
        params = _CLASSES.params | {"frame": [-6, 15, -6, 12.5]}
        figure = Figure(_draw_board, tables, "Rectangles and their shadows", MADE_UP, params)
        return annotated(figure, [*labels, *more], lines, sentence=sentence)


def _draw_board() -> Any:
    return alt.layer(*shadow_layers(on_board, class_colour(), weight=2))


def _place(shadow: Floats) -> tuple[float, float]:
    """Return the point of the centre–width plane at which a (centre, width) is drawn."""
    return shadow[0], DELTA**0.5 * shadow[1]


def _line(a: Floats, b: Floats, dashed: bool = False) -> Line:
    return Line(*_place(a), *_place(b), dashed)


def _label(shadow: Floats, words: str, dx: int = 0, dy: int = 0, align: str = "center") -> Label:
    return Label(*_place(shadow), words, dx, dy, align)


def _squared(a: Floats, b: Floats) -> float:
    return float((a - b) ** 2 @ [1, DELTA])


def _working(a: Floats, b: Floats) -> str:
    return f"({minus(a[0], b[0])})² + ¼ × ({minus(a[1], b[1])})² = {number(_squared(a, b))}"
