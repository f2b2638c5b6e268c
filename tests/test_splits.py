"""The hold-out, both tabs, IFDACV and compare split a table by one rule. All data is simulated."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from sklearn import model_selection as selection
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.utils import shuffle

import ifda_widgets as iw
from ifda_widgets.ui.canvas import Canvas
from ifda_widgets.ui.inputs import Paragraphs
from tests.widget_tools import errors_on_screen, find, labelled, send

w = iw.widgets
LOSS = "neg_log_loss"
QUICK = {"deltas": [0.1], "n_components": [1], "progress": False}


def made_up(sites=(4, 4, 4), size=6):
    """Each class has so many sites of its own. A batch mixes classes. Rows are in no order."""
    rng = np.random.default_rng(0)
    codes = np.repeat(np.repeat(np.arange(len(sites)), sites), size)
    n = len(codes)
    table = iw.from_centres(rng.normal(size=(n, 1)) + codes[:, None], rng.random((n, 1)), ["x"])
    return table.assign(
        kind=np.array(list("abc"))[codes],
        site=np.repeat(rng.permutation(sum(sites)), size),
        batch=np.arange(n) % 5,
        day=rng.permutation(n),
    ).iloc[rng.permutation(n)]


TABLE = made_up()
X, y = TABLE[["x"]], TABLE["kind"]
ORDER = np.argsort(TABLE["day"].to_numpy())
IN_TIME = [(ORDER[a], ORDER[b]) for a, b in selection.TimeSeriesSplit(4).split(X)]


def pressed(name, table=TABLE, **roles):
    panel = {"Tune": w.Tuner, "Compare": w.Comparison}[name](w.State(table, "kind", **roles))
    send(labelled(panel, name), "press")
    return panel


def warnings_of(panel):
    paragraphs = find(panel, Paragraphs).content["paragraphs"]
    return " ".join(words for kind, words, *_ in paragraphs if kind == "warning")


def by_hand(splitter, groups=None):
    return list(splitter.split(X, y, None if groups is None else TABLE[groups]))


def halves(kind):
    return kind(30, test_size=0.5, random_state=0)


def draw_sites(table, counts, random):
    """Shuffle the sites, and hold out the first few of each class."""
    sites = shuffle(table.drop_duplicates("site"), random_state=random)
    held = [sites["site"][sites["kind"] == kind].iloc[:count] for kind, count in counts.items()]
    is_held = table["site"].isin(pd.concat(held))
    return np.flatnonzero(~is_held), np.flatnonzero(is_held)


def halves_of_sites():
    random = np.random.RandomState(0)
    return [draw_sites(TABLE, dict.fromkeys("abc", 2), random) for _ in range(30)]


@pytest.mark.parametrize(
    ("roles", "splits", "words"),
    [
        ({"time": "day"}, IN_TIME, "4 folds in time order"),
        ({"time": "day", "groups": "site"}, IN_TIME, "in time order, which may split a group"),
        ({"groups": "site"}, halves_of_sites(), "30 stratified half splits by group"),
        (
            {"groups": "batch"},
            by_hand(halves(selection.GroupShuffleSplit), "batch"),
            "30 half splits by group",
        ),
        ({}, by_hand(halves(selection.StratifiedShuffleSplit)), "30 stratified half splits"),
    ],
)
def test_the_tune_tab_uses_the_splits_that_it_names(roles, splits, words):
    chart = find(pressed("Tune", **roles), Canvas)
    expected = selection.cross_val_score(iw.IFDA(0.25, 1), X, y, cv=splits).mean()
    assert chart._figure.data["cells"]["score"][-1] == pytest.approx(expected)
    assert chart.content["note"].endswith(words)


def lda_scores(splits):
    return selection.cross_val_score(LinearDiscriminantAnalysis(), iw.centres(X), y, cv=splits)


@pytest.mark.parametrize(
    ("roles", "splits", "words"),
    [
        ({"time": "day"}, IN_TIME, " folds in time order "),
        ({"time": "day", "groups": "site"}, IN_TIME, "in time order, which may split a group"),
        ({"groups": "site"}, by_hand(selection.StratifiedGroupKFold(4), "site"), "stratified fol"),
        ({"groups": "batch"}, by_hand(selection.GroupKFold(4), "batch"), "· folds by group"),
    ],
)
def test_the_compare_tab_uses_the_folds_that_it_names(roles, splits, words):
    chart = find(pressed("Compare", **roles), Canvas)
    assert np.allclose(chart._figure.data["folds"]["x"].reshape(5, 4)[2], lda_scores(splits))
    assert words in chart.content["note"]


def test_folds_that_are_only_shuffled_are_not_called_stratified():
    chart = find(pressed("Compare", made_up((1, 1, 1), size=3)), Canvas)
    assert "shuffled folds" in chart.content["note"]


@pytest.mark.parametrize(
    ("groups", "cv", "splitter"),
    [
        ("site", None, selection.StratifiedGroupKFold(4)),
        ("batch", None, selection.GroupKFold(4)),
        ("site", selection.GroupKFold(3), selection.GroupKFold(3)),
    ],
)
def test_compare_stratifies_groups_of_one_class_unless_given_a_cv(groups, cv, splitter):
    table = iw.compare(X, y, groups=TABLE[groups], cv=cv, **QUICK)
    assert np.allclose(table.loc["LDA on centres"][2:-3], lda_scores(by_hand(splitter, groups)))


def test_compare_stratifies_the_folds_within_a_fold():
    seen = []

    def scorer(model, rows, labels):
        seen.append(sorted(pd.Series(labels).value_counts()))
        return model.score(rows, labels)

    table = made_up((5, 5, 5))
    train, test = draw_sites(table, dict.fromkeys("abc", 1), 0)
    options = {"groups": table["site"], "cv": [(train, test)], "scoring": scorer}
    iw.compare(table[["x"]], table["kind"], **options, **QUICK)
    assert seen == [[6, 6, 6]] * (2 * 4 + 5)  # Two searches, four models and the baseline.


def test_a_search_keeps_groups_whole_by_default():
    search = iw.IFDACV(**QUICK).fit(X, y, TABLE["site"].tolist())
    expected = selection.cross_val_score(iw.IFDA(0.1, 1), X, y, cv=halves_of_sites())
    assert np.allclose(search.split_scores_.ravel(), expected)


def assert_holds_out(state, table, positions):
    expected = table.index[np.sort(positions)].tolist()
    assert state.diagnostics.table.index.tolist() == expected
    exec(state.to_code(), namespace := {})
    assert namespace["test"].index.tolist() == expected
    assert np.allclose(namespace["model"].directions_, state.model.directions_)


@pytest.mark.parametrize(
    ("sites", "share", "counts"),
    [
        ((4, 4, 4), 0.25, (1, 1, 1)),
        ((10, 20, 3), 0.3, (3, 6, 1)),
        ((2, 2, 2), 0.1, (1, 1, 1)),
        ((2, 10, 10), 0.8, (1, 8, 8)),
        ((1, 4, 4), 0.5, (0, 2, 2)),
    ],
)
@pytest.mark.parametrize("kind", [int, str, "category"])
def test_the_hold_out_takes_a_share_of_each_classes_groups(sites, share, counts, kind):
    table = made_up(sites).astype({"site": kind})
    state = w.State(table, "kind", test=share, groups="site")
    assert_holds_out(state, table, draw_sites(table, dict(zip("abc", counts, strict=True)), 0)[1])
    assert "held = []" in state.to_code()
    notes = " ".join(state.snapshot.notes)
    assert ("No held-out group has class 'a'" in notes) == (counts[0] == 0)


def test_other_hold_outs_are_scikit_learns():
    by_batch = selection.GroupShuffleSplit(1, test_size=0.25, random_state=0)
    by_row = selection.train_test_split(range(72), test_size=0.25, stratify=y, random_state=0)
    for roles, held in (
        ({"groups": "batch"}, by_hand(by_batch, "batch")[0][1]),
        ({"groups": "site", "time": "day"}, ORDER[54:]),
        ({}, by_row[1]),
    ):
        assert_holds_out(w.State(TABLE, "kind", test=0.25, **roles), TABLE, held)


@pytest.mark.parametrize("sites", [(4, 4, 4), (1, 1, 1)])
def test_work_that_was_saved_with_unstratified_groups_keeps_its_split(sites):
    table = made_up(sites)
    splitter = selection.GroupShuffleSplit(1, test_size=0.3, random_state=0)
    _, held = next(splitter.split(table, groups=table["site"]))
    saved, edited = io.BytesIO(), io.BytesIO()
    iw.Explorer(table, "kind", groups="site").save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name.endswith(".json"):
                work = json.loads(content) | {"split": {"share": 0.3, "test": held.tolist()}}
                work["view"]["rows"] = "test"
                content = json.dumps(work)
            new.writestr(name, content)
    opened = iw.Explorer.load(edited.getvalue())
    if sites == (1, 1, 1):  # The one test class is unseen, and no such split is drawn any more.
        with pytest.warns(iw.DataWarning):
            assert_holds_out(opened, table, held)
    else:
        assert_holds_out(opened, table, held)


def test_a_class_in_one_group_brings_a_warning():
    table = made_up((1, 4, 4))
    rows = table[["x"]], table["kind"]
    with pytest.warns(iw.DataWarning, match="No split tests class 'a'"):
        iw.IFDACV(**QUICK).fit(*rows, table["site"])
    with pytest.warns(iw.DataWarning, match="Class 'a' is missing from the training rows"):
        iw.compare(*rows, groups=table["site"], priors="empirical", **QUICK)
    assert "Class 'a' is missing" in warnings_of(pressed("Compare", table, groups="site"))


def test_time_folds_that_lack_a_class_are_reported():
    table = TABLE.sort_values("kind").assign(day=range(72))
    panel = pressed("Tune", table, time="day")
    assert "1 of 4 splits had one class alone" in warnings_of(panel)
    assert "Class 'c' is missing from the training rows" in warnings_of(panel)
    chart, splits = find(panel, Canvas), list(selection.TimeSeriesSplit(4).split(table))[1:]
    scores = selection.cross_val_score(iw.IFDA(0.25, 1), table[["x"]], table["kind"], cv=splits)
    assert chart._figure.data["cells"]["score"][-1] == pytest.approx(scores.mean())
    assert "3 folds in time order" in chart.content["note"]


LATE = TABLE.assign(kind=np.where(TABLE["day"] < 66, "a", "b"))
GAPPY = TABLE.assign(site=TABLE["site"].mask(TABLE.index == 7))


@pytest.mark.parametrize(
    ("tab", "table", "roles", "words"),
    [
        ("Tune", LATE, {"time": "day"}, "The earlier rows hold one class alone"),
        ("Compare", LATE, {"time": "day"}, "The earlier rows hold one class alone"),
        ("Tune", made_up((1, 1), 2), {"time": "day"}, "4 rows are too few for 4 folds"),
        ("Tune", GAPPY, {"groups": "site"}, "'site' is missing in row 7"),
        ("Compare", GAPPY, {"groups": "site"}, "'site' is missing in row 7"),
        ("Tune", TABLE.assign(site=1), {"groups": "site"}, "'site' has 1 group"),
        ("Compare", TABLE.assign(site=1), {"groups": "site"}, "'site' has 1 group"),
        ("Compare", TABLE.assign(site=TABLE["day"] % 2), {"groups": "site"}, "be split again"),
        ("Tune", made_up((1, 1, 1)), {"groups": "site"}, "each class lies in one group"),
        ("Compare", made_up((1, 1)), {"groups": "site"}, "each class lies in one group"),
    ],
)
def test_a_tab_says_why_it_cannot_split(tab, table, roles, words):
    assert words in errors_on_screen(pressed(tab, table, **roles))[0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: w.State(made_up((1, 1, 1)), "kind", test=0.3, groups="site"), "in one group"),
        (lambda: w.State(LATE, "kind", test=0.3, time="day"), "The earlier rows hold one class"),
        (lambda: w.State(GAPPY, "kind", time="site"), "'site' must hold .* none missing"),
        (lambda: iw.compare(X, y, groups=GAPPY["site"].tolist()), "is missing in row"),
        (lambda: iw.compare(X, y, groups=[1, 2]), "a value for each of the 72 rows"),
        (lambda: iw.IFDACV().fit(X, y, "site"), "groups must be one column"),
    ],
)
def test_a_call_says_why_it_cannot_split(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_the_lda_on_log_ranges_has_the_floor_of_interval_features():
    rng = np.random.default_rng(1)
    widths = np.exp(rng.normal(size=(72, 1)) + (y == "a").to_numpy()[:, None])
    widths[::5], widths[1] = 0, 1e-12  # So that half the least width is far below the floor.
    table, splits = iw.from_centres(iw.centres(X), widths), by_hand(selection.StratifiedKFold(4))
    expected = []
    for train, test in splits:
        known = iw.ranges(table).to_numpy()[train]
        floor = max(known[known > 0].min() / 2, known.mean() / 1000)
        z = np.c_[iw.centres(table), np.log(np.maximum(iw.ranges(table), floor))]
        lda = LinearDiscriminantAnalysis()
        expected.append(selection.cross_val_score(lda, z, y, cv=[(train, test)], scoring=LOSS)[0])
    found = iw.compare(table, y, cv=splits, scoring=LOSS, **QUICK)
    assert np.allclose(found.loc["LDA on centres and log ranges"][2:-3], expected)
