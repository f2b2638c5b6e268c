"""The named distribution that MicrodataView draws is the one that looks like the histogram."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw

RANDOM = np.random.default_rng(0)
SHAPE = (200, 100)  # Groups, and readings in each.


@pytest.mark.parametrize(
    ("readings", "name"),
    [
        # In groups of 12, the readings on the bounds raise δ to about 0.11, which is nearest to
        # the inverse triangular's 1/8. The histogram is still flat between its ends.
        (RANDOM.uniform(size=(1000, 12)), "uniform"),
        (RANDOM.triangular(0, 1, 2, SHAPE), "triangular"),
        (RANDOM.integers(2, size=SHAPE).astype(float), "end points"),
    ],
)
def test_the_shape_decides(readings, name):
    groups = np.repeat(np.arange(len(readings)), readings.shape[1])
    view = iw.widgets.MicrodataView(pd.DataFrame({"group": groups, "v": readings.ravel()}), "group")
    assert f"shape is {name}," in str(view._result.content)
