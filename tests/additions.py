"""What must follow from the manual's additions. It runs in a changed copy of the package.

``test_architecture.py`` makes that copy, and runs this file there.
"""

import contextlib
import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import NearestCentroid

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.explorer.curves import AccuracyView
from ifda_widgets.explorer.panels import _HeatMap, _Scores
from ifda_widgets.models.bootstrap import draw_resample
from tests.problems import matrices
from tests.widget_tools import (
    choose,
    errors_on_screen,
    find,
    finished,
    labelled,
    open_every_tab,
    send,
)

STORED = Path(__file__).parent / "stored" / "4b8a56f"
VARIABLES = ["x1", "x2", "x3"]


def simulated():
    """The centres are strongly correlated within the classes, so shrinkage matters."""
    rng, kind = np.random.default_rng(0), np.arange(96) % 3
    centres = rng.normal(size=(96, 3)) + 3 * rng.normal(size=(96, 1)) + 1.5 * np.eye(3)[kind]
    table = iw.from_centres(centres, rng.uniform(1, 3, (96, 3)), VARIABLES)
    return table.assign(kind=kind, site=np.arange(96) // 12, day=np.arange(96))


TABLE = simulated()
X, y = TABLE[VARIABLES], TABLE["kind"]


def shrunk(delta=1 / 12, **settings):
    return iw.IFDA(delta, shrinkage=0.9, **settings)


def result_of(panel, kind, button):
    send(labelled(panel, button), "press")
    view = find(panel, kind)
    return view.result_for(view.state.snapshot)


def run_report(*flags):
    iw.write_intervals(TABLE, "table.csv")
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main(["report", "table.csv", "--target=kind", *flags]) == 0
    return out.getvalue()


def check_the_estimator_uses_the_setting():
    between, _, within, _ = matrices(X, y)
    values = eigh(between, 0.1 * within + 0.9 * np.diag(within.diagonal()), eigvals_only=True)
    assert np.allclose(shrunk(0).fit(X, y).ratios_, values[:0:-1])
    with pytest.raises(ValueError, match="shrinkage must be a number from 0 to 1; got 2"):
        iw.IFDA(shrinkage=2).fit(X, y)


def check_every_view_follows_the_slider():
    """Each result is first computed without shrinkage, so that a stale cache would show."""
    explorer = iw.Explorer(TABLE, "kind", time="day")
    dataset, grid = explorer.state.snapshot.dataset, explorer.state.snapshot.training.grid
    accuracy, ratios = find(explorer, AccuracyView), iw.widgets.RatioCurve(explorer)
    tuner, comparison = iw.widgets.Tuner(explorer), iw.widgets.Comparison(explorer)
    resampler = iw.widgets.Resampler(explorer)

    def results():
        resampler.resample()
        return {
            "accuracy": finished(accuracy)._curve_of(explorer.state.snapshot).points[:, 1],
            "ratios": np.sort(ratios._figure.data["curves"]["ratio"][:-2]),
            "tune": result_of(tuner, _HeatMap, "Tune").scores_.to_numpy().ravel(),
            "compare": result_of(comparison, _Scores, "Compare").iloc[:2, 0].to_numpy(),
            "resample": np.sort(np.abs(resampler.table.iloc[0, 1:].to_numpy())),
        }

    before = results()
    labelled(explorer, "More settings").value = True
    slider = labelled(explorer, "Shrinkage")
    assert (slider.content["min"], slider.content["max"], slider.value) == (0, 1, 0)
    slider.value = 0.9
    assert explorer.shrinkage == 0.9 and resampler.table.empty
    assert find(tuner, _HeatMap).result_for(explorer.state.snapshot) is None
    assert find(comparison, _Scores).result_for(explorer.state.snapshot) is None
    after = results()

    fits = [shrunk(delta).fit(X, y) for delta in grid]
    settings = {"delta": np.arange(26) / 100, "n_components": [1, 2, 3]}
    search = GridSearchCV(shrunk(), settings, cv=list(dataset.splits(TABLE, "tuning")))
    folds = dataset.splits(TABLE, "comparison")
    drawn = draw_resample(explorer.state.snapshot.training, 0)
    expected = {
        "accuracy": [fit.score(X, y) for fit in fits],
        "ratios": np.sort([fit.ratios_ for fit in fits], axis=None),
        "tune": search.fit(X, y).cv_results_["mean_test_score"],
        "compare": iw.compare(X, y, cv=folds, priors="empirical", shrinkage=0.9)["mean"][:2],
        "resample": np.sort(abs(shrunk().fit(X.iloc[drawn], y[drawn]).directions_), axis=None),
    }
    for name in expected:
        assert np.allclose(after[name], expected[name], atol=1e-5), name
        assert not np.allclose(after[name], before[name], atol=1e-3), name
    inertia = np.array(find(explorer, iw.widgets.Ratios).content["inertia"])
    assert np.allclose(inertia[:, :2].sum(1) / inertia[:, 2:].sum(1), shrunk().fit(X, y).ratios_)
    assert errors_on_screen(explorer) == []
    explorer.classifier = "qda"
    assert "does not use this setting" in slider.unavailable_reason


def check_compare_and_held_out_farness_use_the_setting():
    table = iw.compare(X, y, cv=3, deltas=[0.1], n_components=2, priors="equal", shrinkage=0.9)
    for row, rule in enumerate(["mallows", "mahalanobis"]):
        scores = cross_val_score(shrunk(0.1, rule=rule), X, y, cv=3)
        assert np.allclose(table.filter(like="fold").iloc[row], scores)
    own = shrunk(farness="held_out").fit(X, y).training_summary_.calibration.own_distances
    is_held = np.argsort(np.argsort(y.to_numpy(), kind="stable")) % 10 == 0
    fold = shrunk().fit(X[~is_held], y[~is_held])
    assert np.isclose(own[0], fold.distances(X[:1])[0, 0]).any()


def check_the_report_the_code_and_saved_work_keep_the_setting():
    explorer, model = iw.Explorer(TABLE, "kind", shrinkage=0.9), shrunk().fit(X, y)
    for page in (explorer.to_html(live=False), run_report("--shrinkage=0.9", "--time=day")):
        assert "shrinkage = 0.9" in page and f"α₁ {model.ratios_[0]:.4g}" in page
    exec(explorer.to_code(), exported := {})
    explorer.save("work.ifda")
    for other in (exported["model"], iw.Explorer.load("work.ifda").model):
        assert np.allclose(other.distances(X), model.distances(X))
    assert iw.Explorer.load(STORED / "work.ifda").shrinkage == 0
    for name in ("mallows", "search"):
        assert pickle.loads((STORED / f"{name}.pickle").read_bytes()).shrinkage == 0


def check_the_classifier_and_the_view_appear_everywhere():
    explorer = iw.Explorer(TABLE, "kind", groups="site")
    labelled(explorer, "More settings").value = True
    choose(explorer, "Classifier", "NearestMean")
    explorer.update(farness="held_out", selection=TABLE.index[:3])
    open_every_tab(explorer)
    assert "Margins" in labelled(explorer, "More views").content["options"]
    assert errors_on_screen(explorer) == []
    assert "Margins" in iw.widgets.__all__ and iw.widgets.Margins(explorer).content["data"]
    predicted = NearestCentroid().fit(iw.centres(X), y).predict(iw.centres(X))
    exec(explorer.to_code(), exported := {})
    for model in (explorer.model, exported["model"], pickle.loads(pickle.dumps(explorer.model))):
        assert np.array_equal(model.predict(X), predicted)
    assert "The nearest mean of the centres" in explorer.to_html(progress=False)
    assert "NearestMean" in run_report("--classifier=mean")

    table = result_of(iw.widgets.Comparison(explorer), _Scores, "Compare")
    folds = list(explorer.state.snapshot.dataset.splits(TABLE, "comparison"))
    scores = cross_val_score(NearestCentroid(), iw.centres(X), y, cv=folds)
    assert np.allclose(table.filter(like="fold").loc["NearestMean"], scores)
    assert table.attrs["footing"].endswith("own priors for 'NearestMean'")


if __name__ == "__main__":
    for check in [each for name, each in globals().items() if name.startswith("check_")]:
        check()
        print("passed:", check.__name__)
