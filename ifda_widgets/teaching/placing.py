"""Place marks in a chart whose extent comes from two of the figure's parameters."""

from typing import Any

import altair as alt

from ..charts.style import span


def place(
    x: str, y: str, x_axis: alt.Axis | None = None, y_axis: alt.Axis | None = None
) -> dict[str, Any]:
    """Encode two fields, on scales that span the parameters "across" and "upward".

    "upward" is [bottom, top], so it counts down where lanes are numbered from the top.
    """
    return {
        "x": alt.X(f"{x}:Q", scale=span("across"), axis=x_axis),
        "y": alt.Y(f"{y}:Q", scale=span("upward"), axis=y_axis),
    }
