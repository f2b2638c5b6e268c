"""Screen a table for a robust model: set gross bounds aside, and fill them and the missing ones.

The fences and the filling are learnt from the training rows, and then serve any rows.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import listing, warn
from ..core.extensions.fences import ROBUST_GAP, Membership, fences
from ..core.extensions.filling import Filling, fit_filling
from ..core.scatter import Scatter, scatter
from ..tables.building import LARGEST, check_bounds
from ..tables.intervals import GROSS, MISSING, Bounds, Intervals


@dataclass(frozen=True)
class Screen:
    """What a robust model has learnt of its variables."""

    fences: Floats  # (p, 2)
    filling: Filling

    def apply(self, given: Bounds) -> Intervals:
        """Return the rows with each gross or missing bound imputed. No label is used."""
        replaced = _to_replace(given, self.fences)
        rows, believed = _rows_with_gaps(given, replaced)
        data = replace(given.unchecked(), replaced=replaced)
        _write(data, rows, self.filling.fill(believed))
        return data

    def listing(self, given: Bounds) -> pd.DataFrame:
        """Return a line for each bound that is replaced, with its own and its imputed value."""
        replaced = _to_replace(given, self.fences)
        rows, believed = _rows_with_gaps(given, replaced)
        filled = self.filling.fill(believed)
        at, variable, side = np.nonzero(replaced[rows])
        kinds = replaced[rows[at], variable, side]
        values = given.take(rows).bounds()[at, variable, side]
        columns = {
            "variable": pd.Index(given.names, tupleize_cols=False)[variable],
            "bound": np.array(["lower", "upper"])[side],
            "problem": np.where(kinds == GROSS, "gross", "missing"),
            "value": np.where(kinds == GROSS, values, np.nan),
            "stand_in": filled[at, side * len(given.names) + variable],
        }
        return pd.DataFrame(columns).set_axis(given.index[rows[at]])


@dataclass(frozen=True)
class Screening:
    """A screen, and how the rows that it was learnt from are fitted.

    A model is fitted to gaps that were filled given each row's class. It is then judged on gaps
    that were filled without it, so that no label leaks into a score.
    """

    screen: Screen
    rows: Ints  # The training rows that have a gap.
    filled: Floats  # Their (k, 2p) bounds, filled given their classes.
    is_fitted: Mask  # (n,): false for a row that has lost over half of its bounds.
    notes: list[str]

    def fitted_rows(self, data: Intervals, codes: Ints) -> tuple[Intervals, Ints]:
        """Return the rows to fit and their class codes, given all the training rows screened."""
        if not len(self.rows):
            return data, codes
        data = replace(data, centres=data.centres.copy("F"), ranges=data.ranges.copy("F"))
        _write(data, self.rows, self.filled)
        if self.is_fitted.all():
            return data, codes
        return data.take(self.is_fitted), codes[self.is_fitted]


def learn_screen(given: Bounds, classes: Any, codes: Ints) -> tuple[Screening, Intervals]:
    """Learn the fences and the filling from training rows. Return them, and the rows screened."""
    members = Membership(codes)
    limits = np.array([fences(*sides, members, ROBUST_GAP) for sides in given.columns])
    replaced = _to_replace(given, limits)
    rows, believed = _rows_with_gaps(given, replaced)
    data = replace(given.unchecked(), replaced=replaced)
    complete = _scatter_of_complete_rows(data, codes, rows, len(classes))
    notes = _lacking_notes(given.names, classes, complete, believed, codes[rows])
    notes += _habit_notes(classes, codes, rows[(replaced[rows] == GROSS).any((1, 2))])
    filling, filled = fit_filling(complete, believed, codes[rows])
    _write(data, rows, filling.fill(believed))
    is_fitted = np.ones(len(codes), dtype=bool)
    is_fitted[rows] = np.isnan(believed).mean(1) <= 0.5
    # A class with no better rows is fitted on those that it has.
    is_fitted |= (np.bincount(codes, is_fitted) == 0)[codes]
    mostly_lost = classes[np.bincount(codes, is_fitted) < np.bincount(codes) / 2]
    if len(mostly_lost):
        notes.append(
            f"Most rows of class {listing(mostly_lost)} have lost over half their bounds, and such "
            f"rows are not fitted: {(~is_fitted).sum():,} of {len(codes):,} in all. Leave out the "
            "variables with most gaps."
        )
    return Screening(Screen(limits, filling), rows, filled, is_fitted, notes), data


def warn_of_guesses(data: Intervals) -> None:
    """Warn of the screened rows that have had over half of their bounds imputed."""
    if data.replaced is None or not data.replaced.any():
        return
    guessed = data.index[np.count_nonzero(data.replaced, axis=(1, 2)) > len(data.names)]
    if len(guessed):
        warn(
            f"Over half of the bounds are gross or missing in {len(guessed):,} of {len(data):,} "
            f"row(s), so the predicted class is mostly a guess for {listing(guessed[:4])}"
            f"{', …' if len(guessed) > 4 else '.'} The model's screen(X) lists those bounds."
        )


def _habit_notes(classes: Any, codes: Ints, gross_rows: Ints) -> list[str]:
    """Warn of each class in which over half of the rows have a value that is set aside."""
    counts = np.bincount(codes[gross_rows], minlength=len(classes))
    return [
        f"The robust fit replaces far values in {count:,} of the {size:,} training rows of class "
        f"{listing([label])}. If those values are true, they may be what marks the class, and a "
        "plain fit would keep them."
        for label, count, size in zip(classes, counts, np.bincount(codes), strict=True)
        if count > size / 2
    ]


def _to_replace(given: Bounds, limits: Floats) -> Ints:
    """Return (n, p, 2) marks: MISSING, GROSS, or 0 for a bound that is believed."""
    marks = np.zeros((len(given), len(given.names), 2), dtype=np.int8)
    for j, (low, high) in enumerate(limits.clip(-LARGEST / 2, LARGEST / 2)):
        check_bounds(*given.columns[j], given.names[j], given.index, gaps=True)
        for side, values in enumerate(given.columns[j]):
            rows = np.flatnonzero(~((values >= low) & (values <= high)))
            marks[rows, j, side] = np.where(np.isfinite(values[rows]), GROSS, MISSING)
    return marks


def _rows_with_gaps(given: Bounds, replaced: Ints) -> tuple[Ints, Floats]:
    """Return their positions, and their lower and then upper bounds, with NaN for each gap."""
    rows = np.unique(np.flatnonzero(replaced) // (2 * len(given.names)))
    bounds = np.where(replaced[rows], np.nan, given.take(rows).bounds())
    return rows, np.hstack([bounds[..., 0], bounds[..., 1]])


def _write(data: Intervals, rows: Ints, bounds: Floats) -> None:
    lower, upper = np.hsplit(bounds, 2)
    data.centres[rows] = (lower + upper) * 0.5
    data.ranges[rows] = upper - lower


def _scatter_of_complete_rows(data: Intervals, codes: Ints, gappy: Ints, g: int) -> Scatter:
    """Return the scatter of the lower and upper bounds. It overwrites the rows that have gaps.

    Those are made equal and put in a class of their own, so that no large table is copied.
    """
    codes = codes.copy()
    codes[gappy] = g
    model_row = codes.argmin()
    data.centres[gappy] = data.centres[model_row] if codes[model_row] < g else 0
    data.ranges[gappy] = data.ranges[model_row] if codes[model_row] < g else 0
    counts = np.bincount(codes, minlength=g + 1)
    is_present = counts > 0
    found = scatter(data.centres, data.ranges, (is_present.cumsum() - 1)[codes], is_present.sum())
    means = np.zeros((g + 1, 2 * len(data.names)))
    means[is_present] = found.barycentres
    to_bounds = np.kron([[1, 1], [-0.5, 0.5]], np.eye(len(data.names)))
    within = to_bounds.T @ found.within @ to_bounds
    return Scatter(counts[:g].astype(float), means[:g] @ to_bounds, within)


def _lacking_notes(
    names: list[Any], classes: Any, complete: Scatter, believed: Floats, codes: Ints
) -> list[str]:
    """Refuse a variable that no row has, and warn of one that a whole class lacks."""
    has = np.zeros((len(classes), 2 * len(names)), dtype=bool)
    for j, count in enumerate(complete.counts):
        has[j] = count > 0 or ~np.isnan(believed[codes == j]).all(0)
    notes = []
    for name, present in zip(names, np.logical_and(*np.hsplit(has, 2)).T, strict=True):
        if not present.any():
            raise ValueError(
                f"No class has both bounds of the variable {listing([name])} in its training "
                "rows, so they cannot be filled. Leave the variable out."
            )
        if not present.all():
            notes.append(
                f"Class {listing(classes[~present])} lacks the variable {listing([name])}, or one "
                "of its bounds, in every training row. The other classes' mean is imputed, and "
                "may be far from the truth. Leave the variable out, or measure it for that class."
            )
    return notes
