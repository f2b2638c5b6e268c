"""How far a direction's coefficients, and the best δ, move from one resample to the next.

From ten resamples on, a coefficient's sign, or its zero, counts as steady if it holds at least 9
times in 10. Widths are said to help only if the δ that is best on average beats δ = 0 as often.
"""

from typing import Any

import altair as alt
import numpy as np

from ...charts.figure import CodedText, Figure, Table, columns
from ...charts.glossary import WIDTHS_AT_EVERY_DELTA
from ...charts.labels import lane_axis, lane_params, lanes_height
from ...charts.style import INK, MUTED, PALETTE, layer, notes, padded, place, span, tip
from ...common.arrays import Floats, Ints
from ...models.bootstrap import count_swaps

_DOT = "#6366f1"
_ZERO = PALETTE[5]
_FEWEST = 10  # With fewer resamples, no verdict is given.
_MOSTLY = 0.9  # The share of the resamples that must agree on something.
_LATEST: dict[str, Any] = {
    "size": alt.ExprRef(expr="datum.latest ? 110 : 45"),
    "opacity": alt.ExprRef(expr="datum.latest ? 1 : 0.55"),
    "stroke": INK,
    "strokeWidth": alt.ExprRef(expr="datum.latest ? 1.5 : 0"),
}


def bootstrap_coefficients_figure(
    directions: Floats, resamples: Floats, t: int, names: list[str], note: str
) -> Figure:
    """Draw the t-th of (p, s) standardised ``directions``, and of the (k, p, s) ``resamples``."""
    fitted = directions[:, t]
    resampled = resamples[~np.isnan(resamples[:, :, t]).any(1), :, t]
    swaps = count_swaps(directions, resampled, t)
    k, p = resampled.shape
    sample, variable = np.divmod(np.arange(k * p), p)
    zeros = (resampled == 0).sum(0)
    words = [f"exactly 0 in {count} of {k}" if count else "" for count in zeros]
    reach = max(1.3 * np.abs(fitted).max(), 1.08 * np.abs(resampled).max(initial=0)) or 1
    lanes = lane_params(names)
    # The dots are spread out, so that each can be seen.
    jitter = 0.36 * ((sample * 0.618 + 0.5) % 1 - 0.5)
    dots = columns(name=CodedText(names, variable), x=resampled.ravel(), y=variable + jitter)
    dots |= _numbered(sample, k)
    sentence = _coefficients_sentence(fitted, resampled, names)
    if swaps:
        sentence += (
            f" In {swaps} of {k} resamples, this direction is more similar to one of the other "
            "directions."
        )
    return Figure(
        _draw_coefficients,
        {"bars": columns(name=names, x=fitted, y=np.arange(p), words=words), "dots": dots},
        "Coefficients",
        notes(note, "bar: fitted to all of them", "dot: one resample"),
        lanes | {"across": [-float(reach), float(reach)], "upward": [p - 0.5, -0.6]},
        height=max(260, lanes_height(lanes, 38)),
        sentence=sentence,
        terms=("Direction",),
    )


def _numbered(sample: Ints, k: int) -> Table:
    """Return the columns that name each mark's resample, and pick out the last of the k."""
    return columns(sample=sample + 1, latest=sample == k - 1)


def _coefficients_sentence(fitted: Floats, resampled: Floats, names: list[str]) -> str:
    k = len(resampled)
    largest = np.abs(fitted).argmax()
    start = f"{names[largest]} has the largest coefficient, {fitted[largest]:.2f}"
    if not k:
        return f"{start}. Press Resample to see its sampling variability."
    if k < _FEWEST:
        latest = resampled[-1, largest]
        return (
            f"{start}. The latest resample gives {latest:.2f}. Draw at least {_FEWEST} for a "
            "summary."
        )
    signs = np.sign(resampled)
    positive, negative, zero = ((signs == sign).mean(0) >= _MOSTLY for sign in (1, -1, 0))
    flips = (signs > 0).any(0) & (signs < 0).any(0)
    kinds = np.select([positive | negative, zero, flips], [0, 1, 2], 3)
    verdicts = [
        "The sign is nearly always the same for",
        "The coefficient is nearly always zero for",
        "The sign changes for",
        "The coefficient is sometimes zero for",
    ]
    return " ".join(
        f"{verdicts[kind]} {_first_few(np.array(names)[kinds == kind])}."
        for kind in np.unique(kinds)
    )


def _first_few(names: Any, most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _draw_coefficients() -> Any:
    axis = alt.Axis(title="Coefficient × within-class standard deviation", tickCount=6)
    at = place("x", "y", axis, lane_axis(domain=False))
    value = [tip("name", "Variable"), tip("x", "Standardised coefficient", ".3f")]
    bars = layer("bars").encode(**at, tooltip=value)
    return alt.layer(
        bars.mark_rule(color=MUTED, strokeWidth=20, opacity=0.35).encode(x2=alt.datum(0)),
        bars.mark_tick(color=INK, size=24, thickness=2.5, opacity=1, orient="vertical"),
        layer("bars").mark_rule(color=MUTED).encode(x=alt.datum(0)),
        layer("dots")
        .mark_circle(color=alt.ExprRef(expr=f"datum.x ? '{_DOT}' : '{_ZERO}'"), **_LATEST)
        .encode(**at, tooltip=[tip("sample", "Resample"), *value]),
        layer("bars")
        .transform_calculate(y="datum.y - 0.38")
        .mark_text(color=_ZERO, fontWeight=600, fontSize=12, align="left", dx=5)
        .encode(x=alt.datum(0), y=at["y"], text="words:N"),
    )


def best_delta_figure(deltas: Floats, accuracies: Floats, rule: str) -> Figure:
    """``accuracies`` is (k, len(deltas)): each resample's, on the rows that it left out."""
    k = len(accuracies)
    best = accuracies.argmax(1)
    sample, step = np.divmod(np.arange(accuracies.size), len(deltas))
    wins = np.bincount(best, minlength=len(deltas))
    # The axis always spans at least 30 points, so that a small gain looks small.
    floor = min(accuracies.min(initial=1), 0.7)
    curves = columns(delta=deltas[step], accuracy=accuracies.ravel())
    dots = columns(delta=deltas[best], accuracy=accuracies.max(1))
    tables = {
        "curves": curves | _numbered(sample, k),
        "best": dots | _numbered(np.arange(k), k),
        "wins": columns(delta=deltas[wins > 0], words=[f"{n}×" for n in wins if n]),
    }
    return Figure(
        _draw_best_delta,
        tables,
        "The best δ",
        notes("line: one resample", "dot: its best δ, counted at the top"),
        {"upward": padded(floor, 1)},
        height=260,
        sentence=_best_delta_sentence(deltas, accuracies, rule),
        terms=("δ",),
    )


def _best_delta_sentence(deltas: Floats, accuracies: Floats, rule: str) -> str:
    k = len(accuracies)
    best = deltas[accuracies.argmax(1)]
    if not k:
        return (
            "Each resample is fitted at every δ, and scored on the training rows that it left out."
        )
    if k < _FEWEST:
        return (
            f"The latest resample is most accurate at δ = {best[-1]:.3g}. Draw at least {_FEWEST} "
            "for a summary."
        )
    # All resamples use one δ, since each one's own best would beat δ = 0 by luck alone.
    overall = accuracies.mean(0).argmax()
    moved = f"The best δ varies from {best.min():.3g} to {best.max():.3g}."
    if best.min() == best.max():
        moved = f"The best δ is {best[0]:.3g} every time."
    if rule != "mallows":
        return f"{moved} {WIDTHS_AT_EVERY_DELTA}, so this does not show whether they help."
    if not overall:
        return f"{moved} On average, no δ is better than δ = 0."
    gains = accuracies[:, overall] - accuracies[:, 0]
    verdict = (
        "the widths help"
        if (gains > 0).mean() >= _MOSTLY
        else ("there is no clear gain from the widths")
    )
    return (
        f"{moved} On average, δ = {deltas[overall]:.3g} is best. It is better than δ = 0 in "
        f"{(gains > 0).sum()} of {k} resamples, and the mean gain is {100 * gains.mean():.1f} "
        f"percentage points, so {verdict}."
    )


def _draw_best_delta() -> Any:
    ticks = alt.Axis(title="δ", values=[0, 0.01, 0.04, 0.09, 0.16, 0.25], format="~g", grid=False)
    x = alt.X("delta:Q", scale=alt.Scale(type="sqrt", domain=[0, 0.25]), axis=ticks)
    axis = alt.Axis(title="Accuracy on the rows left out", format="%", tickCount=5)
    y = alt.Y("accuracy:Q", scale=span("upward"), axis=axis)
    curves = layer("curves").encode(x=x, y=y, detail="sample:N")
    about = [tip("delta", "Best δ", "~g"), tip("accuracy", "Accuracy", ".1%")]
    dots = layer("best").encode(x=x, y=y, tooltip=[tip("sample", "Resample"), *about])
    return alt.layer(
        curves.mark_line(color=_DOT, strokeWidth=1, opacity=0.3),
        curves.transform_filter("datum.latest").mark_line(color=_DOT, strokeWidth=2.5),
        dots.mark_circle(color=_DOT, **_LATEST),
        layer("wins")
        .mark_text(color=INK, fontWeight=600, y=-3, baseline="bottom")
        .encode(x=x, text="words:N"),
    )
