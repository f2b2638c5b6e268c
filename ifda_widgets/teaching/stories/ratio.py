"""From a rectangle to its shadow to the ratio."""

from dataclasses import replace

import numpy as np

from ...charts.classes import Classes
from ...charts.figure import Figure, columns
from ...charts.figures.plane import Frame, plane_figure
from ...common.arrays import Floats
from ...common.messages import collecting
from ...core.mallows import project
from ...core.ratio import Criterion
from ...core.solvers.solve import Solution
from ...models.ifda import IFDA
from ...models.training import Training
from ...tables.building import from_bounds
from ..annotation import Label, Line, annotated, with_rows
from ..board import boxes_table, cast, draw_board
from ..dial.figure import arrow_table
from .step import HEIGHT, MADE_UP, Step, minus, number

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
    def __init__(self) -> None:
        table = from_bounds(BOUNDS[:4, ::2], BOUNDS[:4, 1::2]).set_axis(NAMES[:4])
        labels = ["A", "A", "B", "B"]
        training = Training.from_table(table, labels)
        self.centres, self.ranges = BOUNDS.reshape(-1, 2, 2).mean(2), np.diff(BOUNDS)[:, ::2]
        # Each shadow, and each barycentre, is a row of (centre, width).
        self.shadows = np.column_stack(project(self.centres, self.ranges, ALPHA))
        self.means = self.shadows[:4].reshape(2, 2, 2).mean(1)
        self.overall = self.shadows[:4].mean(0)
        inertia = Criterion.of(training.scatter, DELTA).inertia(ALPHA)
        self.between, self.within = inertia[:2].sum(), inertia[2:].sum()
        self.best = training.solve(DELTA, 1, "usual", "exact")
        ours = Solution(ALPHA[:, None], np.array([self.between / self.within]), False, [])
        model = IFDA.from_solution(training, ours, delta=DELTA)
        with collecting():  # Four rows are too few for farness, which this story does not use.
            diagnostics = model.diagnose(table, labels)
        plane = plane_figure(model, training.data, diagnostics, 0, Frame(7.5, 6.5))
        self.plane = replace(plane, note=f"{MADE_UP} · δ = ¼, so √δ × width is half the width")

    def steps(self) -> list[Step]:
        return [
            self._rectangle(),
            self._shadow(),
            self._all_shadows(),
            self._points(),
            self._barycentres(),
            self._within(),
            self._between(),
            self._ratio(),
            self._new_row(),
        ]

    def _rectangle(self) -> Step:
        left, right, bottom, top = BOUNDS[0]
        labels = [
            Label(right, top, f"x1 from {left:g} to {right:g}", 8, 4, "left"),
            Label(right, top, f"x2 from {bottom:g} to {top:g}", 8, 21, "left"),
        ]
        working = [
            f"x{j + 1}: centre ({low:g} + {high:g}) / 2 = {self.centres[0, j]:g}, "
            f"width {high:g} − {low:g} = {self.ranges[0, j]:g}"
            for j, (low, high) in enumerate(BOUNDS[0].reshape(2, 2))
        ]
        return Step(
            "One row is a rectangle",
            "Row A1 has an interval for each of two variables. Each interval has a centre and a "
            "width, which the paper calls its range.",
            working,
            self._board([0], [], labels),
        )

    def _shadow(self) -> Step:
        return Step(
            "A direction turns it into one interval",
            "The direction α = (1, −1) gives each point the score x1 − x2. The scores of all the "
            "points of a rectangle are its shadow. Centres take the signs of α, but widths always "
            "add: the shadow runs from one corner to the opposite one.",
            [
                f"centre = 1 × {self.centres[0, 0]:g} + (−1) × {self.centres[0, 1]:g} = "
                f"{number(self.shadows[0, 0])}",
                f"width = |1| × {self.ranges[0, 0]:g} + |−1| × {self.ranges[0, 1]:g} = "
                f"{number(self.shadows[0, 1])}",
            ],
            self._board([0], [0]),
        )

    def _all_shadows(self) -> Step:
        return Step(
            "Every rectangle casts a shadow",
            "Here are two rows of class A and two of class B. A good direction puts the shadows of "
            "one class together, and apart from those of the other.",
            [self._projection(row) for row in _TRAINING],
            self._board(_TRAINING, _TRAINING),
        )

    def _points(self) -> Step:
        (a, b), squared = self.shadows[:2], _squared(*self.shadows[:2])
        labels = [*self._names(), _beside(a, b, f"d² = {number(squared)}", dy=16, dx=-10)]
        sentence = f"A1 and A2 are √{number(squared)} = {number(squared**0.5)} apart."
        return Step(
            "Each shadow is a point",
            "The Mallows distance is d² = (gap in centres)² + δ × (gap in widths)². Draw a shadow "
            "at its centre across and √δ × its width up, and d is the distance that a ruler "
            "measures. Here δ = ¼.",
            [f"A1 to A2: d² = {_working(a, b)}"],
            self._board(_TRAINING, _TRAINING),
            self._plane(labels, [_line(a, b)], sentence, means=False),
        )

    def _barycentres(self) -> Step:
        working, labels = [], self._names()
        for name, mean, (a, b) in zip(
            "AB", self.means, self.shadows[:4].reshape(2, 2, 2), strict=True
        ):
            centre, width = map(number, mean)
            working.append(
                f"{name}: centre ({number(a[0])} + {number(b[0])}) / 2 = {centre}, ".replace(
                    "+ −", "− "
                )
                + f"width ({number(a[1])} + {number(b[1])}) / 2 = {width}"
            )
            words = f"barycentre of {name}\ncentre {centre}, width {width}"
            labels.append(Label(*_place(mean), words, dy=-58))
        gaps = np.abs(self.means[0] - self.means[1])
        sentence = f"The barycentres differ by {gaps[0]:g} in centre and {gaps[1]:g} in width."
        return Step(
            "Each class has a barycentre",
            "A class's barycentre ◆ is its average shadow: the mean of the centres, and the mean "
            "of the widths.",
            working,
            self._board(_TRAINING, _TRAINING),
            self._plane(labels, [], sentence),
        )

    def _within(self) -> Step:
        pairs = [(self.shadows[row], self.means[CODES[row]]) for row in _TRAINING]
        squares = [number(_squared(*pair)) for pair in pairs]
        labels = [
            Label(*_place(shadow), f"d² = {square}", dy=-16 if shadow[1] > mean[1] else 17)
            for (shadow, mean), square in zip(pairs, squares, strict=True)
        ]
        total = f"{' + '.join(squares)} = {number(self.within)}"
        return Step(
            "Within: how far rows are from their own class",
            "Add up the squared distance from each row to its own barycentre. This is the within "
            "inertia, and smaller is better.",
            [f"{name}: {_working(*pair)}" for name, pair in zip(NAMES, pairs, strict=False)]
            + [f"within = {total}"],
            self._board(_TRAINING, _TRAINING),
            self._plane(
                labels,
                [_line(*pair) for pair in pairs],
                f"The within inertia is {number(self.within)}.",
            ),
        )

    def _between(self) -> Step:
        squares = [number(_squared(mean, self.overall)) for mean in self.means]
        centre, width = map(number, self.overall)
        labels = [
            _beside(mean, self.overall, f"d² = {square}", dy=-16)
            for mean, square in zip(self.means, squares, strict=True)
        ]
        labels += [
            Label(*_place(self.overall), "✚"),
            Label(
                *_place(self.overall), f"all rows\ncentre {centre}, width {width}", -4, 20, "left"
            ),
        ]
        total = f"2 × {squares[0]} + 2 × {squares[1]} = {number(self.between)}"
        lines = [_line(mean, self.overall) for mean in self.means]
        return Step(
            "Between: how far the classes are from the middle",
            "Take the squared distance from each class's barycentre to that of all the rows, once "
            "for each row of the class. The sum is the between inertia, and larger is better.",
            [f"{n}: {_working(m, self.overall)}" for n, m in zip("AB", self.means, strict=True)]
            + [f"between = {total}"],
            self._board(_TRAINING, _TRAINING),
            self._plane(labels, lines, f"The between inertia is {number(self.between)}."),
        )

    def _ratio(self) -> Step:
        between, within = number(self.between), number(self.within)
        ratio = f"{between} / {within} = {number(self.between / self.within)}"
        lines = [_line(mean, self.overall) for mean in self.means]
        lines += [_line(self.shadows[row], self.means[CODES[row]], True) for row in _TRAINING]
        labels = [
            Label(*_place(self.overall), f"between {between}", -6, -14, "right"),
            Label(*_place(self.means[0]), f"within {within}", -10, 21),
            Label(0, 5.5, f"ratio = {ratio}"),
        ]
        x, y = self.best.directions[:, 0] / self.best.directions[0, 0]
        return Step(
            "The ratio scores the direction",
            "The Fisher ratio is between over within. Doubling α would multiply both by 4, so only "
            "the way that α points matters. IFDA looks for the direction with the highest ratio.",
            [
                f"α = (1, −1): ratio = {ratio}",
                f"The best direction is ({number(x)}, {number(y)}), with ratio "
                f"{number(self.best.ratios[0])}",
            ],
            self._board(_TRAINING, _TRAINING),
            self._plane(labels, lines, f"Between (solid) over within (dashed): {ratio}."),
        )

    def _new_row(self) -> Step:
        new = self.shadows[4]
        squares = [_squared(new, mean) for mean in self.means]
        labels = [
            Label(*_place(new), "●"),
            Label(*_place(new), "new", dy=-16),
            _beside(new, self.means[0], f"d² = {number(squares[0])}", dx=-44, dy=-6),
            _beside(new, self.means[1], f"d² = {number(squares[1])}", dx=34, dy=-14),
        ]
        sentence = f"The new row is nearest to {'AB'[np.argmin(squares)]}, and gets that class."
        return Step(
            "A new row goes to the nearest barycentre",
            "Cast its shadow on the same α = (1, −1), and measure. This one's centre is half-way "
            "between the classes, so its width decides.",
            [self._projection(4)]
            + [f"to {n}: {_working(new, m)}" for n, m in zip("AB", self.means, strict=True)],
            self._board([*_TRAINING, 4], [4]),
            self._plane(labels, [_line(new, mean) for mean in self.means], sentence, regions=True),
        )

    def _projection(self, row: int) -> str:
        (centre, width), (across, up) = self.shadows[row], self.ranges[row]
        return (
            f"{NAMES[row]}: centre {minus(*self.centres[row])} = {number(centre)}, "
            f"width {across:g} + {up:g} = {number(width)}"
        )

    def _names(self) -> list[Label]:
        return [Label(*_place(self.shadows[row]), NAMES[row], dy=-14) for row in _TRAINING]

    def _board(
        self, rows: list[int], casting: list[int], more: list[Label] | None = None
    ) -> Figure:
        """Draw some rows, and the shadows of those that are ``casting``."""
        tracks = np.outer(np.where(np.array(casting) == 3, 0.75, 0.3), [1, 1])  # B2 overlaps B1.
        shadows, rays = cast(BOUNDS[casting], ALPHA, tracks)
        labels = [Label.at(self.centres[row], NAMES[row]) for row in rows if row != 1]
        if 1 in rows:  # A2 is too small to hold its name.
            labels.append(Label(self.centres[1, 0], BOUNDS[1, 3], NAMES[1], dy=-9))
        lines, arrow = [], arrow_table(np.empty((0, 2)), np.empty((0, 2)), [])
        sentence = f"A1 has its centre at ({self.centres[0, 0]:g}, {self.centres[0, 1]:g})."
        if casting:
            arrow = arrow_table(np.array([[-5.0, 5]]), np.array([[5.5, -5.5]]), ["α = (1, −1)"])
            for score in range(-8, 9, 4):  # A ruler along α.
                x, y = score * ALPHA / (ALPHA @ ALPHA)
                lines.append(Line(x, y, x - 0.25, y - 0.25))
                labels.append(Label(x, y, number(score), -7, 11, "right"))
            spans = [
                f"{NAMES[row]}\u00a0[{number(c - w / 2)},\u00a0{number(c + w / 2)}]"
                for row, (c, w) in zip(casting, self.shadows[casting], strict=True)
            ]
            sentence = f"Along α: {', '.join(spans)}."
        who = columns(name=[NAMES[row] for row in casting], given=_CLASSES.hue(CODES[casting]))
        names = [NAMES[row] for row in rows]
        figure = Figure(
            draw_board,
            {
                "boxes": boxes_table(BOUNDS[rows], names, _CLASSES.hue(CODES[rows])),
                "shadows": who | shadows,
                "rays": rays,
                "arrow": arrow,
            },
            "Rectangles and their shadows",
            MADE_UP,
            _CLASSES.params | {"frame": [-6, 15, -6, 12.5]},
            height=HEIGHT,
            sentence=sentence,
        )
        return annotated(figure, labels + (more or []), lines)

    def _plane(
        self,
        labels: list[Label],
        lines: list[Line],
        sentence: str,
        means: bool = True,
        regions: bool = False,
    ) -> Figure:
        figure = self.plane if means else with_rows(self.plane, means=[])
        figure = figure if regions else with_rows(figure, regions=[])
        return annotated(figure, labels, lines, sentence=sentence, height=HEIGHT, colour="")


def _place(shadow: Floats) -> tuple[float, float]:
    return shadow[0], DELTA**0.5 * shadow[1]


def _line(a: Floats, b: Floats, dashed: bool = False) -> Line:
    return Line(*_place(a), *_place(b), dashed)


def _beside(a: Floats, b: Floats, words: str, dx: float = 0, dy: float = 0) -> Label:
    return Label(*_place((a + b) / 2), words, dx, dy)


def _squared(a: Floats, b: Floats) -> float:
    return float((a - b) ** 2 @ [1, DELTA])


def _working(a: Floats, b: Floats) -> str:
    return f"({minus(a[0], b[0])})² + ¼ × ({minus(a[1], b[1])})² = {number(_squared(a, b))}"
