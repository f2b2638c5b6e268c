"""The sandbox's board, and the shadows of its rectangles laid out in lanes."""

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
    span,
    tip,
)
from ...common.arrays import Floats, Ints
from ...core.mallows import project
from ..annotation import Label, annotated, with_rows
from ..board import boxes_table, cast, class_colour, on_board
from ..dial.figure import angles_figure, arrow_table, shadow_layers
from .sketch import ANGLES, CLASSES, SIZE, Outcome, Sketch

_CLASSES = Classes.named(CLASSES)
_MADE_UP = "Made-up data"
_MIDDLE = np.divide(SIZE, 2)
_MOST_NAMED = 6
_RED = f"(paper == '#ffffff' ? '{ALERT}' : '#ff7b72')"  # Lighter on a dark page.


def direction_labels(outcome: Outcome) -> list[str]:
    return ["α"] if len(outcome.ratios) == 1 else ["α₁", "α₂"]


def board_figure(
    sketch: Sketch, outcome: Outcome | None, selected: int | None, t: int, height: int
) -> Figure:
    """The selected rectangle gets handles, and casts its shadow on the t-th direction."""
    chosen = np.array([box.number == selected for box in sketch.boxes], bool)
    names = [box.name for box in sketch.boxes]
    boxes = boxes_table(sketch.bounds, names, _CLASSES.hue(sketch.codes))
    boxes |= _verdicts(sketch, outcome) | columns(chosen=chosen)
    order = np.argsort([-box.width * box.height for box in sketch.boxes], kind="stable")
    present, means = sketch.barycentres
    alphas = outcome.directions if outcome else np.empty((2, 0))
    # An arrow goes through the middle, and stops short of the edge to leave room for its name.
    halves = (alphas / (np.abs(alphas.T) / (_MIDDLE - [0.9, 0.7])).max(1)).T
    casting = np.flatnonzero(chosen & bool(outcome))
    shadows, rays = cast(sketch.bounds[casting], alphas[:, t] if outcome else np.ones(2), _MIDDLE)
    corners = sketch.bounds[chosen].ravel()
    figure = Figure(
        _draw_board,
        {
            "paper": columns(row=[0], left=[0], right=[SIZE[0]], bottom=[0], top=[SIZE[1]]),
            "boxes": boxes,
            "centres": _centres(sketch.bounds) | columns(given=_CLASSES.hue(sketch.codes)),
            "shadows": shadows
            | columns(name=[names[k] for k in casting], given=_CLASSES.hue(sketch.codes[casting])),
            "rays": rays,
            "arrow": arrow_table(
                _MIDDLE - halves, _MIDDLE + halves, direction_labels(outcome) if outcome else []
            ),
            "means": boxes_table(means, [CLASSES[k] for k in present], _CLASSES.hue(present))
            | _centres(means),
            "handles": columns(
                x=np.repeat(corners[:2], 2),
                y=np.tile(corners[2:], 2),
                rising=[1, 0, 0, 1][: len(corners)],
            ),
        },
        "Your rectangles",
        notes(_MADE_UP, "◆\u00a0dashed: barycentre", "✕\u00a0wrong"),
        _CLASSES.params | {"frame": [-0.3, SIZE[0] + 0.3, -0.3, SIZE[1] + 0.3]},
        height=height,
        sentence=sketch.obstacle if outcome is None else _errors_sentence(sketch, outcome),
        terms=("Direction", "Barycentre"),
    )
    return with_rows(figure, boxes=order)  # Small rectangles go on top of large ones.


def _centres(bounds: Floats) -> Table:
    """Where centres coincide, the earlier mark is made larger, to show round the later."""
    centres = bounds.reshape(-1, 2, 2).mean(2)
    is_hidden = np.triu(np.isclose(centres[:, None], centres).all(2), 1).any(1)
    return columns(x=centres[:, 0], y=centres[:, 1], scale=np.where(is_hidden, 3, 1))


def _verdicts(sketch: Sketch, outcome: Outcome | None) -> Table:
    predicted = outcome.predicted if outcome else sketch.codes
    return columns(wrong=predicted != sketch.codes, taken=_CLASSES.hue(predicted))


def _errors_sentence(sketch: Sketch, outcome: Outcome) -> str:
    mistakes = [
        f"{sketch.boxes[k].name} for {CLASSES[outcome.predicted[k]]}"
        for k in np.flatnonzero(outcome.wrong)
    ]
    if not outcome.ratios.any():
        return "At this δ the classes have one barycentre, so the rule has nothing to go on."
    if not mistakes:
        return f"All {len(sketch.boxes)} get their own class, from a rule that was fitted to them."
    more = f", and {len(mistakes) - _MOST_NAMED} more" if len(mistakes) > _MOST_NAMED else ""
    return f"The rule takes {', '.join(mistakes[:_MOST_NAMED])}{more}."


def _draw_board() -> Any:
    whole = {**on_board("left", "bottom"), "x2": "right", "y2": "top"}
    colour = class_colour()
    outline = alt.Stroke("given:N", scale=colour["scale"], legend=None)
    boxes, means = layer("boxes"), layer("means")
    label: dict[str, Any] = {"align": "left", "baseline": "bottom", "dy": -2, "clip": True}
    named = (
        boxes.transform_calculate(words="datum.name + (datum.wrong ? ' ✕' : '')")
        .encode(
            # A name goes above its rectangle, or inside where the board ends.
            **on_board("left", "above"),
            text="words:N",
        )
        .transform_calculate(above=f"min(datum.top, {SIZE[1] - 0.3})")
    )
    return alt.layer(
        layer("paper").mark_rect(fillOpacity=0, stroke=MUTED, strokeWidth=1).encode(**whole),
        means.mark_rect(fillOpacity=0, strokeDash=[5, 4], strokeWidth=1).encode(
            **whole, stroke=outline
        ),
        *shadow_layers(on_board, colour, weight=2),
        layer("centres")
        .mark_circle(opacity=1, size=alt.ExprRef(expr="36 * datum.scale"))
        .encode(**on_board("x", "y"), color=colour),
        means.mark_point(
            shape="diamond",
            filled=True,
            opacity=1,
            stroke=INK,
            strokeWidth=1.4,
            size=alt.ExprRef(expr="170 * datum.scale"),
        ).encode(**on_board("x", "y"), color=colour),
        named.mark_text(
            color=alt.ExprRef(expr=f"datum.wrong ? {_RED} : ink"),
            fontWeight=alt.ExprRef(expr="datum.wrong || datum.chosen ? 700 : 400"),
            fontSize=12,
            dx=alt.ExprRef(expr="datum.chosen ? 8 : 0"),
            **label,
        ),
        boxes.mark_rect(fill="transparent", cursor="move").encode(**whole),
        layer("handles")
        .mark_square(
            size=110,
            opacity=1,
            fill=PAPER,
            stroke=INK,
            strokeWidth=1.5,
            clip=True,
            cursor=alt.ExprRef(expr="datum.rising ? 'nesw-resize' : 'nwse-resize'"),
        )
        .encode(**on_board("x", "y")),
    )


def lanes_figure(sketch: Sketch, outcome: Outcome, selected: int | None, t: int) -> Figure:
    """Each class's shadows on the t-th direction, one above another, over its barycentre's."""
    alpha, name = outcome.directions[:, t], direction_labels(outcome)[t]
    present, means = sketch.barycentres
    # A class has a lane for each row, one for its barycentre, and half a lane of space.
    starts = np.append(0, np.cumsum(sketch.counts[present] + 2))
    ranks = np.array([(sketch.codes[:k] == code).sum() for k, code in enumerate(sketch.codes)])
    lanes = starts[np.searchsorted(present, sketch.codes)] + ranks
    rows = _spans(sketch.bounds, alpha, sketch.codes, lanes) | _verdicts(sketch, outcome)
    rows |= columns(
        name=[box.name for box in sketch.boxes],
        row=[box.number for box in sketch.boxes],
        chosen=[box.number == selected for box in sketch.boxes],
    )
    averages = _spans(means, alpha, present, starts[1:] - 1.7)
    ends = np.array([[0, 0], [SIZE[0], 0], [0, SIZE[1]], SIZE]) @ alpha
    described = [
        f"{CLASSES[code]} ({centre:.1f},\u00a0{width:.1f})".replace("-", "−")
        for code, centre, width in zip(present, averages["centre"], averages["width"], strict=True)
    ]
    others = "both α count" if len(outcome.ratios) > 1 else ""
    return Figure(
        _draw_lanes,
        {"rows": rows, "means": averages},
        f"Shadows on {name}",
        notes(_MADE_UP, "◆\u00a0barycentre", "✕\u00a0wrong", others),
        _CLASSES.params
        | {
            "across": [float(ends.min()), float(ends.max())],
            "downward": [float(starts[-1] - 0.7), -0.8],
            "lanes": ((starts[:-1] + starts[1:]) / 2 - 1).tolist(),
            "names": [CLASSES[code] for code in present],
        },
        height=175,
        sentence=f"Barycentres as (centre, width): {', '.join(described)}.",
    )


def _spans(bounds: Floats, alpha: Floats, codes: Ints, lanes: Floats) -> Table:
    lower, upper = bounds[:, ::2], bounds[:, 1::2]
    centre, width = project((lower + upper) / 2, upper - lower, alpha)
    return columns(
        centre=centre, width=width, x=centre - width / 2, end=centre + width / 2, y=lanes,
        given=_CLASSES.hue(codes),
    )  # fmt: skip


def _draw_lanes() -> Any:
    side = labelled_ticks("lanes", "names", title=None, ticks=False, domain=False, labelFontSize=13)

    def at(field: str) -> dict[str, Any]:
        return {
            "x": alt.X(f"{field}:Q", scale=span("across"), axis=alt.Axis(title=None, tickCount=8)),
            "y": alt.Y("y:Q", scale=span("downward"), axis=side),
        }

    about = [tip("centre", "Centre", ".2f"), tip("width", "Width", ".2f")]
    rows = layer("rows").encode(tooltip=[tip("name", "Rectangle"), *about, tip("taken", "Given")])
    means = layer("means").encode(tooltip=[tip("given", "Barycentre of"), *about])
    colour, lane = class_colour(), "min(5, 0.6 * height / (downward[0] - downward[1]))"
    return alt.layer(
        rows.transform_filter("datum.chosen")
        .mark_rule(color=INK, strokeWidth=alt.ExprRef(expr=f"{lane} + 4"), strokeCap="square")
        .encode(**at("x"), x2="end"),
        rows.mark_rule(
            strokeWidth=alt.ExprRef(expr=lane), strokeCap="round", cursor="pointer"
        ).encode(**at("x"), x2="end", color=colour),
        means.mark_rule(color=INK, strokeDash=[4, 2], strokeWidth=1.5).encode(**at("x"), x2="end"),
        means.mark_point(
            shape="diamond", filled=True, size=130, opacity=1, stroke=INK, strokeWidth=1.2
        ).encode(**at("centre"), color=colour),
        rows.transform_filter("datum.wrong")
        .transform_calculate(words="'✕ ' + datum.name")
        .mark_text(color=alt.ExprRef(expr=_RED), fontWeight=700, align="left", dx=7, clip=True)
        .encode(**at("end"), text="words:N"),
    )


def ratio_figure(outcome: Outcome) -> Figure | None:
    if outcome.curve is None:
        return None
    ends = zip(outcome.angles.tolist(), outcome.ratios.tolist(), strict=True)
    points = dict(zip(direction_labels(outcome), ends, strict=True))
    heights = np.interp(outcome.peaks, ANGLES, outcome.curve)
    peaks = [
        f"{height:.3g} at {angle:.0f}°"
        for angle, height in zip(outcome.peaks, heights, strict=True)
    ]
    sentence = f"The ratio has {counted(len(peaks), 'peak')}: {', '.join(peaks)}.".replace(
        " -", " −"
    )
    if not peaks or not outcome.ratios.any():
        sentence = "Every direction has the same ratio, so α is arbitrary."
    figure = angles_figure(ANGLES, outcome.curve, points, _MADE_UP, legend=False)
    middle = outcome.curve.max() / 2
    marks = [Label(x, y, name, dy=14 if y > middle else -14) for name, (x, y) in points.items()]
    marks += [
        Label(angle, height, "lower peak", dy=22)
        for angle, height in zip(outcome.peaks, heights, strict=True)
        if height < heights.max() and abs(angle) < 80 and len(points) == 1
    ]
    note = notes(_MADE_UP, "dashes: a coefficient is zero")
    return annotated(
        figure, marks, note=note, sentence=sentence, height=125, terms=("Fisher ratio",)
    )
