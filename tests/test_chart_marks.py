"""Marks and labels that Vega would leave out without any error."""

import pandas as pd

import ifda_widgets as iw
from ifda_widgets.charts.figures.scores import tuning_figure
from ifda_widgets.charts.static import to_svg
from ifda_widgets.charts.style import ALERT
from tests.problems import random_problem


def test_the_tuning_map_outlines_the_current_settings():
    scores = pd.DataFrame([[0.5, 0.6], [0.7, 0.8]], index=[0.0, 0.1], columns=[1, 2])

    def outlines(current):
        chart = tuning_figure(scores, (0.1, 2), "", current).chart()
        return to_svg(chart.to_dict()).count(f'stroke="{ALERT}"')

    assert [outlines((0.0, 2)), outlines((0.05, 2)), outlines(None)] == [1, 0, 0]


def test_the_silhouette_plot_names_each_of_many_classes():
    X, codes = random_problem(0, n=450, g=15)
    y = [f"kind {code}" for code in codes]
    svg = to_svg(iw.charts.silhouette(iw.IFDA().fit(X, y).diagnose(X, y)).to_dict())
    assert [name for name in set(y) if f">{name}<" not in svg] == []
