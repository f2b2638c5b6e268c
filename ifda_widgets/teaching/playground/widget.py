"""A widget for dragging two intervals, to see what their Mallows distance is made of."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...charts.style import padded
from ...common.messages import check_choice
from ...core.latent import LAWS
from ...explorer.base import Group
from ...explorer.canvas import Plot
from ...explorer.inputs import Choice, Paragraphs, Slider
from .figure import NAMES, densities_figure, quantiles_figure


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
        self._grip = (0, [0, 1])  # The interval that is being dragged, and the ends that move.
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
