"""Rectangles drawn by hand on a small board, and what IFDA makes of them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints, Mask
from ...core.ratio import Criterion
from ...models.ifda import IFDA
from ...models.training import Training
from ...tables.building import from_bounds
from ...tables.intervals import Intervals
from ..angles import angle_of, ratio_at

CLASSES = ("A", "B", "C", "D")
SIZE = (16, 12)  # The board runs from 0 to these, across and up.
GRID = 0.25  # A pointer's place is rounded to a multiple of this.
MOST_BOXES = 40
ANGLES = np.linspace(-90, 90, 361)  # α and −α have one ratio, so half a turn is enough.
VARIABLES = ["x1", "x2"]
_NO_INERTIA = 1e-9  # On the board, an inertia below this is rounding error.


def snapped(value: float) -> float:
    return round(value / GRID) * GRID


@dataclass(frozen=True)
class Box:
    """One row: its number, its class, and its centres and widths across and up."""

    number: int
    label: str
    x: float
    y: float
    width: float
    height: float

    @classmethod
    def between(cls, number: int, label: str, a: Iterable[float], b: Iterable[float]) -> "Box":
        """Draw from one corner to the opposite one, as far as the board goes."""
        corners = np.clip([list(map(snapped, corner)) for corner in (a, b)], 0, SIZE)
        return cls(number, label, *corners.mean(0).tolist(), *np.ptp(corners, axis=0).tolist())

    @property
    def name(self) -> str:
        return f"{self.label}{self.number}"

    def moved(self, across: float, up: float) -> "Box":
        half = np.array([self.width, self.height]) / 2
        x, y = np.clip([self.x + across, self.y + up], half, SIZE - half).tolist()
        return replace(self, x=x, y=y)

    def grown(self, across: float, up: float) -> "Box":
        """Change the widths and keep the centre, so that their effect is seen alone."""
        centre = np.array([self.x, self.y])
        most = 2 * np.minimum(centre, SIZE - centre)
        width, height = np.clip([self.width + across, self.height + up], 0, most).tolist()
        return replace(self, width=width, height=height)


@dataclass(frozen=True)
class Outcome:
    """The paper's rule at one δ, on the rows that it was fitted to."""

    directions: Floats  # (2, s), of length 1 and with angles in ``ANGLES``
    ratios: Floats  # They are NaN if the first would have a within-class inertia of zero.
    predicted: Ints  # These are positions in ``CLASSES``.
    wrong: Mask
    curve: Floats | None  # This is the ratio at ``ANGLES``, if it has one at every angle.

    @property
    def names(self) -> list[str]:
        return ["α"] if len(self.ratios) == 1 else ["α₁", "α₂"]

    @property
    def angles(self) -> Floats:
        return angle_of(self.directions)

    @property
    def peaks(self) -> Floats:
        """The angles at which the ratio is higher than on either side."""
        if self.curve is None:
            return np.empty(0)
        ring = self.curve[:-1].round(9)  # The two ends are one direction.
        return ANGLES[:-1][(ring > np.roll(ring, 1)) & (ring >= np.roll(ring, -1))]


@dataclass(frozen=True)
class Source:
    """The names and the units of the table that a sketch came from. By default, the board's own."""

    variables: tuple[Hashable, ...] = tuple(VARIABLES)
    target: Hashable = "class"
    labels: tuple[tuple[str, Hashable], ...] = ()  # These letters stand for other labels.
    origin: tuple[float, ...] = (0, 0)  # The board's lower left corner has these values.
    unit: tuple[float, ...] = (1, 1)  # One square of the board is this large in the table's units.

    @property
    def sentence(self) -> str:
        """Say what the board's axes and letters stand for, where they differ from the table's."""
        parts = []
        axes = zip(VARIABLES, self.variables, self.origin, self.unit, strict=True)
        for axis, name, origin, unit in axes:
            if (origin, unit) != (0, 1):
                sign = "−" if origin >= 0 else "+"
                parts.append(f"{axis} is ({name} {sign} {abs(origin):.12g}) / {unit:g}")
            elif name != axis:
                parts.append(f"{axis} is {name}")
        parts += [f"{letter} is {label}" for letter, label in self.labels]
        return f"On the board, {'; '.join(parts)}." if parts else ""


@dataclass(frozen=True)
class Sketch:
    """The rectangles on the board. It is frozen, so to undo is to go back to an earlier one."""

    boxes: tuple[Box, ...] = ()
    source: Source = Source()
    is_made_up: bool = field(default=True, compare=False)  # Any edit makes a real table made up.

    @property
    def caption(self) -> str:
        return "Made-up data" if self.is_made_up else "Your table"

    def get(self, number: int | None) -> Box | None:
        return next((box for box in self.boxes if box.number == number), None)

    @property
    def next_number(self) -> int:
        return max((box.number for box in self.boxes), default=0) + 1

    def put(self, box: Box) -> "Sketch":
        """Add a box, or replace the one with its number."""
        if box in self.boxes:
            return self
        others = self.without(box.number).boxes
        if len(others) >= MOST_BOXES:
            raise ValueError(f"The board holds {MOST_BOXES} rectangles. Delete one to add another.")
        return Sketch(tuple(sorted([*others, box], key=lambda each: each.number)), self.source)

    def without(self, number: int) -> "Sketch":
        return Sketch(tuple(box for box in self.boxes if box.number != number), self.source)

    @cached_property
    def data(self) -> Intervals:
        """The rectangles as rows of two variables, named as on the board."""
        rows = np.array([(b.x, b.y, b.width, b.height) for b in self.boxes], float).reshape(-1, 4)
        names = pd.Index([box.name for box in self.boxes], name="rectangle")
        return Intervals(rows[:, :2], rows[:, 2:], VARIABLES, names)

    @cached_property
    def codes(self) -> Ints:
        return np.array([CLASSES.index(box.label) for box in self.boxes], int)

    @property
    def counts(self) -> Ints:
        return np.bincount(self.codes, minlength=len(CLASSES))

    @property
    def present(self) -> Ints:
        """The codes of the classes that have rows."""
        return np.flatnonzero(self.counts)

    @cached_property
    def barycentres(self) -> Intervals:
        """A row for each class that is ``present``: the mean of its centres and of its ranges."""
        rows = np.hstack([self.data.centres, self.data.ranges])
        means = np.reshape([rows[self.codes == code].mean(0) for code in self.present], (-1, 4))
        return Intervals(means[:, :2], means[:, 2:], VARIABLES, pd.Index(CLASSES)[self.present])

    def table(self) -> pd.DataFrame:
        """Return the rectangles as a table, in the names and the units of their source."""
        source = self.source
        bounds = self.data.bounds() * np.c_[list(source.unit)] + np.c_[list(source.origin)]
        # Rounding removes what scaling to the board and back has added to the last digits.
        bounds = np.reshape([float(f"{bound:.14g}") for bound in bounds.flat], bounds.shape)
        table = from_bounds(bounds[..., 0], bounds[..., 1], source.variables)
        table.index = self.data.index
        labels = dict(source.labels)
        table[source.target] = [labels.get(box.label, box.label) for box in self.boxes]
        if self.is_made_up:
            table.attrs["simulated"] = True
        return table

    @property
    def unavailable_reason(self) -> str:
        """Say why nothing can be fitted yet; nothing, if it can."""
        present = [CLASSES[code] for code in self.present]
        if not present:
            return "The board is empty. Drag on it to draw a rectangle, or press Add."
        if len(present) == 1:
            there = "There is one rectangle" if len(self.boxes) == 1 else "Every rectangle is"
            return (
                f"{there} in class {present[0]}. Draw another class, because a classifier needs "
                "two."
            )
        if len(present) == len(self.boxes):
            return (
                "Each class has one rectangle, so the within-class inertia is zero and the ratio "
                "is not defined. Draw more rectangles."
            )
        if not np.ptp(self.data.bounds(), axis=0).any():
            return (
                "All the rectangles are the same, so nothing separates the classes. Move one of "
                "them."
            )
        return ""

    @cached_property
    def training(self) -> Training:
        present, codes = np.unique(self.codes, return_inverse=True)
        return Training.from_codes(self.data, np.array(CLASSES)[present], codes)

    def has_ratio(self, delta: float) -> bool:
        """Whether the classes have some spread along every direction that separates them."""
        criterion = Criterion.of(self.training.scatter, delta)
        # Where the signs of α are fixed, WI is a quadratic form, which is least at an eigenvector.
        ranges = delta * criterion.within_ranges
        forms = [criterion.within_centres + ranges * [[1, sign], [sign, 1]] for sign in (1, -1)]
        alphas = np.hstack([np.eye(2), *np.linalg.eigh(forms)[1]])
        between, within = criterion.inertia(alphas).reshape(2, 2, -1).sum(1)
        return not ((within < _NO_INERTIA) & (between > _NO_INERTIA)).any()

    def outcome(self, delta: float) -> Outcome | None:
        """Fit as ``IFDA(delta)`` does; None where there is an ``unavailable_reason``."""
        if self.unavailable_reason:
            return None
        training = self.training
        model = IFDA(delta)
        found = model.solve(training)
        rule = model.make_rule(training, found.directions)
        distances = rule.squared_distances(self.data.centres, self.data.ranges)
        predicted = self.present[distances.argmin(1)]
        has_ratio = self.has_ratio(delta)
        ratios = found.ratios if has_ratio else np.full_like(found.ratios, np.nan)
        has_curve = has_ratio and training.most_components == 2
        curve = ratio_at(training, delta, ANGLES) if has_curve else None
        units = found.directions / np.linalg.norm(found.directions, axis=0)
        leading = np.where(units[0] != 0, units[0], units[1])
        directions = units * np.sign(leading) + 0  # Adding zero turns −0.0 into 0.0.
        return Outcome(directions, ratios, predicted, predicted != self.codes, curve)
