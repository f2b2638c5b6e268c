"""Warnings about a table: gross values, codes for gaps, give-away variables and lost widths."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import Keyword, Message, listing, plain
from ..core.extensions.fences import ROBUST_GAP, Membership, far_code, fences, warning_gap
from ..core.scores import cross_counts
from ..tables.intervals import Bounds, Intervals
from ..tables.lines import line_of

_MOST_NAMED = 4  # A warning names at most so many variables, and so many values and rows for each.
_SAMPLED = 1000  # A common code is looked for in about so many rows.
_FEWEST_VALUES = 20  # With fewer distinct values, one that stands apart may well be meant.
_GLANCED = 200  # A variable's values are first counted in about so many rows.
_FEW_POINTS = 60  # A number, such as a station's, has few values if it has at most so many,
_FEW_INTERVALS = 12  # an interval if it has so many, or one for each class,
_ROWS_PER_VALUE = 4  # and either only if each value has so many rows on average.
_MOST_UNDECIDED = 0.05  # Such a variable leaves at most this share of the errors of guessing.
_LIKELY_CAUSE = (
    "If these are min and max columns, they have probably lost the names that pair them, as after "
    'a scikit-learn step that returns an array: call set_output(transform="pandas") on the '
    "pipeline, or build the table with from_bounds."
)
_WAYS_OUT = Message(
    "Correct them or drop their rows; or, if one is a code for a missing value, read the file "
    "with ",
    Keyword("na_values"),
    "; or fit with ",
    Keyword("robust", True, button="Fit robustly"),
    ".",
    app="Correct them, leave their rows out, treat a code as missing, or fit robustly.",
)


@dataclass(frozen=True)
class GrossValues:
    rows: Ints  # The positions of the rows that hold one.
    warning: str


def find_gross_values(given: Bounds, codes: Ints) -> GrossValues | None:
    """Return the training bounds that lie beyond the warning's fences, if any do."""
    rows, sentences = _beyond_fences(given, given, _warning_fences(given, codes), "its other rows")
    warning = Message("Gross values can ruin a fit. ", *sentences, _WAYS_OUT)
    return GrossValues(rows, warning) if len(rows) else None


def find_gross_scored_values(
    training: Bounds, codes: Ints, scored: Mapping[str, Bounds]
) -> dict[str, GrossValues]:
    """Return the bounds beyond the training rows' fences, in each named part that has some."""
    limits = _warning_fences(training, codes)
    found = {}
    for part, given in scored.items():
        rows, sentences = _beyond_fences(given, training, limits, "the usual training rows")
        if len(rows):
            opening = f"Gross values can give a wrong class to {len(rows):,} of the {part} rows. "
            found[part] = GrossValues(rows, Message(opening, *sentences, _WAYS_OUT))
    return found


def _warning_fences(given: Bounds, codes: Ints) -> list[tuple[float, float]]:
    members = Membership(codes)
    return [fences(*sides, members, warning_gap(len(codes))) for sides in given.columns]


def _beyond_fences(
    given: Bounds, training: Bounds, limits: list[tuple[float, float]], usual_rows: str
) -> tuple[Ints, list[str]]:
    """Return the rows of ``given`` that pass the limits, and sentences that name their values.

    Those are set against the ``training`` rows within the limits, which are called ``usual_rows``.
    """
    has_gross = np.zeros(len(given), dtype=bool)
    found = []
    for j, ((lower, upper), (low, high)) in enumerate(zip(given.columns, limits, strict=True)):
        is_gross = (lower < low) | (upper > high)
        if is_gross.any():
            has_gross |= is_gross
            found.append((j, np.flatnonzero(is_gross)))
    sentences = []
    for j, rows in found[:_MOST_NAMED]:
        low, high = limits[j]
        bounds = np.column_stack([side[rows] for side in given.columns[j]])
        values = _values(bounds[(bounds < low) | (bounds > high)])
        count = f"{len(rows):,} rows:" if len(rows) > 1 else "row"
        labels = listing(given.index[rows[:_MOST_NAMED]]) + ", …" * (len(rows) > _MOST_NAMED)
        labels += line_of(given.index[rows[:_MOST_NAMED]])
        lower, upper = training.columns[j]
        is_usual = (lower >= low) & (upper <= high)
        sentences.append(
            f"Variable {listing([given.names[j]])} has {values} in {count} {labels}, while "
            f"{usual_rows} lie between {lower[is_usual].min():.6g} and "
            f"{upper[is_usual].max():.6g}. "
        )
    if more := [given.names[j] for j, _ in found[_MOST_NAMED:]]:
        sentences.append(f"So it is with {listing(more)}. ")
    return np.flatnonzero(has_gross), sentences


def common_code_notes(given: Bounds, codes: Ints) -> list[str]:
    """Warn of one far value that is so common that the fences take it for a second mode."""
    notes: list[str] = []
    step = 1 + len(codes) // _SAMPLED
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        code = far_code(np.concatenate([lower[::step], upper[::step]]), _FEWEST_VALUES)
        # A zero that stands apart is usually meant, as for a machine that is switched off.
        if code is None or code == 0:
            continue
        low, high = fences(lower, upper, Membership(codes), ROBUST_GAP)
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


def give_away_notes(given: Bounds, codes: Ints) -> list[str]:
    """Warn of each variable whose few values decide the label."""
    step = 1 + len(codes) // _GLANCED
    notes: list[str] = []
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        most = min(len(codes) // _ROWS_PER_VALUE, _FEW_POINTS)
        if len(set(lower[::step].tolist())) > most:  # This settles nearly every variable.
            continue
        if (lower < upper).mean() > 0.5:
            most = min(most, max(_FEW_INTERVALS, codes.max() + 1))
        places, values = pd.factorize(pd.MultiIndex.from_arrays([lower, upper]))
        if len(values) <= most and (right := _rows_decided(places, codes)):
            rows = "every row" if right == len(codes) else f"{right:,} of {len(codes):,} rows"
            text = (
                f"Variable {listing([name])} may give the answer away: its {len(values)} values "
                f"decide the label in {rows}. If it is an identifier, or the label under another "
                "name, the scores mean nothing. Then leave it out"
            )
            others = Keyword("variables", [plain(each) for each in given.names if each != name])
            flag = Message(command=Message(", with ", others) if others.value else "")
            button = {f"Leave out {listing([name])}": {"untick": [name]}} if others.value else {}
            notes.append(Message(text, flag, ".", remedies=button))
    return notes


def _rows_decided(values: Ints, codes: Ints) -> int:
    """Count the rows whose class is the usual one of their value, if that is nearly all; or give 0.

    "Nearly all" is judged against guessing the largest class, so that a rare class counts in full.
    A value that occurs once decides nothing.
    """
    usual = cross_counts(values, codes, max(values.max(), codes.max()) + 1).max(axis=1)
    is_repeated = np.bincount(values, minlength=len(usual)) > 1
    by_guessing = len(codes) - np.bincount(codes).max()
    errors = len(codes) - usual[is_repeated].sum()
    is_decided = by_guessing >= _ROWS_PER_VALUE and errors <= _MOST_UNDECIDED * by_guessing
    return int(usual.sum()) if is_decided else 0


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
