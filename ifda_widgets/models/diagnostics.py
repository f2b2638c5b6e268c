"""The diagnostics of section 4, from any classifier's distances."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..common.arrays import Floats
from ..common.messages import listing, plain, warn
from ..core.extensions.calibration import FEWEST
from ..core.scores import share, summary
from ..tables.intervals import provenance
from ..tables.labels import Coded, as_labels, code_labels, encode_labels
from .rows import Calibration, Rows, measure


class Diagnostics:
    """How well, how surely and how typically each row is classified.

    Get one from a model's ``diagnose`` or :meth:`from_distances`. A row without a label is measured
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
    caption: str
    _calibration: Calibration
    rows: Rows  # The same diagnostics as arrays, for the charts.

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
        truth = labels if isinstance(labels, Coded) else code_labels(labels, classes, index)
        self.classes, self.caption, self._calibration = classes, "", calibration
        self.rows = measure(distances, truth, index, calibration.fits, tau, float(ldac_scale))

    @property
    def tau(self) -> float:
        return self.rows.tau

    @tau.setter
    def tau(self, tau: float) -> None:
        self.rows = self.rows.at_tau(tau)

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
        diagnostics = cls(matrix, labels, classes, calibration, index, tau, ldac_scale)
        diagnostics.caption = provenance(distances) or provenance(labels)
        for note in diagnostics.notes:
            warn(note)
        return diagnostics

    @property
    def notes(self) -> list[str]:
        """What to keep in mind when reading these diagnostics."""
        notes = list(self._calibration.notes)
        pooled = self.classes[[fit.pooled for fit in self._calibration.fits]]
        if len(pooled):
            notes.append(
                f"Class {listing(pooled)} has fewer than {FEWEST} distinct training distances, so "
                "its farness is pooled with the other classes' and is only a rough guide."
            )
        unseen = self.rows.labels[len(self.classes) :]
        if len(unseen):
            notes.append(
                f"The label {listing(unseen)} is unseen in training; its rows count as errors."
            )
        return notes

    @property
    def table(self) -> pd.DataFrame:
        """One row for each observation. ``alternative`` is the best other class, at ``dac``."""
        rows = self.rows
        true = rows.labels[rows.true]
        columns = {
            "true": true if (rows.true >= 0).all() else np.where(rows.true < 0, None, true),
            "predicted": self.classes[rows.predicted],
            "distance": rows.distance,
            "alternative": self.classes[rows.alternative],
            "ldac": rows.ldac,
            "silhouette": rows.silhouette,
            "farness": ndtr(rows.score),
            "overall_farness": ndtr(rows.overall_score),
            "local_outlier": rows.local_outlier,
            "global_outlier": rows.global_outlier,
            "dac": rows.dac,
        }
        return pd.DataFrame(columns, index=rows.index)

    def confusion(self, outliers: str | None = None) -> pd.DataFrame:
        """Count true classes (rows) against predicted ones (columns).

        With ``outliers``, a last column takes the global outliers: the ``"correct"`` ones, so that
        no error is hidden, or ``"all"``.
        """
        columns = [*self.classes, *([outlier_name(self.classes)] if outliers else [])]
        return pd.DataFrame(
            self.rows.counts(outliers)[: len(self.rows.labels), : len(columns)],
            index=pd.Index(self.rows.labels, name="true"),
            columns=pd.Index(columns, name="predicted"),
        )

    @property
    def accuracy(self) -> float:
        return summary(self.rows.counts())["accuracy"]

    @property
    def macro_f1(self) -> float:
        return summary(self.rows.counts())["macro_f1"]

    @property
    def g_mean(self) -> float:
        """The geometric mean of the recalls."""
        return summary(self.rows.counts())["g_mean"]

    @property
    def recall(self) -> pd.Series:
        """For each class; 0 where it has no rows."""
        return self._hit_rates(1, "recall")

    @property
    def precision(self) -> pd.Series:
        """For each class; 0 where it is never predicted."""
        return self._hit_rates(0, "precision")

    def _hit_rates(self, axis: int, name: str) -> pd.Series:
        counts = self.rows.counts()
        return pd.Series(share(counts.diagonal(), counts.sum(axis)), self.rows.labels, name=name)

    def __repr__(self) -> str:
        scored = f"accuracy {self.accuracy:.3f}" if self.rows.is_labelled else "no labels"
        outliers = f"{self.rows.global_outlier.sum():,} global outlier(s) at τ = {self.tau:g}"
        caption = f". {self.caption}" if self.caption else ""
        return f"<Diagnostics: {len(self.rows):,} rows, {scored}, {outliers}{caption}>"


def outlier_name(labels: Any, name: str = "outlier") -> str:
    """Return a name for the outliers that no class has."""
    return outlier_name(labels, f"global {name}") if name in list(labels) else name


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
    bad = ~(np.isfinite(matrix) & (matrix >= 0))
    if bad.any():
        row, column = np.argwhere(bad)[0]
        raise ValueError(
            f"{name} has {matrix[row, column]} in row {plain(index[row])!r} for class "
            f"{plain(classes[column])!r}. Distances must be finite and not negative."
        )
    return matrix
