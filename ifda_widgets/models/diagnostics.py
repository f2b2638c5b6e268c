"""The diagnostics of section 4, from any classifier's distances."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr, ndtri

from ..core.common import Floats, Ints, Mask, check_choice, listing, plain, warn
from ..core.farness import FEWEST, Farness, calibrate
from ..core.scores import cross_counts, share, summary
from ..io.labels import Coded, as_labels, code_labels, encode_labels
from ..io.tables import provenance


class Calibration:
    """Each class's training distances to itself, and the farness fitted to them when needed."""

    def __init__(self, own_distances: list[Floats] | Callable[[], list[Floats]]) -> None:
        self._own_distances = own_distances

    @property
    def own_distances(self) -> list[Floats]:
        if callable(self._own_distances):
            self._own_distances = self._own_distances()
        return self._own_distances

    @classmethod
    def from_training(cls, distances: Floats, codes: Ints) -> "Calibration":
        return cls([column[codes == j] for j, column in enumerate(distances.T)])

    @cached_property
    def fits(self) -> list[Farness]:
        return calibrate(self.own_distances)


@dataclass(frozen=True)
class Rows:
    """Each row's measures that do not depend on τ. Farness is kept as its normal score."""

    given: Ints  # The true class, or the predicted one for a row without a label.
    predicted: Ints
    alternative: Ints
    distance: Floats
    dac: Floats
    ldac: Floats
    score: Floats
    overall_score: Floats


class Diagnostics:
    """How well, how surely and how typically each row is classified.

    Get one from :meth:`IFDA.diagnose` or :meth:`from_distances`. A row without a label is measured
    against its predicted class and left out of the scores. A row whose label never occurred in
    training is an error, with ℓDAC and farness 1; its ``distance`` is to the predicted class.

    Attributes
    ----------
    classes : ndarray of shape (g,)
    tau : float
    caption : str
        Words that the charts print under their titles, such as which rows these are.
    """

    classes: Any
    tau: float
    caption: str
    _index: pd.Index
    _calibration: Calibration
    _truth: Coded
    _rows: Rows

    def __init__(
        self,
        distances: Floats,
        labels: Any,
        classes: Any,
        calibration: Calibration,
        index: pd.Index,
        tau: float,
        ldac_scale: float,
    ) -> None:
        if not len(distances):
            raise ValueError("There are no rows to diagnose.")
        if not isinstance(ldac_scale, Real) or not 0 < float(ldac_scale) < np.inf:
            raise ValueError(f"ldac_scale must be a positive number; got {ldac_scale!r}.")
        self.classes, self.tau, self.caption = classes, check_tau(tau), ""
        self._index, self._calibration = index, calibration
        self._truth = labels if isinstance(labels, Coded) else code_labels(labels, classes, index)
        self._rows = _measure(distances, self._truth.codes, calibration.fits, float(ldac_scale))

    @classmethod
    def from_distances(
        cls,
        train_distances: Any,
        train_labels: Any,
        distances: Any,
        labels: Any = None,
        classes: Any = None,
        tau: float = 0.99,
        ldac_scale: float = 2.0,
    ) -> "Diagnostics":
        """Diagnose a classifier that assigns each row to its nearest class.

        Both matrices hold distances, not squared, with one column for each of ``classes``. These
        default to a DataFrame's columns where they are the classes, or else the sorted labels.
        """
        train_index, index = _index_of(train_distances, train_labels), _index_of(distances, labels)
        found, codes = encode_labels(as_labels(train_labels, train_index))
        if classes is None:
            columns = list(getattr(train_distances, "columns", []))
            classes = columns if set(columns) == set(found) else found
        classes = np.asarray(pd.Index(list(classes)))
        if len(classes) != len(found) or set(classes) != set(found):
            raise ValueError(
                f"classes must list the training labels {listing(found)} once each, in the order "
                f"of the columns; got {listing(classes)}."
            )
        calibration = Calibration.from_training(
            _checked(train_distances, classes, train_index, "train_distances"),
            pd.Index(classes).get_indexer(found)[codes],
        )
        matrix = _checked(distances, classes, index, "distances")
        report = cls(matrix, labels, classes, calibration, index, tau, ldac_scale)
        report.caption = provenance(distances) or provenance(labels)
        for note in report.notes:
            warn(note)
        return report

    @property
    def notes(self) -> list[str]:
        """What to keep in mind when reading these diagnostics."""
        notes = []
        if pooled := [
            c for c, f in zip(self.classes, self._calibration.fits, strict=True) if f.pooled
        ]:
            notes.append(
                f"Class {listing(pooled)} has fewer than {FEWEST} distinct training distances, so "
                "its farness is pooled with the other classes' and is only a rough guide."
            )
        if len(unseen := self._truth.labels[len(self.classes) :]):
            notes.append(
                f"The label {listing(unseen)} is unseen in training; its rows count as errors."
            )
        return notes

    @property
    def table(self) -> pd.DataFrame:
        """One row for each observation. ``alternative`` is the best other class, at ``dac``."""
        return self._table(slice(None))

    def _table(self, at: Any) -> pd.DataFrame:
        rows, codes = self._rows, self._truth.codes[at]
        true = self._truth.labels[codes]
        columns = {
            "true": true if (codes >= 0).all() else np.where(codes < 0, None, true),
            "predicted": self.classes[rows.predicted[at]],
            "distance": rows.distance[at],
            "alternative": self.classes[rows.alternative[at]],
            "ldac": rows.ldac[at],
            "silhouette": 1 - 2 * rows.ldac[at],
            "farness": ndtr(rows.score[at]),
            "overall_farness": ndtr(rows.overall_score[at]),
            "local_outlier": self._local_outliers[at],
            "global_outlier": self._global_outliers[at],
            "dac": rows.dac[at],
        }
        return pd.DataFrame(columns, index=self._index[at])

    @property
    def _is_labelled(self) -> bool:
        return bool((self._truth.codes >= 0).any())

    @property
    def _local_outliers(self) -> Mask:
        return self._rows.score > ndtri(self.tau)

    @property
    def _global_outliers(self) -> Mask:
        return self._rows.overall_score > ndtri(self.tau)

    def _blocks(self, outliers: str | None) -> Ints:
        """Return each row's column in the confusion matrix, where g stands for the outliers."""
        check_choice("outliers", outliers, (None, "correct", "all"))
        rows = self._rows
        if outliers is None:
            return rows.predicted
        moved = self._global_outliers & ((rows.predicted == rows.given) | (outliers == "all"))
        return np.where(moved, len(self.classes), rows.predicted)

    def _counts(self, outliers: str | None = None) -> Any:
        labelled = self._truth.codes >= 0
        if not labelled.any():
            raise ValueError(
                "These rows have no labels, so they have no scores. Pass y to get them."
            )
        size = len(self._truth.labels) + (outliers is not None)
        return cross_counts(self._truth.codes[labelled], self._blocks(outliers)[labelled], size)

    def confusion(self, outliers: str | None = None) -> pd.DataFrame:
        """Count true classes (rows) against predicted ones (columns).

        With ``outliers``, a last column takes the global outliers: the ``"correct"`` ones, so that
        no error is hidden, or ``"all"``.
        """
        columns = [*self.classes, *([outlier_name(self.classes)] if outliers else [])]
        return pd.DataFrame(
            self._counts(outliers)[: len(self._truth.labels), : len(columns)],
            index=pd.Index(self._truth.labels, name="true"),
            columns=pd.Index(columns, name="predicted"),
        )

    @property
    def accuracy(self) -> float:
        return summary(self._counts())["accuracy"]

    @property
    def macro_f1(self) -> float:
        return summary(self._counts())["macro_f1"]

    @property
    def g_mean(self) -> float:
        """The geometric mean of the recalls."""
        return summary(self._counts())["g_mean"]

    @property
    def recall(self) -> pd.Series:
        """For each class; 0 where it has no rows."""
        return self._hit_rates(1, "recall")

    @property
    def precision(self) -> pd.Series:
        """For each class; 0 where it is never predicted."""
        return self._hit_rates(0, "precision")

    def _hit_rates(self, axis: int, name: str) -> pd.Series:
        counts = self._counts()
        return pd.Series(share(counts.diagonal(), counts.sum(axis)), self._truth.labels, name=name)

    def __repr__(self) -> str:
        scored = f"accuracy {self.accuracy:.3f}" if self._is_labelled else "no labels"
        return (
            f"<Diagnostics: {len(self._index):,} rows, {scored}, {self._global_outliers.sum():,} "
            f"global outlier(s) at τ = {self.tau:g}{self.caption and '. '}{self.caption}>"
        )


def outlier_name(labels: Any, name: str = "outlier") -> str:
    """Return a name for the outliers that no class has."""
    return outlier_name(labels, f"global {name}") if name in list(labels) else name


def check_tau(tau: Any) -> float:
    if not isinstance(tau, Real) or not 0 <= float(tau) <= 1:
        raise ValueError(f"tau must be a number from 0 to 1, such as 0.99; got {tau!r}.")
    return float(tau)


def _measure(distances: Floats, true: Ints, fits: list[Farness], ldac_scale: float) -> Rows:
    n, g = distances.shape
    by_class, everyone = np.ascontiguousarray(distances.T), np.arange(n)
    predicted = nearest(by_class)[0]
    given = np.where(true < 0, predicted, true)
    unseen = given >= g
    own = np.where(unseen, predicted, given) * n + everyone
    others = by_class.copy()
    others.ravel()[own[~unseen]] = np.inf
    alternative, dac = nearest(others)
    distance = by_class.ravel()[own]
    ldac = expit((distance - dac) / ldac_scale)
    # Ties and rounding must not blur the rule that ℓDAC > ½ means misclassified.
    ldac[(given != predicted) & (ldac <= 0.5)] = np.nextafter(0.5, 1)
    scores = np.array([fit.score(row) for fit, row in zip(fits, by_class, strict=True)])
    score = scores.ravel()[own]
    ldac[unseen], score[unseen] = 1, np.inf
    return Rows(given, predicted, alternative, distance, dac, ldac, score, scores.min(0))


def nearest(by_class: Floats) -> tuple[Ints, Floats]:
    """Return the argmin and the minimum down a (g, n) matrix, faster than NumPy's for small g."""
    least = by_class.min(0)
    position, searching = np.zeros(len(least), np.int8), np.ones(len(least), bool)
    for row in by_class[:-1]:
        searching &= row != least
        position += searching
    return position.astype(np.intp), least


def _index_of(distances: Any, labels: Any) -> pd.Index:
    for source in (distances, labels):
        if isinstance(source, pd.DataFrame | pd.Series) and len(source) == len(distances):
            return source.index
    return pd.RangeIndex(len(distances))


def _checked(distances: Any, classes: Any, index: pd.Index, name: str) -> Floats:
    if isinstance(distances, pd.DataFrame) and set(distances.columns) == set(classes):
        distances = distances[list(classes)]
    matrix = np.asarray(distances, dtype=float)
    if matrix.shape != (len(index), len(classes)):
        raise ValueError(
            f"{name} must have one column for each of the {len(classes)} classes; got shape "
            f"{matrix.shape}."
        )
    if (bad := ~(np.isfinite(matrix) & (matrix >= 0))).any():
        row, column = np.argwhere(bad)[0]
        raise ValueError(
            f"{name} has {matrix[row, column]} in row {plain(index[row])!r} for class "
            f"{plain(classes[column])!r}. Distances must be finite and not negative."
        )
    return matrix
