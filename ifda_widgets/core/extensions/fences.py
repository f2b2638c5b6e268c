"""Fences: the limits beyond which a bound is gross for its variable. They are not in the paper.

They start round the classes' medians, and move out for as long as the values go on with no wide
gap. So a long, unbroken tail stays inside, and gross values cannot hide one another. Far values
that are the habit of one class are signal, and stay inside too. Rescaling a variable rescales its
fences, and nothing is random.

MAD means 1.4826 times the median absolute deviation, of the lower or the upper bounds, whichever is
larger. A class of over 2,000 rows is sampled evenly for this. For each variable:

1. The pooled scale is the MAD about the classes' medians. Where that is zero, it is the
   0.9-quantile of the deviations over 1.645. Where that is zero too, there are no fences.
2. Each class's scale is its own MAD, held between one and three times the pooled scale. The first
   fences enclose six such scales on each side of every class's medians.
3. With w the span of the bounds inside, the fences move out to a gap of w/2 beyond them, again and
   again until no more come inside.
4. If over 15% of the bounds lie beyond one fence, it moves to their median, and step 3 goes on.
5. It also moves to the median of one class's values beyond it, if they are that class's habit: they
   are in at least five of its rows; that is at least a tenth of the class, and ten times the share
   among the other rows; and no single value is over half of them, since that would be a code.

The warning of a plain fit asks for a gap of 2w; and, with n under 60 rows, for 120w/n.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.arrays import Floats, Ints, Mask

WARNING_GAP = 2.0  # A bound brings a warning if it lies so many spans beyond all the others.
ROBUST_GAP = 0.5  # A robust fit sets a bound aside if it lies so many spans beyond them.
NO_FENCES = (-np.inf, np.inf)
_MOST_OUTSIDE = 0.15  # A larger share beyond one fence is a second mode, as in a 0/1 variable.
_REACH = 6  # The first fences lie so many scales from each class's medians.
_SAMPLED = 2000  # Rows of each class from which its medians are taken.
_MAD_TO_SD = 1.4826
_FEW_ROWS = 60  # With fewer, honest values often lie far apart, so the gap must be wider.
_COMMON = 0.05  # A code for a missing value fills at least this share of a variable's bounds.
_FAR = 10  # Such a code lies at least so many spans from the other values.
_HABIT_ROWS = 5  # Far values are a class's habit if at least so many of its rows have them,
_HABIT_SHARE = 0.1  # if those rows are at least this share of the class,
_HABIT_FACTOR = 10  # and if that is at least so many times the share among the other rows.


def warning_gap(n: int) -> float:
    """Return the gap beyond which a bound is gross, in a table of ``n`` rows."""
    return WARNING_GAP * max(1, _FEW_ROWS / n)


@dataclass(frozen=True)
class Membership:
    """Each row's class, or −1 for a row with none. One of these serves all of a table's fences."""

    codes: Ints

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.codes + 1)[1:]

    @cached_property
    def samples(self) -> list[Ints]:
        """The positions of each class's rows; of a large class, an even sample."""
        members = (np.flatnonzero(self.codes == code) for code in np.flatnonzero(self.sizes))
        return [rows[:: 1 + len(rows) // (_SAMPLED + 1)] for rows in members]


def fences(lower: Floats, upper: Floats, members: Membership, gap: float) -> tuple[float, float]:
    """Return one variable's two fences, from its (n,) bounds. NaN or ±∞ marks a missing one."""
    classes = [np.stack([lower[rows], upper[rows]]) for rows in members.samples]
    classes = [np.where(np.isfinite(each), each, np.nan) for each in classes]
    low, high = _hull(classes)
    if (low, high) == NO_FENCES:
        return NO_FENCES
    sample = np.hstack(classes)
    admitted = sample[(sample >= low) & (sample <= high)]
    least = admitted.min()
    greatest = admitted.max()
    # Rows between those two cannot move the fences, and they are nearly all of a large table.
    rows = np.flatnonzero(~((lower >= least) & (upper <= greatest)))
    waiting = np.concatenate([lower[rows], upper[rows], [least]])
    present = 2 * len(lower) - (~np.isfinite(waiting)).sum()
    while (inside := (waiting >= low) & (waiting <= high)).any():
        least = min(least, waiting[inside].min())
        greatest = max(greatest, waiting[inside].max())
        waiting = waiting[~inside & np.isfinite(waiting)]
        low = min(low, least - gap * (greatest - least))
        high = max(high, greatest + gap * (greatest - least))
        if ((waiting >= low) & (waiting <= high)).any():
            continue
        # A second mode is taken in, up to its middle. What lies far beyond it is still gross.
        for beyond in (waiting[waiting < low], waiting[waiting > high]):
            if len(beyond) > _MOST_OUTSIDE * present:
                middle = np.quantile(beyond, 0.5, method="nearest")
                low = min(low, middle)
                high = max(high, middle)
        if len(waiting) >= _HABIT_ROWS:
            bounds = np.array([lower[rows], upper[rows]])
            low = -_past_habit(-low, -bounds, members.codes[rows], members.sizes)
            high = _past_habit(high, bounds, members.codes[rows], members.sizes)
    return float(low), float(high)


def _past_habit(fence: float, bounds: Floats, codes: Ints, sizes: Ints) -> float:
    """Move an upper fence to the median of the values beyond it, if they are one class's habit.

    The (2, k) ``bounds`` and the (k,) class ``codes`` include every row that lies beyond the fence.
    ``sizes`` counts each class's rows in the whole table.
    """
    greatest = np.where(np.isfinite(bounds), bounds, -np.inf).max(0)
    is_far = (greatest > fence) & (codes >= 0)
    far_codes = codes[is_far]
    for code, count in enumerate(np.bincount(far_codes)):
        others = sizes.sum() - sizes[code]
        if count < _HABIT_ROWS or not others:
            continue
        elsewhere = (len(far_codes) - count) / others
        if count / sizes[code] >= max(_HABIT_SHARE, _HABIT_FACTOR * elsewhere):
            values = greatest[is_far][far_codes == code]
            middle = np.quantile(values, 0.5, method="nearest")
            # A value that fills over half of them is their median, and is a code for a gap.
            if is_code(values, middle).mean() <= 0.5:
                return float(middle)
    return fence


def far_code(bounds: Floats, fewest: int = 3) -> float | None:
    """Return a value that is repeated and far from the others, if ``bounds`` hold one.

    Fences take such a code for a second mode. It takes ``fewest`` distinct values to tell.
    """
    distinct, counts = np.unique(bounds[np.isfinite(bounds)], return_counts=True)
    if len(distinct) < fewest:
        return None
    is_common = counts >= max(_COMMON * counts.sum(), 2)
    for code in distinct[is_common][np.argsort(-counts[is_common])]:
        others = distinct[~is_code(distinct, code)]
        if len(others) > 1:
            least, greatest = np.quantile(others, [0.1, 0.9])
            if max(least - code, code - greatest) >= _FAR * (greatest - least):
                return float(code)
    return None


def is_code(bounds: Floats, code: float) -> Mask:
    """Mark the bounds that equal a code, but for the rounding of a centre ± a radius."""
    return np.abs(bounds - code) <= 1e-12 * abs(code)


def _hull(classes: list[Floats]) -> tuple[float, float]:
    """Return the first fences, given the (2, nⱼ) lower and upper bounds of each class."""
    medians = np.array([_medians(bounds) for bounds in classes])  # (g, 2)
    deviations = [np.abs(each - at[:, None]) for each, at in zip(classes, medians, strict=True)]
    pooled = np.hstack(deviations)
    scale = _MAD_TO_SD * np.fmax.reduce(_medians(pooled))
    if scale == 0:  # Over half of the bounds are equal.
        scale = np.fmax.reduce(_medians(pooled, 0.9)) / 1.645
    if not scale > 0:
        return NO_FENCES
    own = np.array([_MAD_TO_SD * np.fmax.reduce(_medians(each)) for each in deviations])
    reach = _REACH * np.clip(own, scale, 3 * scale)[:, None]
    return np.nanmin(medians - reach), np.nanmax(medians + reach)


def _medians(bounds: Floats, quantile: float = 0.5) -> Floats:
    """Return the median of each row's values that are there; NaN for a row with none.

    NumPy's nanquantile gives the same, and would take longer than a small fit.
    """
    ordered = np.sort(bounds)  # NaN goes last.
    at = quantile * ((~np.isnan(ordered)).sum(1) - 1).clip(0)
    below = ordered[[0, 1], np.floor(at).astype(int)]
    above = ordered[[0, 1], np.ceil(at).astype(int)]
    return below + (at % 1) * (above - below)
