"""The costs that are in force, and the rare class whose errors an accuracy would hide."""

from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.messages import plain
from ..core.scores import share
from .snapshot import Snapshot

_RARE = 5  # A class is rare if another has more than so many times its rows.


def class_costs(snapshot: Snapshot) -> dict[Any, float]:
    """Return the cost of missing each training class, with "balanced" worked out."""
    model = snapshot.model
    training = snapshot.training
    weights: Floats = np.ones(len(training.classes))
    if snapshot.offers("class_weight"):
        weights = training.class_weights(model.class_weight, model.class_priors(training))
    return dict(zip(map(plain, training.classes), weights.tolist(), strict=True))


def costs_in_words(snapshot: Snapshot, most: int | None = None) -> str:
    """Name the costs that change the model's decisions, or the ``most`` highest; "" for none."""
    costs = class_costs(snapshot)
    if np.allclose(min(costs.values()) / max(costs.values()), 1):
        return ""
    if isinstance(snapshot.settings.class_weight, str):
        return "balanced costs"
    ranked = sorted(costs.items(), key=lambda item: -item[1])
    named = [f"{label} × {cost:.4g}" for label, cost in ranked if cost != 1]
    more = ", …" if len(named) > len(named[:most]) else ""
    return f"costs ({', '.join(named[:most])}{more})"


def recalls(snapshot: Snapshot) -> Floats:
    """Return each class's recall on the rows shown; NaN where none of them is in the class."""
    rows = snapshot.rows
    if not rows.is_labelled:
        return np.full(len(rows.labels), np.nan)
    counts = rows.counts()
    return np.where(counts.any(1), share(counts.diagonal(), counts.sum(1)), np.nan)


def rare_classes(snapshot: Snapshot) -> list[int]:
    """Return the codes of the classes that are rare in training or in the rows shown.

    They come from the lowest recall to the highest, and then those with no row shown.
    """
    rows = snapshot.rows
    shown = np.bincount(rows.true[rows.true >= 0], minlength=len(rows.labels))
    trained = np.bincount(snapshot.training.codes)
    is_rare = (shown > 0) & (_RARE * shown < shown.max())
    is_rare[: rows.g] |= _RARE * trained < trained.max()
    return [int(code) for code in np.argsort(recalls(snapshot), kind="stable") if is_rare[code]]
