"""The notes and sentences of the charts, against numbers that are worked out here with pandas.

The numbers come from an estimator that is fitted apart, to rows that are edited by hand.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score
from sklearn.pipeline import make_pipeline

import ifda_widgets as iw
from ifda_widgets.charts.style import percent
from ifda_widgets.explorer.curves import AccuracyView
from ifda_widgets.explorer.view import View
from ifda_widgets.explorer.view_list import VIEWS
from tests.widget_tools import drawn, finished, send, walk

w = iw.widgets
VARIABLES = ["u", "v"]
TAU = 0.9
SETTINGS = {
    "paper": {},
    "one direction": {"n_components": 1},
    "mahalanobis": {"rule": "mahalanobis"},
    "qda": {"classifier": "qda"},
    "robust": {"robust": True},
    "robust qda": {"classifier": "qda", "robust": True},
    "costs": {"class_weight": {"b": 8}},
    "mahalanobis costs": {"rule": "mahalanobis", "class_weight": {"b": 8}},
    "qda costs": {"classifier": "qda", "class_weight": "balanced"},
    "other": {"classifier": "Logistic"},
}
LOGISTIC = make_pipeline(iw.IntervalFeatures(), LogisticRegression())


def simulated(seed, n):
    """Three classes of unequal sizes, which overlap, and differ in centres and in widths."""
    rng = np.random.default_rng(seed)
    codes = np.array([0, 0, 0, 1, 1, 2])[np.arange(n) % 6]
    centres = rng.normal(size=(n, 2)) + np.array([[0, 0], [1.5, 0.3], [0.5, 1.5]])[codes]
    ranges = rng.uniform(1, 4, (n, 2)) + 1.5 * codes[:, None]
    days = 1000 * seed + np.arange(n)
    table = iw.from_centres(centres, ranges, VARIABLES).assign(day=days, site=codes == 1)
    return table.assign(kind=np.array(list("abc"))[codes]).set_axis(days)


def with_slip(table, row):
    table = table.copy()
    table.loc[row, "u"] = pd.Interval(table.loc[row, "u"].left, 900.0, table["u"].array.closed)
    return table


@dataclass
class Case:
    state: w.State
    settings: dict
    train: pd.DataFrame
    test: pd.DataFrame
    is_edited: bool

    def fitted(self, **changes):
        settings = self.settings | changes
        kind = iw.IntervalQDA if settings.pop("classifier", "") else iw.IFDA
        return kind(**settings).fit(self.train[VARIABLES], self.train["kind"])

    def rows(self, table):
        """Return a table's diagnostics. Those of a user's model come from its probabilities."""
        X, y = self.train[VARIABLES], self.train["kind"]
        if self.settings.get("classifier") != "Logistic":
            return self.fitted().diagnose(table, table["kind"], tau=TAU).table
        rows = iw.IntervalQDA().fit(X, y).diagnose(table, table["kind"], tau=TAU).table
        p = pd.DataFrame(LOGISTIC.fit(X, y).predict_proba(table[VARIABLES]), table.index, [*"abc"])
        is_own = pd.get_dummies(table["kind"])
        own, best = p[is_own].max(axis=1), p[~is_own].max(axis=1)
        return rows.assign(predicted=p.idxmax(axis=1), ldac=best / (own + best))

    def sentence(self, view):
        return view(self.state).content["sentence"]


@pytest.fixture(
    scope="module",
    params=[(name, is_edited) for name in SETTINGS for is_edited in (False, True)],
    ids=str,
)
def case(request):
    name, is_edited = request.param
    settings = SETTINGS[name]
    train, test = simulated(0, 120), simulated(1, 90)
    if "robust" in settings:
        train, test = with_slip(train, 9), with_slip(with_slip(test, 1009), 1010)
    options = {"test": test, "time": "day", "tau": TAU, "others": {"Logistic": LOGISTIC}}
    state = w.State(train, "kind", VARIABLES, **options, **settings)
    if is_edited:
        state.leave_out([0, 1, 2, 1000, 1001])
        state.relabel([5, 1005], "b")
        train, test = train.drop([0, 1, 2]), test.drop([1000, 1001])
        train.loc[5, "kind"] = test.loc[1005, "kind"] = "b"
    return Case(state, settings, train, test, is_edited)


def gross_words(case, rows):
    count = len({1009, 1010, 9} & set(rows.index)) * ("robust" in case.settings)
    are = " 1 row is an outlier" if count == 1 else f" {count} rows are outliers"
    return f"{are} because of a gross bound." * bool(count)


def test_the_scores(case):
    rows = case.rows(case.test)
    is_right = rows["true"] == rows["predicted"]
    expected = {
        "Accuracy": f"{is_right.mean():.3f}",
        "Macro F1": f"{f1_score(rows['true'], rows['predicted'], average='macro'):.3f}",
        "G-mean": f"{is_right.groupby(rows['true']).mean().prod() ** (1 / 3):.3f}",
        "Base rate": f"{rows['true'].value_counts(normalize=True).max():.3f}",
        "Past τ": f"{(rows['farness'] > TAU).mean():.1%}, against 10% expected",
        "Global outliers": str((rows["overall_farness"] > TAU).sum()),
    }
    status = w.Status(case.state).content
    scores = dict(status["scores"])
    assert {name: scores[name] for name in expected} == expected
    assert ("Unedited" in scores) == case.is_edited
    assert ("2 gross bounds are imputed, in 2 of" in status["imputed"]) == (
        "robust" in case.settings
    )


def test_the_mosaic(case):
    rows = case.rows(case.test)
    mistakes = rows.query("true != predicted").groupby(["true", "predicted"]).size()
    true, taken = mistakes.idxmax()
    is_tied = (mistakes == mistakes.max()).sum() > 1
    which = "One of the commonest mistakes" if is_tied else "The commonest mistake"
    size = (rows["true"] == true).sum()
    assert case.sentence(w.Mosaic).startswith(
        f"{which} is {true} taken for {taken}: {mistakes.max()} of its {size} rows."
        + gross_words(case, rows.query("true == predicted"))
    )


def test_the_class_map(case):
    for label, rows in case.rows(case.test).groupby("true"):
        case.state.map_class = label
        assert case.sentence(w.ClassMap) == (
            f"{label} has {len(rows)} rows: {(rows['predicted'] != label).sum()} misclassified, "
            f"and {(rows['farness'] > TAU).sum()} unusually far from that class."
            + gross_words(case, rows)
        )


def test_the_farness_plot_and_the_silhouettes(case):
    rows = case.rows(case.test)
    is_far = rows["farness"] > TAU
    assert case.sentence(w.FarnessPlot) == (
        f"Farness from the true class is past τ in {is_far.sum()} of {len(rows)} rows "
        f"({percent(is_far.mean())}). τ is meant to flag 10% of ordinary rows."
        + gross_words(case, rows)
    )
    means = (1 - 2 * rows["ldac"]).groupby(rows["true"]).mean()
    assert case.sentence(w.Silhouette) == (
        f"{means.idxmax()} is told apart most surely (mean {means.max():.2f}), and "
        f"{means.idxmin()} least ({means.min():.2f})."
    )


def test_the_timeline(case):
    rows = case.rows(pd.concat([case.train, case.test]))
    is_outlier = rows["overall_farness"] > TAU
    late = is_outlier.tail(len(rows) // 5)
    assert case.sentence(w.Timeline) == (
        f"Global outliers are {percent(is_outlier.mean())} of all rows, and "
        f"{percent(late.mean())} of the latest fifth." + gross_words(case, rows)
    )


def test_the_errors_by_a_column(case):
    rows = case.rows(case.test)
    is_wrong = rows["true"] != rows["predicted"]
    counts = pd.crosstab(case.test["site"], is_wrong)
    site = (counts[True] / counts.sum(axis=1)).idxmax()
    chance = fisher_exact(counts.to_numpy()[:: 1 if site else -1], alternative="greater").pvalue
    sentence = w.ErrorsBy(case.state, "site").content["sentence"]
    if 2 * chance > 0.05:
        assert sentence.startswith(f"{is_wrong.sum()} of {len(rows)} rows")
        assert sentence.endswith("No single bin has more errors than chance could explain.")
    else:
        assert f"site is {site}: {counts.loc[site, True]} of all {is_wrong.sum()}." in sentence


def test_the_sentences_on_barycentres_and_directions(case):
    if "robust" in case.settings:
        barycentres = case.fitted().training_summary_.barycentres
        centres, ranges = (pd.DataFrame(half, [*"abc"]) for half in np.hsplit(barycentres, 2))
    else:
        X, y = case.train[VARIABLES], case.train["kind"]
        centres, ranges = (half(X).groupby(y).mean() for half in (iw.centres, iw.ranges))

    def along(name, alpha):
        widths = ranges @ np.abs(alpha)
        return (
            f"Along {name}, the barycentres have centres that span {np.ptp(centres @ alpha):.3g}, "
            f"and widths that run from {widths.min():.3g} ({widths.idxmin()}) to "
            f"{widths.max():.3g} ({widths.idxmax()})."
        )

    assert case.sentence(w.OriginalSpace) == along("u", np.array([1, 0]))
    plane = case.sentence(w.CentreWidthPlane)
    if "classifier" in case.settings:
        assert "has no directions, so this is 1 variable of its 2" in plane
        assert not w.Coefficients(case.state).content and not AccuracyView(case.state).content
        return
    model = case.fitted()
    alpha = model.directions_[:, 0]
    assert case.sentence(w.DiscriminantSpace) == along("Direction 1", alpha)
    largest = VARIABLES[np.abs(alpha * model.training_summary_.deviations).argmax()]
    uses = f"leans most on {largest}, and uses {np.count_nonzero(alpha)} of 2 variables."
    assert case.sentence(w.Coefficients).endswith(uses)
    first, last = (case.fitted(delta=delta).ratios_[0] for delta in (0, 0.25))
    assert f"from {first:.3g} at δ = 0 to {last:.3g} at δ = 0.25" in case.sentence(w.RatioCurve)
    if "rule" in case.settings:
        assert plane.startswith("The Mahalanobis rule uses widths at every δ, and distance here")
        return
    x, y = centres @ alpha, ranges @ np.abs(alpha) / 12**0.5
    across, a, b = min((abs(x[a] - x[b]), a, b) for a, b in ("ab", "ac", "bc"))
    whole = np.hypot(across, y[a] - y[b])
    assert plane.startswith(f"{a} and {b} are {across:.2g} apart by centre, and {whole:.2g} with")
    assert ("1 other direction also counts" in plane) == (len(model.ratios_) == 2)


def test_the_accuracy_curve(case):
    if "classifier" in case.settings:
        assert "has no δ" in AccuracyView(case.state).unavailable_reason
        return
    view = finished(AccuracyView(case.state))
    deltas = drawn(view, "curve")["delta"]
    scores = pd.Series(
        {d: case.fitted(delta=d).score(case.test, case.test["kind"]) for d in deltas}
    )
    sentence = view.content["sentence"]
    least, most = percent(scores.min()), percent(scores.max())
    assert ("Editing the rows" in sentence) == case.is_edited
    if "rule" in case.settings:
        assert sentence.startswith("The Mahalanobis rule uses widths at every δ, so δ only turns")
        extent = f"at {most}" if least == most else f"between {least} and {most}"
        assert f"Accuracy stays {extent}." in sentence
    elif scores.max() > drawn(view, "curve")["high"][0]:
        lift = f"from {percent(scores[0])} at δ = 0 to {most} at δ = {scores.idxmax():.3g}."
        assert sentence.startswith(f"Widths lift accuracy {lift}")
    else:
        assert sentence.startswith("Widths bring no clear gain") and least in sentence


def test_the_mahalanobis_rule_needs_the_smartwatchs_widths_and_no_view_denies_it():
    watch = iw.datasets.load_smartwatch()
    train, test = watch.query("person <= 5"), watch.query("person > 5")
    state = w.State(train, "exercise", test=test, rule="mahalanobis", delta=0)
    axes = ["x", "y", "z"]
    bare = iw.IFDA(0, rule="mahalanobis").fit(iw.centres(train[axes]), train["exercise"])
    assert bare.score(iw.centres(test[axes]), test["exercise"]) < state.diagnostics.accuracy - 0.2
    resampler = w.Resampler(state)
    resampler.resample(10)
    for view in (finished(AccuracyView(state)), w.CentreWidthPlane(state), resampler._views[2]):
        sentence = view.content["sentence"]
        assert "uses widths at every δ" in sentence
        assert "gain" not in sentence and "centres alone" not in sentence


def charts_in(widget):
    """Return a widget's charts, after pressing the button that Tune and Compare wait for."""
    for inner in walk(widget):
        if getattr(inner, "content", {}).get("label") in ("Tune", "Compare", "Measure importance"):
            send(inner, "press")
    return [inner for inner in walk(widget) if isinstance(inner, View)]


@pytest.mark.parametrize(
    "kind",
    [*(each.view for each in VIEWS), AccuracyView, w.FarnessView, w.Resampler],
    ids=lambda kind: kind.__name__,
)
def test_every_chart_and_its_picture_say_which_rows_they_show_and_if_edited(kind):
    state = w.State(simulated(0, 60), "kind", VARIABLES, test=simulated(1, 48), time="day")
    widget = kind(state)
    of_training = (w.RatioCurve, w.Coefficients, w.Tuner, w.Comparison, w.FarnessView, w.Resampler)
    of_training += (w.Importance,)

    def check(training, test, whole):
        rows = training if kind in of_training else whole if kind is w.Timeline else test
        for chart in charts_in(widget):
            for note in (chart.content["note"], " ".join(chart.chart.title["subtitle"])):
                assert rows in note and ("after edits" in note) == ("after edits" in rows)

    check("60 training rows", "48 test rows", "all 108 rows")
    state.leave_out([0, 1000, 1001])
    check("59 training rows after edits", "46 test rows after edits", "all 105 rows after edits")


def test_the_picture_of_a_flattered_curve_says_so():
    state = w.State(simulated(0, 120), "kind", VARIABLES, test=simulated(1, 90))
    view = AccuracyView(state)
    state.leave_out(list(state.diagnostics.table.query("true != predicted").index))
    assert state.diagnostics.accuracy == 1
    words = " ".join(finished(view).chart.title["subtitle"])
    assert "test rows after edits" in words and "can raise any score" in words


@pytest.mark.filterwarnings("ignore::ifda_widgets.DataWarning")
def test_rows_with_no_label_or_an_unseen_one_are_not_counted_as_right():
    train, test = simulated(0, 120), simulated(1, 90)
    predicted = iw.IFDA().fit(train[VARIABLES], train["kind"]).predict(test)
    test["kind"] = [*predicted[:40], *["d"] * 5, *[None] * 45]
    state = w.State(train, "kind", VARIABLES, test=test)
    state.map_class = "a"
    labelled, taken = (predicted[:40] == "a").sum(), (predicted[45:] == "a").sum()
    sentence = w.ClassMap(state).content["sentence"]
    assert sentence.startswith(f"a has {labelled} rows: 0 misclassified")
    assert f"{taken} unlabelled rows taken for a" in sentence
    state.map_class = "d"
    assert "d has 5 rows here but none in training" in w.ClassMap(state).content["sentence"]
    state.leave_out(list(test.index[40:45]))
    assert w.Mosaic(state).content["sentence"] == "Every labelled row is given its true class."


def test_one_class_is_not_compared_with_itself():
    state = w.State(
        simulated(0, 120), "kind", VARIABLES, test=simulated(1, 90).query("kind == 'a'")
    )
    mean = (1 - 2 * state.diagnostics.table["ldac"]).mean()
    assert w.Silhouette(state).content["sentence"] == f"The mean silhouette is {mean:.2f}."


def test_the_farness_lesson_counts_the_rows_past_tau():
    train = simulated(0, 120)
    state = w.State(train, "kind", VARIABLES, tau=TAU)
    state.map_class = "a"
    rows = iw.IFDA().fit(train[VARIABLES], train["kind"]).diagnose(train, train["kind"]).table
    beyond = (rows.query("true == 'a'")["farness"] > TAU).sum()
    verdict = w.FarnessView(state).children[0].children[2].content["paragraphs"][0][1]
    assert f"{beyond} of 60 rows are beyond it. A normal distribution would give 6.0" in verdict
