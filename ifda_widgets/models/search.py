"""Choose δ and s by cross-validation (section 5.2)."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import rankdata
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.metrics import check_scoring
from sklearn.utils import _safe_indexing  # Documented and public, despite its name.
from sklearn.utils.validation import check_is_fitted

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import check_choice, check_count, warn
from ..common.progress import Progress, tracking
from ..core.latent import resolve_delta
from ..core.rule import nearest
from ..core.solvers.solve import Solution
from ..tables.frames import as_pandas
from ..tables.labels import as_labels
from .classifier import FARNESS, one_column
from .diagnostics import Diagnostics
from .ifda import IFDA
from .splits import choose_splits, given_splits
from .training import Training
from .widths import zero_width_notes

DELTAS = tuple(step / 100 for step in range(26))
_MOST_BY_DEFAULT = 9


class IFDACV(ClassifierMixin, TransformerMixin, BaseEstimator):
    """:class:`IFDA` with δ and s chosen by cross-validation, then refitted on all rows.

    Parameters
    ----------
    deltas : sequence of float or str, optional
        By default 0, 0.01, …, 0.25.
    n_components : int or sequence of int, optional
        The values of s to try. By default 1 to min(p, 9).
    cv : int, splitter or list of splits, optional
        By default 30 stratified half splits, seeded by ``random_state``.
    scoring : str or scorer, optional
        By default accuracy. Ties go to the smallest s, then the smallest δ.
    n_jobs : int, optional
        Splits run through joblib, under whichever backend is active.
    progress : bool or callable
        Show a bar, or call this with the finished share.
    orthogonality, solver, rule, priors, farness
        As for :class:`IFDA`.

    Attributes
    ----------
    delta_, n_components_, best_score_
    scores_ : DataFrame
        Mean scores, with δ down and s across.
    split_scores_ : ndarray of shape (splits, δ, s)
    best_estimator_ : IFDA
    best_params_, cv_results_, feature_names_in_
        As in scikit-learn's searches. No times are recorded.
    """

    model_type: ClassVar[type[IFDA]] = IFDA

    def __init__(
        self,
        deltas: Sequence[float | str] | None = None,
        n_components: int | Sequence[int] | None = None,
        cv: Any = None,
        scoring: Any = None,
        n_jobs: int | None = None,
        orthogonality: str = "uncorrelated",
        solver: str = "auto",
        rule: str = "mallows",
        priors: Any = None,
        random_state: Any = 0,
        progress: Progress = True,
        farness: str = "training",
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

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Search, then refit. ``groups`` goes to the splitter, and to held-out farness."""
        check_choice("farness", self.farness, FARNESS)
        y = one_column(y)
        training = Training.from_table(X, y)
        deltas, counts = self._grid(training)
        settings = {
            name: getattr(self, name) for name in ("orthogonality", "solver", "rule", "priors")
        }
        if self.rule == "mahalanobis":
            settings["priors"] = training.priors_by_name(self.priors)
        if self.cv is None:
            classes, codes = training.classes, training.codes
            splits = choose_splits("tuning", classes, codes, groups, seed=self.random_state).pairs
        else:
            splits = given_splits(self.cv, training.codes, groups)
        scoring = "accuracy" if self.scoring is None else self.scoring
        if scoring not in ("accuracy", "balanced_accuracy"):
            labels = np.asarray(as_labels(y, training.data.index))
            # scikit-learn 1.6 cannot take rows from an Arrow table.
            rows = as_pandas(X) if type(X).__module__.startswith("pyarrow") else X
            scoring = check_scoring(IFDA(), scoring), rows, labels
        score = delayed(_score_split)
        jobs = (
            score(self.model_type, training, split, deltas, counts, settings, scoring)
            for split in splits
        )
        scores, notes = [], {}
        with tracking(self.progress, len(splits), "Tuning δ and s") as advance:
            for split_scores, split_notes in Parallel(self.n_jobs, return_as="generator")(jobs):
                scores.append(split_scores)
                notes.update(dict.fromkeys(split_notes))
                advance(1)
        for note in [note for note in notes if note not in training.notes][:3]:
            warn(f"In some splits: {note}")
        self.split_scores_ = np.array(scores)
        means = self.split_scores_.mean(0)
        if np.isnan(means).any():
            raise ValueError("The scorer gave NaN on some split. Choose another scoring or cv.")
        self.scores_ = pd.DataFrame(
            means, pd.Index(deltas, name="delta"), pd.Index(counts, name="n_components")
        )
        column, row = np.argwhere(means.max() - 1e-12 <= means.T)[0]
        self.delta_, self.n_components_ = deltas[row], counts[column]
        self.best_score_ = float(means[row, column])
        if self.delta_ == 0:  # Where δ has no effect 0 wins the tie, and the refit would not warn.
            for note in zero_width_notes(training.data, deltas[-1]):
                warn(note)
        best = self.model_type(
            self.delta_, self.n_components_, farness=self.farness, **deepcopy(settings)
        )
        self.best_estimator_ = best.fit(X, y, groups if self.farness == "held_out" else None)
        self.classes_ = self.best_estimator_.classes_
        self.n_features_in_ = self.best_estimator_.n_features_in_
        return self

    def _grid(self, training: Training) -> tuple[list[float], list[int]]:
        """Return the distinct values of δ and of s to try, in increasing order."""
        deltas = DELTAS if self.deltas is None else self.deltas
        counts = self.n_components
        if counts is None:
            counts = range(1, min(training.most_components, _MOST_BY_DEFAULT) + 1)
        weights = {resolve_delta(delta) for delta in _listed(deltas, "deltas")}
        asked = [check_count("n_components", s) for s in _listed(counts, "n_components")]
        return sorted(weights), sorted({training.count_components(s) for s in asked})

    def __getstate__(self) -> dict[str, Any]:
        """A progress callback belongs to the running program, and may not be picklable."""
        return {**super().__getstate__(), "progress": bool(self.progress)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A search that was stored before ``farness`` was a setting used the paper's."""
        super().__setstate__({"farness": "training", **state})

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
        grid = pd.MultiIndex.from_product([self.scores_.index, self.scores_.columns]).to_frame()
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

    def predict(self, X: Any) -> Any:
        return self._best().predict(X)

    def predict_proba(self, X: Any) -> Floats:
        return self._best().predict_proba(X)

    def decision_function(self, X: Any) -> Floats:
        return self._best().decision_function(X)

    def distances(self, X: Any) -> Floats:
        return self._best().distances(X)

    def project(self, X: Any) -> pd.DataFrame:
        return self._best().project(X)

    def transform(self, X: Any) -> Floats:
        return self._best().transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        return self._best().get_feature_names_out()

    def diagnose(
        self, X: Any, y: Any = None, tau: float = 0.99, ldac_scale: float = 2.0
    ) -> Diagnostics:
        return self._best().diagnose(X, y, tau, ldac_scale)

    def explain(self, row: Any) -> pd.DataFrame:
        return self._best().explain(row)


def _listed(setting: Any, name: str) -> list[Any]:
    values = list(setting) if np.ndim(setting) else [setting]
    if not values:
        raise ValueError(f"{name} is empty. Give at least one value to try.")
    return values


def _score_split(
    model_type: type[IFDA],
    whole: Training,
    split: tuple[Ints, Ints],
    deltas: list[float],
    counts: list[int],
    settings: dict[str, Any],
    scoring: str | tuple[Any, Any, Any],
) -> tuple[Floats, list[str]]:
    """Score the whole grid with one scatter, and one solve for each δ: directions are nested.

    ``scoring`` names a score that is counted here, or is a scorer with the user's X and y.
    """
    train, test = split
    training, held_out = whole.subset(train), whole.data.take(test)
    codes = whole.codes[test]
    truth = pd.Index(training.classes).get_indexer(whole.classes)[codes]
    counts = [min(count, training.most_components) for count in counts]
    scores, notes = np.empty((len(deltas), len(counts))), training.notes
    name, priors = settings["rule"], settings["priors"]
    if not isinstance(scoring, str):
        scorer, X, y = scoring[0], _safe_indexing(scoring[1], test), scoring[2][test]
    for i, delta in enumerate(deltas):
        full = training.solve(delta, counts[-1], settings["orthogonality"], settings["solver"])
        notes += full.notes
        if isinstance(scoring, str) and name == "mallows":
            rule = model_type.make_rule(training, name, full.directions, delta, priors)
            if not rule.offsets.any():
                running = rule.running_distances(held_out.centres, held_out.ranges)
                rates = [_hit_rate(nearest(each)[0] == truth, codes, scoring) for each in running]
                scores[i] = [rates[count - 1] for count in counts]
                continue
        for j, count in enumerate(counts):
            first = Solution(full.directions[:, :count], full.ratios[:count], full.certified, [])
            if isinstance(scoring, str):
                rule = model_type.make_rule(training, name, first.directions, delta, priors)
                squares = rule.squared_distances(held_out.centres, held_out.ranges)
                scores[i, j] = _hit_rate(nearest(squares.T)[0] == truth, codes, scoring)
            else:
                model = model_type.from_solution(
                    training, first, delta=delta, n_components=count, **settings
                )
                scores[i, j] = scorer(model, X, y)
    return scores, notes


def _hit_rate(hits: Mask, codes: Ints, scoring: str) -> float:
    """Return the accuracy, or the mean recall of the classes that these rows hold."""
    if scoring == "accuracy":
        return float(hits.mean())
    sizes = np.bincount(codes)
    return float((np.bincount(codes, hits)[sizes > 0] / sizes[sizes > 0]).mean())
