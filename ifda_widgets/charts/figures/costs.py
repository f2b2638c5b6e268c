"""One class's recall against its false alarms, over every cost of missing it."""

from typing import Any

import altair as alt
import numpy as np
from sklearn.metrics import roc_curve

from ...common.arrays import Floats
from ...models.diagnostics import Diagnostics
from ..classes import Classes
from ..figure import Figure, columns
from ..style import DASH, INK, MUTED, PAPER, layer, notes, percent, tip

_STEPS = 500  # The curve keeps the first and last corner in each of so many steps along its length.


def cost_curve_figure(diagnostics: Diagnostics, distances: Floats, code: int) -> Figure:
    """Draw the curve of the class ``code``, from the rows' (n, g) ``distances``.

    A class's cost moves all of its d² by one amount. So as the cost rises, the rows join the class
    in the order of their margin: d² to the nearest other class, less d² to this one.
    """
    rows = diagnostics.rows
    labelled = rows.true >= 0
    is_member = rows.true[labelled] == code
    is_alarm = rows.predicted[labelled] == code
    squares = distances[labelled] ** 2
    margins = np.delete(squares, code, axis=1).min(1) - squares[:, code]
    alarms, recalls, _ = roc_curve(is_member, margins)
    steps = np.floor((alarms + recalls) * _STEPS / 2)
    is_kept = np.diff(steps, prepend=-1) + np.diff(steps, append=np.inf) > 0
    found = is_alarm[is_member]
    false = is_alarm[~is_member]
    classes = Classes.of(rows, rows.labels[code])
    name = classes.names[code]
    return Figure(
        _draw,
        {
            "curve": columns(alarms=alarms[is_kept], recall=recalls[is_kept]),
            "chance": columns(alarms=[0, 1], recall=[0, 1]),
            "now": columns(alarms=[false.mean()], recall=[found.mean()]),
        },
        "ROC curve" if len(rows.labels) == 2 else "Recall against false alarms",
        notes(diagnostics.caption, f"line: every cost of {name}", "●\u00a0now"),
        {"classes": [name], "colours": [classes.key[name]]},
        sentence=f"The model finds {found.sum():,} of {len(found):,} rows of {name} "
        f"({percent(found.mean())}). It raises a false alarm on {false.sum():,} of {len(false):,} "
        f"other rows ({percent(false.mean())}).",
    )


def _draw() -> Any:
    def axis(title: str) -> dict[str, Any]:
        ticks = alt.Axis(title=title, format="%", tickCount=5)
        return {"scale": alt.Scale(domain=[0, 1], padding=8, nice=False), "axis": ticks}

    place: dict[str, Any] = {
        "x": alt.X("alarms:Q", **axis("False alarms, of the other rows")),
        "y": alt.Y("recall:Q", **axis("Recall")),
    }
    tooltip = [tip("recall", "Recall", ".1%"), tip("alarms", "False alarms", ".1%")]
    now = layer("now").encode(**place, tooltip=tooltip)
    return alt.layer(
        layer("chance").mark_line(color=MUTED, strokeDash=DASH, strokeWidth=1).encode(**place),
        layer("curve").mark_line(color=alt.expr("colours[0]"), strokeWidth=3).encode(**place),
        now.mark_circle(color=INK, stroke=PAPER, size=150, opacity=1),
    )
