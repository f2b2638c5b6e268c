"""Each model's gap to the best, with a 95% interval from paired out-of-fold results.

Every model is scored on the same test rows, so a hard row lowers all the scores and no gap. The
gap is therefore resampled, and not each score. What is resampled is a *unit*: a group, a stretch of
time, or a row. A unit's results from all the splits are added up first, so repeats add no rows.

A resample keeps each unit with chance ½. The middle 95% of the resampled gaps is the interval that
a test of the units' signs gives (Hartigan's subsamples). Unlike the bootstrap's, it is not too
narrow when units are few. It is then stretched, for the luck of the training rows.

Other scores are not sums over rows, and five units are too few. Then the splits' own gaps give a t
interval, with Nadeau and Bengio's correction for the training rows that the splits share.

With a rare class, neither interval can always be trusted. It is then withheld.

Folds in time order have 12 stretches as their units. More than 200 units are dealt at random into
200 bundles, which bounds the time and the memory. Up to 11 units every subset is used, and beyond
that 2,047, from a fixed seed. The stretch is √2, since the luck of the training rows can double the
variance. The t interval's variance is that of the k gaps × (1/k + test rows / training rows), on
min(k, units) − 1 degrees of freedom. ``benchmarks/gaps.py`` measures how often they are wrong.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import listing, warn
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
# The same benchmark measures the intervals on both sides of the next two limits.
_MOST_FAVOURED = 9  # A model may weigh one row so many times as much as another, under any score.
_FEWEST_UNITS_OF_CLASS = 5  # Under balanced accuracy, each class must be tested in so many units.
_DECIMALS = 12  # Digits of a gap beyond these are rounding error.


@dataclass(frozen=True)
class PairedScores:
    """It pairs the results that several models get on the same splits, unit by unit."""

    units: Ints  # (n,): the unit of each row that some split tests.
    n_units: int
    codes: Ints  # (n,): each row's class.
    times_tested: Ints  # (g,): how many splits test each class.
    scoring: str | None  # The score, if it is one of COUNTED_SCORES.
    noun: str  # What the units are, such as "groups".
    description: str  # For a caption, such as "resampling 10 groups".
    no_verdict: str = ""  # If the intervals are withheld, these sentences say why.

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
        present = np.concatenate([np.unique(codes[test]) for _, test in splits])
        times_tested = np.bincount(present, minlength=codes.max() + 1)
        counted = scoring if isinstance(scoring, str) and scoring in COUNTED_SCORES else None
        if counted is None:
            description = "the splits' paired scores, as this score is not a count of rows"
        elif count < _FEWEST_UNITS:
            description = f"the splits' paired scores, as there are too few {noun} to resample"
        else:
            description = f"resampling {count:,} {noun}"
        return cls(units, min(count, _MOST_UNITS), codes, times_tested, counted, noun, description)

    def checked(self, splits: list[Split], classes: np.ndarray, weights: Floats) -> "PairedScores":
        """Withhold the intervals where a rare class would make them too narrow, and say why.

        ``weights`` is what each class weighs in the models: its prior times its cost.
        """
        words = ""
        per_row = weights / np.bincount(self.codes)
        favour = round(per_row.max() / per_row.min(), _DECIMALS)
        favoured = per_row.argmax()
        # Balanced accuracy suits models that weigh the classes equally, however rare one is.
        is_unsuited = self.scoring == "accuracy" or weights[favoured] > weights.min() * (1 + 1e-9)
        if self.scoring and is_unsuited and favour > _MOST_FAVOURED:
            # That class's few training rows move the boundary for all the other test rows at once.
            words = (
                f"A row of class {listing(classes[[favoured]])} weighs up to {favour:,.1f} times "
                "as much as another in the fit, which is more than in the score. Equal models "
                "would often look different, so there is no verdict. Score by balanced accuracy, "
                "with equal priors and no costs."
            )
        elif self.scoring == "balanced_accuracy":
            tested = np.concatenate([test for _, test in splits])
            spread = pd.Series(self.units[tested]).groupby(self.codes[tested]).nunique()
            if spread.min() < min(_FEWEST_UNITS_OF_CLASS, self.n_units):
                words = (
                    f"Class {listing(classes[[spread.idxmin()]])} is tested in only {spread.min()} "
                    f"of the {self.noun}, too few to judge its recall, so there is no verdict. "
                    f"That needs {_FEWEST_UNITS_OF_CLASS}. Accuracy, with the classes' shares as "
                    "priors, would serve, but says little of this class."
                )
        return replace(self, no_verdict=words)

    def recalls(self, test: Ints, hits: Mask) -> Floats:
        """Return (m, g) recalls from m models' (m, test rows) hits; NaN for an absent class.

        For plain accuracy all the rows count as one class, so the result is (m, 1).
        """
        if self.scoring != "balanced_accuracy":
            return np.asarray(hits.mean(axis=1, keepdims=True))
        codes = self.codes[test]
        sizes = np.bincount(codes, minlength=len(self.times_tested))
        right = np.array([np.bincount(codes, row, len(sizes)) for row in hits])
        return right / np.where(sizes, sizes, np.nan)

    def scores(self, recalls: Floats) -> Floats:
        """Average the splits' :meth:`recalls` over the classes, which are on the last axis.

        A split that lacks a class takes its mean recall in the splits that test it. So the mean
        of the splits' scores gives each class the same weight.
        """
        if self.scoring == "balanced_accuracy":
            recalls = recalls[..., self.times_tested > 0]
            recalls = np.where(np.isnan(recalls), np.nanmean(recalls, axis=0), recalls)
        return np.asarray(recalls.mean(axis=-1))

    def weights(self, test: Ints) -> Floats:
        """Return what each of a split's test rows adds to the mean score, times a constant."""
        if self.scoring != "balanced_accuracy":
            return np.ones(len(test)) / len(test)
        codes = self.codes[test]
        return 1 / (np.bincount(codes)[codes] * self.times_tested[codes])

    def points(self, test: Ints, hits: Mask) -> Floats:
        """Return (m, units): what each unit adds to m models' scores, given (m, test rows) hits."""
        units = self.units[test]
        weights = self.weights(test)
        return np.array([np.bincount(units, row * weights, self.n_units) for row in hits])

    def gaps(self, splits: list[Split], scores: Floats, points: Floats, best: int) -> pd.DataFrame:
        """Return each of m models' gap to model ``best``, and the two ends of its interval.

        ``scores`` is (splits, m), and ``points`` is the sum of the splits' :meth:`points`.
        ``attrs["intervals"]`` says where the intervals came from. If they are withheld, they are
        NaN and ``attrs["no_verdict"]`` says why. ``attrs["few_units"]`` names units that are too
        few to resample, such as "5 groups".
        """
        by_split = pd.DataFrame(scores)  # pandas skips a split that could not be scored.
        means = by_split.mean().to_numpy()
        gap = means[best] - means
        are_few = self.n_units < _FEWEST_UNITS
        if self.no_verdict:
            ends = np.full((2, len(gap)), np.nan)
        elif self.scoring is None or are_few:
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
        table.attrs["intervals"] = "withheld" if self.no_verdict else self.description
        if self.no_verdict:
            table.attrs["no_verdict"] = self.no_verdict
        if are_few:
            table.attrs["few_units"] = f"{self.n_units} {self.noun}"
        return table

    def _margin(self, splits: list[Split], gaps: pd.DataFrame) -> Floats:
        """Return half the width of each corrected t interval. It is NaN with a single split."""
        counts = gaps.count().to_numpy()
        overlap = np.mean([len(test) / len(train) for train, test in splits])
        error = gaps.std().to_numpy() * np.sqrt(1 / counts.clip(min=1) + overlap)
        degrees_of_freedom = np.minimum(counts, self.n_units) - 1
        return stdtrit(degrees_of_freedom, 1 - _TAIL) * error


def warn_of_absent_classes(
    scoring: object, paired: PairedScores, n_splits: int, classes: np.ndarray
) -> None:
    """Warn that a mean over the classes, such as "f1_macro", changes where a split lacks one."""
    absent = classes[paired.times_tested < n_splits]
    if isinstance(scoring, str) and scoring.endswith("_macro") and len(absent):
        warn(
            f"Some splits test no row of class {listing(absent)}, so {scoring!r} there ignores "
            "it, or counts it as missed. Set scoring='balanced_accuracy', which scores each class "
            "where it is tested."
        )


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
