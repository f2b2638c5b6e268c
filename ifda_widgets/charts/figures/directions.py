"""A bar chart of the discriminant directions' coefficients."""

from typing import Any

import altair as alt
import numpy as np

from ...analysis.summary import direction_names
from ...common.arrays import Floats
from ...models.classifier import NearestClassifier
from ...models.ifda import IFDA
from ..figure import CodedText, Figure, columns
from ..labels import lane_axis, lane_params, lanes_height
from ..style import INK, MUTED, counted, labelled_ticks, layer, notes, span, tip


def model_axes(model: NearestClassifier) -> list[tuple[str, Floats]]:
    """Name what rows can be drawn along: the directions or, if there are none, the variables."""
    if "directions" in model.offers:
        return [(f"Direction {t}", alpha) for t, alpha in enumerate(model.directions_.T, 1)]
    return list(zip(map(str, model.variables_), np.eye(len(model.variables_)), strict=True))


def coefficients_figure(model: IFDA, caption: str = "") -> Figure:
    p, s = model.directions_.shape
    standardised = model.directions_ * model.training_summary_.deviations[:, None]
    variable, direction = np.divmod(np.arange(p * s), s)
    names = [str(name) for name in model.variables_]
    directions = direction_names(s)
    bars = columns(
        variable=CodedText(names, variable),
        direction=CodedText(directions, direction),
        coefficient=model.directions_.ravel(),
        standardised=standardised.ravel(),
        x=direction,
        end=direction + 0.45 * (standardised / np.abs(standardised).max(0)).ravel(),
        y=variable,
    )
    params = lane_params(names)
    params |= {"across": [-0.5, s - 0.5], "places": list(range(s)), "directions": directions}
    largest = names[np.abs(standardised[:, 0]).argmax()]
    used = f"{np.count_nonzero(model.directions_[:, 0])} of {counted(p, 'variable')}"
    return Figure(
        _draw_coefficients,
        {"bars": bars, "axes": columns(x=np.arange(s))},
        "Coefficients of the directions",
        notes(caption, "bars: standardised; numbers: as fitted" if s <= 5 else "standardised"),
        params | {"numbers": s <= 5},
        height=max(280, lanes_height(params, 22)),
        sentence=f"The first direction leans most on {largest}, and uses {used}.",
        terms=("Direction",),
    )


def _draw_coefficients() -> Any:
    top = labelled_ticks(
        "places", "directions", title=None, orient="top", labelFontSize=13, domain=False
    )
    x = alt.X("x:Q", scale=span("across"), axis=top)
    bars = layer("bars").encode(
        x=x,
        y=alt.Y("y:Q", scale=span("downward"), axis=lane_axis(domain=False)),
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
            align=alt.expr("datum.coefficient < 0 ? 'left' : 'right'"),
            dx=alt.expr("datum.coefficient < 0 ? 4 : -4"),
        )
        .encode(text=alt.Text("coefficient:Q", format=".3~g")),
    )
