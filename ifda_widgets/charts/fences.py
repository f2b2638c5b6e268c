"""Tell a table's usual values from its gross ones, so that a chart's axes can follow the usual.

A bound is judged on its own variable, and not along a direction. So the verdict holds for every
fit, and a table with no gross value has no `Fences`, and costs its charts nothing.

A value is gross here if it is beyond the fences that the warning uses. So is one repeated value,
such as a code, that fills from 5% to half of a variable's bounds and lies ten spans from the middle
80% of its other values. The Explorer judges by the whole table, and a static chart by the rows that
it is given. With fewer than 20 it judges by the barycentres, which fails if a code has dragged most
of them.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..core.extensions.fences import Membership, far_code, is_code, warning_gap
from ..core.extensions.fences import fences as robust_fences
from ..models.classifier import NearestClassifier
from ..tables.intervals import Intervals
from .style import padded

_FEWEST = 20  # Fewer rows than this cannot show what is usual.
_FAR = 10  # Where fences cannot be learnt, a gross value is this many spans from the rest.
_ROOM = 0.12  # This share of an axis parts the usual rows from what is drawn at the edge.


@dataclass(frozen=True)
class Boxes:
    """Centres and ranges on some axes, and each box's class."""

    centres: Floats
    ranges: Floats
    codes: Ints

    def bounds(self, axis: int) -> Floats:
        """Return the lower and the upper bounds on one axis, as (2, n)."""
        radii = self.ranges[:, axis] / 2
        return self.centres[:, axis] + np.array([-radii, radii])

    def take(self, rows: Ints) -> "Boxes":
        return Boxes(self.centres[rows], self.ranges[rows], self.codes[rows])

    def plus(self, other: "Boxes") -> "Boxes":
        centres = np.vstack([self.centres, other.centres])
        ranges = np.vstack([self.ranges, other.ranges])
        return Boxes(centres, ranges, np.concatenate([self.codes, other.codes]))


def model_barycentres(model: NearestClassifier) -> Boxes:
    centres, ranges = np.hsplit(model.training_summary_.barycentres, 2)
    return Boxes(centres, ranges, np.arange(len(centres)))


@dataclass(frozen=True)
class Fences:
    """The (p,) limits beyond which a variable's bound is gross."""

    low: Floats
    high: Floats

    def is_gross(self, rows: Boxes | Intervals) -> Mask:
        """Return (n, p) marks: whether either bound of an interval is beyond the limits."""
        radii = rows.ranges / 2
        return (rows.centres - radii < self.low) | (rows.centres + radii > self.high)

    def leaves_out(self, rows: Boxes | Intervals) -> Mask:
        """Mark the rows that have a gross value in any variable."""
        return np.asarray(self.is_gross(rows).any(1))

    def is_gross_along(self, rows: Boxes | Intervals, directions: Floats) -> Mask:
        """Return (n, k) marks: whether a gross value has a part in each of (p, k) directions."""
        return self.is_gross(rows) @ (directions != 0)


def find_fences(rows: Boxes, barycentres: Boxes | None = None) -> Fences | None:
    """Learn the fences from rows, whose code is −1 if they have no label.

    Return None if they hold every row, and the ``barycentres`` too.
    """
    if barycentres is not None:
        # A class with no rows here may well lie far from them, so its barycentre speaks for it.
        rows = rows.plus(barycentres.take(np.setdiff1d(barycentres.codes, rows.codes)))
    members = Membership(rows.codes)
    limits = []
    holds_all = True
    for j in range(rows.centres.shape[1]):
        bounds = rows.bounds(j)
        low, high = variable_fences(bounds, members)
        limits.append((low, high))
        holds_all = holds_all and low <= bounds.min() and bounds.max() <= high
    fences = Fences(*np.transpose(limits))
    is_dragged = barycentres is not None and fences.is_gross(barycentres).any()
    return fences if is_dragged or not holds_all else None


def fences_under(model: NearestClassifier, data: Intervals, codes: Ints) -> Fences | None:
    """Learn the fences from the rows to be drawn or, if they are few, from the model alone."""
    rows = Boxes(data.centres, data.ranges, codes)
    means = model_barycentres(model)
    if len(data) >= _FEWEST:
        return find_fences(rows, means)
    # One gross bound makes its class's barycentre far wider than the others.
    usual = np.quantile(means.ranges, 0.5, axis=0, method="lower")
    is_usual = means.ranges <= _FAR * usual
    low = np.min(means.centres - means.ranges / 2, axis=0, where=is_usual, initial=np.inf)
    high = np.max(means.centres + means.ranges / 2, axis=0, where=is_usual, initial=-np.inf)
    # The barycentres of points, or of narrow intervals, say nothing of how the rows spread.
    spread = np.minimum(model.training_summary_.deviations, np.where(usual > 0, usual, np.inf))
    reach = _FAR * np.maximum(high - low, spread)
    fences = Fences(low - reach, high + reach)
    return fences if fences.is_gross(rows.plus(means)).any() else None


def variable_fences(bounds: Floats, members: Membership) -> tuple[float, float]:
    """Return the fences of a variable's (2, n) bounds, or limits that shut out a common code.

    Fences take a code that fills many rows for a second mode. It flattens a chart all the same.
    """
    low, high = robust_fences(bounds[0], bounds[1], members, warning_gap(bounds.shape[1]))
    if bounds.min() < low or high < bounds.max():
        return low, high
    sample = bounds[:, np.concatenate(members.samples)]
    code = far_code(sample)
    if code is None or is_code(sample, code).mean() >= 0.5:
        return low, high
    others = sample[~is_code(sample, code)]
    return others.min() - np.ptp(others), others.max() + np.ptp(others)


def extent(bounds: Floats, is_gross: Mask) -> list[float]:
    """Return an axis's two ends, which hold the (2, n) bounds of all but the gross intervals."""
    held = bounds if is_gross.all() else bounds[:, ~is_gross]
    low, high = padded(held.min(), held.max())
    room = _ROOM * (high - low)
    return [float(low - room * (bounds.min() < low)), float(high + room * (bounds.max() > high))]
