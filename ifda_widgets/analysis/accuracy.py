"""Accuracy against δ, with a band for how far it could move on other rows like these."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import binom

from ..common.arrays import Floats, Ints, Mask
from .snapshot import Snapshot

_TAILS = np.array([0.025, 0.975])
_RESAMPLES = 1000
_MOST_RESAMPLED = 1000  # With more groups than this, the resampled accuracy is as good as normal.


class AccuracyCurve:
    """The accuracy of the labelled rows shown at each δ of the grid, computed a point at a time.

    It holds for every snapshot that ``has_same_curves`` as its own.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._labelled = snapshot.rows.true >= 0
        groups = snapshot.dataset.group_codes(snapshot.part)
        if groups is not None:
            groups = np.unique(groups[self._labelled], return_inverse=True)[1]
        self.band = Band(groups)
        self._points: list[tuple[float, ...]] = []

    @property
    def points(self) -> Floats:
        """(k, 4): δ, the accuracy, and the band's two ends, for the points computed so far."""
        return np.array(self._points).reshape(-1, 4)

    @property
    def pending(self) -> int:
        """The number of points that are still to be computed."""
        return len(self.snapshot.training.grid) - len(self._points) if self._labelled.any() else 0

    def add_point(self) -> None:
        delta = self.snapshot.training.grid[len(self._points)]
        hits = (self.snapshot.predictions_at(delta) == self.snapshot.rows.true)[self._labelled]
        self._points.append((delta, hits.mean(), *self.band.around(hits)))


class Band:
    """A 95% bootstrap band: of whole groups where (n,) ``groups`` are given, or else of rows."""

    def __init__(self, groups: Ints | None) -> None:
        self._groups = groups
        self.n_groups = None if groups is None else len(np.bincount(groups))
        self._draws: Ints | None = None

    def around(self, hits: Mask) -> Floats:
        """Return the band's two ends, given which rows are right."""
        n = len(hits)
        accuracy = hits.mean()
        if self._groups is None:
            # The number of right rows in a resample is binomial.
            return binom.ppf(_TAILS, n, accuracy) / n
        sizes = np.bincount(self._groups)
        right = np.bincount(self._groups, hits)
        if len(sizes) > _MOST_RESAMPLED:
            error = np.linalg.norm(right - accuracy * sizes) / n
            return np.clip(accuracy + ndtri(_TAILS) * error, 0, 1)
        if self._draws is None:  # These count how often each resample draws each group, at every δ.
            chances = np.full(len(sizes), 1 / len(sizes))
            self._draws = np.random.default_rng(0).multinomial(len(sizes), chances, _RESAMPLES)
        return np.quantile((self._draws @ right) / (self._draws @ sizes), _TAILS)
