"""The error rate and ℓDAC against a column: the bins, their counts, and what the sentence says."""

import datetime

import numpy as np
import pandas as pd
import pytest
from sklearn.naive_bayes import GaussianNB

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.charts.bins import bins_of
from ifda_widgets.charts.figures.errors import errors_figure
from ifda_widgets.ui.stills import still
from tests.widget_tools import drawn, send

WATCH = iw.datasets.load_smartwatch()
TRAIN = WATCH.query("person <= 5")
TEST = WATCH.query("person > 5")
MODEL = iw.IFDA(0.25).fit(TRAIN[["x", "y", "z"]], TRAIN["exercise"])
REPORT = MODEL.diagnose(TEST, TEST["exercise"])
WRONG = MODEL.predict(TEST) != TEST["exercise"].to_numpy()
N = len(TEST)
NOISE = np.random.default_rng(0).normal(size=N)


def figure_of(values, report=REPORT):
    return errors_figure(report, bins_of(pd.Series(values), report.rows))


def bars_of(values, report=REPORT):
    return pd.DataFrame(figure_of(values, report).records()["bins"]).set_index("name")


def sizes_of(values):
    return bars_of(values)["count"].str.split(" of ").str[1].astype(int).to_dict()


def subtitle(chart):
    return " ".join(chart.title["subtitle"])


def test_most_errors_are_person_sevens():
    bars = bars_of(TEST["person"])
    by_person = REPORT.table.assign(wrong=WRONG).groupby(TEST["person"])
    assert bars.index.tolist() == ["6", "7", "8", "9", "10"]
    assert np.allclose(bars["rate"], by_person["wrong"].mean())
    assert np.allclose(bars["mean"], by_person["ldac"].mean())
    errors = by_person["wrong"].sum()
    chart = iw.charts.errors_by(REPORT, WATCH["person"].sample(frac=1, random_state=0))
    assert f"Most errors are where person is 7: {errors[7]} of all 24" in subtitle(chart)
    chart.to_dict(validate=True)


def test_a_column_of_noise_is_seldom_blamed():
    rng = np.random.default_rng(1)
    columns = [rng.integers(0, values, N) for values in (5, 15) for _ in range(30)]
    columns += [rng.integers(0, 100, N).astype(str) for _ in range(30)]
    blamed = [("No single bin" not in figure_of(column).sentence) for column in columns]
    assert np.mean(blamed) <= 0.05


@pytest.mark.parametrize("measure", ["centre", "width"])
def test_an_intervals_bins_hold_the_rows_that_they_name(measure):
    cells = TEST["y"].array
    values = (cells.left + cells.right) / 2 if measure == "centre" else cells.right - cells.left
    figure = errors_figure(REPORT, bins_of(TEST["y"], REPORT.rows, measure))
    assert figure.title == f"Errors by {measure} of y"
    for bar in figure.records()["bins"]:
        words = bar["name"].replace("−", "-").split()
        inside = (values >= float(words[1])) & (values < float(words[-1]))
        assert bar["count"] == f"{WRONG[inside].sum()} of {inside.sum()}"
        assert bar["is_few"] == (inside.sum() < 10)


@pytest.mark.parametrize("coded", [3, 90])
def test_gaps_and_gross_values_have_bins_of_their_own(coded):
    values = NOISE.copy()
    values[:coded] = -9999
    values[100:105] = [np.nan, np.nan, np.inf, np.nan, np.nan]
    sizes = sizes_of(values)
    assert sum(sizes.values()) == N
    assert sizes.pop("missing") == 5
    assert [size for name, size in sizes.items() if name.startswith("lower")] == [coded]
    assert len(sizes) > 6


DAYS = pd.Series(pd.date_range("2021-01-20", periods=N))


@pytest.mark.parametrize(
    "dates", [DAYS, DAYS.dt.tz_localize("Asia/Tokyo"), DAYS.dt.date, DAYS.dt.to_period("D")]
)
def test_dates_are_cut_by_the_calendar(dates):
    sizes = sizes_of(dates.where(DAYS.index != 0))
    assert sizes["from Jan 2021 to before Feb 2021"] == 11
    assert sizes["from Feb 2021 to before Mar 2021"] == 28
    assert sizes["missing"] == 1


@pytest.mark.parametrize(
    "values",
    [
        np.ones(N),
        np.full(N, np.nan),
        [None] * N,
        NOISE > 0,
        1e300 * NOISE,
        1e-300 * NOISE,
        1 + 1e-16 * NOISE,
        2**60 + np.arange(N),
        pd.array([None, *range(N - 1)], "Int64"),
        pd.to_timedelta(np.arange(N), "h"),
        [datetime.time(hour % 24) for hour in range(N)],
        [[1], "a", 2.5, None] * (N // 4) + [1],
        pd.cut(NOISE, 3),
        pd.to_datetime([None] * N),
        *(pd.date_range("1960-03-31", periods=N, freq=step) for step in ("us", "s", "h", "100D")),
    ],
)
def test_every_row_is_drawn_in_the_one_bin_that_counts_it(values):
    figure = figure_of(values)
    x = figure.data["points"]["x"]
    bars = figure.records()["bins"]
    inside = [((x >= bar["bin_start"]) & (x <= bar["bin_end"])).sum() for bar in bars]
    assert inside == [int(bar["count"].split()[-1]) for bar in bars]
    assert sum(inside) == N and len(bars) <= 25


def test_categories_keep_their_order_and_of_many_the_worst_are_shown():
    sizes = pd.Categorical.from_codes(np.arange(N) % 3, ["small", "medium", "large"])
    assert list(sizes_of(sizes)) == ["small", "medium", "large"]
    assert list(sizes_of([f"bed {k % 11}" for k in range(N)]))[-2:] == ["bed 9", "bed 10"]
    names = np.where(WRONG, "z's <b>", (np.arange(N) % 100).astype(str))
    bars = bars_of(names)
    assert bars["count"].iloc[0] == "24 of 24" and bars.index[0] == "z's <b>"
    assert bars.index[-1] == f"one of {len(set(names)) - 12} others"


def test_rows_without_labels_are_neither_right_nor_wrong():
    labels = TEST["exercise"].astype(object).where(TEST["person"] != 7, None)
    figure = figure_of(TEST["person"], MODEL.diagnose(TEST, labels))
    assert figure.data["bins"]["name"] == ["6", "8", "9", "10"]
    assert f"{(TEST['person'] == 7).sum()} without a label" in figure.note
    bare = figure_of(TEST["person"], MODEL.diagnose(TEST))
    assert "no error rate" in bare.sentence and bare.data["bins"]["count"][0].endswith(" rows")
    assert not any("%" in name for name in bare.params["level_names"])


def test_a_large_table_is_thinned_and_still_counted_whole():
    large = pd.concat([TEST] * 10, ignore_index=True)
    figure = figure_of(large["person"], MODEL.diagnose(large, large["exercise"]))
    assert len(figure.data["points"]["x"]) == 1000 and "1,000 of 3,410" in figure.note
    assert "of all 240" in figure.sentence


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["person"], r"Pass table\['person'\]"),
        ([TRAIN["person"]], "column has no row 'P6"),
        ([pd.concat([TEST, TEST])["person"]], "repeats labels"),
        ([[1, 2]], "each of the report's 341 rows"),
        ([TEST], "one column"),
        ([TEST["person"], "width"], "needs a column of intervals"),
        ([TEST["x"], "range"], "measure"),
    ],
)
def test_a_bad_column_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        iw.charts.errors_by(REPORT, *arguments)


@pytest.mark.parametrize("classifier", ["ifda", "qda"])
def test_the_view_is_linked_both_ways(classifier):
    state = w.State(TRAIN, "exercise", test=TEST, groups="person", classifier=classifier)
    view = w.ErrorsBy(state)
    table = state.diagnostics.table
    wrong = table.index[(table["true"] != table["predicted"]) & (TEST["person"] == 7)]
    send(view, "brush", x=[1, 2], y=[0.5, 1])
    assert state.selection == wrong.tolist() != []
    assert set(drawn(view, "points").query("lit")["name"]) == set(wrong)
    bars = drawn(view, "bins")
    assert bars.loc[bars["selected_top"] > bars["selected_top"].min(), "name"].tolist() == ["7"]
    state.rows = "train"
    assert drawn(view, "bins")["name"].tolist() == ["1", "2", "3", "4", "5"]
    send(view, "menu", menu=0, position=view.content["menus"][0][1].index("z: width"))
    assert view._figure.title == "Errors by width of z" and not view.error


def test_the_view_opens_on_the_most_useful_column():
    def opening(table, **roles):
        return w.ErrorsBy(w.State(table, "exercise", **roles))._figure.title

    assert opening(TEST, groups="arm", time="window") == "Errors by arm"
    assert opening(TEST, time="window") == "Errors by window"
    assert opening(TEST.assign(person=np.arange(N).astype(str))) == "Errors by arm"
    assert opening(TEST[["exercise", "y", "x"]]) == "Errors by centre of y"
    state = w.State(TEST.assign(person=np.arange(N) % 40), "exercise", groups="person")
    assert "of 40 values" in w.ErrorsBy(state).content["note"]
    assert 'alt="Errors by column' in still(w.ErrorsBy(state, "arm"))
    with pytest.raises(ValueError, match="the name of one of 'person'"):
        w.ErrorsBy(state, "age")


def test_the_view_follows_another_classifier_and_edited_rows():
    others = {"Bayes": GaussianNB()}
    state = w.State(TRAIN, "exercise", test=TEST, groups="person", others=others)
    view = w.ErrorsBy(state)
    state.classifier = "Bayes"
    send(view, "brush", x=[1, 2], y=[-1, 2])
    state.leave_out()
    table = state.diagnostics.table
    rates = (table["true"] != table["predicted"]).groupby(TEST["person"]).mean()
    bars = drawn(view, "bins")
    assert bars["name"].tolist() == ["6", "8", "9", "10"]
    assert np.allclose(bars["rate"], rates)
    send(view, "brush", x=[1, 2], y=[-1, 2])
    assert state.selection == TEST.index[TEST["person"] == 8].tolist()
