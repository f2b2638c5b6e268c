"""A fitted IFDA's settings, ratios and coefficients, as a table."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from ..core.latent import resolve_delta
from .settings import in_full


class Summary(pd.DataFrame):
    """A DataFrame that prints ``attrs["settings"]`` above itself. Its methods return plain ones."""

    def _heading(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self.attrs["settings"].items())
        return f"IFDA({settings})" + (", on simulated data" if self.attrs["simulated"] else "")

    def __repr__(self) -> str:
        return f"{self._heading()}\n{super().__repr__()}"

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        return table and f"<p><code>{escape(self._heading())}</code></p>{table}"


def summarise(model: Any) -> pd.DataFrame:
    """Do the work of ``IFDA.summary``."""
    p, s = model.directions_.shape
    keys = [(f"direction {t + 1}", name) for t in range(s) for name in model.variables_]
    coefficients = model.directions_.T
    columns = {
        "ratio": np.repeat(model.ratios_, p),
        "coefficient": coefficients.ravel(),
        "standardised": (coefficients * model.training_summary_.deviations).ravel(),
    }
    table = Summary(columns, pd.MultiIndex.from_tuples(keys, names=["direction", "variable"]))
    settings = {name: in_full(getattr(model, name)) for name in model.defaults()}
    settings |= {"delta": resolve_delta(model.delta), "n_components": s}
    table.attrs = {"settings": settings, "simulated": bool(model.training_summary_.caption)}
    return table
