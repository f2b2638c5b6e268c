"""A widget for dragging two intervals, to see what their Mallows distance is made of."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import altair as alt
import numpy as np

from ..charts.figure import CodedText, Figure, columns
from ..charts.style import MUTED, PALETTE, PAPER, by_class, labelled_ticks, layer, padded, span
from ..common.arrays import Floats
from ..common.messages import check_choice
from ..core.latent import LAWS, Law
from ..ui.base import Group
from ..ui.canvas import Plot
from ..ui.inputs import Choice, Paragraphs, Slider

NAMES = ["A", "B"]
LANES = np.array([1.0, 0.0])


def densities_figure(bounds: Floats, law: Law, extent: list[float]) -> Figure:
    """``bounds`` is [[lower, upper], [lower, upper]]."""
    centres = bounds.mean(1)[:, None]
    radii = np.diff(bounds) / 2
    u = np.linspace(-1, 1, 61)
    heights = law.density(u) / np.where(radii > 0, radii, np.inf)
    heights *= 0.7 / max(heights.max(), 8 / (extent[1] - extent[0]))
    # An atom is a point with weight of its own. An interval of no width is a single one.
    atoms = [law.atoms if radius else (0.0,) for radius in radii]
    owners = np.repeat([0, 1], [len(each) for each in atoms])
    areas = columns(
        name=CodedText(NAMES, np.repeat([0, 1], len(u))),
        x=(centres + radii * u).ravel(),
        y=np.repeat(LANES, len(u)),
        top=(LANES[:, None] + heights).ravel(),
    )
    spikes = columns(
        name=CodedText(NAMES, owners),
        x=centres[owners, 0] + radii[owners, 0] * np.concatenate(atoms),
        y=LANES[owners],
        top=LANES[owners] + 0.7 / np.bincount(owners, minlength=2)[owners],
    )
    bars = columns(name=NAMES, x=bounds[:, 0], end=bounds[:, 1], y=LANES)
    return Figure(
        _draw_densities,
        {"areas": areas, "atoms": spikes, "bars": bars},
        "Two intervals and their densities",
        "Drag an end to stretch an interval, or its middle to move it",
        {"classes": NAMES, "colours": PALETTE, "across": extent, "lanes": LANES.tolist()},
        height=220,
        terms=("Latent distribution",),
    )


def _draw_densities() -> Any:
    look: dict[str, Any] = {"title": None, "labelFontSize": 14, "ticks": False, "domain": False}
    side = labelled_ticks("lanes", "classes", **look)
    y = alt.Y("y:Q", scale=alt.Scale(domain=[-0.25, 1.8], nice=False), axis=side)

    def marks(table: str, x: str = "x:Q") -> alt.Chart:
        across = alt.X(x, scale=span("across"), axis=alt.Axis(title="Value"))
        return layer(table).encode(x=across, y=y, color=by_class("name", None))

    def handles(x: str) -> alt.Chart:
        return marks("bars", x).mark_circle(
            size=200, opacity=1, stroke=PAPER, strokeWidth=2, cursor="ew-resize"
        )

    return alt.layer(
        marks("areas").mark_area(opacity=0.35).encode(y2="top"),
        marks("atoms").mark_rule(strokeWidth=4, opacity=0.6).encode(y2="top"),
        marks("bars").mark_rule(strokeWidth=7, cursor="grab").encode(x2="end"),
        handles("x:Q"),
        handles("end:Q"),
    )


def quantiles_figure(bounds: Floats, law: Law, extent: list[float]) -> Figure:
    """Draw the two quantile functions, and the gap whose mean square is d²."""
    t = np.sort(np.append(np.linspace(0, 1, 201), 0.5 - 1e-9))
    first, second = bounds.mean(1)[:, None] + np.diff(bounds) / 2 * law.quantile(t)
    name = CodedText(NAMES, np.repeat([0, 1], len(t)))
    curves = columns(name=name, t=np.tile(t, 2), value=np.append(first, second))
    return Figure(
        _draw_quantiles,
        {"gap": columns(t=t, value=first, other=second), "curves": curves},
        "Their quantile functions",
        "The squared distance is the mean of the squared height of the grey area",
        {"classes": NAMES, "colours": PALETTE, "upward": extent},
        height=220,
        terms=("Mallows distance",),
    )


def _draw_quantiles() -> Any:
    place: dict[str, Any] = {
        "x": alt.X(
            "t:Q", axis=alt.Axis(title="Cumulative probability, t", tickCount=4, grid=False)
        ),
        "y": alt.Y("value:Q", scale=span("upward"), axis=alt.Axis(title="Value", tickCount=5)),
    }
    return alt.layer(
        layer("gap").mark_area(color=MUTED, opacity=0.3).encode(**place, y2="other"),
        layer("curves").mark_line(strokeWidth=3).encode(**place, color=by_class("name", None)),
    )


class MallowsPlayground(Group):
    """Drag two intervals and choose a latent distribution, to see their Mallows distance.

    With centres c and ranges r, d² = (c_A − c_B)² + δ (r_A − r_B)² (equation 2.3 of the paper).

    Parameters
    ----------
    a : (lower, upper), default (2, 8)
        The first interval.
    b : (lower, upper), default (10, 13)
        The second interval.
    latent : str, default "uniform"
        How the unseen points are spread inside an interval, which sets δ: "point",
        "truncated_normal", "triangular", "uniform", "inverse_triangular" or "endpoints".

    Attributes
    ----------
    bounds : array of shape (2, 2)
        The lower and the upper bound of A, and then of B, as they are on the screen.
    parts : (float, float)
        The centre part and the range part of d².

    Examples
    --------
    >>> MallowsPlayground(a=(2, 6), b=(7, 9), latent="uniform").parts
    (16.0, 0.3333333333333333)
    """

    def __init__(
        self, a: Sequence[float] = (2, 8), b: Sequence[float] = (10, 13), latent: str = "uniform"
    ) -> None:
        check_choice("latent", latent, tuple(LAWS))
        for name, ends in (("a", a), ("b", b)):
            if np.shape(ends) != (2,) or not np.isfinite(ends).all() or ends[0] > ends[1]:
                raise ValueError(f"{name} must be (lower, upper) with lower ≤ upper; got {ends!r}.")
        bounds = np.array([a, b], dtype=float)
        low = float(min(bounds.min(), 0))
        high = float(max(bounds.max(), 20))
        self._extent = padded(low, high, 1 / 40)
        self._limits = (low, high, float(10 ** np.floor(np.log10((high - low) / 200))))
        self._sliders = [[self._slider(bounds, j, k) for k in (0, 1)] for j in (0, 1)]
        options = {name: f"{law.label} (δ = {law.delta:.3g})" for name, law in LAWS.items()}
        self._law = Choice("Latent distribution", options, self._show)
        self._law.choose(latent)
        self._densities = Plot(self._on_drag, legend=False)
        self._quantiles = Plot(legend=False)
        self._result = Paragraphs()
        self._grip = (0, [0, 1])  # This is the interval being dragged, and the ends that move.
        self._before = bounds
        super().__init__(
            "card",
            Group("bar", self._law, self._result),
            Group("columns", self._densities, self._quantiles),
            Group("columns", *(Group("stack", *pair) for pair in self._sliders)),
        )
        self._show()

    @property
    def bounds(self) -> np.ndarray:
        """[[lower, upper] of A, [lower, upper] of B]."""
        return np.array([[slider.value for slider in pair] for pair in self._sliders], dtype=float)

    @property
    def parts(self) -> tuple[float, float]:
        """The centre part and the range part of the squared distance."""
        lower, upper = self.bounds[0] - self.bounds[1]
        delta = LAWS[self._law.chosen].delta
        return float((lower + upper) ** 2 / 4), float(delta * (upper - lower) ** 2)

    def _slider(self, bounds: np.ndarray, interval: int, end: int) -> Slider:
        label = f"{NAMES[interval]}, {'upper' if end else 'lower'}"
        on_change = partial(self._on_slide, interval, end)
        return Slider(label, float(bounds[interval, end]), self._limits, on_change)

    def _on_slide(self, interval: int, end: int) -> None:
        """A bound pushed past the other takes it along."""
        ends = self.bounds[interval]
        if ends[0] > ends[1]:
            self._sliders[interval][1 - end].show_value(float(ends[end]))
        self._show()

    def _on_drag(self, start: Sequence[float], end: Sequence[float], first: bool) -> None:
        low, high, step = self._limits
        if first:
            self._before = self.bounds
            interval = int(start[1] < 0.8)
            gaps = np.abs(self._before[interval] - start[0]) + np.array([1e-9, 0])
            holds_one_end = gaps.min() < (high - low) / 30
            self._grip = interval, [int(gaps.argmin())] if holds_one_end else [0, 1]
        interval, held = self._grip
        ends = self._before[interval].copy()
        shift = round((end[0] - start[0]) / step) * step
        ends[held] += np.clip(shift, low - ends[held].min(), high - ends[held].max())
        for slider, value in zip(self._sliders[interval], sorted(ends), strict=True):
            slider.show_value(round(float(value), 10))
        self._show()

    def _show(self) -> None:
        bounds = self.bounds
        law = LAWS[self._law.chosen]
        self._densities.draw(densities_figure(bounds, law, self._extent))
        self._quantiles.draw(quantiles_figure(bounds, law, self._extent))
        centre_gap = "({:.4g} − {:.4g})".format(*bounds.mean(1))
        range_gap = "({:.4g} − {:.4g})".format(*np.ptp(bounds, axis=1))
        centres, ranges = self.parts
        total = centres + ranges
        working = f"d² = {centre_gap}² + {law.delta:.3g} × {range_gap}²"
        result = (
            f"d² = {centres:.2f} from the centres + {ranges:.2f} from the ranges = {total:.2f}, "
            f"so d = {total**0.5:.2f}"
        )
        self._result.say(("hint", working), ("result", result))
