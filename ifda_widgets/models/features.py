"""A scikit-learn transformer that turns intervals into plain numbers, for any other classifier."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ..common.arrays import Floats
from ..common.inputs import ColumnLike, TableLike
from ..common.messages import listing, warn
from ..core.extensions.quadratic import log_features, width_floors
from ..tables.building import DROP_THE_ROWS
from ..tables.frames import as_pandas
from ..tables.intervals import as_intervals
from .data_checks import bare_point_notes
from .training_summary import pick_variables, record_variables


class IntervalFeatures(TransformerMixin, BaseEstimator):
    """Give each interval variable two columns: its centre, and the logarithm of its range.

    Zero has no logarithm, so no width counts as less than a floor that is learnt in ``fit``: half
    the variable's least positive width, or a thousandth of its mean width if that is more. A
    variable with no positive width has the floor 1.

    Attributes
    ----------
    floors_ : ndarray of shape (p,)
        The least width of each variable.
    variables_ : list of p names
        The variables seen in ``fit``.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> days = iw.from_bounds([14, 5], [16, 25], names=["heat"])
    >>> iw.IntervalFeatures().set_output(transform="pandas").fit_transform(days).round(2)
       heat centre  heat log range
    0         15.0            0.69
    1         15.0            3.00
    """

    variables_: list[Any]

    def __init__(self) -> None:
        """There are no settings."""

    def fit(self, X: TableLike, y: ColumnLike | None = None) -> Self:
        """Learn the variables of the interval table ``X`` and their floors; return this estimator.

        ``y`` is not used.
        """
        X = as_pandas(X)
        data = as_intervals(X)
        if not len(data):
            raise ValueError("The table has no rows. Give at least one.")
        self.floors_ = width_floors(data.ranges)
        self._named = data.named
        # These are the names before min and max pair up.
        self._columns = list(getattr(X, "columns", data.names))
        record_variables(self, data)
        for note in bare_point_notes(data):
            warn(note)
        return self

    def transform(self, X: TableLike) -> Floats:
        """Return an (n, 2p) array: the p centres of each row of ``X``, then its p log ranges."""
        check_is_fitted(self)
        data = pick_variables(X, self.variables_, self._named, type(self).__name__).checked(
            DROP_THE_ROWS
        )
        return log_features(data.centres, data.ranges, self.floors_)

    def get_feature_names_out(self, input_features: ColumnLike | None = None) -> np.ndarray:
        """Return names for the columns of :meth:`transform`, after the variables seen in ``fit``.

        ``input_features`` names those variables if they had no names, and otherwise must agree.
        """
        check_is_fitted(self)
        variables = self.variables_
        given = variables if input_features is None else list(input_features)
        if hasattr(self, "feature_names_in_"):
            if given not in (variables, self._columns):
                raise ValueError(
                    f"input_features is not equal to feature_names_in_ ({listing(variables)}). "
                    "Leave it out."
                )
        elif len(given) != len(variables):
            raise ValueError(
                f"input_features should have length equal to the {len(variables)} variable(s) "
                f"seen in fit; got {len(given)}."
            )
        else:
            variables = given
        names = [f"{name} {part}" for part in ("centre", "log range") for name in variables]
        return np.array(names, dtype=object)
