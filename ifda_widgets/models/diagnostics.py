"""`Diagnostics`: scores, ℓDAC, farness and outliers (section 4), from a classifier's distances."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..common.arrays import Floats
from ..common.inputs import ColumnLike
from ..common.messages import listing, plain, warn
from ..core.extensions.calibration import FEWEST
from ..core.scores import share, summary
from ..tables.intervals import provenance
from ..tables.labels import Coded, as_labels, code_labels, encode_labels
from .rows import Calibration, Outliers, OwnDistances, Rows, measure_rows

# One row for each observation, and one column for each class.
DistancesLike: TypeAlias = pd.DataFrame | np.ndarray | Sequence[Sequence[float]]


class Diagnostics:
    """How well, how surely and how typically each row is classified.

    Get one from a model's ``diagnose`` or :meth:`from_distances`. A row without a label is measured
    against its predicted class and left out of the scores. A row whose label never occurred in
    training is an error, with ℓDAC and farness 1; its ``distance`` is to the predicted class.

    With d a row's distance to its own class, and DAC its distance to the nearest other class::

        ℓDAC = 1 / (1 + exp(−(d − DAC) / ldac_scale))       (equation 4.3 of the paper)

    Farness estimates the share of a class's training rows that are nearer to it than the row is.

    Parameters
    ----------
    distances : ndarray of shape (n, g)
        Each row's distance to each class, not squared.
    labels : array-like of shape (n,), or None
        The rows' true classes.
    classes : ndarray of shape (g,)
        The class of each column of ``distances``.
    calibration : Calibration
        The training distances, to which farness is fitted.
    index : Index of length n
        The rows' names.
    tau : float
        The farness, from 0 to 1, above which a row is an outlier.
    ldac_scale : float
        As in the formula.

    Attributes
    ----------
    classes : ndarray of shape (g,)
        The classes that occurred in training.
    caption : str
        Words that the charts print under their titles, such as which rows these are.
    rows : Rows
        The same diagnostics as arrays, for the charts.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> days = iw.datasets.load_weather()
    >>> X = days.select_dtypes("interval")
    >>> report = iw.IFDA().fit(X, days["season"]).diagnose(X, days["season"])
    >>> report.confusion().shape
    (4, 4)
    >>> errors = report.table.query("ldac > 0.5")
    >>> bool((errors["true"] != errors["predicted"]).all())
    True
    """

    classes: Any
    caption: str
    rows: Rows
    _calibration: Calibration

    def __init__(
        self,
        distances: Floats,
        labels: ColumnLike | Coded | None,
        classes: np.ndarray,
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
        self.classes = classes
        self.caption = ""
        self._calibration = calibration
        self.rows = measure_rows(distances, truth, index, calibration.fits, tau, float(ldac_scale))

    @property
    def tau(self) -> float:
        """The farness above which a row is an outlier. Setting it flags the rows again."""
        return self.rows.tau

    @tau.setter
    def tau(self, tau: float) -> None:
        self.rows = self.rows.at_tau(tau)

    @classmethod
    def from_distances(
        cls,
        train_distances: DistancesLike,
        train_labels: ColumnLike,
        distances: DistancesLike,
        labels: ColumnLike | None = None,
        classes: ColumnLike | None = None,
        tau: float = 0.99,
        ldac_scale: float = 2.0,
    ) -> "Diagnostics":
        """Diagnose a classifier that assigns each row to its nearest class.

        Parameters
        ----------
        train_distances : array-like of shape (m, g)
            Each training row's distance to each class, not squared. Farness is fitted to these.
        train_labels : array-like of shape (m,)
            The training rows' classes.
        distances : array-like of shape (n, g)
            The same distances, for the rows to diagnose.
        labels : array-like of shape (n,), optional
            Those rows' true classes. Without them there are no scores.
        classes : array-like of shape (g,), optional
            The class of each column. By default these are the columns of ``train_distances``, if
            it is a DataFrame whose columns are the classes, or else the sorted training labels.
        tau : float, default 0.99
            The farness above which a row is an outlier.
        ldac_scale : float, default 2.0
            Divides d − DAC in ℓDAC. 2 gives the paper's figures, and 1 its printed formula.

        Returns
        -------
        Diagnostics

        Examples
        --------
        >>> import numpy as np
        >>> x = np.concatenate([np.linspace(-1, 1.5, 20), np.linspace(3, 5.5, 20)])
        >>> to_classes = np.abs(x[:, None] - [0, 4])
        >>> y = ["low"] * 20 + ["high"] * 20
        >>> new = [[0.5, 3.5], [30.0, 26.0]]
        >>> report = Diagnostics.from_distances(to_classes, y, new, classes=["low", "high"])
        >>> report.table[["predicted", "global_outlier"]].to_numpy().tolist()
        [['low', False], ['high', True]]
        """
        train_index = _index_of(train_distances, train_labels)
        index = _index_of(distances, labels)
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
        training = _checked(train_distances, classes, train_index, "train_distances")
        own = OwnDistances.of(training, pd.Index(classes).get_indexer(found)[codes])
        matrix = _checked(distances, classes, index, "distances")
        diagnostics = cls(matrix, labels, classes, Calibration(own), index, tau, ldac_scale)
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
        """A DataFrame with one row for each observation, and these columns.

        - ``true`` and ``predicted``: its classes.
        - ``distance``: to its own class.
        - ``alternative`` and ``dac``: the nearest other class, and the distance to it.
        - ``ldac``: above 0.5 exactly when it is misclassified. ``silhouette`` is 1 − 2 ℓDAC.
        - ``farness`` from its own class, and ``local_outlier``: whether that passes τ.
        - ``overall_farness``, the least from any class, and ``global_outlier``: likewise.
        """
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
        if rows.replaced is not None:
            columns |= {"replaced": rows.replaced, "guess": rows.is_guess}
        return pd.DataFrame(columns, index=rows.index)

    def confusion(self, outliers: Outliers = None) -> pd.DataFrame:
        """Count true classes (rows) against predicted ones (columns).

        Parameters
        ----------
        outliers : {None, "correct", "all"}, default None
            Move global outliers to a last column: the correctly classified ones, so that no error
            is hidden, or all of them.

        Returns
        -------
        DataFrame
            The counts of the labelled rows. A label unseen in training has a row, but no column.
        """
        columns = [*self.classes, *([outlier_name(self.classes)] if outliers else [])]
        return pd.DataFrame(
            self.rows.counts(outliers)[: len(self.rows.labels), : len(columns)],
            index=pd.Index(self.rows.labels, name="true"),
            columns=pd.Index(columns, name="predicted"),
        )

    @property
    def accuracy(self) -> float:
        """The share of the labelled rows that are given their true class."""
        return summary(self.rows.counts())["accuracy"]

    @property
    def macro_f1(self) -> float:
        """The mean F1 score of the classes that occur or are predicted."""
        return summary(self.rows.counts())["macro_f1"]

    @property
    def g_mean(self) -> float:
        """The geometric mean of the recalls of the classes that occur."""
        return summary(self.rows.counts())["g_mean"]

    @property
    def recall(self) -> pd.Series:
        """The share of each class's rows that are predicted as it; 0 where it has no rows."""
        return self._hit_rates(1, "recall")

    @property
    def precision(self) -> pd.Series:
        """The share of each class's predictions that are right; 0 where it is never predicted."""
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
