"""Fit a user's scikit-learn classifier, with the rows, labels and groups in forms that it takes."""

import warnings
from itertools import product
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn import config_context
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.model_selection import GridSearchCV, RandomizedSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import has_fit_parameter

from ..common.messages import DataWarning
from ..tables.intervals import is_interval
from .caught_warnings import caught_warnings
from .features import IntervalFeatures

_PROBED_ROWS = 200  # About so many rows are used to test whether a model reads intervals.


def fit_clone(name: str, estimator: Any, table: pd.DataFrame, y: Any, groups: Any = None) -> Any:
    """Return a fitted clone, behind any steps that it needs to take an interval ``table``.

    It is offered the intervals, and then their centres and log ranges as an array and as a
    DataFrame. If it takes none of these, it is offered them again with the classes numbered.
    ``name`` is what a message calls it.
    """
    faults = []
    last_resort = None
    for is_numbered, form in product((False, True), ("intervals", "default", "pandas")):
        model = NumberedClasses(estimator) if is_numbered else clone(estimator)
        try:
            with caught_warnings() as raised:
                fitted = _fit_to_form(model, form, table, y, groups)
        except Exception as error:  # It is the user's code, and may raise anything.
            faults.append(error)
            continue
        if form == "intervals" and not _reads_intervals(fitted, table):
            last_resort = last_resort or fitted
            continue
        for each in raised:
            warnings.warn(each, stacklevel=2)
        return fitted
    if last_resort is not None:
        words = (
            f"{name} seems to ignore the intervals or to take them for categories, and "
            "it cannot be fitted to their centres and log ranges. Begin it with IntervalFeatures."
        )
        warnings.warn(words, DataWarning, stacklevel=2)
        return last_resort
    # A model that needs numbered classes has got furthest in the last attempts.
    first, last = (f"{type(e).__name__}: {str(e).strip().rstrip('.')}." for e in faults[::4])
    words = f"Given centres and log ranges: {last} Given intervals: {first}"
    raise ValueError(
        f"{name} could not be fitted. {first if first == last else words}"
    ) from faults[4]


def _fit_to_form(model: Any, form: str, table: pd.DataFrame, y: Any, groups: Any) -> Any:
    if form == "intervals":
        return _fit_with_groups(model, table, y, groups)
    features = IntervalFeatures().set_output(transform=form)
    return make_pipeline(
        features, _fit_with_groups(model, features.fit_transform(table), y, groups)
    )


def _fit_with_groups(model: Any, X: Any, y: Any, groups: Any) -> Any:
    """Fit a model, and give it the groups if it, or a splitter anywhere inside it, takes them."""
    if groups is not None and has_fit_parameter(model, "groups"):
        return model.fit(X, y, groups=groups)
    splitters = [value for key, value in model.get_params().items() if key.split("__")[-1] == "cv"]
    asks = any(get_routing_for_object(cv).consumes("split", ["groups"]) for cv in splitters)
    if groups is None or not asks:
        return model.fit(X, y)
    # A search hands groups to its own splitter. Any other model needs scikit-learn's routing.
    is_search = isinstance(model, GridSearchCV | RandomizedSearchCV)
    with config_context(enable_metadata_routing=not is_search):
        return model.fit(X, y, groups=groups)


def _reads_intervals(fitted: Any, table: pd.DataFrame) -> bool:
    """Whether a model's output follows the intervals' bounds, and nothing else about them.

    An interval that is open at one end has the same bounds, but is another category.
    """
    names = [name for name in table if is_interval(table[name])]
    if not names:
        return True
    rows = table.iloc[:: max(1, len(table) // _PROBED_ROWS)]
    reopened = rows.copy()
    moved = rows.copy()
    for name in names:
        intervals = pd.arrays.IntervalArray(rows[name])
        reopened[name] = intervals.set_closed("right" if intervals.closed == "both" else "both")
        moved[name] = intervals.take(np.roll(np.arange(len(rows)), 1))
    methods = ("predict_proba", "decision_function", "predict")
    try:
        output = next(getattr(fitted, method) for method in methods if hasattr(fitted, method))
        with caught_warnings():
            first, *others = (np.asarray(output(each)) for each in (rows, reopened, moved))
    except Exception:  # An encoder may refuse a category that is new to it.
        return False
    is_same = np.allclose if first.dtype.kind == "f" else np.array_equal
    return is_same(first, others[0]) and not is_same(first, others[1])


class NumberedClasses(ClassifierMixin, BaseEstimator):
    """Fits a clone of ``estimator`` to classes numbered from 0, which XGBoost demands.

    ``estimator_`` is the fitted clone. The predictions are in the original labels.
    """

    def __init__(self, estimator: Any) -> None:
        self.estimator = estimator

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        self.classes_, codes = np.unique(y, return_inverse=True)
        self.estimator_ = _fit_with_groups(clone(self.estimator), X, codes, groups)
        return self

    def predict(self, X: Any) -> Any:
        return self.classes_[np.ravel(self.estimator_.predict(X)).astype(int)]

    @available_if(lambda self: hasattr(self.estimator_, "predict_proba"))
    def predict_proba(self, X: Any) -> Any:
        return self.estimator_.predict_proba(X)
