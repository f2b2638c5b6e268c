"""Line charts against δ: of the accuracy, and of each direction's Fisher ratio."""

from typing import Any

import altair as alt
import numpy as np

from ...analysis.summary import direction_names
from ...common.arrays import Floats
from ..figure import CodedText, Figure, columns
from ..glossary import WIDTHS_AT_EVERY_DELTA
from ..style import DASH, INK, MUTED, PAPER, layer, percent, span, tip

_BAND = "#6366f1"


def accuracy_figure(
    points: Floats, current: tuple[float, float], note: str, sentence: str
) -> Figure:
    """``points`` is (k, 4): δ, the accuracy and the band's ends. ``current`` is (δ, accuracy)."""
    delta, accuracy = current
    deltas, accuracies, lows, highs = points.T
    # The axis always spans at least 50 points, so that a small gain looks small.
    floor = min(np.floor(4 * lows.min(initial=accuracy)) / 4, 0.5)
    curve = columns(delta=deltas, accuracy=accuracies, low=lows, high=highs)
    return Figure(
        _draw_accuracy,
        {"curve": curve, "now": columns(delta=[delta], accuracy=[accuracy])},
        "Accuracy against δ",
        note,
        {"upward": [float(floor), 1.0]},
        height=200,
        sentence=sentence,
        terms=("Band",),
    )


def accuracy_sentence(points: Floats, rule: str) -> str:
    """Claim a gain, or a loss, only where the curve leaves the band of δ = 0.

    Only under the paper's ``rule`` does δ = 0 mean no widths, so that the curve shows their worth.
    """
    deltas, accuracies, lows, highs = points.T
    start = percent(accuracies[0])
    best = accuracies.argmax()
    least = percent(accuracies.min())
    most = percent(accuracies.max())
    extent = f"at {most}" if least == most else f"between {least} and {most}"
    if rule != "mallows":
        return f"{WIDTHS_AT_EVERY_DELTA}, so δ only turns the directions. Accuracy stays {extent}."
    if accuracies[best] > highs[0]:
        return f"Widths lift accuracy from {start} at δ = 0 to {most} at δ = {deltas[best]:.3g}."
    if accuracies.min() < lows[0]:
        return f"Widths bring no clear gain on {start} at δ = 0, and can take it down to {least}."
    return f"Widths bring no clear gain here: accuracy stays {extent}."


def _delta_axis() -> alt.X:
    """Even in √δ, like the slider."""
    label = "datum.value ? datum.value : 'δ = 0'"
    axis = alt.Axis(title=None, values=[0, 0.01, 0.05, 0.1, 0.25], grid=False, labelExpr=label)
    return alt.X("delta:Q", scale=alt.Scale(type="sqrt", domain=[0, 0.25]), axis=axis)


def _draw_accuracy() -> Any:
    axis = alt.Axis(title=None, values=[0, 0.25, 0.5, 0.75, 1], tickCount=5, format="%")
    y = alt.Y("accuracy:Q", scale=span("upward"), axis=axis)
    curve = layer("curve").encode(x=_delta_axis())
    current = layer("now").encode(x=_delta_axis())
    tooltip = [tip("delta", "δ", ".4~f"), tip("accuracy", "Accuracy", ".1%")]
    dot = current.encode(y=y, tooltip=tooltip)
    return alt.layer(
        curve.mark_area(color=_BAND, opacity=0.22).encode(y="low:Q", y2="high:Q"),
        curve.mark_line(color=_BAND, strokeWidth=2).encode(y=y),
        current.mark_rule(color=MUTED, strokeDash=DASH),
        dot.mark_circle(color=INK, stroke=PAPER, size=90, opacity=1),
    )


def ratio_curve_figure(
    deltas: Floats, ratios: Floats, delta: float, current: Floats, note: str
) -> Figure:
    """``ratios`` is (len(deltas), s); ``current`` holds the s ratios at ``delta``."""
    s = len(current)
    names = direction_names(len(current))
    curves = columns(
        delta=np.repeat(np.append(deltas, delta), s),
        ratio=np.append(ratios, current),
        direction=CodedText(names, np.tile(np.arange(s), len(deltas) + 1)),
    )
    # Name only the curves whose ends are far enough apart to read.
    named: list[int] = []
    for t in range(s):
        if all(abs(ratios[-1, t] - ratios[-1, other]) > 0.12 * ratios.max() for other in named):
            named.append(t)
    return Figure(
        _draw_curve,
        {
            "curves": curves,
            "now": columns(delta=np.full(s, delta), ratio=current, direction=names),
            "ends": columns(ratio=ratios[-1, named], direction=[names[t] for t in named]),
        },
        "Ratio against δ",
        note,
        height=200,
        sentence=f"The first ratio goes from {ratios[0, 0]:.3g} at δ = 0 to {ratios[-1, 0]:.3g} at "
        "δ = 0.25. It can fall while accuracy rises, so never choose δ by it.",
        terms=("Fisher ratio",),
    )


def _draw_curve() -> Any:
    x = _delta_axis()
    y = alt.Y("ratio:Q", axis=alt.Axis(title=None, tickCount=3, format=".3~g"))
    values = [tip("delta", "δ", ".4~f"), tip("ratio", "Ratio", ".4g")]
    curves = layer("curves").encode(x=x, y=y, detail="direction:N")
    current = layer("now").encode(x=x)
    dots = current.encode(y=y, tooltip=[tip("direction", "Direction"), *values])
    ends = layer("ends").encode(y=y, text="direction:N")
    return alt.layer(
        curves.mark_line(color=MUTED, strokeWidth=1.6),
        current.mark_rule(color=MUTED, strokeDash=DASH),
        dots.mark_circle(color=INK, stroke=PAPER, size=70, opacity=1),
        ends.mark_text(align="left", x="width", dx=7, color=INK, fontSize=12),
    )
