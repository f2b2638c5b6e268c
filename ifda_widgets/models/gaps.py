"""Each model's gap to the best, with a 95% interval from paired out-of-fold results.

Every model is scored on the same test rows, so a hard row lowers all the scores and no gap. The
gap is therefore resampled, and not each score. What is resampled is a *unit*: a group, a stretch of
time, or a row. A unit's results from all the splits are added up first, so repeats add no rows.

A resample keeps each unit with chance ½. The middle 95% of the resampled gaps is the interval that
a test of the units' signs gives (Hartigan's subsamples). Unlike the bootstrap's, it is not too
narrow when units are few. It is then stretched, for the luck of the training rows.

Other scores are not sums over rows, and five units are too few. Then the splits' own gaps give a t
interval, with Nadeau and Bengio's correction for the training rows that the splits share.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..common.arrays import Floats, Ints, Mask
from .splits import Split

GAP_COLUMNS = ["gap", "gap_low", "gap_high"]
COUNTED_SCORES = ("accuracy", "balanced_accuracy")  # These are weighted counts of right rows.
_TAIL = 0.025
# By chance, five units all favour the same one of two equal models one time in 16, which is too
# often for a 95% interval.
_FEWEST_UNITS = 6
_MOST_UNITS = 200  # More units are dealt into so many bundles, to bound the time and memory.
_STRETCHES_OF_TIME = 12
_RESAMPLES = 2047  # This is 2¹¹ − 1, so with up to eleven units every possible resample is used.
# Two rows each help to train the model that tests the other, which resampling cannot see. That can
# double the variance. benchmarks/gaps.py measures how well this allows for it.
_WIDENING = 2**0.5
_DECIMALS = 12  # Digits of a gap beyond these are rounding error.


@dataclass(frozen=True)
class PairedScores:
    """It pairs the results that several models get on the same splits, unit by unit."""

    units: Ints  # (n,): the unit of each row that some split tests.
    n_units: int
    codes: Ints  # (n,): each row's class.
    scoring: str | None  # The score that is counted unit by unit; None if splits are paired.
    description: str  # For a caption, such as "resampling 10 groups".

    @classmethod
    def of(
        cls,
        splits: list[Split],
        codes: Ints,
        groups: Ints | None,
        in_time_order: bool,
        scoring: object,
    ) -> "PairedScores":
        """The units are whole groups; or else stretches of time; or else rows."""
        tested = pd.unique(np.concatenate([test for _, test in splits]))
        if groups is not None:
            noun = "groups"
            numbers = pd.factorize(groups[tested])[0]
        elif in_time_order:
            noun = "stretches of time"
            stretches = min(_STRETCHES_OF_TIME, len(tested))
            numbers = np.arange(len(tested)) * stretches // len(tested)
        else:
            noun = "rows"
            numbers = np.argsort(np.argsort(tested))
        count = int(numbers.max()) + 1
        units = np.zeros(len(codes), dtype=int)
        units[tested] = np.random.default_rng(0).permutation(count)[numbers] % _MOST_UNITS
        n_units = min(count, _MOST_UNITS)
        if not isinstance(scoring, str) or scoring not in COUNTED_SCORES:
            reason = "this score is not a count of rows"
        elif count < _FEWEST_UNITS:
            reason = f"there are too few {noun} to resample"
        else:
            return cls(units, n_units, codes, scoring, f"resampling {count:,} {noun}")
        return cls(units, n_units, codes, None, f"the splits' paired scores, as {reason}")

    def weights(self, test: Ints) -> Floats:
        """Return what each of a split's test rows adds to its score, if that row is right."""
        if self.scoring != "balanced_accuracy":
            return np.ones(len(test)) / len(test)
        sizes = np.bincount(self.codes[test])
        return 1 / (np.count_nonzero(sizes) * sizes[self.codes[test]])

    def points(self, test: Ints, hits: Mask) -> Floats:
        """Return (m, units): what each unit adds to m models' scores, given (m, test rows) hits."""
        units = self.units[test]
        weights = self.weights(test)
        return np.array([np.bincount(units, row * weights, self.n_units) for row in hits])

    def gaps(self, splits: list[Split], scores: Floats, points: Floats, best: int) -> pd.DataFrame:
        """Return each of m models' gap to model ``best``, and the two ends of its interval.

        ``scores`` is (splits, m), and ``points`` is the sum of the splits' :meth:`points`.
        ``attrs["intervals"]`` says where the intervals came from.
        """
        by_split = pd.DataFrame(scores)  # pandas skips a split that could not be scored.
        means = by_split.mean().to_numpy()
        gap = means[best] - means
        if self.scoring is None:
            margin = self._margin(splits, by_split.rsub(by_split[best], axis=0))
            ends = np.array([gap - margin, gap + margin])
        else:
            sizes = sum(
                np.bincount(self.units[test], self.weights(test), self.n_units)
                for _, test in splits
            )
            ends = _resampled_ends(points[best] - points, np.asarray(sizes))
            ends = np.clip(gap + _WIDENING * (ends - gap), -1, 1)
        values = np.column_stack([gap, *ends]).round(_DECIMALS) + 0.0  # Adding 0 turns −0 to 0.
        table = pd.DataFrame(values, columns=GAP_COLUMNS)
        table.attrs["intervals"] = self.description
        return table

    def _margin(self, splits: list[Split], gaps: pd.DataFrame) -> Floats:
        """Return half the width of each corrected t interval. It is NaN with a single split."""
        counts = gaps.count().to_numpy()
        overlap = np.mean([len(test) / len(train) for train, test in splits])
        error = gaps.std().to_numpy() * np.sqrt(1 / counts.clip(min=1) + overlap)
        degrees_of_freedom = np.minimum(counts, self.n_units) - 1
        return stdtrit(degrees_of_freedom, 1 - _TAIL) * error


def has_intervals(table: pd.DataFrame) -> bool:
    """Whether a table holds its best model, and intervals for the gaps to it."""
    if not set(GAP_COLUMNS) <= set(table.columns):
        return False
    return bool((table[GAP_COLUMNS] == 0).all(axis=1).any())


def _resampled_ends(leads: Floats, sizes: Floats) -> Floats:
    """Return (2, m) ends, given the best model's (m, units) leads and the units' total weights."""
    kept = _subsamples(len(sizes))
    resampled = np.sort((leads @ kept) / (sizes @ kept))
    # The true gap is as likely to be in any one of the spaces between and beside these.
    rank = int(_TAIL * (kept.shape[1] + 1))
    return np.array([resampled[:, rank - 1], resampled[:, -rank]])


@lru_cache(maxsize=2)
def _subsamples(n_units: int) -> Floats:
    """Return (units, resamples), with 1 where a resample keeps a unit. None is empty."""
    if 2**n_units - 1 <= _RESAMPLES:
        kept = np.arange(1, 2**n_units) >> np.arange(n_units)[:, None] & 1
    else:
        kept = np.random.default_rng(0).integers(2, size=(n_units, _RESAMPLES))
    return kept[:, kept.any(axis=0)].astype(float)
