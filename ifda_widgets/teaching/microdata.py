"""A widget that shows raw readings (microdata) becoming intervals, and the δ that they imply."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from ..charts.style import notes
from ..common.arrays import Floats
from ..common.inputs import ArrowTable
from ..common.messages import listing
from ..core.latent import LAWS, Law
from ..tables.frames import as_pandas
from ..tables.intervals import provenance
from ..tables.microdata import aggregate, estimate_delta, latent_values, roles
from ..ui.base import Group
from ..ui.canvas import Plot
from ..ui.inputs import Choice, Paragraphs, Slider, cell_text
from .distributions import histogram_figure, readings_figure

_SHOWN = 10  # Groups at a time.
_MOST_POINTS = 3000
_EDGES = np.linspace(-1, 1, 22)  # Of the histogram's bars.


def _closest_in_shape(latent: Floats) -> Law:
    """Return the named distribution whose histogram overlaps most with that of ``latent``.

    The one with the nearest δ can look quite different, since δ measures only the spread.
    """

    def shares(values: Floats) -> Floats:
        return np.histogram(np.clip(values, -1, 1), _EDGES)[0] / max(len(values), 1)

    seen = shares(latent)
    levels = (np.arange(2100) + 0.5) / 2100
    return max(LAWS.values(), key=lambda law: np.minimum(seen, shares(law.quantile(levels))).sum())


class MicrodataView(Group):
    """See raw readings become intervals, with the latent distribution and the δ that they imply.

    Each group of readings becomes one interval. A reading's place in its interval is
    U = (reading − centre) / radius, from −1 to 1, and δ is estimated as the mean of U² over 4.

    Parameters
    ----------
    microdata : DataFrame
        One row for each reading. A table of Polars or Arrow serves too.
    by : column name, or a list of them
        The columns whose values mark a group, as in :func:`aggregate`.
    variable : column name, optional
        The variable to show at first. By default, the first one.
    trim : float, default 0
        The share cut from each end of every group, from 0 to 0.25.

    Attributes
    ----------
    delta : float
        The δ estimated for the chosen variable and trimming.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> view = MicrodataView(iw.datasets.load_weather(microdata=True), by=["airport", "date"])
    >>> 0 < view.delta < 0.25
    True
    """

    def __init__(
        self,
        microdata: pd.DataFrame | ArrowTable,
        by: Hashable | Sequence[Hashable],
        variable: Hashable | None = None,
        trim: float = 0.0,
    ) -> None:
        self._microdata = as_pandas(microdata)
        self._keys, variables = roles(self._microdata, by)
        if variable is not None and variable not in variables:
            raise ValueError(f"variable must be one of {listing(variables)}; got {variable!r}.")
        if not 0 <= trim <= 0.25:
            raise ValueError(f"trim must be from 0 to 0.25; got {trim!r}.")
        count = self._microdata.groupby(self._keys, observed=True).ngroups
        self._variable = Choice("Variable", {name: str(name) for name in variables}, self._estimate)
        self._variable.choose(variables[0] if variable is None else variable)
        self._trim = Slider("Share trimmed from each end", trim, (0, 0.25, 0.01), self._estimate)
        last = max(count - _SHOWN + 1, 2)
        self._first = Slider("First group shown", 1, (1, last, 1), self._show_groups)
        self._readings = Plot()
        self._latent = Plot()
        self._result = Paragraphs()
        super().__init__(
            "card",
            Group("bar", self._variable, self._result),
            Group("columns", self._first, self._trim),
            Group("columns", self._readings, self._latent),
        )
        self._estimate()

    @property
    def delta(self) -> float:
        """The δ estimated for the chosen variable and trimming."""
        return self._delta

    def _estimate(self) -> None:
        name = self._variable.chosen
        trim = self._trim.value
        self._rows = self._microdata[[*self._keys, name]].dropna()
        arguments = self._rows, self._keys, (trim, 1 - trim) if trim else None
        self._table = aggregate(*arguments)
        self._delta = float(estimate_delta(*arguments)[name])
        latent = latent_values(*arguments)[name].dropna().to_numpy()
        law = _closest_in_shape(latent)
        u = np.linspace(-1, 1, 0 if law.atoms else 101)
        line = f"line: {law.label.lower()} distribution" if len(u) else ""
        note = notes(provenance(self._microdata), f"{len(latent):,} readings", line)
        words = "Where readings fall in their intervals", note, "U = (reading − centre) / radius"
        self._latent.draw(histogram_figure(latent, _EDGES, words, (u, law.density(u))))
        result = (
            f"The readings give δ = E[U²] / 4 = {self._delta:.4f}. The named distribution with the "
            f"most similar shape is {law.label.lower()}, which has δ = {law.delta:.4f}."
        )
        self._result.say(("result", result))
        self._show_groups()

    def _show_groups(self) -> None:
        name = self._variable.chosen
        first = min(int(self._first.value), len(self._table)) - 1
        table = self._table.iloc[first : first + _SHOWN]
        lanes = self._rows.groupby(self._keys, observed=True).ngroup().to_numpy() - first
        inside = np.flatnonzero((lanes >= 0) & (lanes < len(table)))
        drawn = inside[:: math.ceil(len(inside) / _MOST_POINTS)]
        keys = table[self._keys].itertuples(index=False)
        names = [", ".join(map(cell_text, key)) for key in keys]
        note = notes(
            provenance(self._microdata),
            f"{len(table)} of {len(self._table):,} groups",
            f"{len(drawn):,} of {len(inside):,} readings drawn" if len(drawn) < len(inside) else "",
            "red: outside the interval" if self._trim.value else "",
        )
        bounds = np.column_stack([table[name].array.left, table[name].array.right])
        readings = self._rows[name].to_numpy(dtype=float)[drawn]
        self._readings.draw(readings_figure(readings, lanes[drawn], bounds, names, str(name), note))
