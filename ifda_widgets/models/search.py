"""Choose δ and s by cross-validation (section 5.2)."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.metrics import check_scoring
from sklearn.model_selection import StratifiedShuffleSplit, check_cv
from sklearn.utils import _safe_indexing  # Documented and public, despite its name.
from sklearn.utils.validation import check_is_fitted

from ..common.arrays import Floats, Ints
from ..common.messages import check_count, listing, warn
from ..common.progress import Progress, tracking
from ..core.latent import resolve_delta
from ..core.rule import nearest
from ..core.solvers.solve import Solution
from ..tables.labels import as_labels
from .diagnostics import Diagnostics
from .ifda import IFDA, one_column
from .training import Training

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
    orthogonality, solver, rule, priors
        As for :class:`IFDA`.

    Attributes
    ----------
    delta_, n_components_, best_score_
    scores_ : DataFrame
        Mean scores, with δ down and s across.
    split_scores_ : ndarray of shape (splits, δ, s)
    best_estimator_ : IFDA
    """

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

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Search, then refit. ``groups`` goes to the splitter."""
        y = one_column(y)
        training = Training.from_table(X, y)
        deltas, counts = self._grid(training)
        settings = {
            name: getattr(self, name) for name in ("orthogonality", "solver", "rule", "priors")
        }
        if self.rule == "mahalanobis" and not isinstance(self.priors, str | None):
            # By name, since a split may lack a class.
            settings["priors"] = dict(
                zip(training.classes, training.priors(self.priors), strict=True)
            )
        splits = make_splits(self.cv, training, groups, self.random_state)
        scoring = None
        if self.scoring not in (None, "accuracy"):
            labels = np.asarray(as_labels(y, training.data.index))
            scoring = check_scoring(IFDA(), self.scoring), X, labels
        jobs = (
            delayed(_score_split)(training, split, deltas, counts, settings, scoring)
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
        self.best_estimator_ = IFDA(self.delta_, self.n_components_, **settings).fit(X, y)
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


def _listed(setting: Any, name: str) -> list[Any]:
    values = list(setting) if np.ndim(setting) else [setting]
    if not values:
        raise ValueError(f"{name} is empty. Give at least one value to try.")
    return values


def make_splits(cv: Any, training: Training, groups: Any, seed: Any) -> list[tuple[Ints, Ints]]:
    """Return the (train, test) positions of a splitter, or of the paper's 30 half splits."""
    codes = training.codes
    if cv is None:
        if groups is not None:
            raise ValueError("The default splits ignore groups. Give a cv such as GroupKFold(5).")
        check_splittable(training)
        cv = StratifiedShuffleSplit(30, test_size=0.5, random_state=seed)
    positions = np.arange(len(codes))
    splitter = check_cv(cv, codes, classifier=True)
    splits = [
        (positions[a], positions[b]) for a, b in splitter.split(positions[:, None], codes, groups)
    ]
    if not splits:
        raise ValueError(
            "cv gave no splits. Give a splitter, or a list of (train, test) positions."
        )
    return splits


def check_splittable(training: Training) -> None:
    single = training.classes[training.scatter.counts < 2]
    if len(single):
        raise ValueError(
            f"Class {listing(single)} has one row, which cannot be split between training and "
            "testing. Drop it, or give a cv that is not stratified."
        )


def _score_split(
    whole: Training,
    split: tuple[Ints, Ints],
    deltas: list[float],
    counts: list[int],
    settings: dict[str, Any],
    scoring: tuple[Any, Any, Any] | None,
) -> tuple[Floats, list[str]]:
    """Score the whole grid with one scatter, and one solve for each δ: directions are nested."""
    train, test = split
    training, held_out = whole.subset(train), whole.data.take(test)
    truth = pd.Index(training.classes).get_indexer(whole.classes)[whole.codes[test]]
    counts = [min(count, training.most_components) for count in counts]
    scores, notes = np.empty((len(deltas), len(counts))), training.notes
    if scoring:
        scorer, X, y = scoring[0], _safe_indexing(scoring[1], test), scoring[2][test]
    for i, delta in enumerate(deltas):
        full = training.solve(delta, counts[-1], settings["orthogonality"], settings["solver"])
        notes += full.notes
        if not scoring and settings["rule"] == "mallows":
            rule = training.rule("mallows", full.directions, delta, None)
            running = rule.running_distances(held_out.centres, held_out.ranges)
            hits = [(nearest(squares)[0] == truth).mean() for squares in running]
            scores[i] = [hits[count - 1] for count in counts]
            continue
        for j, count in enumerate(counts):
            first = Solution(full.directions[:, :count], full.ratios[:count], full.certified, [])
            if scoring:
                model = IFDA.from_solution(
                    training, first, delta=delta, n_components=count, **settings
                )
                scores[i, j] = scorer(model, X, y)
            else:
                rule = training.rule(settings["rule"], first.directions, delta, settings["priors"])
                squares = rule.squared_distances(held_out.centres, held_out.ranges)
                scores[i, j] = (nearest(squares.T)[0] == truth).mean()
    return scores, notes
