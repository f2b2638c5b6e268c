"""One fold of ``compare``: fit each model to the training rows, and score it on the test rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.metrics import check_scoring

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import collecting
from ..core.extensions.quadratic import log_features, width_floors
from ..core.rule import Rule
from ..tables.building import from_centres
from ..tables.intervals import Intervals, is_interval
from .caught_warnings import caught_warnings
from .classifier import NearestClassifier
from .gaps import PairedScores
from .ifda import IFDA
from .others import fit_clone
from .search import IFDACV, SHARED_WITH_IFDA
from .settings import CLASSIFIERS, Settings
from .splits import Scoring, Seed, Splits, choose_splits
from .training import Training, is_equal

# scikit-learn gives these warnings on small folds, where they are expected and not passed on.
_FOLD_WARNINGS = (
    "The least populated class|Variables are collinear|y_pred contains classes not in y_true|"
    "A single label was found"
)


class MallowsWithPriors(IFDA):
    """The paper's d², plus 2σ² log(largest prior / prior) for each class.

    σ² is the within-class inertia of the projection, for each direction and degree of freedom. It
    puts the term in the units of d². At δ = 0 under centre uncorrelation σ² is 1, as in LDA.
    """

    def make_rule(self, training: Training, directions: Floats) -> Rule:
        summary = training.scatter
        weights = training.priors(self.priors)
        rule = super().make_rule(training, directions)
        inertia = np.trace(rule.transform.T @ summary.within @ rule.transform)
        variance = max(inertia, 0) / (summary.degrees_of_freedom * directions.shape[1])
        return replace(rule, offsets=rule.offsets + 2 * variance * np.log(weights.max() / weights))


class MallowsWithPriorsCV(IFDACV):
    """Chooses δ and s with that term in place."""

    model_type = MallowsWithPriors


def built_in_names(priors: Any) -> list[str]:
    """Name the models that every fold fits, in the order of their scores."""
    rules = ["IFDA, Mallows rule", "IFDA, Mahalanobis rule"]
    yardsticks = ["LDA on centres", "LDA on centres and log ranges"]
    return [*rules, *yardsticks, *(kind.__name__ for kind in untuned_classifiers(priors))]


def untuned_classifiers(priors: Any) -> list[type[NearestClassifier]]:
    """Return the kit's classifiers other than IFDA. They join once ``priors`` evens the footing."""
    names = [] if priors is None else [name for name in CLASSIFIERS if name != "ifda"]
    return [Settings(classifier=name).model_type for name in names]


@dataclass(frozen=True)
class CrossValidation:
    """The table and the settings, which are the same in every fold."""

    whole: Training
    table: Any  # The same rows as an interval table, if there are others to fit.
    groups: np.ndarray | None
    in_time_order: bool  # Whether each fold lists its training rows from first to last.
    grid: dict[str, Any]  # IFDACV's deltas and n_components.
    settings: dict[str, Any]  # Each of the kit's classifiers gets those of these that it takes.
    scoring: Scoring
    priors: Any
    others: dict[str, Any]
    seed: Seed
    paired: PairedScores

    def score_fold(self, train: Ints, test: Ints) -> tuple[Floats, Floats, list[Warning]]:
        """Return each model's score, the points that it got from each unit, and the warnings.

        The last model is the baseline, which always guesses the largest class.
        """
        labels = self.whole.classes[self.whole.codes]
        data = self.whole.data
        table = self.table
        if self.whole.screening:
            data = self.whole.subset(train).screened(self.whole.given)
            table = _with_imputed_values(table, data) if self.others else None
        scorer = check_scoring(IFDACV(), self.scoring)

        misses = np.zeros(len(test), dtype=bool)

        def score(model: Any, X: Any) -> tuple[float, Mask]:
            """Return the score; and which rows are right, if the score is a count of those."""
            value = float(scorer(model, X, labels[test]))
            if self.paired.scoring is None:
                return value, misses
            return value, np.ravel(model.predict(X)) == labels[test]

        with caught_warnings() as raised:
            # These go first, so that a mistake in one shows at once.
            theirs = [
                score(fit_clone(name, other, table.iloc[train], labels[train]), table.iloc[test])
                for name, other in self.others.items()
            ]
            # The caller warns about the whole table once, so the folds' own warnings are dropped.
            with collecting():
                ours = [score(*pair) for pair in self._fit_built_in(data, train, test)]
        # Nobody asked for the baseline, so a scorer that balks at it must not get in the way.
        with caught_warnings():
            centres = self.whole.data.centres
            try:
                baseline = score(
                    DummyClassifier().fit(centres[train], labels[train]), centres[test]
                )
            except Exception:
                baseline = np.nan, misses
        scores, hits = zip(*ours, *theirs, baseline, strict=True)
        raised = [each for each in raised if not re.match(_FOLD_WARNINGS, str(each))]
        return np.array(scores), self.paired.points(test, np.array(hits)), raised

    def _fit_built_in(
        self, data: Intervals, train: Ints, test: Ints
    ) -> Iterator[tuple[Any, Floats]]:
        """Yield each fitted model, with the test rows in the form that it takes.

        ``data`` is all the rows as this fold screens them. A robust classifier screens its own.
        """
        X = self.whole.given.take(train).bounds()
        y = self.whole.classes[self.whole.codes[train]]
        held_out = self.whole.given.take(test).bounds()
        search = {
            "cv": self._nested(train),
            "scoring": self.scoring,
            "progress": False,
            **self.grid,
            **{name: value for name, value in self.settings.items() if name in SHARED_WITH_IFDA},
        }
        search_type = IFDACV if is_equal(self.priors) else MallowsWithPriorsCV
        yield search_type(priors=self.priors, **search).fit(X, y).best_estimator_, held_out
        tuned = IFDACV(rule="mahalanobis", priors=self.priors or "empirical", **search).fit(X, y)
        yield tuned.best_estimator_.set_params(**_largest_near_best(tuned)).fit(X, y), held_out
        features = log_features(data.centres, data.ranges, width_floors(data.ranges[train]))
        for columns in (data.centres, features):
            yield self._fit_lda(train, columns[train], y), columns[test]
        # Farness is not scored, so it takes the cheaper kind.
        settings = self.settings | {"priors": self.priors, "farness": "training"}
        for kind in untuned_classifiers(self.priors):
            taken = {name: value for name, value in settings.items() if name in kind.defaults()}
            rows = self.whole.given if "robust" in taken else data
            yield kind(**taken).fit(rows.take(train).bounds(), y), rows.take(test).bounds()

    def _nested(self, train: Ints) -> Splits:
        """Split a fold's training rows again, to choose δ and s without its test rows."""
        codes = self.whole.codes[train]
        groups = None if self.groups is None else self.groups[train]
        times = pd.Series(range(len(train))) if self.in_time_order else None
        try:
            return choose_splits("nested", self.whole.classes, codes, groups, times, seed=self.seed)
        except ValueError as error:
            raise ValueError(
                f"One fold's training rows cannot be split again, to choose δ and s. {error}"
            ) from None

    def _fit_lda(self, train: Ints, columns: Floats, y: Any) -> Any:
        present, first_rows, codes, counts = np.unique(
            self.whole.codes[train], return_index=True, return_inverse=True, return_counts=True
        )
        shares = None
        if self.priors not in (None, "empirical"):
            weights = self.whole.priors(self.priors)[present]
            shares = weights / weights.sum()
        if (columns == columns[first_rows[codes]]).all():
            # LDA cannot fit columns that never vary within a class, so the priors decide.
            row_weights = None if shares is None else (shares / counts)[codes]
            return DummyClassifier().fit(columns, y, row_weights)
        return LinearDiscriminantAnalysis(priors=shares).fit(columns, y)


def _with_imputed_values(table: pd.DataFrame, data: Intervals) -> pd.DataFrame:
    """Return a copy of a table, with the screened values. A plain number stays a plain number."""
    screened = from_centres(data.centres, data.ranges, data.names).set_axis(table.index)
    for j, name in enumerate(data.names):
        if not is_interval(table[name]):
            screened[name] = data.centres[:, j]
    return screened


def _largest_near_best(search: IFDACV) -> dict[str, Any]:
    """Take the largest s that scores within one standard error of the best, and its best δ.

    The Mahalanobis rule can discount a useless direction, so dropping one needs evidence.
    """
    scores = search.scores_
    n_splits = len(search.split_scores_)
    deviation = search.cv_results_["std_test_score"][scores.to_numpy().argmax()]
    threshold = search.best_score_ - deviation / n_splits**0.5 - 1e-12
    count = scores.columns[scores.max() >= threshold].max()
    return {"delta": float(scores[count].idxmax()), "n_components": int(count)}
