"""The check that every plain fit makes: are a few bounds so far out that they would steer it?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import Message, Setting, listing
from ..core.extensions.fences import WARNING_GAP, class_samples, fences
from ..tables.intervals import Bounds

_MOST_NAMED = 4  # Variables in a warning, and values and rows for each.


@dataclass(frozen=True)
class GrossValues:
    rows: Ints  # The positions of the rows that hold one.
    warning: str


def find_gross_values(given: Bounds, codes: Ints) -> GrossValues | None:
    """Return the bounds that lie beyond the warning's fences, if any do."""
    samples = class_samples(codes)
    found = []
    sentences = []
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        low, high = fences(lower, upper, samples, WARNING_GAP, to_hold=(lower.min(), upper.max()))
        if low <= lower.min() and upper.max() <= high:
            continue
        bounds = np.column_stack([lower, upper])
        is_gross = (bounds < low) | (bounds > high)
        found.append(np.flatnonzero(is_gross.any(1)))
        others = bounds[~is_gross]
        count = f"{len(found[-1]):,} rows:" if len(found[-1]) > 1 else "row"
        sentences.append(
            f"Variable {listing([name])} has {_values(bounds[is_gross])} in {count} "
            f"{listing(given.index[found[-1][:_MOST_NAMED]])}"
            f"{', …' * (len(found[-1]) > _MOST_NAMED)}, while its other bounds lie between "
            f"{others.min():.6g} and {others.max():.6g}. "
        )
    if not found:
        return None
    if len(sentences) > _MOST_NAMED:
        sentences[_MOST_NAMED:] = [
            f"So it is with {len(sentences) - _MOST_NAMED} more variable(s). "
        ]
    ways_out = Message(
        "Correct them; or, if one is a code for a missing value, read the file with ",
        Setting("na_values"),
        "; or fit with ",
        Setting("robust", True, button="Fit robustly"),
        ".",
        app="Correct them, treat a code as missing, or fit robustly.",
    )
    warning = Message("Gross values can ruin a fit. ", *sentences, ways_out)
    return GrossValues(np.unique(np.concatenate(found)), warning)


def _values(values: Floats) -> str:
    """Name the commonest first, so that stray values cannot hide a code."""
    distinct = pd.Series(values).value_counts().index
    more = f" and {len(distinct) - _MOST_NAMED} more" if len(distinct) > _MOST_NAMED else ""
    return ", ".join(f"{value:.7g}" for value in distinct[:_MOST_NAMED]) + more
