"""A dot plot of classifiers' cross-validated scores, with the baseline and the gaps."""

from collections.abc import Collection
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...models.gaps import GAP_COLUMNS, has_intervals
from ..classes import short_names
from ..figure import CodedText, Figure, columns
from ..style import (
    DASH,
    FAINT,
    INK,
    MUTED,
    PALETTE,
    class_names,
    counted,
    layer,
    notes,
    padded,
    span,
    tip,
)

_BEST = "best"
_BEHIND = "clearly behind"
_UNCLEAR = "no clear difference"
_LANE = 60  # Each model has so many pixels, for two lines of words and the bar below them.
_LONGEST_NAME = 34
_ROOM_FOR_DETAIL = 420  # In a plot of fewer pixels than this, only the tooltip gives the gap.


def comparison_figure(
    table: pd.DataFrame, note: str, score: str = "Score", yardsticks: Collection[str] = ()
) -> Figure:
    """A bar is the interval of a gap, measured back from a line at the best mean.

    So it reaches the line where there is no clear difference. A table without intervals gets bars
    of one standard deviation, and no verdicts. The models in ``yardsticks`` are marked as such.
    """
    folds = table.drop(columns=["mean", "std", *GAP_COLUMNS], errors="ignore")
    names = class_names(table.index)
    model, fold = np.divmod(np.arange(folds.size), folds.shape[1])
    mean, std = table[["mean", "std"]].to_numpy().T
    scores = folds.to_numpy().ravel()
    baseline = table.attrs.get("baseline", np.nan)
    baselines = [baseline] if np.isfinite(baseline) else []
    if has_intervals(table):
        best = int(table["gap_high"].where(table["gap"] == 0).argmin())
        top = mean[best]
        low = mean[best] - table["gap_high"].to_numpy()
        high = mean[best] - table["gap_low"].to_numpy()
        verdicts = np.select(
            [np.arange(len(table)) == best, table["gap_low"] > 0, table["gap_low"] <= 0],
            [_BEST, _BEHIND, _UNCLEAR],
            "",
        )
        details = [f"gap {text}" for text in gap_texts(table)]
        details[best] = "the solid line"
        source = table.attrs.get("intervals", "paired results")
        bars = f"bars: 95% intervals of the gap to the best, from {source}"
    else:
        top = np.nan
        low = mean - std
        high = mean + std
        verdicts = np.full(len(table), "")
        details = [f"± {deviation:.3f}" for deviation in std]
        bars = "bars: mean ± standard deviation"
    # Scores such as accuracy lie between 0 and 1, and so do their bars and their axis.
    limits = (-np.inf, np.inf) if ((scores < 0) | (scores > 1)).any() else (0, 1)
    low, high = np.clip([low, high], *limits)
    extent = np.concatenate([scores, low, high, baselines])
    across = np.clip(padded(np.nanmin(extent), np.nanmax(extent)), *limits).tolist()
    labels = [
        notes(short, "yardstick" * (name in yardsticks))
        for name, short in zip(names, short_names(names, _LONGEST_NAME), strict=True)
    ]
    texts = [notes(f"{m:.3f}", verdict) for m, verdict in zip(mean, verdicts, strict=True)]
    dots = columns(model=CodedText(names, model), fold=fold + 1, x=scores, y=model)
    means = columns(model=names, label=labels, x=mean, low=low, high=high, y=np.arange(len(mean)))
    means |= columns(best=np.full(len(mean), top), baseline=np.full(len(mean), baseline))
    means |= columns(top=verdicts == _BEST, behind=verdicts == _BEHIND, text=texts, detail=details)
    return Figure(
        _draw,
        {"folds": dots, "means": means, "baseline": columns(x=baselines)},
        "Classifiers on the same folds",
        notes(
            note,
            table.attrs.get("footing", ""),
            f"grey dots: {counted(folds.shape[1], 'fold')}",
            bars,
        ),
        {"across": across, "downward": [len(names) - 0.5, -0.7]},
        (score,),
        height=_LANE * len(names) + 12,
        sentence=_sentence(table, verdicts, baseline),
        terms=("Balanced accuracy", "IntervalQDA"),
    )


def gap_texts(gaps: pd.DataFrame) -> list[str]:
    """Write each gap with its interval, as in "0.050 (−0.020 to 0.120)"."""
    return [
        f"{gap:.3f} ({low:.3f} to {high:.3f})".replace("-", "−")
        for gap, low, high in gaps[GAP_COLUMNS].to_numpy()
    ]


def could_trail(name: object, gap_high: float) -> str:
    """Say how large an unclear gap could be. Models that agreed on every row give no bound."""
    return f": {name} could be up to {gap_high:.3f} behind" if round(gap_high, 3) else ""


def _sentence(table: pd.DataFrame, verdicts: np.ndarray, baseline: float) -> str:
    if table["mean"].isna().all():
        return "No classifier could be scored."
    is_judged = _BEST in verdicts
    best = (verdicts == _BEST).argmax() if is_judged else table["mean"].argmax()
    highest = table["mean"].iloc[best]
    verb = "shares" if (table["mean"] > highest - 1e-12).sum() > 1 else "has"
    words = f"{table.index[best]} {verb} the highest mean, {highest:.3f}."
    if not is_judged:
        otherwise = "There are no paired intervals here, to say whether a gap is real."
        words += f" {table.attrs.get('no_verdict', otherwise)}"
    if _BEHIND in verdicts:
        words += f" {_subject(table.index[verdicts == _BEHIND])} clearly behind."
    if _UNCLEAR in verdicts:
        highs = table["gap_high"][verdicts == _UNCLEAR]
        words += (
            " A bar that reaches the solid line shows no clear difference, which does not mean "
            f"equal{could_trail(highs.idxmax(), highs.max())}."
        )
    if np.isfinite(baseline):
        is_close = table.attrs.get("baseline_gap_low", np.nan) <= 0
        also = ", which the best does not clearly beat" if is_close else ""
        words += f" Always guessing the training fold's largest class scores {baseline:.3f}{also}."
    return words


def _subject(models: pd.Index) -> str:
    return f"{models[0]} is" if len(models) == 1 else f"{len(models)} others are"


def _draw(score: str) -> Any:
    """A model's words stand above its bar, so that a narrow chart is not all labels."""
    axis = alt.Axis(title=score, tickCount=alt.expr("min(6, width / 70)"), grid=False)
    x = alt.X("x:Q", scale=span("across"), axis=axis)
    y = alt.Y("y:Q", scale=span("downward"), axis=None)
    name = tip("model", "Classifier")
    tooltip = [name, tip("fold", "Fold", "d"), tip("x", "Score", ".3f")]
    folds = layer("folds").encode(x=x, y=y, tooltip=tooltip)
    means = layer("means").encode(
        y=y, tooltip=[name, tip("text", "Score"), tip("detail", "Detail")]
    )
    weight = alt.expr("datum.top ? 700 : 400")
    colour = alt.expr(f"datum.behind ? '{PALETTE[5]}' : ink")
    words: dict[str, Any] = {"align": "left", "x": 0, "color": INK}
    upright = means.transform_calculate(above="datum.y - 0.15", below="datum.y + 0.25").encode(
        y=alt.Y("above:Q", axis=None), y2="below:Q"
    )
    is_on_the_left = "datum.x < (across[0] + across[1]) / 2"
    return alt.layer(
        means.mark_rule(color=FAINT),
        upright.mark_rule(color=INK, strokeDash=DASH).encode(x="baseline:Q"),
        upright.mark_rule(color=INK).encode(x="best:Q"),
        layer("baseline")
        .encode(x=x)
        .mark_text(
            text="always the largest class",
            align=alt.expr(f"{is_on_the_left} ? 'left' : 'right'"),
            baseline="top",
            y=alt.expr("height - 12"),
            color=MUTED,
        ),
        folds.mark_circle(color=MUTED, opacity=0.5, size=30, yOffset=10),
        means.mark_rule(color=colour, strokeWidth=3).encode(x="low:Q", x2="high"),
        means.mark_circle(color=colour, opacity=1, size=90).encode(x=x),
        means.encode(text="label:N").mark_text(dy=-31, fontSize=12, fontWeight=600, **words),
        means.encode(text="text:N").mark_text(dy=-17, fontWeight=weight, **words),
        means.transform_filter(f"width >= {_ROOM_FOR_DETAIL}")
        .encode(text="detail:N")
        .mark_text(dy=-17, color=MUTED, align="right", x=alt.expr("width")),
    )
