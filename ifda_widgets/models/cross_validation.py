"""Fit and score every model of a comparison on one fold."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.metrics import check_scoring

from ..common.arrays import Floats, Ints
from ..common.messages import collecting
from ..core.extensions.quadratic import log_features, width_floors
from .mallows_priors import MallowsWithPriorsCV
from .qda import IntervalQDA
from .search import IFDACV
from .splits import choose_splits
from .training import Training, is_equal

# What small folds make scikit-learn say. Balanced accuracy is over the classes that a fold holds.
_FOLD_WARNINGS = (
    "The least populated class|Variables are collinear|y_pred contains classes not in y_true|"
    "A single label was found"
)


@dataclass(frozen=True)
class CrossValidation:
    """All that is the same in every fold."""

    whole: Training
    table: Any  # The same rows as an interval table, if there are others to fit.
    groups: Any
    ordered: bool
    search: dict[str, Any]
    scoring: Any
    priors: Any
    others: dict[str, Any]
    seed: Any

    def score_fold(self, train: Ints, test: Ints) -> tuple[list[float], float]:
        """Return each model's score, and the baseline's."""
        labels = self.whole.classes[self.whole.codes]
        fitting, held_out = self.whole.data.take(train), self.whole.data.take(test)
        scorer = check_scoring(IFDACV(), self.scoring)

        def score(model: Any, X: Any) -> float:
            return float(scorer(model, X, labels[test]))

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", _FOLD_WARNINGS)
            # These go first, so that a mistake in one shows at once.
            theirs = [
                score(self._other(name, train, labels[train]), self.table.iloc[test])
                for name in self.others
            ]
            # The caller reports on the whole table once; folds of folds would only repeat it.
            with collecting():
                rules = self._tuned_rules(train, fitting.bounds(), labels[train])
                ours = [score(model, held_out.bounds()) for model in rules]
                floors = width_floors(fitting.ranges)
                known = log_features(fitting.centres, fitting.ranges, floors)
                new = log_features(held_out.centres, held_out.ranges, floors)
                ours.append(
                    score(self._lda(train, fitting.centres, labels[train]), held_out.centres)
                )
                ours.append(score(self._lda(train, known, labels[train]), new))
                if self.priors is not None:
                    quadratic = IntervalQDA(self.priors, farness="training")  # The cheaper one.
                    quadratic.fit(fitting.bounds(), labels[train])
                    ours.append(score(quadratic, held_out.bounds()))
            # Nobody asked for the baseline, so a scorer that balks at it must not get in the way.
            warnings.simplefilter("ignore")
            largest_class = DummyClassifier().fit(fitting.centres, labels[train])
            try:
                baseline = score(largest_class, held_out.centres)
            except Exception:
                baseline = np.nan
        return ours + theirs, baseline

    def _tuned_rules(self, train: Ints, X: Floats, y: Any) -> list[Any]:
        codes = self.whole.codes[train]
        groups = None if self.groups is None else self.groups[train]
        times = pd.Series(range(len(train))) if self.ordered else None
        try:
            splits = choose_splits(
                "nested", self.whole.classes, codes, groups, times, seed=self.seed
            )
        except ValueError as error:
            raise ValueError(
                f"One fold's training rows cannot be split again, to choose δ and s. {error}"
            ) from None
        search = {"cv": splits, "scoring": self.scoring, "progress": False, **self.search}
        if is_equal(self.priors):
            mallows = IFDACV(**search).fit(X, y)
        else:
            mallows = MallowsWithPriorsCV(priors=self.priors, **search).fit(X, y)
        priors = "empirical" if self.priors is None else self.priors
        tuned = IFDACV(rule="mahalanobis", priors=priors, **search).fit(X, y)
        mahalanobis = tuned.best_estimator_.set_params(**_fullest_near_best(tuned)).fit(X, y)
        return [mallows.best_estimator_, mahalanobis]

    def _lda(self, train: Ints, columns: Floats, y: Any) -> Any:
        present, codes, counts = np.unique(
            self.whole.codes[train], return_inverse=True, return_counts=True
        )
        shares = None
        if self.priors not in (None, "empirical"):
            weights = self.whole.priors(self.priors)[present]
            shares = weights / weights.sum()
        if (columns == _class_firsts(columns, codes)).all():
            # LDA cannot fit columns that never vary within a class, so the priors decide.
            row_weights = None if shares is None else (shares / counts)[codes]
            return DummyClassifier().fit(columns, y, row_weights)
        return LinearDiscriminantAnalysis(priors=shares).fit(columns, y)

    def _other(self, name: str, train: Ints, y: Any) -> Any:
        try:
            return clone(self.others[name]).fit(self.table.iloc[train], y)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"others[{name!r}] could not be fitted: {error}\nIt is given an interval table. If "
                "it needs plain numbers, use make_pipeline(IntervalFeatures(), estimator)."
            ) from error


def _fullest_near_best(tuned: IFDACV) -> dict[str, Any]:
    """Take the largest s that scores within one standard error of the best.

    The Mahalanobis rule can discount a useless direction, so dropping one needs evidence.
    """
    scores, splits = tuned.scores_, tuned.split_scores_
    error = (
        splits.reshape(len(splits), -1)[:, scores.to_numpy().argmax()].std() / len(splits) ** 0.5
    )
    count = scores.columns[scores.max() >= tuned.best_score_ - error - 1e-12].max()
    return {"delta": float(scores[count].idxmax()), "n_components": int(count)}


def _class_firsts(values: Floats, codes: Ints) -> Floats:
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    return values[first[inverse]]
