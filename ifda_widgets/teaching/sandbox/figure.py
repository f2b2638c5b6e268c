"""The sandbox's board, and the shadows of its rectangles laid out in lanes."""

from functools import partial
from typing import Any

import altair as alt
import numpy as np

from ...charts.classes import Classes
from ...charts.figure import Figure, Table, columns
from ...charts.style import (
    ALERT,
    INK,
    MUTED,
    PAPER,
    counted,
    labelled_ticks,
    layer,
    notes,
    place,
    tip,
)
from ...common.arrays import Floats, Ints
from ...core.mallows import project
from ...tables.intervals import Intervals
from ..angles import angles_figure
from ..annotation import Label, annotated, with_rows
from ..shadows import (
    arrow_table,
    boxes_table,
    class_colour,
    class_outline,
    on_board,
    shadow_layers,
    shadow_tables,
)
from .sketch import ANGLES, CLASSES, SIZE, Outcome, Sketch

_CLASSES = Classes.named(CLASSES)
_MIDDLE = np.divide(SIZE, 2)
_MOST_NAMED = 6
_DIAMOND: dict[str, Any] = {"shape": "diamond", "filled": True, "opacity": 1, "stroke": INK}
_HANDLE: dict[str, Any] = {"opacity": 1, "fill": PAPER, "stroke": INK, "strokeWidth": 1.5}
_RED = f"(paper == '#ffffff' ? '{ALERT}' : '#ff7b72')"  # It is lighter on a dark page.


def board_figure(
    sketch: Sketch, outcome: Outcome | None, selected: int | None, t: int, height: int
) -> Figure:
    """The selected rectangle gets handles, and casts its shadow on the t-th direction."""
    chosen = np.array([box.number == selected for box in sketch.boxes], bool)
    given = _CLASSES.hue(sketch.codes)
    verdicts = _verdicts(sketch, outcome) | columns(chosen=chosen)
    alphas = outcome.directions if outcome else np.empty((2, 0))
    # An arrow goes through the middle, and stops short of the edge to leave room for its name.
    halves = (alphas / (np.abs(alphas.T) / (_MIDDLE - [0.9, 0.7])).max(1)).T
    casting = chosen & bool(outcome)
    alpha = alphas[:, t] if outcome else np.ones(2)
    means = boxes_table(sketch.barycentres, _CLASSES.hue(sketch.present))
    corners = sketch.data.bounds()[chosen].ravel()
    rising = [1, 0, 0, 1][: len(corners)]  # This says which diagonal each handle is on.
    tables = shadow_tables(
        sketch.data.take(casting), _CLASSES.hue(sketch.codes[casting]), alpha, _MIDDLE
    )
    tables |= {
        "paper": columns(row=[0], left=[0], right=[SIZE[0]], bottom=[0], top=[SIZE[1]]),
        "boxes": boxes_table(sketch.data, given) | verdicts,
        "centres": _centres(sketch.data.centres) | columns(given=given),
        "arrow": arrow_table(_MIDDLE, halves, outcome.names if outcome else []),
        "means": means | _centres(sketch.barycentres.centres),
        "handles": columns(x=np.repeat(corners[:2], 2), y=np.tile(corners[2:], 2), rising=rising),
    }
    figure = Figure(
        _draw_board,
        tables,
        "Your rectangles",
        notes(sketch.caption, "◆\u00a0dashed: barycentre", "✕\u00a0wrong"),
        _CLASSES.params | {"frame": [-0.3, SIZE[0] + 0.3, -0.3, SIZE[1] + 0.3]},
        height=height,
        sentence=_errors_sentence(sketch, outcome) if outcome else sketch.unavailable_reason,
        terms=("Direction", "Barycentre"),
    )
    # Small rectangles go on top of large ones.
    return with_rows(figure, boxes=np.argsort(-sketch.data.ranges.prod(1), kind="stable"))


def _centres(centres: Floats) -> Table:
    """Where centres coincide, the earlier mark is made larger, to show round the later."""
    is_hidden = np.triu(np.isclose(centres[:, None], centres).all(2), 1).any(1)
    return columns(x=centres[:, 0], y=centres[:, 1], scale=np.where(is_hidden, 3, 1))


def _verdicts(sketch: Sketch, outcome: Outcome | None) -> Table:
    predicted = outcome.predicted if outcome else sketch.codes
    return columns(wrong=predicted != sketch.codes, taken=_CLASSES.hue(predicted))


def _errors_sentence(sketch: Sketch, outcome: Outcome) -> str:
    mistakes = [
        f"{sketch.boxes[k].name} as {CLASSES[outcome.predicted[k]]}"
        for k in np.flatnonzero(outcome.wrong)
    ]
    if not outcome.ratios.any():
        return "At this δ the classes have the same barycentre, so the rule cannot separate them."
    if not mistakes:
        return (
            f"All {len(sketch.boxes)} are classified correctly, by a rule that was fitted to them."
        )
    more = f", and {len(mistakes) - _MOST_NAMED} more" if len(mistakes) > _MOST_NAMED else ""
    return f"The rule misclassifies {', '.join(mistakes[:_MOST_NAMED])}{more}."


def _draw_board() -> Any:
    whole = {**on_board("left", "bottom"), "x2": "right", "y2": "top"}
    point = on_board("x", "y")
    colour = class_colour()
    # A name goes above its rectangle, or inside where the board ends.
    names = layer("boxes").transform_calculate(
        words="datum.name + (datum.wrong ? ' ✕' : '')", above=f"min(datum.top, {SIZE[1] - 0.3})"
    )
    cursor = alt.ExprRef(expr="datum.rising ? 'nesw-resize' : 'nwse-resize'")
    return alt.layer(
        layer("paper").mark_rect(fillOpacity=0, stroke=MUTED, strokeWidth=1).encode(**whole),
        layer("means")
        .mark_rect(fillOpacity=0, strokeDash=[5, 4], strokeWidth=1)
        .encode(**whole, stroke=class_outline()),
        *shadow_layers(on_board, colour, weight=2),
        layer("centres")
        .mark_circle(opacity=1, size=alt.ExprRef(expr="36 * datum.scale"))
        .encode(**point, color=colour),
        layer("means")
        .mark_point(**_DIAMOND, strokeWidth=1.4, size=alt.ExprRef(expr="170 * datum.scale"))
        .encode(**point, color=colour),
        names.mark_text(
            color=alt.ExprRef(expr=f"datum.wrong ? {_RED} : ink"),
            fontWeight=alt.ExprRef(expr="datum.wrong || datum.chosen ? 700 : 400"),
            fontSize=12,
            dx=alt.ExprRef(expr="datum.chosen ? 8 : 0"),
            dy=-2,
            align="left",
            baseline="bottom",
            clip=True,
        ).encode(**on_board("left", "above"), text="words:N"),
        layer("boxes").mark_rect(fill="transparent", cursor="move").encode(**whole),
        layer("handles").mark_square(**_HANDLE, size=110, clip=True, cursor=cursor).encode(**point),
    )


def lanes_figure(sketch: Sketch, outcome: Outcome, selected: int | None, t: int) -> Figure:
    """Each class's shadows on the t-th direction, one above another, over its barycentre's."""
    alpha = outcome.directions[:, t]
    present = sketch.present
    # A class has a lane for each row, one for its barycentre, and half a lane of space.
    starts = np.append(0, np.cumsum(sketch.counts[present] + 2))
    ranks = np.array([(sketch.codes[:k] == code).sum() for k, code in enumerate(sketch.codes)])
    lanes = starts[np.searchsorted(present, sketch.codes)] + ranks
    numbers = np.array([box.number for box in sketch.boxes])
    rows = _spans(sketch.data, alpha, sketch.codes, lanes) | _verdicts(sketch, outcome)
    rows |= columns(name=list(sketch.data.index), row=numbers, chosen=numbers == selected)
    averages = _spans(sketch.barycentres, alpha, present, starts[1:] - 1.7)
    ends = np.array([[0, 0], [SIZE[0], 0], [0, SIZE[1]], SIZE]) @ alpha
    described = [
        f"{CLASSES[code]} ({centre:.1f},\u00a0{width:.1f})".replace("-", "−")
        for code, centre, width in zip(present, averages["centre"], averages["width"], strict=True)
    ]
    others = "both α count" if len(outcome.ratios) > 1 else ""
    return Figure(
        _draw_lanes,
        {"rows": rows, "means": averages},
        f"Shadows on {outcome.names[t]}",
        notes(sketch.caption, "◆\u00a0barycentre", "✕\u00a0wrong", others),
        _CLASSES.params
        | {
            "across": [float(ends.min()), float(ends.max())],
            "upward": [float(starts[-1] - 0.7), -0.8],
            "lanes": ((starts[:-1] + starts[1:]) / 2 - 1).tolist(),
            "names": list(sketch.barycentres.index),
        },
        height=165,
        sentence=f"The barycentres (centre, width) are {', '.join(described)}.",
    )


def _spans(data: Intervals, alpha: Floats, codes: Ints, lanes: Floats) -> Table:
    centre, width = project(data.centres, data.ranges, alpha)
    ends = columns(x=centre - width / 2, end=centre + width / 2, y=lanes)
    return ends | columns(centre=centre, width=width, given=_CLASSES.hue(codes))


def _draw_lanes() -> Any:
    side = labelled_ticks("lanes", "names", title=None, ticks=False, domain=False, labelFontSize=13)
    at = partial(place, y="y", x_axis=alt.Axis(title=None, tickCount=8), y_axis=side)
    about = [tip("centre", "Centre", ".2f"), tip("width", "Width", ".2f")]
    rows = layer("rows").encode(tooltip=[tip("name", "Rectangle"), *about, tip("taken", "Given")])
    means = layer("means").encode(tooltip=[tip("given", "Barycentre of"), *about])
    shadows = rows.encode(**at("x"), x2="end")
    thickness = "min(5, 0.6 * height / (upward[0] - upward[1]))"
    return alt.layer(
        shadows.transform_filter("datum.chosen").mark_rule(
            color=INK, strokeWidth=alt.ExprRef(expr=f"{thickness} + 4"), strokeCap="square"
        ),
        shadows.mark_rule(
            strokeWidth=alt.ExprRef(expr=thickness), strokeCap="round", cursor="pointer"
        ).encode(color=class_colour()),
        means.mark_rule(color=INK, strokeDash=[4, 2], strokeWidth=1.5).encode(**at("x"), x2="end"),
        means.mark_point(**_DIAMOND, size=130, strokeWidth=1.2).encode(
            **at("centre"), color=class_colour()
        ),
        rows.transform_filter("datum.wrong")
        .transform_calculate(words="'✕ ' + datum.name")
        .mark_text(color=alt.ExprRef(expr=_RED), fontWeight=700, align="left", dx=7, clip=True)
        .encode(**at("end"), text="words:N"),
    )


def ratio_figure(outcome: Outcome, caption: str) -> Figure | None:
    """The ratio at each angle, with its peaks named. None if the outcome has no curve."""
    if outcome.curve is None:
        return None
    ends = zip(outcome.angles.tolist(), outcome.ratios.tolist(), strict=True)
    points = dict(zip(outcome.names, ends, strict=True))
    heights = np.interp(outcome.peaks, ANGLES, outcome.curve)
    peaks = dict(zip(outcome.peaks, heights, strict=True))
    listed = ", ".join(f"{height:.3g} at {angle:.0f}°" for angle, height in peaks.items())
    sentence = f"The ratio has {counted(len(peaks), 'peak')}: {listed}.".replace(" -", " −")
    if not peaks or not outcome.ratios.any():
        sentence = "Every direction has the same ratio, so α is arbitrary."
    figure = angles_figure(ANGLES, outcome.curve, points, caption, legend=False)
    middle = outcome.curve.max() / 2
    marks = [Label(x, y, name, dy=14 if y > middle else -14) for name, (x, y) in points.items()]
    marks += [
        Label(angle, height, "lower peak", dy=22)
        for angle, height in peaks.items()
        if height < heights.max() and abs(angle) < 80 and len(points) == 1
    ]
    note = notes(caption, "dashes: a coefficient is zero")
    return annotated(
        figure, marks, note=note, sentence=sentence, height=125, terms=("Fisher ratio",)
    )
