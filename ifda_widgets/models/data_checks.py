"""Warnings about a training table: gross values, codes for missing values, and lost widths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import Keyword, Message, listing
from ..core.extensions.fences import ROBUST_GAP, class_samples, far_code, fences, warning_gap
from ..tables.intervals import Bounds, Intervals

_MOST_NAMED = 4  # A warning names at most so many variables, and so many values and rows for each.
_SAMPLED = 1000  # A common code is looked for in about so many rows.
_FEWEST_VALUES = 20  # With fewer distinct values, one that stands apart may well be meant.
_LIKELY_CAUSE = (
    "If these are min and max columns, they have probably lost the names that pair them, as after "
    'a scikit-learn step that returns an array: call set_output(transform="pandas") on the '
    "pipeline, or build the table with from_bounds."
)


@dataclass(frozen=True)
class GrossValues:
    rows: Ints  # The positions of the rows that hold one.
    warning: str


def find_gross_values(given: Bounds, codes: Ints) -> GrossValues | None:
    """Return the bounds that lie beyond the warning's fences, if any do."""
    samples = class_samples(codes)
    has_gross = np.zeros(len(codes), dtype=bool)
    gap = warning_gap(len(codes))
    found = []
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        low, high = fences(lower, upper, samples, gap)
        is_gross = (lower < low) | (upper > high)
        if is_gross.any():
            has_gross |= is_gross
            found.append((name, lower, upper, is_gross, low, high))
    if not found:
        return None
    sentences = []
    for name, lower, upper, is_gross, low, high in found[:_MOST_NAMED]:
        rows = np.flatnonzero(is_gross)
        bounds = np.column_stack([lower[rows], upper[rows]])
        values = _values(bounds[(bounds < low) | (bounds > high)])
        count = f"{len(rows):,} rows:" if len(rows) > 1 else "row"
        labels = listing(given.index[rows[:_MOST_NAMED]]) + ", …" * (len(rows) > _MOST_NAMED)
        sentences.append(
            f"Variable {listing([name])} has {values} in {count} {labels}, while its other rows "
            f"lie between {lower[~is_gross].min():.6g} and {upper[~is_gross].max():.6g}. "
        )
    if len(found) > _MOST_NAMED:
        sentences.append(f"So it is with {listing(each[0] for each in found[_MOST_NAMED:])}. ")
    ways_out = Message(
        "Correct them; or, if one is a code for a missing value, read the file with ",
        Keyword("na_values"),
        "; or fit with ",
        Keyword("robust", True, button="Fit robustly"),
        ".",
        app="Correct them, treat a code as missing, or fit robustly.",
    )
    warning = Message("Gross values can ruin a fit. ", *sentences, ways_out)
    return GrossValues(np.flatnonzero(has_gross), warning)


def common_code_notes(given: Bounds, codes: Ints) -> list[str]:
    """Warn of one far value that is so common that the fences take it for a second mode."""
    notes: list[str] = []
    step = 1 + len(codes) // _SAMPLED
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        code = far_code(np.concatenate([lower[::step], upper[::step]]), _FEWEST_VALUES)
        # A zero that stands apart is usually meant, as for a machine that is switched off.
        if code is None or code == 0:
            continue
        low, high = fences(lower, upper, class_samples(codes), ROBUST_GAP)
        if low <= code <= high:
            text = (
                f"Variable {listing([name])} has {code:.7g} in "
                f"{((lower == code) | (upper == code)).sum():,} rows, far from its other values. "
                "That is too many for a robust fit to set aside. If it is a code for a missing "
                "value, "
            )
            way_out = Message("read the file with ", Keyword("na_values"), app="treat it so")
            notes.append(Message(text, way_out, "."))
    return notes


def _values(values: Floats) -> str:
    """Name the commonest first, so that stray values cannot hide a code."""
    distinct = pd.Series(values).value_counts().index
    more = f" and {len(distinct) - _MOST_NAMED} more" if len(distinct) > _MOST_NAMED else ""
    return ", ".join(f"{value:.7g}" for value in distinct[:_MOST_NAMED]) + more


def zero_width_notes(data: Intervals, delta: float) -> list[str]:
    """Warn if δ gives weight to ranges and there are none."""
    if delta == 0 or data.ranges.any():
        return []
    return [
        f"Every interval has width zero, so δ has no effect. {_LIKELY_CAUSE} If they are meant as "
        "plain numbers, set δ to 0."
    ]


def bare_point_notes(data: Intervals) -> list[str]:
    """The same warning for an estimator with no δ, which takes named points to be meant."""
    if data.named or data.ranges.any():
        return []
    return [
        f"Every interval has width zero. {_LIKELY_CAUSE} If they are meant as plain numbers, give "
        "them in a DataFrame."
    ]
