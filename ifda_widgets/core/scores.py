"""Scores from a confusion matrix whose rows are the true classes (sections 4 and 5.1)."""

from typing import Any

import numpy as np

from .common import Floats


def share(part: Any, whole: Any) -> Floats:
    """Divide counts, taking 0 / 0 as 0."""
    return np.asarray(part / np.maximum(whole, 1))


def summary(confusion: Any) -> dict[str, float]:
    """Return the accuracy, macro F1 and G-mean of a square confusion matrix.

    F1 is averaged over the classes that occur or are predicted; the G-mean over those that occur.
    """
    hits, true, predicted = confusion.diagonal(), confusion.sum(1), confusion.sum(0)
    recalls = share(hits, true)[true > 0]
    return {
        "accuracy": float(hits.sum() / true.sum()),
        "macro_f1": float(share(2 * hits, true + predicted)[true + predicted > 0].mean()),
        "g_mean": float((recalls ** (1 / len(recalls))).prod()),
    }


def cross_counts(true: Any, predicted: Any, size: int) -> Any:
    """Count each pair of codes in 0 … size − 1."""
    return np.bincount(true * size + predicted, minlength=size * size).reshape(size, size)
