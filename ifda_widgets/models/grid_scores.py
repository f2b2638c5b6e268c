"""One split of ``IFDACV``: fit each δ and s to the training rows, and score it on the test rows."""

from collections.abc import Iterator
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

    model_type: type[IFDA]
    whole: Training
    deltas: list[float]
    counts: list[int]
    settings: dict[str, Any]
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
        orthogonality = self.settings["orthogonality"]
        if not isinstance(self.scoring, str):
            scorer, X, y = self.scoring
            X_test = _safe_indexing(X, test)
        for i, delta in enumerate(self.deltas):
            full = training.solve(delta, counts[-1], orthogonality, self.settings["solver"])
            notes += full.notes
            if isinstance(self.scoring, str):
                predictions = self._predictions(training, full, delta, counts, held_out)
                hits = np.array([predicted == truth for predicted in predictions])
                scores[i] = [_hit_rate(row, codes, self.scoring) for row in hits]
                points[i] = self.pairing.points(test, hits)
            else:
                models = (self._model(training, full, delta, count) for count in counts)
                scores[i] = [scorer(model, X_test, y[test]) for model in models]
        return scores, points, notes

    def _predictions(
        self, training: Training, full: Solution, delta: float, counts: list[int], rows: Intervals
    ) -> Iterator[Ints]:
        """Yield the rows' nearest classes, for each number of directions."""
        name = self.settings["rule"]
        priors = self.settings["priors"]
        if name == "mallows":
            rule = self.model_type.make_rule(training, name, full.directions, delta, priors)
            if not rule.offsets.any():  # Then each direction only adds to the squared distances.
                running = rule.running_distances(rows.centres, rows.ranges)
                classes = [nearest(squares)[0] for squares in running]
                yield from (classes[count - 1] for count in counts)
                return
        for count in counts:
            directions = full.directions[:, :count]
            rule = self.model_type.make_rule(training, name, directions, delta, priors)
            yield nearest(rule.squared_distances(rows.centres, rows.ranges).T)[0]

    def _model(self, training: Training, full: Solution, delta: float, count: int) -> IFDA:
        first = Solution(full.directions[:, :count], full.ratios[:count], full.certified, [])
        with collecting():  # The refit to all rows gives the warnings.
            return self.model_type.from_solution(
                training, first, delta=delta, n_components=count, **self.settings
            )


def _hit_rate(hits: Mask, codes: Ints, scoring: str) -> float:
    """Return the accuracy, or the mean recall of the classes that these rows hold."""
    if scoring == "accuracy":
        return float(hits.mean())
    sizes = np.bincount(codes)
    return float((np.bincount(codes, hits)[sizes > 0] / sizes[sizes > 0]).mean())
