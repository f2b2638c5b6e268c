"""The simulation study where the classes' centres do not differ."""

import numpy as np
import pytest
from sklearn.metrics import f1_score

import ifda_widgets as iw
from tests.widget_tools import drawn, errors_on_screen


@pytest.mark.parametrize(("b", "delta"), [(0.6, 0), (0, 0.25)])
@pytest.mark.parametrize("prior", [0.05, 0.5])
def test_with_nothing_to_separate_the_benchmark_tosses_a_coin(b, delta, prior):
    study = iw.simulation_study([(0, b)], [prior], delta=delta, replications=3, progress=False)
    means = study.summary.iloc[0]
    truth, coin = np.random.default_rng(0).binomial(1, [prior, 0.5], (40_000, 2)).T
    assert means[["benchmark_accuracy", "benchmark_g_mean"]].tolist() == pytest.approx([0.5, 0.5])
    expected = f1_score(truth, coin, average="macro")
    assert means["benchmark_macro_f1"] == pytest.approx(expected, abs=0.01)
    assert study.table["one_minus_acv", "ours"].isna().all()


def test_where_widths_alone_differ_the_signs_of_a_direction_do_not_count():
    study = iw.simulation_study([(0, 0.6)], [0.5], n=2000, replications=10, progress=False)
    assert study.runs["one_minus_acv"].max() < 0.05


def test_the_lab_keeps_a_readable_axis_and_gives_no_angle():
    lab = iw.widgets.SimulationLab()
    lab._a.show_value(0)
    lab._prior.show_value(0.05)
    lab._delta.value = 0
    result, hint = (words for _, words in lab._result.content["paragraphs"])
    assert result.endswith("against 0.500 for the benchmark.") and "no true direction" in hint
    low, high = lab._scores.content["params"]["upward"]
    heights = drawn(lab._scores, "boxes")[["low", "high", "benchmark"]]
    assert low < heights.min(axis=None) and heights.max(axis=None) < high
    assert not errors_on_screen(lab)
