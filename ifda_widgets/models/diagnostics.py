"""`Diagnostics`: scores, ℓDAC, farness and outliers (section 4), from a classifier's distances."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..common.arrays import Floats
from ..common.inputs import ColumnLike, TableLike
from ..common.messages import listing, warn
from ..core.extensions.calibration import FEWEST
from ..core.ldac import distances_of_probabilities
from ..core.scores import share, summary
from ..tables.intervals import provenance
from ..tables.labels import Coded, code_labels
from .matrices import MatrixLike, Measuring, checked_matrices, far_measures
from .rows import Calibration, Outliers, OwnDistances, Rows, measure_rows


class Diagnostics:
    """How well, how surely and how typically each row is classified.

    Get one from a model's ``diagnose``, :meth:`from_distances` or :meth:`from_probabilities`. A row
    without a label is measured against its predicted class and left out of the scores. A row whose
    label never occurred in training is an error, with ℓDAC and farness 1; its ``distance`` is to
    the predicted class.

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
    far_distances : ndarray of shape (n, g), optional
        Another model's distances, if ``calibration`` is that model's. Farness is then theirs.

    Attributes
    ----------
    classes : ndarray of shape (g,)
        The classes that occurred in training.
    caption : str
        Words that the charts print under their titles, such as which rows these are.
    farness_source : str
        Where farness comes from, if not from a model's own distances. The charts say so.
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
    farness_source = ""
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
        far_distances: Floats | None = None,
    ) -> None:
        if not len(distances):
            raise ValueError("There are no rows to diagnose.")
        if not isinstance(ldac_scale, Real) or not 0 < float(ldac_scale) < np.inf:
            raise ValueError(f"ldac_scale must be a positive number; got {ldac_scale!r}.")
        truth = labels if isinstance(labels, Coded) else code_labels(labels, classes, index)
        self.classes = classes
        self.caption = ""
        self._calibration = calibration
        self.rows = measure_rows(
            distances, truth, index, calibration.fits, tau, float(ldac_scale), far_distances
        )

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
        train_distances: MatrixLike,
        train_labels: ColumnLike,
        distances: MatrixLike,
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
        given = checked_matrices(train_distances, train_labels, distances, labels, classes)
        calibration = Calibration(OwnDistances.of(given.training, given.codes))
        diagnostics = cls(
            given.matrix, labels, given.classes, calibration, given.index, tau, ldac_scale
        )
        return diagnostics._announced(given.caption)

    @classmethod
    def from_probabilities(
        cls,
        train_probabilities: MatrixLike,
        train_labels: ColumnLike,
        probabilities: MatrixLike,
        labels: ColumnLike | None = None,
        classes: ColumnLike | None = None,
        tau: float = 0.99,
        ldac_scale: float = 2.0,
        *,
        farness_from: Measuring | None = None,
        X: TableLike | None = None,
    ) -> "Diagnostics":
        """Diagnose any classifier that gives each class a probability p.

        The distances are d = −2 log p, with p at least 10⁻¹². ℓDAC is then p_alt / (p_own + p_alt),
        the probability of the alternative class.

        Probabilities cannot tell that a row is far from every class, so give ``farness_from`` and
        ``X`` if you can. Without them, farness only says how unusually low a probability is.

        Parameters
        ----------
        train_probabilities : array-like of shape (m, g)
            Each training row's probabilities. A flexible model is too sure of the rows that it was
            fitted on, so get them out of fold, with scikit-learn's ``cross_val_predict``.
        train_labels : array-like of shape (m,)
            The training rows' classes.
        probabilities : array-like of shape (n, g)
            The same, for the rows to diagnose.
        labels : array-like of shape (n,), optional
            Those rows' true classes. Without them there are no scores.
        classes : array-like of shape (g,), optional
            The class of each column, as for :meth:`from_distances`.
        tau : float, default 0.99
            The farness above which a row is an outlier.
        ldac_scale : float, default 2.0
            Divides d − DAC in ℓDAC. Only 2 makes it the probability of the alternative class.
        farness_from : IntervalQDA or IFDA, optional
            A model that was fitted to the training rows. Farness and outliers are then its own.
        X : interval table of n rows, optional
            The rows to diagnose, for ``farness_from`` to measure.

        Returns
        -------
        Diagnostics

        Examples
        --------
        >>> import ifda_widgets as iw
        >>> from sklearn.model_selection import cross_val_predict
        >>> from sklearn.naive_bayes import GaussianNB
        >>> days = iw.datasets.load_weather()
        >>> X, y = days.select_dtypes("interval"), days["season"]
        >>> p = cross_val_predict(GaussianNB(), iw.centres(X), y, method="predict_proba")
        >>> qda = iw.IntervalQDA().fit(X, y)
        >>> Diagnostics.from_probabilities(p, y, p, y, farness_from=qda, X=X).farness_source
        'IntervalQDA'
        """
        given = checked_matrices(
            train_probabilities, train_labels, probabilities, labels, classes, "probabilities"
        )
        distances = distances_of_probabilities(given.matrix)
        classes = given.classes
        if farness_from is None and X is None:
            training = distances_of_probabilities(given.training)
            calibration = Calibration(OwnDistances.of(training, given.codes))
            far = None
        else:
            far, calibration = far_measures(farness_from, X, given)
        diagnostics = cls(
            distances, labels, classes, calibration, given.index, tau, ldac_scale, far
        )
        diagnostics.farness_source = (
            "the probabilities alone" if far is None else type(farness_from).__name__
        )
        return diagnostics._announced(given.caption or provenance(X))

    def _announced(self, caption: str) -> "Diagnostics":
        self.caption = caption
        for note in self.notes:
            warn(note)
        return self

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
        if (rows.true < 0).any():  # By itself, NumPy would turn dates into numbers here.
            true = np.where(rows.true < 0, None, pd.Index(true, tupleize_cols=False).astype(object))
        columns = {
            "true": true,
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
        if self.farness_source:
            outliers += f", by {self.farness_source}"
        return f"<Diagnostics: {len(self.rows):,} rows, {scored}, {outliers}{caption}>"


def outlier_name(labels: Any, name: str = "outlier") -> str:
    """Return a name for the outliers that no class has."""
    return outlier_name(labels, f"global {name}") if name in list(labels) else name
