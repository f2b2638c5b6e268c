"""The reader's warning of missing-value codes, on simulated temperatures."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting, remedies_of


def suspected(uppers, lowers=(), n=300):
    """Read a file whose first bounds are those given. Return the codes named, and the warning."""
    rng = np.random.default_rng(0)
    lower = rng.normal(5, 8, n).round(2)
    upper = lower + rng.uniform(2, 9, n).round(2)
    upper[1 : 1 + len(uppers)] = uppers
    lower[1 : 1 + len(lowers)] = lowers
    with collecting() as notes:
        iw.read_intervals(pd.DataFrame({"t_min": lower, "t_max": upper}).to_parquet())
    remedies = [remedy for note in notes for remedy in remedies_of(note).values()]
    return {code for remedy in remedies for code in remedy["na_values"]}, " ".join(notes)


@pytest.mark.parametrize("n", [300, 20_000])
@pytest.mark.parametrize(
    ("uppers", "lowers", "codes"),
    [
        ([999.9, 999.9, 5432, 81234], [], {999.9}),
        ([25_000, 310_000], [-9999] * 5, {-9999}),
        ([], [-999, -999, -4000, -123_456], {-999}),
        ([9999, 9998, 9997], [-9999], {9999, 9998, 9997, -9999}),
        ([*[9999] * 250, 31_000, 47_000], [9999] * 250, {9999}),
        ([float(np.float32(999.9)), 1e20, 4321], [], {999.9, 1e20}),
    ],
)
def test_stray_values_and_other_codes_hide_no_code(uppers, lowers, codes, n):
    assert suspected(uppers, lowers, n)[0] == codes


def test_the_strays_are_named_beside_the_code():
    assert "stray value(s) 5432, 81234." in suspected([999.9, 5432, 81234])[1]


@pytest.mark.parametrize("uppers", [[5432, 81234], [960, 985, 999, 1010, 1042], range(40, 140)])
def test_measurements_are_not_taken_for_codes(uppers):
    assert suspected(list(uppers)) == (set(), "")
