"""The resampler, against fits of the same rows by the estimator itself."""

import numpy as np
import pytest

import ifda_widgets as iw
from ifda_widgets.models.bootstrap import draw_resample
from ifda_widgets.teaching.resampler.bootstrap import Resamples
from ifda_widgets.teaching.resampler.figure import best_delta_figure, bootstrap_coefficients_figure
from tests.widget_tools import drawn, errors_on_screen, finished, labelled, send


@pytest.fixture(scope="module")
def watch():
    return iw.datasets.load_smartwatch()


def made_up(n=40, **more):
    """Only x1 tells the classes apart. x2's widths are so wild that any share of it costs."""
    rng, second = np.random.default_rng(0), np.arange(n) % 2
    centres = rng.normal(size=(n, 2)) + np.outer(second, [3, 0])
    widths = rng.uniform(0, 1, (n, 1)) * [4, 40]
    return iw.from_centres(centres, widths).assign(kind=second, **more)


def test_each_resample_is_a_fit_of_whole_training_groups(watch):
    train, test = watch[watch.person <= 5], watch[watch.person > 5]
    state = iw.widgets.State(train, "exercise", test=test, groups="person", delta=0.25)
    resampler = iw.widgets.Resampler(state)
    resampler.resample(2)
    state.delta = 0.04
    _, coefficients, best = resampler._views
    dots, curves = drawn(finished(coefficients), "dots"), drawn(best, "curves")
    X, y = train[["x", "y", "z"]], train["exercise"]
    for k, (_, found) in enumerate(resampler.table.iterrows()):
        rows = draw_resample(state.snapshot.training, k)
        times = train.assign(times=np.bincount(rows, minlength=len(train))).groupby("person").times
        assert (times.nunique() == 1).all() and times.first().sum() == 5
        theirs = iw.IFDA(0.04).fit(X.iloc[rows], y.iloc[rows]).directions_.T
        ours = found.to_numpy()[1:].reshape(3, 3)
        assert ours == pytest.approx(theirs * np.sign((ours * theirs).sum(1, keepdims=True)))
        deviations = np.sqrt(
            iw.centres(X).groupby(y).transform(lambda c: c - c.mean()).pow(2).sum() / (len(X) - 4)
        )
        assert list(dots.x[dots["sample"] == k + 1]) == pytest.approx(list(ours[0] * deviations))
        assert (ours * state.model.directions_.T @ deviations**2 > 0).all()

        out = np.setdiff1d(np.arange(len(train)), rows)
        curve = curves[curves["sample"] == k + 1]
        scores = [
            iw.IFDA(delta).fit(X.iloc[rows], y.iloc[rows]).score(X.iloc[out], y.iloc[out])
            for delta in curve.delta
        ]
        assert len(scores) == 11 and list(curve.accuracy) == pytest.approx(scores)
        assert found["best delta"] == curve.delta.iloc[np.argmax(scores)]


def test_rows_are_drawn_within_each_class_and_alike_on_every_run():
    table = made_up()
    first, again = (iw.widgets.State(table, "kind").snapshot.training for _ in range(2))
    rows = draw_resample(first, 3)
    assert list(np.bincount(table.kind.iloc[rows])) == [20, 20] and len(set(rows)) < 40
    assert list(rows) == list(draw_resample(again, 3)) != list(draw_resample(again, 4))


def test_a_class_of_one_group_is_in_every_resample():
    table = made_up().assign(site=lambda t: np.where(t.kind, 0, 1 + t.index // 10))
    training = iw.widgets.State(table, "kind", groups="site").snapshot.training
    assert all(table.kind.iloc[draw_resample(training, k)].nunique() == 2 for k in range(20))


def test_the_buttons_zeros_and_what_discards_the_resamples():
    explorer = iw.Explorer(made_up(), "kind", delta=0.25)
    resampler = iw.widgets.Resampler(explorer)
    method, coefficients, _ = resampler._views
    send(labelled(resampler, "Resample 20 times"), "press")
    send(labelled(resampler, "Resample"), "press")
    zeros = (resampler.table["direction 1: x2"] == 0).sum()
    assert zeros > 10 and list(drawn(coefficients, "bars").words) == [
        "",
        f"exactly 0 in {zeros} of 21",
    ]
    assert method.content["paragraphs"][0][1].startswith("You have drawn 21 resamples")
    explorer.update(delta=0, tau=0.9)
    assert len(resampler.table) == 21 and resampler.table["direction 1: x2"].all()
    explorer.orthogonality = "usual"
    assert resampler.table.empty
    resampler.resample()
    send(labelled(resampler, "Start again"), "press")
    assert resampler.table.empty and drawn(coefficients, "dots").empty
    assert not errors_on_screen(resampler)


def test_the_verdicts_on_the_coefficients():
    signs = [[1] * 9 + [-1], [0] * 9 + [1], [1] * 8 + [-1] * 2, [1] * 8 + [0] * 2, [5] * 10]
    resamples = np.array(signs, float).T[:, :, None]

    def sentence(samples, directions):
        return bootstrap_coefficients_figure(directions, samples, 0, list("abcde"), "").sentence

    assert sentence(resamples, resamples[0]) == (
        "The sign is nearly always the same for a, e. The coefficient is nearly always zero for b. "
        "The sign changes for c. The coefficient is sometimes zero for d."
    )
    assert "Draw at least 10" in sentence(resamples[:9], resamples[0])
    two = np.eye(5)[:, :2]
    assert "In 3 of 10 resamples, this direction is more similar" in sentence(
        np.array([two] * 7 + [two[:, ::-1]] * 3), two
    )


@pytest.mark.parametrize(
    ("gains", "verdict"),
    [
        ([0.1] * 9 + [-0.1], "widths help"),
        ([0.1] * 8 + [0] * 2, "no clear gain"),
        ([0.1] * 4 + [-0.1] * 6, "no δ is better"),
    ],
)
def test_the_verdict_on_widths(gains, verdict):
    accuracies = 0.7 + np.outer(gains, [0, 1])
    assert verdict in best_delta_figure(np.array([0, 0.25]), accuracies, "mallows").sentence


def test_many_variables_are_tried_at_the_named_laws():
    rng = np.random.default_rng(0)
    table = iw.from_centres(rng.normal(size=(80, 31)), rng.uniform(size=(80, 31)))
    state = iw.widgets.State(table.assign(kind=np.arange(80) % 2), "kind", delta=0)
    assert {0, 1 / 24, 1 / 12, 1 / 4} < set(Resamples(state.snapshot).deltas)


def test_it_says_why_it_does_not_apply_to_the_quadratic_classifier():
    state = iw.widgets.State(made_up(), "kind", classifier="qda")
    resampler = iw.widgets.Resampler(state)
    method, *charts = resampler._views
    assert "no directions" in method.unavailable_reason and not errors_on_screen(resampler)
    assert not any(chart.content for chart in charts)
    with pytest.raises(ValueError, match="classifier='ifda'"):
        resampler.resample()
    state.classifier = "ifda"
    assert not method.unavailable_reason and all(chart.content for chart in charts)


def test_what_is_refused(monkeypatch):
    with pytest.raises(TypeError, match="state must be a State or an Explorer"):
        iw.widgets.Resampler(made_up())
    resampler = iw.widgets.Resampler(iw.widgets.State(made_up(site=1), "kind", groups="site"))
    send(labelled(resampler, "Resample"), "press")
    assert "too few groups" in errors_on_screen(resampler)[0]
    for times in (0, 1.5, 201):
        with pytest.raises(ValueError, match="times must be"):
            resampler.resample(times)
    monkeypatch.setattr("ifda_widgets.teaching.resampler.widget.MOST", 2)
    resampler = iw.widgets.Resampler(iw.widgets.State(made_up(), "kind"))
    send(labelled(resampler, "Resample 20 times"), "press")
    assert len(resampler.table) == 2
    with pytest.raises(ValueError, match="Start again"):
        resampler.resample()
