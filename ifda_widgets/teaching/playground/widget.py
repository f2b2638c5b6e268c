"""The Mallows playground."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...common.messages import check_choice
from ...core.latent import LAWS
from ...explorer.base import Group
from ...explorer.canvas import Plot
from ...explorer.inputs import Choice, Paragraphs, Slider
from .figure import NAMES, densities_figure, quantiles_figure


class MallowsPlayground(Group):
    """Drag two intervals and choose the latent law; see what their Mallows distance is made of.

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
        low, high = min(bounds.min(), 0), max(bounds.max(), 20)
        self._extent = [float(low - (high - low) / 40), float(high + (high - low) / 40)]
        self._limits = (
            float(low),
            float(high),
            float(10 ** np.floor(np.log10((high - low) / 200))),
        )
        self._sliders = [
            [
                Slider(f"{name}, {end}", float(value), self._limits, partial(self._slid, j, k))
                for k, (end, value) in enumerate(zip(("lower", "upper"), bounds[j], strict=True))
            ]
            for j, name in enumerate(NAMES)
        ]
        options = {name: f"{law.label} (δ = {law.delta:.3g})" for name, law in LAWS.items()}
        self._law = Choice("Latent law", options, self._refresh)
        self._law.choose(latent)
        self._densities, self._quantiles = Plot(self._dragged, legend=False), Plot(legend=False)
        self._result = Paragraphs()
        self._grip, self._before = (0, [0, 1]), bounds
        super().__init__(
            "card",
            Group("bar", self._law, self._result),
            Group("columns", self._densities, self._quantiles),
            Group("columns", *(Group("stack", *pair) for pair in self._sliders)),
        )
        self._refresh()

    @property
    def bounds(self) -> np.ndarray:
        """[[lower, upper] of A, [lower, upper] of B]."""
        return np.array([[slider.value for slider in pair] for pair in self._sliders], dtype=float)

    @property
    def parts(self) -> tuple[float, float]:
        """The centre part and the range part of the squared distance."""
        lower, upper = self.bounds[0] - self.bounds[1]
        return float((lower + upper) ** 2 / 4), float(
            LAWS[self._law.chosen].delta * (upper - lower) ** 2
        )

    def _slid(self, interval: int, end: int) -> None:
        """A bound pushed past the other takes it along."""
        lower, upper = ends = self.bounds[interval]
        if lower > upper:
            self._sliders[interval][1 - end].show_value(float(ends[end]))
        self._refresh()

    def _dragged(self, start: Sequence[float], snapshot: Sequence[float], first: bool) -> None:
        low, high, step = self._limits
        if first:
            self._before, interval = self.bounds, int(start[1] < 0.8)
            gaps = np.abs(self._before[interval] - start[0]) + np.array([1e-9, 0])
            holds_one_end = gaps.min() < (high - low) / 30
            self._grip = interval, [int(gaps.argmin())] if holds_one_end else [0, 1]
        interval, held = self._grip
        ends = self._before[interval].copy()
        shift = round((snapshot[0] - start[0]) / step) * step
        ends[held] += np.clip(shift, low - ends[held].min(), high - ends[held].max())
        for slider, value in zip(self._sliders[interval], sorted(ends), strict=True):
            slider.show_value(round(float(value), 10))
        self._refresh()

    def _refresh(self) -> None:
        bounds, law = self.bounds, LAWS[self._law.chosen]
        self._densities.draw(densities_figure(bounds, law, self._extent))
        self._quantiles.draw(quantiles_figure(bounds, law, self._extent))
        (centre_a, centre_b), (range_a, range_b) = bounds.mean(1), np.diff(bounds)[:, 0]
        centres, ranges = self.parts
        total = centres + ranges
        working = (
            f"d² = ({centre_a:.4g} − {centre_b:.4g})² + "
            f"{law.delta:.3g} × ({range_a:.4g} − {range_b:.4g})²"
        )
        result = (
            f"d² = {centres:.2f} from the centres + {ranges:.2f} from the ranges = {total:.2f}, "
            f"so d = {total**0.5:.2f}"
        )
        self._result.say(("hint", working), ("result", result))
