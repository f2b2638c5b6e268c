"""The centre–width plane: each row is the point (projected centre, √δ × projected width).

Both axes have one scale, so distance in the picture is the Mallows distance along that direction.
Centres are measured from the mean of the barycentres, which keeps the picture still as α turns.
A gross value may drag that mean away, so in a table that has one, the other rows' mean serves.

Where the rows form a long, low strip, one scale would leave most of the plot empty. The frame then
fits the strip closely, and a close-up of one class fills the room above it: see close_up.py.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Floats, Ints, Mask
from ...core.latent import resolve_delta
from ...core.mallows import project
from ...models.diagnostics import Diagnostics
from ...models.ifda import IFDA
from ...models.rows import Rows
from ...tables.intervals import Intervals
from ..classes import Classes
from ..close_up import close_up_layers, close_up_params
from ..fences import Fences, model_barycentres
from ..figure import CodedText, Figure, Table, columns
from ..glossary import WIDTHS_AT_EVERY_DELTA
from ..marks import marked_rows, with_edges, with_imputed
from ..style import INK, MUTED, PAPER, by_class, counted, layer, lit, notes, round_step, span, tip
from ..thinning import thin
from ..voronoi import voronoi_cells
from .points import Scene, describe, given_class, tooltip

# This share of the rows sets the frame, so that no far outlier shrinks the rest.
_FRAMED = 0.995
_MAGNIFIED = 0.95  # This share of a class's rows sets the frame of its close-up.
_MARGIN = 1.06
_FLAT = 0.25  # Rows form a strip if their height is under this share of their length.
_LOWEST = 0.1  # A strip's frame is at least this share of its length high.
_WIDE_MARGIN = 1.15  # This margin parts the usual rows from the gross values at the edge.
_BEYOND = 50  # The regions reach so many frames out, since a wide chart shows more than the frame.
# This is a diagonal cross. Turning an upright one would cost a rotation for every point drawn.
_CROSS = "M0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0L-1,-.6L-.6,-1Z"
_OUTCOMES = ["right", "misclassified"]


@dataclass(frozen=True)
class Frame:
    """The part of the plane in view: ``reach`` each side of ``middle``, ``top`` above ``floor``.

    Only the frame of a strip leaves zero. It keeps its size, and slides to follow the rows.
    """

    reach: float
    top: float
    fences: Fences | None = None
    origin: Floats | None = None  # It has shape (p,), and is set only where there are fences.
    is_strip: bool = False
    middle: float = 0
    floor: float = 0

    @classmethod
    def around(cls, scene: Scene, alphas: Mapping[float, Floats]) -> "Frame":
        """Hold the rows and barycentres under every (δ, α) given, whatever α's sign.

        With fences, it holds all of those that have no gross value, and need hold no others.
        """
        model, data, _, fences, *_ = scene
        is_held: Mask = np.ones(len(data), bool)
        means = model_barycentres(model)
        origin = means.centres.mean(0)
        if fences:
            is_gross = fences.leaves_out(data)
            is_held = ~is_gross | is_gross.all()
            means = means.take(np.flatnonzero(~fences.leaves_out(means)))
            origin = data.centres[is_held].mean(0)
        sample = data.take(thin(is_held, None).rows)
        sizes = []
        spreads = []
        for delta, alpha in alphas.items():
            rows = _coordinates(origin, sample.centres, sample.ranges, alpha, delta)
            diamonds = _coordinates(origin, means.centres, means.ranges, alpha, delta)
            sizes.append(np.quantile(abs(rows), 1 if fences else _FRAMED, axis=0, method="higher"))
            sizes.extend(abs(diamonds))
            spreads.append(np.ptp(_corners(rows, diamonds), axis=0))
        length, height = _MARGIN * np.max(spreads, axis=0)
        if not fences and height < _FLAT * length:
            return cls(float(length / 2), float(max(height, _LOWEST * length)), is_strip=True)
        reach, top = (_WIDE_MARGIN if fences else _MARGIN) * np.max(sizes, axis=0)
        return cls(
            float(reach or top or 1), float(top or reach or 1), fences, origin if fences else None
        )

    def following(self, model: IFDA, data: Intervals, direction: int) -> "Frame":
        """Slide a strip's frame to where this model puts the rows."""
        if not self.is_strip:
            return self
        sample = data.take(thin(np.ones(len(data), bool), None).rows)
        means = model_barycentres(model)
        rows = plane_points(model, sample.centres, sample.ranges, direction)
        diamonds = plane_points(model, means.centres, means.ranges, direction)
        x, y = _corners(rows, diamonds).mean(0)
        return replace(self, middle=float(x), floor=float(max(y - self.top / 2, 0)))

    def pinned(self, points: Floats) -> Floats:
        """Move the (n, 2) points that are out of view to the edge."""
        low = [self.middle - self.reach, self.floor]
        high = [self.middle + self.reach, self.floor + self.top]
        return np.clip(points, low, high)


def _corners(rows: Floats, means: Floats, share: float = _FRAMED) -> Floats:
    """Return two corners of a box that holds all ``means``, and on each side a share of rows."""
    low = np.quantile(rows, 1 - share, axis=0, method="lower")
    high = np.quantile(rows, share, axis=0, method="higher")
    held = np.vstack([low, high, means])
    return np.array([held.min(0), held.max(0)])


def plane_points(
    model: IFDA, centres: Floats, ranges: Floats, direction: int, origin: Floats | None = None
) -> Floats:
    """Return the (n, 2) places of some rows, along the model's direction at this position."""
    alpha = model.directions_[:, direction]
    if origin is None:
        origin = model_barycentres(model).centres.mean(0)
    return _coordinates(origin, centres, ranges, alpha, resolve_delta(model.delta))


def _coordinates(
    origin: Floats, centres: Floats, ranges: Floats, alpha: Floats, delta: float
) -> Floats:
    centre, width = project(centres - origin, ranges, alpha)
    return np.column_stack([centre, np.sqrt(delta) * width])


def plane_figure(scene: Scene, direction: int, frame: Frame) -> Figure:
    """Draw the plane along one direction. The ``frame`` has fences of its own."""
    model, data, diagnostics, _, picked, focus, wanted = scene
    rows = diagnostics.rows
    classes = Classes.of(diagnostics.rows, focus)
    frame = frame.following(model, data, direction)
    is_gross = frame.fences.leaves_out(data) if frame.fences else None
    drawn = thin(
        np.ones(len(rows), bool), picked, marked=marked_rows(rows, is_gross), wanted=wanted
    )
    shown = data.centres[drawn.rows], data.ranges[drawn.rows]
    places = plane_points(model, *shown, direction, frame.origin)
    pinned = frame.pinned(places)
    beyond = int((pinned != places).any(1).sum())
    barycentres = model_barycentres(model)
    means = plane_points(model, barycentres.centres, barycentres.ranges, direction, frame.origin)
    # Only then is the nearest barycentre in the picture the class that a row is given.
    decides = len(model.ratios_) == 1 and model.rule == "mallows"
    tables = plane_tables(rows, classes, drawn.rows, picked, pinned, frame.pinned(means))
    pinned_note = f"{beyond:,} pinned to the edge" if beyond and not frame.fences else ""
    shaded = means if decides else means[:0]
    size = _BEYOND * max(frame.reach, frame.top)
    top = frame.floor + frame.top if frame.is_strip else size
    regions = _regions(shaded, classes, size, top, model.cost_offsets_)
    params: dict[str, Any] = {"reach": frame.reach, "top": frame.top}
    params |= {"middle": frame.middle, "base": frame.floor}
    if frame.is_strip:
        members = thin(rows.given == classes.focus, None).rows
        own = plane_points(model, data.centres[members], data.ranges[members], direction)
        mean = means[classes.focus : classes.focus + 1]  # A class unseen in training has none.
        held = np.vstack([own, mean])
        corners = _corners(held if len(held) else means, mean, _MAGNIFIED)
        params |= close_up_params(frame.pinned(corners), classes.short[classes.focus])
        pinned_note = pinned_note and f"{pinned_note} below"
        params["heights"] = _ticks(frame.floor, frame.top)
        tables["points"]["is_pinned"] = (pinned != places).any(1)
        tables["near_regions"] = _regions(shaded, classes, size, size, model.cost_offsets_)
    if frame.fences:
        sides = {"x": -frame.reach, "right": frame.reach, "y": 0, "top": frame.top}
        is_reached = beyond or (frame.pinned(means) != means).any()
        tables["edge"] = columns(**{name: [at] if is_reached else [] for name, at in sides.items()})
    figure = Figure(
        _draw,
        {"regions": regions, "once": columns(one=[1]), **tables},
        "Centre–width plane",
        plane_note(diagnostics, drawn.note),
        classes.params | params | {"beyond": pinned_note},
        (
            f"Centre along direction {direction + 1}",
            given_class(rows).capitalize(),
            bool(frame.fences),
            frame.is_strip,
        ),
        sentence=_sentence(model, means, classes.names),
        colour=given_class(rows),
        terms=("Direction", "Barycentre", "δ"),
    )
    figure = with_imputed(figure, "points", rows, pinned[:, 0], pinned[:, 1])
    if not frame.fences:
        return figure
    limits = {"x": (-frame.reach, frame.reach), "y": (0, frame.top)}
    return with_edges(figure, "points", limits, plane_things(places, means), sets_axes=False)


def plane_things(places: Floats, means: Floats) -> dict[str, dict[str, Floats]]:
    """Name the (n, 2) places of the rows and of the barycentres, for ``with_edges``."""
    things = {"row": places, "barycentre": means}
    return {noun: {"x": points[:, 0], "y": points[:, 1]} for noun, points in things.items()}


def plane_tables(
    rows: Rows, classes: Classes, drawn: Ints, picked: Mask | None, places: Floats, means: Floats
) -> dict[str, Table]:
    """Return what ``plane_layers`` draws, given the drawn rows' and the barycentres' places."""
    # Where one class is coloured against the rest, its barycentre goes on top.
    codes = np.argsort(classes.are_many & (np.arange(len(means)) == classes.focus), kind="stable")
    points = describe(rows, drawn, picked) | columns(
        x=places[:, 0],
        y=places[:, 1],
        hue=classes.hue(rows.given[drawn]),
        outcome=CodedText(_OUTCOMES, rows.wrong[drawn].astype(int)),
        dot=np.full(len(drawn), 60 if len(drawn) < 100 else 26),
    )
    x, y = means[codes].T
    barycentres = columns(x=x, y=y, given=CodedText(classes.names, codes), hue=classes.hue(codes))
    return {"points": points, "means": barycentres}


def plane_note(diagnostics: Diagnostics, thinned: str) -> str:
    crosses = "×\u00a0wrong" if diagnostics.rows.is_labelled else ""
    return notes(diagnostics.caption, thinned, "◊\u00a0training barycentre", crosses)


def _closest_pair(means: Floats, names: list[str], delta: float) -> str:
    """Say what widths do for the two classes whose centres are hardest to tell apart."""
    order = np.argsort(means[:, 0], kind="stable")
    at = np.diff(means[order, 0]).argmin()
    a, b = sorted(order[at : at + 2])
    across, up = np.abs(means[a] - means[b])
    pair = f"{names[a]} and {names[b]} are {_size(across)} apart"
    if delta == 0:
        return f"With centres alone, {pair}"
    whole = _size(np.hypot(across, up))
    if whole == _size(across):
        return f"{pair}, with or without widths"
    return f"{pair} by centre, and {whole} with widths"


def _size(distance: float) -> str:
    return f"{distance:,.0f}" if distance >= 100 else f"{distance:.2g}"


def _sentence(model: IFDA, means: Floats, names: list[str]) -> str:
    """Distances in the picture are the paper's, so they are given under that rule alone."""
    if model.rule != "mallows":
        return f"{WIDTHS_AT_EVERY_DELTA}, and distance here is not its distance."
    closest = _closest_pair(means, names, resolve_delta(model.delta))
    others = len(model.ratios_) - 1
    if others == 0:
        return f"{closest}; shading shows the class that a point is given."
    return f"{closest}; {counted(others, 'other direction')} also count{'s' * (others == 1)}."


def _ticks(floor: float, height: float) -> list[float]:
    """Return a few round heights within a strip. Its axis must not number the close-up."""
    step = round_step(height / 4)
    return (step * np.arange(np.ceil(floor / step), (floor + height) / step)).tolist()


def _regions(
    means: Floats, classes: Classes, size: float, top: float, offsets: Floats | None
) -> Table:
    cells = voronoi_cells(means, size, top, offsets)
    codes = np.repeat(np.arange(len(cells)), [len(cell) for cell in cells]).astype(int)
    x, y = np.vstack([np.empty((0, 2)), *cells]).T
    return columns(x=x, y=y, cell=codes, corner=np.arange(len(x)), hue=classes.hue(codes))


def _draw(across: str, legend: str, shows_frame: bool, is_strip: bool) -> Any:
    # One pixel is as many data units on both axes, and the plot must hold the whole frame.
    room = "0.36 * height" if is_strip else "height - 18"
    unit = f"max(2 * reach / (width - 12), top / ({room}))"
    wide = span(f"[middle - {unit} * width / 2, middle + {unit} * width / 2]")
    high = span(f"[base - {unit} * 12, base + {unit} * (height - 12)]")  # 12 pixels show below.
    x = alt.X("x:Q", scale=wide, axis=alt.Axis(title=across, grid=False, tickCount=6))
    ticks: dict[str, Any] = {"values": alt.expr("heights"), "format": ".6~g"} if is_strip else {}
    side = alt.Axis(title="√δ × width", grid=False, tickCount=4, minExtent=22, **ticks)
    y = alt.Y("y:Q", scale=high, axis=side)
    note = layer("once").mark_text(
        text=alt.expr("beyond"), align="left", baseline="top", x=6, y=0, color=MUTED
    )
    regions = _shading("regions", x, y, legend)
    if is_strip:
        near = _shading("near_regions", x, y, legend)
        below, above = close_up_layers(unit, near, plane_layers(x, y, legend))
        strip = plane_layers(x, y, legend, diamond=90)
        return alt.layer(*below, regions, *strip, *above, note.encode(y=alt.value(20)))
    # One scale serves both axes, so the plot may show more than the frame, whose edge then shows.
    edge = layer("edge").mark_rect(filled=False, stroke=MUTED, strokeDash=[2, 3], strokeWidth=1)
    edge = edge.encode(x=x, x2="right", y=y, y2="top")
    return alt.layer(regions, *([edge] if shows_frame else []), *plane_layers(x, y, legend), note)


def _shading(table: str, x: alt.X, y: alt.Y, legend: str) -> Any:
    regions = layer(table).mark_line(
        interpolate="linear-closed", filled=True, fillOpacity=0.14, stroke=PAPER, clip=True
    )
    return regions.encode(x=x, y=y, color=_colour(legend), detail="cell:N", order="corner:Q")


def plane_layers(x: alt.X, y: alt.Y, legend: str, diamond: int = 230) -> list[Any]:
    """Draw the rows, with errors as crosses, and the barycentres as diamonds of some area."""
    shapes = alt.Scale(domain=_OUTCOMES, range=["circle", _CROSS])
    shape = alt.Shape("outcome:N", scale=shapes, legend=None)
    is_wrong = "datum.outcome == 'misclassified'"
    size = alt.expr(f"datum.dot * ({is_wrong} ? 2 : 1)")
    outline = alt.expr(f"{is_wrong} ? 0.6 : 0")
    place: dict[str, Any] = {"x": x, "y": y, "color": _colour(legend)}
    points = layer("points").encode(**place, shape=shape, opacity=lit(0.8, 0.12), tooltip=tooltip())
    means = layer("means").encode(**place, tooltip=[tip("given", "Barycentre of")])
    return [
        points.mark_point(
            filled=True, cursor="pointer", size=size, stroke=INK, strokeWidth=outline
        ),
        means.mark_point(
            shape="diamond", filled=True, size=diamond, opacity=1, stroke=INK, strokeWidth=1.6
        ),
    ]


def _colour(legend: str) -> alt.Color:
    return by_class("hue", legend, symbolStrokeWidth=0, symbolSize=80, symbolType="circle")
