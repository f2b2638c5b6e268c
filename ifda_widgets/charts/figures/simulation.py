"""The simulation study's box plots."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...models.simulation import MEASURES, SimulationStudy
from ..figure import Figure, columns
from ..style import INK, MUTED, PALETTE, by_class, labelled_ticks, layer, notes, padded, span, tip

MEASURE_NAMES = dict(zip(MEASURES, ("Accuracy", "Macro F1", "G-mean"), strict=True))


def simulation_figure(study: SimulationStudy) -> Figure:
    cases, priors = (list(study.summary.index.unique(level)) for level in ("case", "prior"))
    groups, boxes = study.runs.groupby(["case", "prior"], sort=False), []
    stride = len(cases) + 0.5
    for position, measure in enumerate(MEASURES):
        for (case, prior), runs in groups:
            slot = (priors.index(prior) + 0.5) / len(priors) - 0.5
            x = position * stride + cases.index(case) + 0.84 * slot
            low, first, median, third, high = runs[measure].quantile([0, 0.25, 0.5, 0.75, 1])
            boxes.append(
                {
                    "case": case, "prior": prior, "x": x, "half": 0.34 / len(priors),
                    "low": low, "first": first, "median": median, "third": third, "high": high,
                    "benchmark": runs[f"benchmark_{measure}"].mean(), "dark": prior == priors[0],
                }
            )  # fmt: skip
    table = pd.DataFrame(boxes)
    starts = np.arange(len(MEASURES)) * stride
    shades = f"dark: p₁ = {priors[0]:g}, light: {priors[-1]:g}" if len(priors) == 2 else ""
    return Figure(
        _draw,
        {
            "boxes": columns(**table.to_dict("list")),
            "titles": columns(x=starts + (len(cases) - 1) / 2, text=list(MEASURE_NAMES.values())),
        },
        f"Test scores over {len(study.runs) // len(groups)} replications",
        notes("Simulated data", "dashes: the theoretical benchmark", shades),
        {
            "classes": cases,
            "colours": PALETTE,
            "across": [-0.7, float(starts[-1]) + len(cases) - 0.3],
            "upward": padded(min(table["low"].min(), 0.5), 1, 0.02),
            "places": [float(start + j) for start in starts for j in range(len(cases))],
            "names": [case if len(case) < 3 else "" for case in cases] * len(MEASURES),
        },
        terms=("Benchmark", "ACV", "Macro F1", "G-mean"),
    )


def _draw() -> Any:
    def x(field: str) -> alt.X:
        return alt.X(
            field,
            scale=span("across"),
            axis=labelled_ticks("places", "names", title=None, ticks=False),
        )

    def y(field: str) -> alt.Y:
        return alt.Y(field, scale=span("upward"), axis=alt.Axis(title=None, tickCount=6))

    boxes = (
        layer("boxes")
        .transform_calculate(
            left="datum.x - datum.half",
            right="datum.x + datum.half",
            wide_left="datum.x - 1.25 * datum.half",
            wide_right="datum.x + 1.25 * datum.half",
        )
        .encode(
            tooltip=[
                tip("case", "Case"),
                tip("prior", "p₁", ".2~f"),
                tip("median", "Median", ".3f"),
                tip("benchmark", "Benchmark", ".3f"),
            ]
        )
    )
    return alt.layer(
        boxes.mark_rule(color=MUTED).encode(x=x("x:Q"), y=y("low:Q"), y2="high"),
        boxes.mark_rect(opacity=alt.ExprRef(expr="datum.dark ? 1 : 0.5")).encode(
            x=x("left:Q"), x2="right:Q", y=y("first:Q"), y2="third", color=by_class("case", "Case")
        ),
        boxes.mark_rule(color=INK).encode(x=x("left:Q"), x2="right:Q", y=y("median:Q")),
        boxes.mark_rule(color=INK, strokeWidth=2, strokeDash=[3, 2]).encode(
            x=x("wide_left:Q"), x2="wide_right:Q", y=y("benchmark:Q")
        ),
        layer("titles")
        .mark_text(baseline="bottom", y=-4, color=INK, fontSize=12, fontWeight=600)
        .encode(x=x("x:Q"), text="text:N"),
    )
