"""Classifiers' scores on the same folds, with the baseline and the ties."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...models.comparison import tied_with_best
from ..figure import CodedText, Figure, columns
from ..labels import lane_axis, lane_params, lanes_height
from ..style import DASH, INK, MUTED, layer, notes, padded, span, tip


def comparison_figure(table: pd.DataFrame, note: str, score: str = "Score") -> Figure:
    folds, names = table.drop(columns=["mean", "std"]), [str(name) for name in table.index]
    model, fold = np.divmod(np.arange(folds.size), folds.shape[1])
    mean, std = table["mean"].to_numpy(), table["std"].to_numpy()
    scores, tied = folds.to_numpy().ravel(), tied_with_best(table)
    baseline = table.attrs.get("baseline", np.nan)
    baselines = [baseline] if np.isfinite(baseline) else []
    extent = np.concatenate([scores, mean - std, mean + std, baselines])
    top = table.index.isin(tied)
    verdicts = np.where(top, "  tie" if len(tied) > 1 else "  best", "")
    lanes = lane_params(names)
    return Figure(
        _draw,
        {
            "folds": columns(
                model=CodedText(names, model), fold=fold + 1, x=scores, y=model + 0.24
            ),
            "means": columns(
                model=names,
                x=mean,
                low=mean - std,
                high=mean + std,
                y=np.arange(len(names)),
                top=top,
                text=[f"{m:.3f} ± {s:.3f}{v}" for m, s, v in zip(mean, std, verdicts, strict=True)],
            ),
            "baseline": columns(x=baselines),
        },
        "Classifiers on the same folds",
        notes(
            note,
            table.attrs.get("footing", ""),
            f"mean ± standard deviation of {folds.shape[1]} folds",
        ),
        lanes
        | {
            "across": padded(np.nanmin(extent), np.nanmax(extent)),
            "downward": [len(names) - 0.5, -0.5],
        },
        (score,),
        height=max(170, lanes_height(lanes, 36)),
        sentence=_sentence(table, tied, baseline),
        terms=("Tie", "Balanced accuracy", "IntervalQDA"),
    )


def _sentence(table: pd.DataFrame, tied: list[Any], baseline: float) -> str:
    if not tied:
        return "No classifier could be scored."
    best, *level = tied
    mean, std = table.loc[best, ["mean", "std"]]
    words = f"{best} has the highest mean, {mean:.3f}"
    if not level:
        words += ", clear of the others by more than the folds' spread."
    else:
        whom = f"that of {level[0]}" if len(level) == 1 else f"those of {len(level)} others"
        words += f", but is within the folds' spread of {whom}: a tie."
    if np.isfinite(baseline):
        also = "" if mean - baseline > std else ", which none clearly beats"
        words += f" Always guessing the training fold's largest class scores {baseline:.3f}{also}."
    return words


def _draw(score: str) -> Any:
    side = lane_axis(domain=False)
    y = alt.Y("y:Q", scale=span("downward"), axis=side)

    def x(field: str) -> alt.X:
        return alt.X(field, scale=span("across"), axis=alt.Axis(title=score, tickCount=6))

    means = layer("means").encode(y=y, tooltip=[tip("model", "Classifier"), tip("text", "Score")])
    baseline = layer("baseline").encode(x=x("x:Q"))
    is_on_the_left = "datum.x < (across[0] + across[1]) / 2"
    return alt.layer(
        baseline.mark_rule(color=INK, strokeDash=DASH),
        baseline.mark_text(
            text="always the largest class",
            align=alt.ExprRef(expr=f"{is_on_the_left} ? 'left' : 'right'"),
            baseline="bottom",
            y=-2,
            color=INK,
        ),
        layer("folds")
        .mark_circle(color=MUTED, opacity=0.5, size=30)
        .encode(
            x=x("x:Q"),
            y=y,
            tooltip=[
                tip("model", "Classifier"),
                tip("fold", "Fold", "d"),
                tip("x", "Score", ".3f"),
            ],
        ),
        means.mark_rule(color=INK, strokeWidth=2).encode(x=x("low:Q"), x2="high"),
        means.mark_circle(color=INK, opacity=1, size=90).encode(x=x("x:Q")),
        means.mark_text(
            align="left",
            x="width",
            dx=8,
            color=INK,
            fontSize=12,
            fontWeight=alt.ExprRef(expr="datum.top ? 700 : 400"),
        ).encode(text="text:N"),
    )
