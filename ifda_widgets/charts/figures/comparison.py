"""A dot plot of classifiers' cross-validated scores, with the baseline and the ties."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...models.comparison import tied_with_best
from ..figure import CodedText, Figure, columns
from ..labels import lane_axis, lane_params, lanes_height
from ..style import DASH, INK, MUTED, class_names, layer, notes, padded, span, tip


def comparison_figure(table: pd.DataFrame, note: str, score: str = "Score") -> Figure:
    folds = table.drop(columns=["mean", "std"])
    names = class_names(table.index)
    model, fold = np.divmod(np.arange(folds.size), folds.shape[1])
    mean, std = table[["mean", "std"]].to_numpy().T
    scores = folds.to_numpy().ravel()
    tied = tied_with_best(table)
    baseline = table.attrs.get("baseline", np.nan)
    baselines = [baseline] if np.isfinite(baseline) else []
    extent = np.concatenate([scores, mean - std, mean + std, baselines])
    top = table.index.isin(tied)
    verdicts = np.where(top, "  tie" if len(tied) > 1 else "  best", "")
    texts = [f"{m:.3f} ± {s:.3f}{v}" for m, s, v in zip(mean, std, verdicts, strict=True)]
    dots = columns(model=CodedText(names, model), fold=fold + 1, x=scores, y=model + 0.24)
    lanes = lane_params(names)
    means = columns(model=names, x=mean, low=mean - std, high=mean + std, y=lanes["lanes"])
    means |= columns(top=top, text=texts)
    spread = f"mean ± standard deviation of {folds.shape[1]} folds"
    return Figure(
        _draw,
        {"folds": dots, "means": means, "baseline": columns(x=baselines)},
        "Classifiers on the same folds",
        notes(note, table.attrs.get("footing", ""), spread),
        lanes | {"across": padded(np.nanmin(extent), np.nanmax(extent))},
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
    x = alt.X("x:Q", scale=span("across"), axis=alt.Axis(title=score, tickCount=6))
    y = alt.Y("y:Q", scale=span("downward"), axis=lane_axis(domain=False))
    name = tip("model", "Classifier")
    tooltip = [name, tip("fold", "Fold", "d"), tip("x", "Score", ".3f")]
    folds = layer("folds").encode(x=x, y=y, tooltip=tooltip)
    means = layer("means").encode(y=y, tooltip=[name, tip("text", "Score")])
    baseline = layer("baseline").encode(x=x)
    weight = alt.expr("datum.top ? 700 : 400")
    is_on_the_left = "datum.x < (across[0] + across[1]) / 2"
    return alt.layer(
        baseline.mark_rule(color=INK, strokeDash=DASH),
        baseline.mark_text(
            text="always the largest class",
            align=alt.expr(f"{is_on_the_left} ? 'left' : 'right'"),
            baseline="bottom",
            y=-2,
            color=INK,
        ),
        folds.mark_circle(color=MUTED, opacity=0.5, size=30),
        means.mark_rule(color=INK, strokeWidth=2).encode(x="low:Q", x2="high"),
        means.mark_circle(color=INK, opacity=1, size=90).encode(x=x),
        means.encode(text="text:N").mark_text(
            align="left", x="width", dx=8, color=INK, fontSize=12, fontWeight=weight
        ),
    )
