"""One split of ``IFDACV``: fit each δ and s to the training rows, and score it on the test rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import _safe_indexing  # Documented and public, despite its name.

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import collecting
from ..core.rule import nearest
from ..core.solvers.solve import Solution
from ..tables.intervals import Intervals
from .gaps import Pairing
from .ifda import IFDA
from .training import Training


@dataclass(frozen=True)
class GridScores:
    """The table and the grid, which are the same in every split."""

    model: IFDA  # It is not fitted, and has every setting but δ and s.
    whole: Training
    deltas: list[float]
    counts: list[int]
    scoring: str | tuple[Any, Any, Any]  # A score that is counted here, or a scorer with X and y.
    pairing: Pairing

    def score_split(self, train: Ints, test: Ints) -> tuple[Floats, Floats, list[str]]:
        """Return the (δ, s) scores, their (δ, s, units) points, and the fits' warnings.

        It takes one scatter, and one solve for each δ: directions are nested.
        """
        training = self.whole.subset(train)
        held_out = training.screened(self.whole.given.take(test))
        codes = self.whole.codes[test]
        truth = pd.Index(training.classes).get_indexer(self.whole.classes)[codes]
        counts = [min(count, training.most_components) for count in self.counts]
        scores = np.empty((len(self.deltas), len(counts)))
        points = np.zeros((*scores.shape, self.pairing.n_units))
        notes = training.notes
        if not isinstance(self.scoring, str):
            scorer, X, y = self.scoring
            X_test = _safe_indexing(X, test)
        for i, delta in enumerate(self.deltas):
            model = self.model.with_settings(delta=delta, n_components=counts[-1])
            full = model.solve(training)
            notes += full.notes
            if isinstance(self.scoring, str):
                predictions = _predictions(model, training, full.directions, counts, held_out)
                hits = np.array([predicted == truth for predicted in predictions])
                scores[i] = [_hit_rate(row, codes, self.scoring) for row in hits]
                points[i] = self.pairing.points(test, hits)
            else:
                models = (_fitted(model, training, full, count) for count in counts)
                scores[i] = [scorer(model, X_test, y[test]) for model in models]
        return scores, points, notes


def _predictions(
    model: IFDA, training: Training, directions: Floats, counts: list[int], rows: Intervals
) -> list[Ints]:
    """Return the rows' nearest classes, for each number of directions."""
    if model.rule == "mallows":
        rule = model.make_rule(training, directions)
        if not rule.offsets.any():  # Then each direction only adds to the squared distances.
            running = rule.running_distances(rows.centres, rows.ranges)
            classes = [nearest(squares)[0] for squares in running]
            return [classes[count - 1] for count in counts]
    rules = (model.make_rule(training, directions[:, :count]) for count in counts)
    return [nearest(rule.squared_distances(rows.centres, rows.ranges).T)[0] for rule in rules]


def _fitted(model: IFDA, training: Training, full: Solution, count: int) -> IFDA:
    """Return a fitted model that has the first ``count`` directions of a solution."""
    first = Solution(full.directions[:, :count], full.ratios[:count], full.certified, [])
    with collecting():  # The refit to all rows gives the warnings.
        return model.with_settings(n_components=count).store_solution(training, first)


def _hit_rate(hits: Mask, codes: Ints, scoring: str) -> float:
    """Return the accuracy, or the mean recall of the classes that these rows hold."""
    if scoring == "accuracy":
        return float(hits.mean())
    sizes = np.bincount(codes)
    return float((np.bincount(codes, hits)[sizes > 0] / sizes[sizes > 0]).mean())
