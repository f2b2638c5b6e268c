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
from ..style import INK, MUTED, OTHERS, counted, labelled_ticks, layer, notes, span, tip


def model_axes(model: NearestClassifier) -> list[tuple[str, Floats]]:
    """Name what rows can be drawn along: the directions or, if there are none, the variables."""
    if "directions" in model.offers:
        return [(f"Direction {t}", alpha) for t, alpha in enumerate(model.directions_.T, 1)]
    return list(zip(map(str, model.variables_), np.eye(len(model.variables_)), strict=True))


def coefficients_figure(model: IFDA, caption: str = "", resampled: Any = None) -> Figure:
    """``resampled`` is the result of ``bootstrap``, whose intervals are then drawn too."""
    p, s = model.directions_.shape
    standardised = model.directions_ * model.training_summary_.deviations[:, None]
    variable, direction = np.divmod(np.arange(p * s), s)
    names = [str(name) for name in model.variables_]
    directions = direction_names(s)
    ends = standardised[None] if resampled is None else _intervals(model, resampled)
    scale = 0.45 / np.nanmax(np.abs([standardised, *ends]), axis=(0, 1))
    bars = columns(
        variable=CodedText(names, variable),
        direction=CodedText(directions, direction),
        coefficient=model.directions_.ravel(),
        standardised=standardised.ravel(),
        x=direction,
        end=direction + (scale * standardised).ravel(),
        y=variable,
    )
    ranges = ""
    if resampled is not None:
        low, high = np.where(np.isnan(ends), standardised, ends) * scale
        bars |= columns(low=direction + low.ravel(), high=direction + high.ravel())
        ranges = f"lines: 95% intervals from {resampled.attrs.get('resamples', 'resamples')}"
    params = lane_params(names)
    params |= {"across": [-0.5, s - 0.5], "places": list(range(s)), "directions": directions}
    largest = names[np.abs(standardised[:, 0]).argmax()]
    used = f"{np.count_nonzero(model.directions_[:, 0])} of {counted(p, 'variable')}"
    return Figure(
        _draw_coefficients,
        {"bars": bars, "axes": columns(x=np.arange(s))},
        "Coefficients of the directions",
        notes(
            caption, "bars: standardised; numbers: as fitted" if s <= 5 else "standardised", ranges
        ),
        params | {"numbers": s <= 5},
        (resampled is not None,),
        height=max(280, lanes_height(params, 22)),
        sentence=f"The first direction leans most on {largest}, and uses {used}.",
        terms=("Direction",),
    )


def _intervals(model: IFDA, resampled: Any) -> Floats:
    """Return the (2, p, s) standardised ends from a table that must belong to this model."""
    own = model.summary()
    is_table = "standardised_low" in getattr(resampled, "columns", ())
    is_own = is_table and resampled.index.equals(own.index)
    if not is_own or not np.allclose(resampled["standardised"], own["standardised"], atol=1e-6):
        raise ValueError(
            "resampled must be what iw.bootstrap returns for this fitted model and its training "
            "rows."
        )
    ends = resampled[["standardised_low", "standardised_high"]].to_numpy().T
    return np.asarray(ends.reshape(2, -1, len(model.variables_)).transpose(0, 2, 1))


def _draw_coefficients(has_intervals: bool) -> Any:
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
    line = bars.mark_rule(color=INK, strokeWidth=1.5).encode(x="low:Q", x2="high")
    return alt.layer(
        layer("axes").mark_rule(color=INK).encode(x=x),
        bars.mark_rule(color=OTHERS if has_intervals else MUTED, strokeWidth=12).encode(x2="end"),
        *[line] * has_intervals,
        bars.transform_filter("numbers")
        .mark_text(
            color=INK,
            dy=-9 * has_intervals,  # An interval may cross to this side.
            align=alt.expr("datum.coefficient < 0 ? 'left' : 'right'"),
            dx=alt.expr("datum.coefficient < 0 ? 4 : -4"),
        )
        .encode(text=alt.Text("coefficient:Q", format=".3~g")),
    )
