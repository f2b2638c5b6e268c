"""Refit on resamples of the training rows, to see how far the directions and the best δ move.

Every class is in each resample, and the k-th resample is the same on every run. Each is fitted at
11 values of δ, or at the named ones with over 30 variables, and is scored on the training rows that
it left out. A tie goes to the smallest δ.
"""

import time

import numpy as np

from ...analysis.snapshot import Snapshot
from ...common.arrays import Floats
from ...models.bootstrap import draw_resample, resampled_directions
from ...models.training import Training

DELTAS = np.arange(11) ** 2 / 400  # These run from 0 to 1/4, evenly in √δ like the slider.


class Resamples:
    """Bootstrap samples of one analysis's training rows. The k-th is the same every time.

    They hold for any δ, τ and selection, for as long as ``suits`` says so.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._settings = snapshot.settings
        self._model = snapshot.model
        self._training = snapshot.training
        self.groups = snapshot.training.groups
        # Many variables have a shorter grid.
        self.deltas = min(DELTAS, np.array(snapshot.training.grid), key=len)
        # Only each resample's scatter is kept, which is enough to solve at any δ.
        self.samples: list[Training] = []
        # Each is measured on the rows that its resample left out.
        self.accuracies = np.empty((0, len(self.deltas)))
        self._fitted_at = snapshot.settings.delta
        self._directions: list[Floats] = []

    def suits(self, snapshot: Snapshot) -> bool:
        """Say whether the training rows, and every setting but δ, are still the same."""
        same_settings = snapshot.settings.key("delta") == self._settings.key("delta")
        return same_settings and snapshot.training is self._training

    def add(self) -> None:
        """Draw the next resample, and score it at each δ on the rows that it left out."""
        whole = self._training
        rows = draw_resample(whole, len(self.samples))
        training = whole.subset(rows)
        left_out = np.setdiff1d(np.arange(len(whole.codes)), rows)
        data = training.screened(whole.given.take(left_out))
        accuracies = []
        for delta in self.deltas.tolist():
            rule = self._model.for_many_fits(delta=delta).fit_rule(training)
            predicted = rule.squared_distances(data.centres, data.ranges).argmin(1)
            accuracies.append((predicted == whole.codes[left_out]).mean())
        self.samples.append(training.without_rows())
        self.accuracies = np.vstack([self.accuracies, accuracies])

    @property
    def best_deltas(self) -> Floats:
        """Each resample's most accurate δ. A tie goes to the smallest, as in tuning."""
        return self.deltas[self.accuracies.argmax(1)]

    def pending(self, snapshot: Snapshot) -> int:
        """Count the resamples whose directions at the snapshot's δ are still to be found."""
        return len(self.samples) - len(self._found(snapshot))

    def refit(self, snapshot: Snapshot, seconds: float = np.inf) -> None:
        """Find the pending directions, and point each like that of all the training rows.

        No further resample is begun after so many ``seconds``.
        """
        deadline = time.monotonic() + seconds
        found = self._found(snapshot)
        while self.pending(snapshot) and time.monotonic() < deadline:
            sample = self.samples[len(found)]
            found.append(resampled_directions(snapshot.model, self._training, sample))

    def directions(self, snapshot: Snapshot) -> Floats:
        """Return the (resamples, p, s) directions that have been found at the snapshot's δ."""
        return np.reshape(self._found(snapshot), (-1, *snapshot.model.directions_.shape))

    def _found(self, snapshot: Snapshot) -> list[Floats]:
        if snapshot.settings.delta != self._fitted_at:
            self._fitted_at = snapshot.settings.delta
            self._directions = []
        return self._directions
