"""Load the bundled wrist accelerations, in which widths tell four shoulder exercises apart."""

import pandas as pd

from ..common.resources import bundled
from ..tables.microdata import aggregate
from ..tables.origin import remembered

_KEYS = ["person", "arm", "exercise", "window"]
CAUTIONS = (
    "The four exercises and three axes were chosen, on people 1–5, to show that widths can "
    "matter. Left wrists mirror the x axis, which weakens the centres and causes most of the gain "
    "from the widths. The class “Row” is a rowing exercise."
)
_HERTZ = 50


@remembered("iw.datasets")
def load_smartwatch(*, microdata: bool = False) -> pd.DataFrame:
    """Return real data on ten people doing four shoulder exercises: 637 rows of four seconds each.

    The columns are ``person`` (1 to 10), ``arm``, ``exercise``, ``window`` (its number within the
    recording) and the intervals ``x``, ``y`` and ``z``: the wrist's least and greatest
    acceleration, in g. With ``microdata``, the 127,400 readings come instead, indexed by the
    second within their window. From the seglearn package (BSD-3-Clause, © 2018 David M. Burns).

    The exercise "Row" is rowing. There are two cautions. The four exercises and three axes were
    chosen, on people 1–5, to show that widths can matter. And left wrists mirror the x axis, which
    weakens the centres and causes most of the gain from the widths.
    """
    readings = pd.read_csv(bundled("datasets") / "smartwatch.csv.gz")
    if microdata:
        seconds = readings.groupby(_KEYS).cumcount() / _HERTZ
        return readings.set_axis(pd.Index(seconds, name="second"))
    windows = aggregate(readings, by=_KEYS)
    names = [f"P{w.person} {w.arm} {w.exercise} {w.window}" for w in windows.itertuples()]
    return windows.set_axis(names)
