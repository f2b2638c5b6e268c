"""Colours and encodings that every chart shares."""

import math
from collections.abc import Iterable
from typing import Any

import altair as alt

# Okabe and Ito's colours come first, in the paper's order, and then Paul Tol's muted ones. All are
# distinct under the common colour blindnesses. Past these, one class is coloured against the rest.
PALETTE = [
    "#e69f00", "#009e73", "#0072b2", "#cc79a7", "#56b4e9", "#d55e00",
    "#c9bc1f", "#7b68c8", "#aa4499", "#999933", "#44aa99", "#cc6677",
]  # fmt: skip
OUTLIER = "#4d4d4d"
OTHERS = "#a8adb5"
ALERT = "#d7191c"
# Charts refer to these by name, so that a live view can follow the page's theme.
LIGHT = {"ink": "#1f2328", "muted": "#6b7280", "faint": "#e5e7eb", "paper": "#ffffff"}
INK, MUTED, FAINT, PAPER = (alt.expr(name) for name in LIGHT)
DASH = [4, 3]
_LONGEST_ENTRY = 48  # More characters than this in a legend would leave a narrow chart no plot.
_FONTS = "Arial, Helvetica, Liberation Sans, sans-serif"


def class_names(labels: Iterable[Any]) -> list[str]:
    return [str(label) for label in labels]


def config(live: bool) -> dict[str, Any]:
    """A live chart takes its colours from parameters, and a static one is always light."""
    ink, muted, faint, _ = [{"expr": name} for name in LIGHT] if live else LIGHT.values()
    text = {"labelColor": ink, "titleColor": ink, "labelFontSize": 11, "titleFontSize": 11}
    return {
        "aria": False,
        # A static chart is laid out here and drawn elsewhere, so its fonts all have Arial's widths.
        "font": f"system-ui, {_FONTS}" if live else _FONTS,
        "view": {"stroke": None},
        "axis": {
            **text,
            "titleFontWeight": 400,
            "labelSeparation": 5,
            "gridColor": faint,
            "domainColor": muted,
            "tickColor": muted,
        },
        "legend": {**text, "labelLimit": 0},
        "text": {"fontSize": 11},
    }


def layer(name: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(name))


def by_class(field: str, title: str | None, **legend: Any) -> alt.Color:
    """Colour by the parameters ``classes`` and ``colours``, which ``Classes.params`` gives."""
    colours = [alt.expr(f"colours[{j}]") for j in range(len(PALETTE) + 1)]
    scale = alt.Scale(domain=alt.expr("classes"), range=colours)
    name = f"truncate(datum.label, {_LONGEST_ENTRY}, 'center')"
    key = alt.Legend(title=title, symbolOpacity=1, labelExpr=name, **legend)
    return alt.Color(f"{field}:N", scale=scale, legend=key)


def lit(on: float = 1.0, off: float = 0.18) -> Any:
    """Opacity that fades whatever is outside the selection."""
    return alt.value(alt.expr(f"datum.lit ? {on} : {off}"))


def tip(field: str, title: str, number_format: str | None = None) -> alt.Tooltip:
    if number_format:
        return alt.Tooltip(f"{field}:Q", title=title, format=number_format)
    return alt.Tooltip(f"{field}:N", title=title)


def labelled_ticks(values: str, labels: str, **options: Any) -> alt.Axis:
    """An axis whose ticks and their labels come from two parameters."""
    return alt.Axis(
        values=alt.expr(values),
        tickCount=alt.expr(f"length({values})"),  # Another layer's default would drop some.
        labelExpr=f"{labels}[indexof({values}, datum.value)]",
        **{"grid": False, "labelFlush": False, "labelLimit": 0, "labelSeparation": 0, **options},
    )


def span(param: str, **options: Any) -> alt.Scale:
    """A scale over exactly the two numbers that a parameter, or an expression, gives."""
    return alt.Scale(domain=alt.expr(param), nice=False, zero=False, **options)


def padded(low: float, high: float, share: float = 0.04) -> list[float]:
    margin = (high - low) * share or abs(high) * 1e-6 or 1
    return [float(low - margin), float(high + margin)]


def round_step(least: float) -> float:
    """Return the smallest of 1, 2 or 5 times a power of ten that is at least ``least``."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)


def notes(*parts: str) -> str:
    return " · ".join(part for part in parts if part)


def counted(count: Any, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def percent(share: float) -> str:
    """Round to whole per cent, but never to 0% or 100% from a share that is neither."""
    if 0.995 <= share < 1:
        return f"{min(share, 0.999):.1%}"
    if 0 < share <= 0.005:
        return f"{max(share, 0.001):.1%}"
    return f"{share:.0%}"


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
