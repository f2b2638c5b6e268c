"""Box plots of the simulation study's test scores, against their theoretical benchmarks."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...models.simulation import MEASURES, SimulationStudy
from ..figure import Figure, columns
from ..style import INK, MUTED, PALETTE, by_class, labelled_ticks, layer, notes, padded, span, tip

_TITLES = ["Accuracy", "Macro F1", "G-mean"]  # In the order of MEASURES.


def simulation_figure(study: SimulationStudy) -> Figure:
    cases = list(study.summary.index.unique("case"))
    priors = list(study.summary.index.unique("prior"))
    groups = study.runs.groupby(["case", "prior"], sort=False)
    boxes = []
    stride = len(cases) + 0.5
    for position, measure in enumerate(MEASURES):
        for (case, prior), runs in groups:
            slot = (priors.index(prior) + 0.5) / len(priors) - 0.5
            x = position * stride + cases.index(case) + 0.84 * slot
            quartiles = runs[measure].quantile([0, 0.25, 0.5, 0.75, 1])
            box = dict(zip(("low", "first", "median", "third", "high"), quartiles, strict=True))
            box["benchmark"] = runs[f"benchmark_{measure}"].mean()
            boxes.append(box | {"case": case, "prior": prior, "x": x, "dark": prior == priors[0]})
    table = pd.DataFrame(boxes).assign(half=0.34 / len(priors))
    starts = np.arange(len(MEASURES)) * stride
    shades = f"dark: p₁ = {priors[0]:g}, light: {priors[-1]:g}" if len(priors) == 2 else ""
    return Figure(
        _draw,
        {
            "boxes": columns(**table.to_dict("list")),
            "titles": columns(x=starts + (len(cases) - 1) / 2, text=_TITLES),
        },
        f"Test scores over {len(study.runs) // len(groups)} replications",
        notes("Simulated data", "dashes: the theoretical benchmark", shades),
        {
            "classes": cases,
            "colours": PALETTE,
            "across": [-0.7, float(starts[-1]) + len(cases) - 0.3],
            "upward": padded(min(table["low"].min(), table["benchmark"].min(), 0.5), 1, 0.02),
            "places": [float(start + j) for start in starts for j in range(len(cases))],
            "names": [case if len(case) < 3 else "" for case in cases] * len(MEASURES),
        },
        terms=("Benchmark", "ACV", "Macro F1", "G-mean"),
    )


def _draw() -> Any:
    names = labelled_ticks("places", "names", title=None, ticks=False)
    x = alt.X("x:Q", scale=span("across"), axis=names)
    y = alt.Y("low:Q", scale=span("upward"), axis=alt.Axis(title=None, tickCount=6))
    scores = [tip("median", "Median", ".3f"), tip("benchmark", "Benchmark", ".3f")]
    boxes = layer("boxes").encode(
        tooltip=[tip("case", "Case"), tip("prior", "p₁", ".2~f"), *scores]
    )
    boxes = boxes.transform_calculate(
        left="datum.x - datum.half",
        right="datum.x + datum.half",
        wide_left="datum.x - 1.25 * datum.half",
        wide_right="datum.x + 1.25 * datum.half",
    )
    middles = boxes.encode(x="left:Q", x2="right:Q", y="first:Q", y2="third")
    benchmarks = boxes.encode(x="wide_left:Q", x2="wide_right:Q", y="benchmark:Q")
    titles = layer("titles").encode(x=x, text="text:N")
    shade = alt.expr("datum.dark ? 1 : 0.5")
    return alt.layer(
        boxes.mark_rule(color=MUTED).encode(x=x, y=y, y2="high"),
        middles.mark_rect(opacity=shade).encode(color=by_class("case", "Case")),
        boxes.mark_rule(color=INK).encode(x="left:Q", x2="right:Q", y="median:Q"),
        benchmarks.mark_rule(color=INK, strokeWidth=2, strokeDash=[3, 2]),
        titles.mark_text(baseline="bottom", y=-4, color=INK, fontSize=12, fontWeight=600),
    )
