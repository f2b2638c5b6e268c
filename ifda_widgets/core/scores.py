"""The confusion matrix (section 4), and the scores from it (section 5.1)."""

from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints


def cross_counts(true: Ints, predicted: Ints, size: int) -> Ints:
    """Return the (size, size) confusion matrix of two (n,) codes, with the true classes down."""
    cells = true * size + predicted  # Each row's place in the flattened matrix.
    return np.bincount(cells, minlength=size * size).reshape(size, size)


def share(part: Any, whole: Any) -> Floats:
    """Divide counts, taking 0 / 0 as 0."""
    return np.asarray(part / np.maximum(whole, 1))


def summary(confusion: Ints) -> dict[str, float]:
    """Return three scores of a (g, g) confusion matrix.

    - Accuracy: Σ hitsⱼ / n.
    - Macro F1: the mean of 2 hitsⱼ / (trueⱼ + predictedⱼ), over the classes that occur or are
      predicted.
    - G-mean: the geometric mean of the recalls hitsⱼ / trueⱼ, over the classes that occur.
    """
    hits = confusion.diagonal()
    true = confusion.sum(1)
    predicted = confusion.sum(0)
    recalls = share(hits, true)[true > 0]
    f1 = share(2 * hits, true + predicted)[true + predicted > 0]
    return {
        "accuracy": float(hits.sum() / true.sum()),
        "macro_f1": float(f1.mean()),
        "g_mean": float((recalls ** (1 / len(recalls))).prod()),
    }
