"""One fold of ``compare``: fit each model to the training rows, and score it on the test rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.metrics import check_scoring

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import collecting
from ..core.extensions.quadratic import log_features, width_floors
from ..tables.building import from_centres
from ..tables.intervals import Intervals, is_interval
from .adapters import fit_clone
from .caught_warnings import caught_warnings
from .gaps import PairedScores
from .ifda import IFDA
from .search import IFDACV, SHARED_WITH_IFDA
from .settings import CLASSIFIERS, Settings
from .splits import Scoring, Seed, Splits, choose_splits
from .training import Training, is_equal

# scikit-learn gives these warnings on small folds, where they are expected and not passed on.
_FOLD_WARNINGS = (
    "The least populated class|Variables are collinear|y_pred contains classes not in y_true|"
    "A single label was found"
)

RULES = {"IFDA, Mallows rule": "mallows", "IFDA, Mahalanobis rule": "mahalanobis"}
YARDSTICKS = ("LDA on centres", "LDA on centres and log ranges")
_MOST_DIRECTIONS = 20


class MallowsWithPriors(IFDA):
    """The paper's rule, with priors that act as costs do.

    At δ = 0 under centre uncorrelation they have the same effect as in LDA.
    """

    def class_priors(self, training: Training) -> Floats:
        return training.priors(self.priors)


class MallowsWithPriorsCV(IFDACV):
    """Chooses δ and s with those priors in place."""

    model_type = MallowsWithPriors


def built_in_names(priors: Any) -> list[str]:
    """Name the models that every fold fits, in the order of their scores."""
    return [*RULES, *YARDSTICKS, *untuned_classifiers(priors)]


def untuned_classifiers(priors: Any) -> dict[str, Settings]:
    """Name the kit's classifiers other than IFDA. They join once ``priors`` evens the footing."""
    names = [] if priors is None else [name for name in CLASSIFIERS if name != "ifda"]
    return {each.model_type.__name__: each for each in (Settings(classifier=n) for n in names)}


def default_counts(training: Training) -> range:
    """Return the values of s that a comparison chooses among, unless it is given others."""
    return range(1, min(training.most_components, _MOST_DIRECTIONS) + 1)


def tuned_ifda(rule: Any, X: Any, y: Any, priors: Any, **search: Any) -> IFDA:
    """Return IFDA under a rule, fitted with the δ and s that a comparison chooses in these rows."""
    if rule == "mallows":
        search_type = IFDACV if is_equal(priors) else MallowsWithPriorsCV
        return search_type(priors=priors, **search).fit(X, y).best_estimator_
    tuned = IFDACV(rule=rule, priors=priors or "empirical", **search).fit(X, y)
    return tuned.best_estimator_.with_settings(**_largest_near_best(tuned)).fit(X, y)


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
    class_weight: Any  # None, "balanced", or a dict that names every class.
    others: dict[str, Any]
    seed: Seed
    paired: PairedScores

    def score_fold(self, train: Ints, test: Ints) -> tuple[Floats, Floats, list[Warning], Any]:
        """Return each model's recalls, the points that it got from each unit, and the warnings.

        Last come the δ and s that were chosen for each of IFDA's rules.
        A scorer's value stands as the recall of a single class. The last model is the baseline,
        which always guesses the largest class.
        """
        labels = self.whole.classes[self.whole.codes]
        data = self.whole.data
        table = self.table
        if self.whole.screening:
            data = self.whole.subset(train).screened(self.whole.given)
            table = _with_imputed_values(table, data) if self.others else None
        scorer = check_scoring(IFDACV(), self.scoring)
        groups = None if self.groups is None else self.groups[train]

        def score(model: Any, X: Any) -> float | Mask:
            """Return which rows are right, if the score is a count of those; or else the score."""
            if self.paired.scoring is None:
                return float(scorer(model, X, labels[test]))
            return np.asarray(np.ravel(model.predict(X)) == labels[test])

        with caught_warnings() as raised:
            # These go first, so that a mistake in one shows at once.
            theirs = []
            for name, other in self.others.items():
                fitted = fit_clone(
                    f"others[{name!r}]", other, table.iloc[train], labels[train], groups
                )
                theirs.append(score(fitted, table.iloc[test]))
            # The caller warns about the whole table once, so the folds' own warnings are dropped.
            with collecting():
                built_in = list(self._fit_built_in(data, train, test))
                ours = [score(*pair) for pair in built_in]
        chosen = [
            {"model": name, "delta": model.delta, "n_components": len(model.ratios_)}
            for name, (model, _) in zip(RULES, built_in, strict=False)
        ]
        # Nobody asked for the baseline, so a scorer that balks at it must not get in the way.
        with caught_warnings():
            centres = self.whole.data.centres
            try:
                baseline = score(
                    DummyClassifier().fit(centres[train], labels[train]), centres[test]
                )
            except Exception:
                baseline = np.nan
        results = np.array([*ours, *theirs, baseline])
        raised = [each for each in raised if not re.match(_FOLD_WARNINGS, str(each))]
        if self.paired.scoring is None:
            return results[:, None], np.zeros((len(results), self.paired.n_units)), raised, chosen
        return self.paired.recalls(test, results), self.paired.points(test, results), raised, chosen

    def _fit_built_in(
        self, data: Intervals, train: Ints, test: Ints
    ) -> Iterator[tuple[Any, Floats]]:
        """Yield each fitted model, with the test rows in the form that it takes.

        ``data`` is all the rows as this fold screens them. A robust classifier screens its own.
        """
        X = self.whole.given.take(train).bounds()
        y = self.whole.classes[self.whole.codes[train]]
        held_out = self.whole.given.take(test).bounds()
        costs = self.class_weight
        if isinstance(costs, dict):  # A fit refuses a cost for a class that its rows lack.
            costs = {label: costs[label] for label in np.unique(y)}
        search = {
            "class_weight": costs,
            "cv": self._nested(train),
            "scoring": self.scoring,
            "progress": False,
            **self.grid,
            **{name: value for name, value in self.settings.items() if name in SHARED_WITH_IFDA},
        }
        for rule in RULES.values():
            yield tuned_ifda(rule, X, y, self.priors, **search), held_out
        features = log_features(data.centres, data.ranges, width_floors(data.ranges[train]))
        for columns in (data.centres, features):
            yield self._fit_lda(train, columns[train], y), columns[test]
        # Farness is not scored, so it takes the cheaper kind.
        settings = self.settings | {
            "priors": self.priors,
            "class_weight": costs,
            "farness": "training",
        }
        for kind in (each.model_type for each in untuned_classifiers(self.priors).values()):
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
        priors = np.bincount(self.whole.codes[train], minlength=len(self.whole.classes)).clip(1)
        if self.priors not in (None, "empirical"):
            priors = self.whole.priors(self.priors)
        weights = (priors * self.whole.class_weights(self.class_weight, priors))[present]
        if (columns == columns[first_rows[codes]]).all():
            # LDA cannot fit columns that never vary within a class, so the priors decide.
            return DummyClassifier().fit(columns, y, (weights / counts)[codes])
        return LinearDiscriminantAnalysis(priors=weights / weights.sum()).fit(columns, y)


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
