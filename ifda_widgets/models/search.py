"""A grid search for IFDA's δ and number of directions s, by cross-validation (section 5.2)."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import rankdata
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.metrics import check_scoring
from sklearn.utils import _safe_indexing  # It is documented and public, despite its name.
from sklearn.utils.validation import check_is_fitted

from ..common.arrays import Floats, Ints
from ..common.inputs import ClassWeight, ColumnLike, Delta, Priors, TableLike
from ..common.messages import check_count, collecting, warn
from ..common.progress import Progress, tracking
from ..core.latent import resolve_delta
from ..core.rule import nearest
from ..core.solvers.solve import Solution
from ..tables.frames import as_pandas
from ..tables.intervals import Intervals
from ..tables.labels import as_labels
from .classifier import one_column
from .data_checks import zero_width_notes
from .diagnostics import Diagnostics
from .folds import code_groups
from .gaps import PairedScores, warn_of_absent_classes
from .ifda import IFDA
from .settings import check_settings
from .splits import Scoring, Seed, SplitterLike, choose_splits, given_splits, is_in_time_order
from .training import Training

DELTAS = tuple(step / 100 for step in range(26))
_MOST_BY_DEFAULT = 9
# A search takes every setting of IFDA but the two that it chooses, and has the same defaults.
SHARED_WITH_IFDA = {
    name: default
    for name, default in IFDA.defaults().items()
    if name not in ("delta", "n_components")
}


class IFDACV(ClassifierMixin, TransformerMixin, BaseEstimator):
    """:class:`IFDA` with δ and s chosen by cross-validation, then refitted on all rows.

    It gives the scores of ``GridSearchCV``, but solves only once for each split and δ, since the
    first s directions do not depend on the later ones. The methods that predict, transform and
    diagnose are those of ``best_estimator_``.

    Parameters
    ----------
    deltas : sequence of float or str, optional
        The values of δ to try. By default 0, 0.01, …, 0.25.
    n_components : int or sequence of int, optional
        The values of s to try. By default 1 to min(p, 9).
    cv : int, splitter or list of splits, optional
        As in scikit-learn. By default 30 stratified half splits, as in section 5.2 of the paper.
        If ``fit`` is given ``groups``, the halves are of whole groups, and are stratified if each
        group lies in one class. For rows in time order, pass a ``TimeSeriesSplit``.
    scoring : str or callable, optional
        As in scikit-learn; by default accuracy. Ties go to the smallest s, then the smallest δ.
        "balanced_accuracy" scores each class in the splits that test it, as in :func:`compare`.
    n_jobs : int, optional
        How many splits joblib runs at once, under whichever backend is active.
    orthogonality, solver, rule, priors, farness, class_weight
        As for :class:`IFDA`, with the same defaults. Costs change the predictions that are
        scored, and do not weigh the score.
    random_state : int, RandomState or None, default 0
        Seeds the default splits.
    progress : bool or callable, default True
        Whether to show a bar; or a function that is told the finished share.
    robust : bool, default False
        Whether to set gross bounds aside, and to fill them and any missing ones from each row's
        other bounds. That is learnt anew inside each split. It is not from the paper.

    Attributes
    ----------
    delta_, n_components_, best_score_
        The chosen δ and s, and their mean score. The best of many scores is optimistic.
    scores_ : DataFrame
        Mean scores, with δ down and s across.
    split_scores_ : ndarray of shape (splits, δ, s)
        The scores in each split.
    gaps_ : DataFrame or None
        A row for each (δ, s): its ``gap``, which is the best score minus its own, and that gap's
        95% interval, from ``gap_low`` to ``gap_high``, as in :func:`compare`. Where ``gap_low`` is
        not above 0, the setting is not clearly behind the chosen one. Where a rare class makes the
        intervals unreliable they are NaN, and ``gaps_.attrs["no_verdict"]`` says why. It is None
        in a search that was stored without it.
    best_estimator_ : IFDA
        The chosen model, fitted to all rows.
    best_params_, cv_results_, classes_, feature_names_in_
        As in scikit-learn's searches. No times are recorded.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> watch = iw.datasets.load_smartwatch()
    >>> X, y = watch[["x", "y", "z"]], watch["exercise"]
    >>> search = iw.IFDACV(deltas=[0, 0.25], n_components=2).fit(X, y, groups=watch["person"])
    >>> search.best_params_
    {'delta': 0.25, 'n_components': 2}
    """

    model_type: ClassVar[type[IFDA]] = IFDA

    def __init__(
        self,
        deltas: Sequence[Delta] | None = None,
        n_components: int | Sequence[int] | None = None,
        cv: SplitterLike = None,
        scoring: Scoring = None,
        n_jobs: int | None = None,
        orthogonality: Literal["uncorrelated", "usual"] = "uncorrelated",
        solver: Literal["auto", "exact", "slsqp"] = "auto",
        rule: Literal["mallows", "mahalanobis"] = "mallows",
        priors: Priors = None,
        random_state: Seed = 0,
        progress: Progress = True,
        farness: Literal["training", "held_out"] = "training",
        robust: bool = False,
        class_weight: ClassWeight = None,
    ) -> None:
        self.deltas = deltas
        self.n_components = n_components
        self.cv = cv
        self.scoring = scoring
        self.n_jobs = n_jobs
        self.orthogonality = orthogonality
        self.solver = solver
        self.rule = rule
        self.priors = priors
        self.random_state = random_state
        self.progress = progress
        self.farness = farness
        self.robust = robust
        self.class_weight = class_weight

    def fit(self, X: TableLike, y: ColumnLike, groups: ColumnLike | None = None) -> Self:
        """Score each δ and s, refit the best to all rows, and return this estimator.

        ``X`` is an (n, p) interval table, and ``y`` its n labels. ``groups`` names each row's
        source. It goes to the splitter and to held-out farness, and ``gaps_`` resamples it.
        """
        settings = {name: getattr(self, name) for name in SHARED_WITH_IFDA}
        check_settings(**settings)
        y = one_column(y)
        training = Training.from_table(X, y, robust=self.robust)
        training.check_class_weight(self.class_weight)
        deltas = deltas_to_try(self.deltas)
        counts = self._counts_to_try(training)
        if self.rule == "mahalanobis":
            settings["priors"] = training.priors_by_name(self.priors)
        model = self.model_type(**settings)
        cv = self.cv
        if cv is None:
            cv = choose_splits(
                "tuning", training.classes, training.codes, groups, seed=self.random_state
            )
        splits = given_splits(cv, training.codes, groups)
        scoring: Any = "accuracy" if self.scoring is None else self.scoring
        group_codes = code_groups(groups, len(training.codes))
        paired = PairedScores.of(splits, training.codes, group_codes, is_in_time_order(cv), scoring)
        priors = model.class_priors(training)
        weights = priors * training.class_weights(self.class_weight, priors)
        paired = paired.checked(splits, training.classes, weights)
        warn_of_absent_classes(scoring, paired, len(splits), training.classes)
        if paired.scoring is None:
            labels = np.asarray(as_labels(y, training.data.index))
            # scikit-learn 1.6 cannot take rows from an Arrow table.
            rows = as_pandas(X) if type(X).__module__.startswith("pyarrow") else X
            scoring = check_scoring(IFDA(), scoring), rows, labels
        for_splits = model.with_settings(farness="training")  # No split's farness is scored.
        grid = GridScores(for_splits, training, deltas, counts, scoring, paired)
        jobs = (delayed(grid.score_split)(*split) for split in splits)
        recalls = []
        points = np.zeros((len(deltas) * len(counts), paired.n_units))
        notes = []
        with tracking(self.progress, len(splits), "Tuning δ and s") as advance:
            results = Parallel(self.n_jobs, return_as="generator")(jobs)
            for split_recalls, split_points, split_notes in results:
                recalls.append(split_recalls)
                points += split_points.reshape(points.shape)
                notes += [note for note in split_notes if note not in training.notes]
                advance(1)
        for note in list(dict.fromkeys(notes))[:3]:
            warn(f"In some splits: {note}")
        self.split_scores_ = paired.scores(np.array(recalls))
        means = self.split_scores_.mean(0)
        if np.isnan(means).any():
            raise ValueError("The scorer gave NaN on some split. Choose another scoring or cv.")
        self.scores_ = pd.DataFrame(
            means, pd.Index(deltas, name="delta"), pd.Index(counts, name="n_components")
        )
        column, row = np.argwhere(means.max() - 1e-12 <= means.T)[0]
        self.delta_ = deltas[row]
        self.n_components_ = counts[column]
        self.best_score_ = float(means[row, column])
        by_split = self.split_scores_.reshape(len(splits), -1)
        gaps = paired.gaps(splits, by_split, points, best=row * len(counts) + column)
        self.gaps_: pd.DataFrame | None = gaps.set_axis(self._grid())
        if self.delta_ == 0:  # Where δ has no effect 0 wins the tie, and the refit would not warn.
            for note in zero_width_notes(training.data, deltas[-1]):
                warn(note)
        best = model.with_settings(**self.best_params_)
        self.best_estimator_ = best.fit(X, y, groups if self.farness == "held_out" else None)
        self.classes_ = best.classes_
        self.n_features_in_ = best.n_features_in_
        return self

    def _counts_to_try(self, training: Training) -> list[int]:
        """Return the distinct values of s, in increasing order."""
        if self.n_components is None:
            return list(range(1, min(training.most_components, _MOST_BY_DEFAULT) + 1))
        asked = [check_count("n_components", s) for s in _listed(self.n_components, "n_components")]
        return sorted({training.count_components(s) for s in asked})

    def _grid(self) -> pd.MultiIndex:
        """Return each (δ, s), with s changing fastest."""
        return pd.MultiIndex.from_product([self.scores_.index, self.scores_.columns])

    def __getstate__(self) -> dict[str, Any]:
        """A progress callback belongs to the running program, and may not be picklable."""
        return {**super().__getstate__(), "progress": bool(self.progress)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A search that was stored before a setting was added has its default."""
        if "scores_" in state:  # It is fitted. Gaps need each row's results, which are not stored.
            state = {"gaps_": None, **state}
        super().__setstate__(SHARED_WITH_IFDA | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.robust is True
        return tags

    @property
    def feature_names_in_(self) -> Any:
        return self._best().feature_names_in_

    @property
    def best_params_(self) -> dict[str, Any]:
        check_is_fitted(self)
        return {"delta": self.delta_, "n_components": self.n_components_}

    @property
    def cv_results_(self) -> dict[str, Any]:
        """One entry for each (δ, s), with s changing fastest, ready for ``pd.DataFrame``."""
        check_is_fitted(self)
        grid = self._grid().to_frame()
        splits = self.split_scores_.reshape(len(self.split_scores_), -1)
        means = splits.mean(0)
        return {
            **{f"param_{name}": column.to_numpy() for name, column in grid.items()},
            "params": grid.to_dict("records"),
            **{f"split{k}_test_score": scores.copy() for k, scores in enumerate(splits)},
            "mean_test_score": means,
            "std_test_score": splits.std(0),
            "rank_test_score": rankdata(-means.round(12), method="min").astype(np.int32),
        }

    def _best(self) -> IFDA:
        check_is_fitted(self)
        return self.best_estimator_

    def predict(self, X: TableLike) -> np.ndarray:
        """Return the nearest class of each row of ``X``."""
        return self._best().predict(X)

    def predict_proba(self, X: TableLike) -> Floats:
        """Return (n, g) weights for the rows of ``X``, as :meth:`IFDA.predict_proba` does."""
        return self._best().predict_proba(X)

    def decision_function(self, X: TableLike) -> Floats:
        """Return scores for the rows of ``X``, as :meth:`IFDA.decision_function` does."""
        return self._best().decision_function(X)

    def distances(self, X: TableLike) -> Floats:
        """Return the (n, g) distances from the rows of ``X`` to the classes, not squared."""
        return self._best().distances(X)

    def summary(self) -> pd.DataFrame:
        """Return the chosen model's settings and directions, as :meth:`IFDA.summary` does."""
        return self._best().summary()

    def project(self, X: TableLike) -> pd.DataFrame:
        """Return the rows of ``X`` in the discriminant space, as an interval table of s columns."""
        return self._best().project(X)

    def transform(self, X: TableLike) -> Floats:
        """Return an (n, 2s) array: the s projected centres of ``X``, then its projected ranges."""
        return self._best().transform(X)

    def get_feature_names_out(self, input_features: ColumnLike | None = None) -> np.ndarray:
        """Return the names of the columns of :meth:`transform`. ``input_features`` is not used."""
        return self._best().get_feature_names_out()

    def diagnose(
        self, X: TableLike, y: ColumnLike | None = None, tau: float = 0.99, ldac_scale: float = 2.0
    ) -> Diagnostics:
        """Return the diagnostics of the rows of ``X``, whose labels ``y`` may be left out.

        ``tau`` and ``ldac_scale`` are as for :meth:`IFDA.diagnose`.
        """
        return self._best().diagnose(X, y, tau, ldac_scale)

    def screen(self, X: TableLike) -> pd.DataFrame:
        """Return the bounds of ``X`` that a robust model replaces, as :meth:`IFDA.screen` does."""
        return self._best().screen(X)

    def explain(self, row: TableLike, against: Hashable = None) -> pd.DataFrame:
        """Return the parts of one ``row``'s squared distances to its class and to one other.

        That is the class ``against``, or else the next nearest, as in :meth:`IFDA.explain`.
        """
        return self._best().explain(row, against)


def deltas_to_try(deltas: Sequence[Delta] | None) -> list[float]:
    """Return the distinct values of δ in a ``deltas`` setting, in increasing order."""
    listed = DELTAS if deltas is None else _listed(deltas, "deltas")
    return sorted({resolve_delta(delta) for delta in listed})


def _listed(setting: Any, name: str) -> list[Any]:
    values = list(setting) if np.ndim(setting) else [setting]
    if not values:
        raise ValueError(f"{name} is empty. Give at least one value to try.")
    return values


@dataclass(frozen=True)
class GridScores:
    """The table and the grid, which are the same in every split."""

    model: IFDA  # It is not fitted, and has every setting but δ and s.
    whole: Training
    deltas: list[float]
    counts: list[int]
    scoring: str | tuple[Any, Any, Any]  # A score that is counted here, or a scorer with X and y.
    paired: PairedScores

    def score_split(self, train: Ints, test: Ints) -> tuple[Floats, Floats, list[str]]:
        """Return the (δ, s, classes) recalls, the (δ, s, units) points, and the fits' warnings.

        A scorer's value stands as the recall of a single class. Directions are nested, so this
        takes one scatter, and one solve for each δ.
        """
        training = self.whole.subset(train)
        held_out = training.screened(self.whole.given.take(test))
        codes = self.whole.codes[test]
        truth = pd.Index(training.classes).get_indexer(self.whole.classes)[codes]
        counts = [min(count, training.most_components) for count in self.counts]
        recalls: list[Any] = []
        points = np.zeros((len(self.deltas), len(counts), self.paired.n_units))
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
                recalls.append(self.paired.recalls(test, hits))
                points[i] = self.paired.points(test, hits)
            else:
                models = (_fitted(model, training, full, count) for count in counts)
                recalls.append([[scorer(model, X_test, y[test])] for model in models])
        return np.array(recalls), points, notes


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
