"""The sandbox, driven by the messages that a browser sends."""

import itertools

import numpy as np
import pytest

import ifda_widgets as iw
from ifda_widgets.teaching.sandbox.editing import Editor
from tests.widget_tools import choose, drawn, errors_on_screen, labelled, send

pytestmark = pytest.mark.filterwarnings("ignore::ifda_widgets.DataWarning")
STROKES = itertools.count()


def press(sandbox, name, *arguments):
    send(sandbox._board, "command", name=name, arguments=arguments)


def drag(sandbox, start, end=None, draws=False):
    arguments = [start, end or start, 0.3, draws]
    send(sandbox._board, "command", name="drop", arguments=arguments, stroke=next(STROKES))


def bounds(sandbox, name):
    row = sandbox.table.loc[name]
    return [row.x1.left, row.x1.right, row.x2.left, row.x2.right]


def resize(sandbox, name, width, height):
    left, right, bottom, top = bounds(sandbox, name)
    press(sandbox, "select", int(name[1:]))
    drag(sandbox, (right, top), ((left + right + width) / 2, (bottom + top + height) / 2))


def fitted(table, delta):
    """Return the estimator's own fit of a table, and the names of the rows that it gets wrong."""
    X, y = table[["x1", "x2"]], table["class"]
    model = iw.IFDA(delta).fit(X, y)
    return model, list(table.index[model.predict(X) != y])


def said(text):
    return [words for _, words in text.content["paragraphs"]]


def same_centres(sandbox):
    resize(sandbox, "A4", 1, 1)
    resize(sandbox, "B10", 4, 4)
    return len(fitted(sandbox.table, 0)[1]) == 5 and not fitted(sandbox.table, 0.25)[1]


def noisy_widths(sandbox):
    assert not fitted(sandbox.table, 0)[1] and fitted(sandbox.table, 0.25)[1]
    for name in ("A4", "B7", "B8", "B9", "B10"):
        resize(sandbox, name, 3, 2.5)
    model, wrong = fitted(sandbox.table, 0.25)
    return model.ratios_[0] >= 1 and not wrong


def outlier(sandbox):
    assert not fitted(sandbox.table, 1 / 12)[1]
    drag(sandbox, (1.5, 11), (14, 10))
    return len(set(fitted(sandbox.table, 1 / 12)[1]) - {"A6"}) >= 2


def wrong_label(sandbox):
    assert len(fitted(sandbox.table, 1 / 12)[1]) == 3
    drag(sandbox, (14, 9))
    press(sandbox, "relabel", "B")
    return not fitted(sandbox.table, 1 / 12)[1]


def two_peaks(sandbox):
    before = fitted(sandbox.table, 0.25)[0].directions_
    assert "2 peaks" in sandbox._ratio.content["sentence"]
    drag(sandbox, (4, 10.5), (11, 10.5))
    after = fitted(sandbox.table, 0.25)[0].directions_
    return before.prod() * after.prod() < 0  # The peaks are on either side of a kink.


SOLUTIONS = [same_centres, noisy_widths, outlier, wrong_label, two_peaks]


@pytest.mark.parametrize("solve", SOLUTIONS)
def test_a_challenge_opens_unmet_and_can_be_solved(solve):
    sandbox = iw.widgets.Sandbox(preset=solve.__name__)
    assert not sandbox.solved and not said(sandbox._challenge)[0].startswith("Solved")
    assert solve(sandbox)
    assert sandbox.solved and said(sandbox._challenge)[0].startswith("Solved")
    sandbox._delta.value = 0
    assert sandbox.solved and said(sandbox._challenge)[0].startswith("Solved")
    press(sandbox, "select", 2)
    press(sandbox, "delete")  # No challenge is met by deleting.
    assert not sandbox.solved and not errors_on_screen(sandbox)


def test_shrinking_every_width_does_not_meet_the_challenge():
    sandbox = iw.widgets.Sandbox("noisy_widths")
    for name in sandbox.table.index:
        resize(sandbox, name, 0.5, 0.5)
    assert [line[0] for line in said(sandbox._challenge)[1:]] == list("✓✓○✓")


def test_only_one_relabelling_meets_the_challenge():
    sandbox = iw.widgets.Sandbox("wrong_label")
    editor, solutions = sandbox._editor, []
    start = editor.page
    for box, label in itertools.product(start.sketch.boxes, "ABCD"):
        editor.page = start
        editor.select(box.number)
        editor.relabel(label)
        if sandbox.solved:
            solutions.append((box.name, label))
    assert solutions == [("A4", "B")]


@pytest.mark.parametrize("preset", ["noisy_widths", "wrong_label"])
def test_the_screen_shows_the_estimators_own_fit(preset):
    sandbox = iw.widgets.Sandbox(preset)
    sandbox._delta.value = 0.2
    table = sandbox.table
    model, wrong = fitted(table, 0.2)
    assert sorted(drawn(sandbox._board, "boxes").query("wrong").name) == sorted(wrong)
    assert said(sandbox._scores)[0] == f"{len(wrong)} of {len(table)} wrong"
    assert list(drawn(sandbox._ratio, "points").y) == pytest.approx(model.ratios_)
    assert drawn(sandbox._ratio, "curve").y.max() == pytest.approx(model.ratios_[0], rel=1e-3)
    means = iw.centres(table).groupby(table["class"]).mean()
    assert drawn(sandbox._board, "means")[["x", "y"]].to_numpy() == pytest.approx(means.to_numpy())
    for t, alpha in enumerate(model.directions_.T):
        send(sandbox._shadows, "menu", menu=0, position=t)
        scale = np.sign(alpha[0]) / np.linalg.norm(alpha)
        arrow = drawn(sandbox._board, "arrow").iloc[t]
        assert (arrow.y2 - arrow.y) / (arrow.x2 - arrow.x) == pytest.approx(alpha[1] / alpha[0])
        corners = [itertools.product(*np.reshape(bounds(sandbox, n), (2, 2))) for n in table.index]
        scores = np.array([list(each) for each in corners]) @ alpha * scale
        shadows = drawn(sandbox._shadows, "rows")
        assert [*shadows.x, *shadows.end] == pytest.approx([*scores.min(1), *scores.max(1)])


def test_the_explorer_takes_the_table_and_calls_it_simulated():
    sandbox = iw.widgets.Sandbox()
    explorer = iw.Explorer(sandbox.table, "class", delta=0.25)
    assert "simulated" in explorer.diagnostics.caption
    assert said(sandbox._scores)[0] == "2 of 10 wrong" and explorer.diagnostics.accuracy == 0.8


def test_drawing_moving_resizing_and_undoing():
    sandbox = iw.widgets.Sandbox("empty")
    press(sandbox, "choose", "D")
    drag(sandbox, (6.1, 4.9), (2, 3))
    assert bounds(sandbox, "D1") == [2, 6, 3, 5]
    drag(sandbox, (4, 4), (-20, 5))
    assert bounds(sandbox, "D1") == [0, 4, 4, 6]  # It stops at the edge.
    drag(sandbox, (4, 4), (3.5, 3))
    assert bounds(sandbox, "D1") == [0.5, 3.5, 3, 7]
    drag(sandbox, (1, 4), (2, 5), draws=True)
    drag(sandbox, (10, 10))
    drag(sandbox, (1.5, 4.5), (1.5, 5.5))  # The inner one is taken.
    assert bounds(sandbox, "D2") == [1, 2, 5, 6]
    press(sandbox, "relabel", "C")
    send(sandbox._shadows, "click", datum={"row": 1}, x=0, y=0)
    press(sandbox, "delete")
    assert list(sandbox.table.index) == ["C2"]
    for _ in range(5):
        press(sandbox, "undo")
    assert list(sandbox.table.index) == ["D1"] and bounds(sandbox, "D1") == [0, 4, 4, 6]
    press(sandbox, "redo")
    assert bounds(sandbox, "D1") == [0.5, 3.5, 3, 7]
    press(sandbox, "move", 1, 0)
    assert not sandbox._tools.content["canRedo"]

    mine = sandbox.table
    choose(sandbox, "Preset", "Two peaks of the ratio")
    assert len(sandbox.table) == 10 and sandbox._delta.value == 0.25
    press(sandbox, "add")
    send(labelled(sandbox, "Start again"), "press")
    assert len(sandbox.table) == 10
    for _ in range(3):
        press(sandbox, "undo")
    assert sandbox.table.equals(mine) and sandbox._preset.chosen == "empty"


def test_a_drag_is_previewed_and_a_late_preview_is_ignored():
    sandbox = iw.widgets.Sandbox("outlier")

    def preview(stroke, start, end):
        sandbox._board._drag = {"stroke": stroke, "arguments": [start, end, 0.3, False]}
        return drawn(sandbox._board, "boxes").set_index("name").left["A6"]

    assert preview(-1, (1.5, 11), (5.5, 11)) == 4.75 and bounds(sandbox, "A6")[0] == 0.75
    send(sandbox._board, "command", name="cancel", arguments=[], stroke=-1)
    assert preview(-1, (1.5, 11), (6.5, 11)) == 0.75 and not sandbox._tools.content["canUndo"]


def test_too_few_rectangles_get_a_sentence():
    sandbox = iw.widgets.Sandbox("empty")
    assert "empty" in sandbox._board.content["sentence"] and not sandbox.solved
    assert sandbox.table.empty and list(sandbox.table) == ["x1", "x2", "class"]
    for label, corner, sentence in [
        ("A", (1, 1), "There is one rectangle in class A"),
        ("C", (5, 2), "Each class has one rectangle"),
        ("C", (9, 8), "All 3 are classified correctly"),
    ]:
        press(sandbox, "choose", label)
        drag(sandbox, corner, (corner[0] + 1, corner[1] + 1))
        assert sandbox._board.content["sentence"].startswith(sentence)
    notes = " ".join(said(sandbox._notes))
    assert "Class B is empty" in notes and "so it is not defined" in notes
    press(sandbox, "select", 1)
    press(sandbox, "delete")
    assert sandbox._board.content["sentence"].startswith("Every rectangle is in class C")
    assert not errors_on_screen(sandbox) and not sandbox._shadows.content


def test_equal_barycentres_get_no_direction_of_note():
    sandbox = iw.widgets.Sandbox()
    sandbox._delta.value = 0
    assert said(sandbox._scores) == ["5 of 10 wrong", "α is arbitrary, ratio 0"]
    assert "cannot separate them" in sandbox._board.content["sentence"]


def test_coincident_and_flat_rectangles_never_give_an_error():
    rng, sandbox = np.random.default_rng(0), iw.widgets.Sandbox("empty")
    for _ in range(25):
        sandbox._editor = editor = Editor("empty")
        for _ in range(rng.integers(3, 7)):
            editor.choose("ABCD"[rng.integers(rng.integers(2, 5))])
            corner = rng.integers(2, size=2) * rng.integers(2)
            editor.drop(corner, np.add(corner, [1, rng.integers(2)]), 0.3, True)
        for delta in (0, 0.25):
            sandbox._delta.value = delta
            assert not errors_on_screen(sandbox)


@pytest.mark.parametrize("solve", SOLUTIONS)
def test_a_solved_challenge_survives_as_a_table_and_as_code(solve):
    sandbox = iw.widgets.Sandbox(solve.__name__)
    solve(sandbox)
    sandbox._delta.value = 0.11
    names = {}
    exec(sandbox.to_code(), names)
    for again in (iw.widgets.Sandbox(sandbox.table), names["sandbox"]):
        assert again.solved and again.table.equals(sandbox.table)
        assert again.table.attrs["simulated"] and not again._ask_first.content["unsaved"]
    assert names["sandbox"]._delta.value == 0.11


def test_a_real_table_keeps_its_names_its_units_and_its_fit():
    table = iw.datasets.load_weather().sample(30, random_state=0)
    table = table[["season", "temperature", "humidity"]].rename(columns={"season": "it's"})
    sandbox = iw.widgets.Sandbox(table=table, delta="triangular")
    X, y = table[["temperature", "humidity"]], table["it's"]
    wrong = (iw.IFDA(1 / 24).fit(X, y).predict(X) != y).sum()
    assert said(sandbox._scores)[0] == f"{wrong} of 30 wrong"
    assert "x1 is (temperature " in said(sandbox._notes)[0] and "A is Au" in said(sandbox._notes)[0]
    boxes = drawn(sandbox._board, "boxes")
    assert 0 <= boxes.left.min() < boxes.right.max() <= 16 and boxes.top.max() <= 12
    assert "Made-up" not in sandbox._board.content["note"] and not sandbox.table.attrs
    names = {}
    exec(sandbox.to_code(), names)
    for back in (sandbox.table, names["sandbox"].table):
        assert list(back["it's"]) == list(y)
        for measure in (iw.centres, iw.ranges):
            assert np.allclose(measure(back[X.columns]), measure(X), rtol=1e-12)
    press(sandbox, "add")
    assert "Made-up" in sandbox._board.content["note"] and sandbox.table.attrs["simulated"]
    send(labelled(sandbox, "Start again"), "press")
    assert len(sandbox.table) == 30 and not errors_on_screen(sandbox)


def test_an_empty_drawing_can_be_given_back():
    names = {}
    exec(iw.widgets.Sandbox("empty").to_code(), names)
    assert names["sandbox"].table.empty


def test_undo_restores_delta_only_where_the_step_had_moved_it():
    sandbox = iw.widgets.Sandbox()
    press(sandbox, "add")
    sandbox._delta.value = 0.1
    send(labelled(sandbox, "Start again"), "press")
    assert sandbox._delta.value == 0.25
    press(sandbox, "undo")
    assert (len(sandbox.table), sandbox._delta.value) == (11, 0.1)
    press(sandbox, "undo")
    assert (len(sandbox.table), sandbox._delta.value) == (10, 0.1)
    press(sandbox, "redo")
    press(sandbox, "redo")
    assert (len(sandbox.table), sandbox._delta.value) == (10, 0.25)


def test_only_a_drawing_that_is_not_saved_would_be_lost():
    sandbox = iw.widgets.Sandbox()
    choose(sandbox, "Preset", "One far outlier")
    sandbox._delta.value = 0.1
    drag(sandbox, (1.5, 11))
    assert not sandbox._ask_first.content["unsaved"]
    press(sandbox, "move", 1, 0)
    assert sandbox._ask_first.content["unsaved"]
    send(sandbox._ask_first, "save")
    assert not sandbox._ask_first.content["unsaved"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda table: table.assign(x3=table.x1), "two variables and a label"),
        (lambda table: table[["x1", "x2"]], "two variables and a label"),
        (lambda table: table.iloc[[0, 9] * 21], "the table has 42 rows"),
        (lambda table: table.assign(**{"class": range(10)}), "'class' has 10"),
        (lambda table: table.assign(**{"class": [*"AAAAABBBB", None]}), "missing in row 'B10'"),
    ],
)
def test_a_table_that_does_not_suit_the_board_is_refused(change, words):
    with pytest.raises(ValueError, match=words):
        iw.widgets.Sandbox(change(iw.widgets.Sandbox().table))


def test_what_is_refused():
    with pytest.raises(ValueError, match="preset must be one of 'same_centres', "):
        iw.widgets.Sandbox("peaks")
    sandbox = iw.widgets.Sandbox("empty")
    for _ in range(40):
        sandbox._editor.add()
    press(sandbox, "add")
    assert errors_on_screen(sandbox) == [
        "The board holds 40 rectangles. Delete one to add another."
    ]
    assert len(sandbox.table) == 40


@pytest.mark.parametrize(
    ("ups", "widths", "delta", "is_defined"),
    [
        ([5, 5], [1, 1], 0.25, False),
        ([3, 8], [1, 1], 0.25, False),  # The classes have spread, but not across.
        ([5, 5], [1, 3], 0, False),
        ([5, 5], [1, 3], 0.25, True),
    ],
)
def test_a_drawing_with_no_spread_within_its_classes_has_no_ratio(ups, widths, delta, is_defined):
    centres = [(across, up) for across in (3, 9) for up in ups]
    table = iw.from_centres(np.array(centres), np.array([widths * 2] * 2).T, ["x1", "x2"])
    sandbox = iw.widgets.Sandbox(table.assign(**{"class": list("AABB")}), delta=delta)
    wrong, score = said(sandbox._scores)
    notes = " ".join(said(sandbox._notes))
    assert wrong == "0 of 4 wrong" and "regularised" not in notes and "singular" not in notes
    assert score.endswith("ratio not defined") == ("not defined" in notes) == (not is_defined)
    assert is_defined or not sandbox._ratio.content
    assert not errors_on_screen(sandbox)
