"""The microdata view."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from ..charts.style import notes
from ..common.messages import listing
from ..core.latent import LAWS
from ..explorer.base import Group
from ..explorer.canvas import Plot
from ..explorer.inputs import Choice, Paragraphs, Slider, cell_text
from ..tables.frames import as_pandas
from ..tables.intervals import provenance
from ..tables.microdata import aggregate, estimate_delta, latent_values, roles
from .distributions import histogram_figure, readings_figure

_SHOWN, _MOST_POINTS = 10, 3000


class MicrodataView(Group):
    """See raw readings become intervals, with the latent law and the δ that they imply.

    ``trim`` is the share cut from each end of every group.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> view = MicrodataView(iw.datasets.load_weather(microdata=True), by=["airport", "date"])
    >>> 0 < view.delta < 0.25
    True
    """

    def __init__(
        self,
        microdata: pd.DataFrame,
        by: Hashable | Sequence[Hashable],
        variable: Hashable | None = None,
        trim: float = 0.0,
    ) -> None:
        microdata = as_pandas(microdata)
        self._keys, variables = roles(microdata, by)
        if variable is not None and variable not in variables:
            raise ValueError(f"variable must be one of {listing(variables)}; got {variable!r}.")
        if not 0 <= trim <= 0.25:
            raise ValueError(f"trim must be from 0 to 0.25; got {trim!r}.")
        self._microdata = microdata
        count = microdata.groupby(self._keys, observed=True).ngroups
        self._variable = Choice("Variable", {name: str(name) for name in variables}, self._estimate)
        self._variable.choose(variables[0] if variable is None else variable)
        self._trim = Slider("Share trimmed from each end", trim, (0, 0.25, 0.01), self._estimate)
        self._first = Slider(
            "First group shown", 1, (1, max(count - _SHOWN + 1, 2), 1), self._show_groups
        )
        self._readings, self._latent, self._result = Plot(), Plot(), Paragraphs()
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
        name, trim = self._variable.chosen, self._trim.value
        self._rows = self._microdata[[*self._keys, name]].dropna()
        arguments = self._rows, self._keys, (trim, 1 - trim) if trim else None
        self._table, self._delta = aggregate(*arguments), float(estimate_delta(*arguments)[name])
        latent = latent_values(*arguments)[name].dropna().to_numpy()
        law = min(LAWS.values(), key=lambda law: abs(law.delta - self._delta))
        u = np.linspace(-1, 1, 0 if law.atoms else 101)
        note = notes(
            provenance(self._microdata),
            f"{len(latent):,} readings",
            f"line: {law.label.lower()}" if len(u) else "",
        )
        words = "Where readings fall in their intervals", note, "U = (reading − centre) / radius"
        self._latent.draw(
            histogram_figure(latent, np.linspace(-1, 1, 22), (u, law.density(u)), words)
        )
        self._result.say(
            (
                "result",
                f"δ = E[U²] / 4 = {self._delta:.4f}. "
                f"The nearest named law is {law.label.lower()} ({law.delta:.4f}).",
            )
        )
        self._show_groups()

    def _show_groups(self) -> None:
        name, first = self._variable.chosen, min(int(self._first.value), len(self._table)) - 1
        table = self._table.iloc[first : first + _SHOWN]
        lanes = self._rows.groupby(self._keys, observed=True).ngroup().to_numpy() - first
        inside = np.flatnonzero((lanes >= 0) & (lanes < len(table)))
        drawn = inside[:: math.ceil(len(inside) / _MOST_POINTS)]
        names = [
            ", ".join(map(cell_text, keys)) for keys in table[self._keys].itertuples(index=False)
        ]
        note = notes(
            provenance(self._microdata),
            f"{len(table)} of {len(self._table):,} groups",
            f"{len(drawn):,} of {len(inside):,} readings drawn" if len(drawn) < len(inside) else "",
            "red: trimmed away" if self._trim.value else "",
        )
        bounds = np.column_stack([table[name].array.left, table[name].array.right])
        readings = self._rows[name].to_numpy(dtype=float)[drawn]
        self._readings.draw(readings_figure(readings, lanes[drawn], bounds, names, str(name), note))
