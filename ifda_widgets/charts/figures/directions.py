"""The directions' coefficients, and their ratios against δ."""

from typing import Any

import altair as alt
import numpy as np

from ...analysis.summary import direction_names
from ...common.arrays import Floats
from ...models.ifda import IFDA
from ..figure import Figure, Text, columns
from ..style import DASH, INK, MUTED, PAPER, labelled_ticks, layer, notes, span, tip


def coefficients_figure(model: IFDA, caption: str) -> Figure:
    p, s = model.directions_.shape
    standardised = model.directions_ * model.memory_.deviations[:, None]
    variable, direction = np.divmod(np.arange(p * s), s)
    names, directions = [str(name) for name in model.variables_], direction_names(s)
    bars = columns(
        variable=Text(names, variable),
        direction=Text(directions, direction),
        coefficient=model.directions_.ravel(),
        standardised=standardised.ravel(),
        x=direction,
        end=direction + 0.45 * (standardised / np.abs(standardised).max(0)).ravel(),
        y=variable,
    )
    return Figure(
        _draw_coefficients,
        {"bars": bars, "axes": columns(x=np.arange(s))},
        "Coefficients of the directions",
        notes(caption, "bars: standardised; numbers: as fitted" if s <= 5 else "standardised"),
        {
            "across": [-0.5, s - 0.5],
            "downward": [p - 0.5, -0.5],
            "places": list(range(s)),
            "directions": directions,
            "lanes": list(range(p)),
            "names": names,
            "numbers": s <= 5,
        },
        height=max(280, 22 * p),
    )


def _draw_coefficients() -> Any:
    top = labelled_ticks(
        "places", "directions", title=None, orient="top", labelFontSize=13, domain=False
    )
    side = labelled_ticks(
        "lanes", "names", title=None, labelLimit=140, labelOverlap=False, ticks=False, domain=False
    )
    x = alt.X("x:Q", scale=span("across"), axis=top)
    bars = layer("bars").encode(
        x=x,
        y=alt.Y("y:Q", scale=span("downward"), axis=side),
        tooltip=[
            tip("variable", "Variable"),
            tip("direction", "Direction"),
            tip("coefficient", "Coefficient", ".5~g"),
            tip("standardised", "Times the within-class deviation", ".3f"),
        ],
    )
    return alt.layer(
        layer("axes").mark_rule(color=INK).encode(x=x),
        bars.mark_rule(color=MUTED, strokeWidth=12).encode(x2="end"),
        bars.transform_filter("numbers")
        .mark_text(
            color=INK,
            align=alt.ExprRef(expr="datum.coefficient < 0 ? 'left' : 'right'"),
            dx=alt.ExprRef(expr="datum.coefficient < 0 ? 4 : -4"),
        )
        .encode(text=alt.Text("coefficient:Q", format=".3~g")),
    )


def ratio_curve_figure(
    deltas: Floats, ratios: Floats, delta: float, now: Floats, note: str
) -> Figure:
    """``ratios`` is (len(deltas), s); ``now`` holds the s ratios at ``delta``."""
    s, names = len(now), direction_names(len(now))
    curves = columns(
        delta=np.repeat(np.append(deltas, delta), s),
        ratio=np.append(ratios, now),
        direction=Text(names, np.tile(np.arange(s), len(deltas) + 1)),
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
            "now": columns(delta=np.full(s, delta), ratio=now, direction=names),
            "ends": columns(ratio=ratios[-1, named], direction=[names[t] for t in named]),
        },
        "Ratio against δ",
        note,
        height=200,
    )


def _draw_curve() -> Any:
    x = alt.X(
        "delta:Q",
        scale=alt.Scale(domain=[0, 0.25]),
        axis=alt.Axis(title=None, tickCount=5, grid=False, format=".2~f"),
    )
    y = alt.Y("ratio:Q", axis=alt.Axis(title=None, tickCount=3, format=".3~g"))
    tooltip = [
        tip("direction", "Direction"),
        tip("delta", "δ", ".4~f"),
        tip("ratio", "Ratio", ".4g"),
    ]
    now = layer("now").encode(x=x)
    return alt.layer(
        layer("curves")
        .mark_line(color=MUTED, strokeWidth=1.6)
        .encode(x=x, y=y, detail="direction:N"),
        now.mark_rule(color=MUTED, strokeDash=DASH),
        now.mark_circle(color=INK, stroke=PAPER, size=70, opacity=1).encode(y=y, tooltip=tooltip),
        layer("ends")
        .mark_text(align="left", x="width", dx=7, color=INK, fontSize=12)
        .encode(y=y, text="direction:N"),
    )
