"""Check the distances or the probabilities that a user's own classifier gave."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import listing, plain
from ..tables.intervals import provenance
from ..tables.labels import as_labels, encode_labels
from .rows import Calibration, OwnDistances

# One row for each observation, and one column for each class.
MatrixLike: TypeAlias = pd.DataFrame | np.ndarray | Sequence[Sequence[float]]
_SUM_TOLERANCE = 0.02  # Probabilities may have been rounded to two digits.


class Measuring(Protocol):
    """A fitted classifier of this kit."""

    def distances(self, X: Any) -> Floats: ...


@dataclass(frozen=True)
class Matrices:
    classes: Any  # These are the classes of the columns.
    training: Floats  # (m, g)
    codes: Ints  # (m,): each training row's class, as a column.
    matrix: Floats  # (n, g), for the rows to diagnose.
    index: pd.Index
    caption: str


def checked_matrices(
    training: Any,
    train_labels: Any,
    matrix: Any,
    labels: Any,
    classes: Any,
    kind: str = "distances",
) -> Matrices:
    """Check the arguments of ``from_distances``; or, by ``kind``, of ``from_probabilities``."""
    train_index = _index_of(training, train_labels)
    index = _index_of(matrix, labels)
    found, codes = encode_labels(as_labels(train_labels, train_index))
    if classes is None:
        columns = list(getattr(training, "columns", []))
        classes = columns if set(columns) == set(found) else found
    classes = np.asarray(pd.Index(list(classes)))
    if len(classes) != len(found) or set(classes) != set(found):
        raise ValueError(
            f"classes must list the training labels {listing(found)} once each, in the order "
            f"of the columns; got {listing(classes)}."
        )
    return Matrices(
        classes=classes,
        training=_checked(training, classes, train_index, f"train_{kind}", kind),
        codes=pd.Index(classes).get_indexer(found)[codes],
        matrix=_checked(matrix, classes, index, kind, kind),
        index=index,
        caption=provenance(matrix) or provenance(labels),
    )


def far_measures(model: Any, X: Any, given: Matrices) -> tuple[Floats, Calibration]:
    """Return a model's distances of the rows ``X``, and its calibration, by the given classes."""
    if X is None or not hasattr(model, "training_summary_"):
        raise ValueError(
            "Give both farness_from, a fitted model such as IntervalQDA().fit(X_train, y_train), "
            "and X, the intervals of the rows to diagnose."
        )
    if set(model.classes_) != set(given.classes):
        raise ValueError(
            f"farness_from has the classes {listing(model.classes_)}, and not "
            f"{listing(given.classes)}. Fit it to the same training rows."
        )
    order = pd.Index(model.classes_).get_indexer(given.classes)
    distances = model.without_costs(model.distances(X))[:, order]
    if len(distances) != len(given.matrix):
        raise ValueError(
            f"X has {len(distances):,} rows, and probabilities has {len(given.matrix):,}. Give "
            "the same rows to both."
        )
    theirs = model.training_summary_.calibration
    own = OwnDistances([theirs.own_distances[j] for j in order], theirs.notes)
    return distances, Calibration(own)


def _index_of(matrix: Any, labels: Any) -> pd.Index:
    for source in (matrix, labels):
        if isinstance(source, pd.DataFrame | pd.Series) and len(source) == len(matrix):
            return source.index
    return pd.RangeIndex(len(matrix))


def _checked(given: Any, classes: Any, index: pd.Index, name: str, kind: str) -> Floats:
    if isinstance(given, pd.DataFrame) and set(given.columns) == set(classes):
        given = given[list(classes)]
    matrix = np.asarray(given, dtype=float)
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
            f"{plain(classes[column])!r}. {kind.capitalize()} must be finite and not negative."
        )
    sums = matrix.sum(axis=1)
    is_off = np.abs(sums - 1) > _SUM_TOLERANCE
    if kind == "probabilities" and is_off.any():
        row = is_off.argmax()
        raise ValueError(
            f"{name} sums to {sums[row]:.4g} in row {plain(index[row])!r}, and each row must sum "
            "to 1. Give the result of predict_proba; for distances, use from_distances."
        )
    return matrix
