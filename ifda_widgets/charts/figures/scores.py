"""Cross-validated scores: the δ × s heat map, and the comparison of classifiers."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..figure import Figure, Text, columns
from ..style import ALERT, INK, MUTED, labelled_ticks, layer, notes, padded, span, tip


def tuning_figure(
    scores: pd.DataFrame, best: tuple[float, int], note: str, now: tuple[float, int] | None = None
) -> Figure:
    """``scores`` has δ down and s across; ``best`` and ``now`` are (δ, s)."""
    i, j = np.divmod(np.arange(scores.size), scores.shape[1])
    deltas, counts = scores.index.to_numpy()[i], scores.columns.to_numpy()[j]
    cells = columns(
        delta=deltas,
        count=counts,
        score=scores.to_numpy().ravel(),
        x=i,
        y=j,
        best=(deltas == best[0]) & (counts == best[1]),
        now=(np.abs(deltas - now[0]) < 1e-9) & (counts == now[1])
        if now
        else np.zeros(len(i), bool),
    )
    return Figure(
        _draw_tuning,
        {"cells": cells},
        "Cross-validated score",
        note,
        {
            "across": [-0.5, len(scores) - 0.5],
            "upward": [-0.5, scores.shape[1] - 0.5],
            "places": list(range(len(scores))),
            "deltas": [f"{delta:.3g}" for delta in scores.index],
            "lanes": list(range(scores.shape[1])),
            "counts": [str(count) for count in scores.columns],
        },
        height=max(150, 22 * scores.shape[1]),
        sentence=(
            f"The best score (the dot) is {scores.loc[best]:.3f}, at δ = {best[0]:.4g} and s = "
            f"{best[1]}; the worst is {scores.min(axis=None):.3f}."
        ),
        terms=("δ", "Direction"),
    )


def _draw_tuning() -> Any:
    across = labelled_ticks("places", "deltas", title="δ", labelOverlap=True, labelSeparation=6)
    upward = labelled_ticks("lanes", "counts", title="s", titleAngle=0, titlePadding=10)

    def place(x: str, y: str) -> dict[str, Any]:
        return {
            "x": alt.X(x, scale=span("across"), axis=across),
            "y": alt.Y(y, scale=span("upward"), axis=upward),
        }

    cells = layer("cells").encode(
        tooltip=[tip("delta", "δ", ".4~f"), tip("count", "s", "d"), tip("score", "Score", ".4f")]
    )
    boxes = cells.transform_calculate(
        left="datum.x - 0.5", right="datum.x + 0.52", bottom="datum.y - 0.5", top="datum.y + 0.52"
    ).encode(**place("left:Q", "bottom:Q"), x2="right:Q", y2="top:Q")
    legend = alt.Legend(title="Score", format=".3f", gradientLength=110)
    return alt.layer(
        boxes.mark_rect(cursor="pointer").encode(
            color=alt.Color("score:Q", scale=alt.Scale(scheme="viridis"), legend=legend)
        ),
        boxes.transform_filter("datum.now").mark_rect(filled=False, stroke=ALERT, strokeWidth=2.5),
        cells.transform_filter("datum.best")
        .mark_circle(color="black", stroke="white", opacity=1, size=60, cursor="pointer")
        .encode(**place("x:Q", "y:Q")),
    )


def comparison_figure(table: pd.DataFrame, note: str) -> Figure:
    folds, names = table.drop(columns=["mean", "std"]), [str(name) for name in table.index]
    model, fold = np.divmod(np.arange(folds.size), folds.shape[1])
    mean, std = table["mean"].to_numpy(), table["std"].to_numpy()
    scores = folds.to_numpy().ravel()
    return Figure(
        _draw_comparison,
        {
            "folds": columns(model=Text(names, model), fold=fold + 1, x=scores, y=model + 0.24),
            "means": columns(
                model=names,
                x=mean,
                low=mean - std,
                high=mean + std,
                y=np.arange(len(names)),
                text=[f"{m:.3f} ± {s:.3f}" for m, s in zip(mean, std, strict=True)],
            ),
        },
        "Four classifiers on the same folds",
        notes(note, f"mean ± standard deviation of {folds.shape[1]} folds"),
        {
            "across": padded(
                min(scores.min(), (mean - std).min()), max(scores.max(), (mean + std).max())
            ),
            "downward": [len(names) - 0.5, -0.5],
            "lanes": list(range(len(names))),
            "names": names,
        },
        height=170,
        sentence=(
            f"The highest mean is {mean.max():.3f} ({names[mean.argmax()]}), and the lowest "
            f"{mean.min():.3f} ({names[mean.argmin()]})."
        ),
    )


def _draw_comparison() -> Any:
    side = labelled_ticks("lanes", "names", title=None, labelLimit=220, ticks=False, domain=False)
    y = alt.Y("y:Q", scale=span("downward"), axis=side)

    def x(field: str) -> alt.X:
        return alt.X(field, scale=span("across"), axis=alt.Axis(title="Score", tickCount=6))

    means = layer("means").encode(y=y, tooltip=[tip("model", "Classifier"), tip("text", "Score")])
    return alt.layer(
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
        means.mark_text(align="left", x="width", dx=8, color=INK, fontSize=12).encode(
            text="text:N"
        ),
    )
