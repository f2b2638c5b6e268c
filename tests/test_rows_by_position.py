"""Labels and masks name the rows that they were taken from, whatever the tables' indexes."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.analysis.summary import results_table
from tests.test_saved_work import trees

NUMBERED = trees(60).assign(serial=np.arange(60))  # The serial tells the rows apart.
TRAIN, TEST = NUMBERED[:36].reset_index(drop=True), NUMBERED[36:].reset_index(drop=True)


def two_files(train=TRAIN, test=TEST):
    return iw.widgets.State(train, "kind", test=test)


def edited(state):
    table = results_table(state.snapshot)
    return table["serial"][table["edit"].notna()].tolist()


@pytest.mark.parametrize(
    ("table", "serials"),
    [
        (TRAIN, [6, 7, 8, 9, 10, 11]),
        (TRAIN[::-1], [6, 7, 8, 9, 10, 11]),
        (TRAIN[8:], [8, 9, 10, 11]),
        (TEST, [42, 43, 44, 45, 46, 47]),
        (TEST[::-1], [42, 43, 44, 45, 46, 47]),
    ],
)
@pytest.mark.parametrize("shown", ["train", "test"])
def test_a_mask_means_the_table_that_it_fits(table, serials, shown):
    state = two_files()
    state.rows = shown
    state.leave_out(table["plot"].isin([1, 7]))
    assert edited(state) == serials


@pytest.mark.parametrize("as_mask", [False, True])
def test_editing_the_selected_errors_touches_no_training_row(as_mask):
    state = two_files()
    state.leave_out(0)
    is_wrong = state.diagnostics.table.eval("true != predicted")
    wrong = is_wrong.index[is_wrong]
    state.selection = is_wrong if as_mask else wrong
    assert state.selection == list(wrong) != []
    state.leave_out()
    assert edited(state) == [36, *(36 + wrong)]


@pytest.mark.parametrize(
    ("train", "rows", "words"),
    [
        (TRAIN[:24], TRAIN[:24]["plot"] == 1, "more than one table.*{'train': mask}"),
        (TRAIN, TRAIN[:20]["plot"] == 1, "more than one table"),
        (
            TRAIN.set_axis([40, 41] * 18),
            {"train": 40},
            "Several rows have the index label 40.*booleans",
        ),
        (TRAIN, {"test": 30}, "no row 30"),
        (TRAIN, {"new": 3}, "one of 'train', 'test'; got 'new'"),
    ],
)
def test_what_could_mean_two_things_is_refused(train, rows, words):
    state = two_files(train)
    for act in (state.leave_out, lambda rows: state.update(selection=rows)):
        with pytest.raises(ValueError, match=words):
            act(rows)
    assert state.edits.empty and state.selection == []


def test_a_repeated_label_selects_all_its_rows_but_does_not_edit_them():
    state = two_files(TRAIN.set_axis([40, 41] * 18))
    state.selection = [40]
    state.leave_out({"test": 0})
    assert state.selected["serial"].tolist() == list(range(0, 36, 2))
    with pytest.raises(ValueError, match="Several rows have the index label 40"):
        state.leave_out()


def test_a_label_of_a_row_that_is_left_out_does_not_pass_to_the_other_table():
    state = two_files()
    state.leave_out(3)
    with pytest.raises(ValueError, match="Row 3 is left out already"):
        state.selection = [3]


def test_the_selection_can_be_read_and_set_again():
    explorer = iw.Explorer(TRAIN, "kind", test=TEST)
    explorer.selection = {"train": [3, 5], "test": 3}
    explorer.selection = explorer.selection
    assert explorer.selected["serial"].tolist() == [3, 5, 39]
    explorer.selection = [3, 5]
    assert explorer.selected["serial"].tolist() == [39, 41]


def indexes(n):
    return st.one_of(
        st.just(range(n)),
        st.permutations(range(n)),
        st.lists(st.integers(0, 40), min_size=n, max_size=n),
        st.just([7] * n),
    )


@settings(phases=[Phase.generate])  # Shrinking a failure would take minutes.
@given(st.data(), st.sampled_from([24, 30]), st.sampled_from(["train", "test"]), st.booleans())
def test_each_way_to_name_rows_finds_those_rows_or_is_refused(data, n_test, shown, relabels):
    tables = {"train": NUMBERED[:-n_test], "test": NUMBERED[-n_test:]}
    tables = {part: t.set_axis(data.draw(indexes(len(t)))) for part, t in tables.items()}
    state = two_files(**tables)
    part = data.draw(st.sampled_from(list(tables)))
    table, other = tables[part], tables["test" if part == "train" else "train"]
    serials = sorted(
        data.draw(st.sets(st.sampled_from(list(table["serial"])), min_size=1, max_size=4))
    )
    mask = table["serial"].isin(serials)
    labels = list(table.index[mask])
    are_labels_clear = table.index.isin(labels).sum() == len(labels)
    for rows, view, is_clear in [
        (labels, part, are_labels_clear),
        ({part: labels}, shown, are_labels_clear),
        (mask, shown, not table.index.equals(other.index)),
        ({part: mask}, shown, True),
    ]:
        state.update(rows=view, selection=None)
        if is_clear:
            state.selection = rows
            assert state.selected["serial"].tolist() == serials
        else:
            with pytest.raises(ValueError, match="'train': "):
                state.selection = rows
                state.leave_out()
    not_oak = NUMBERED["serial"][NUMBERED["serial"].isin(serials) & (NUMBERED["kind"] != "oak")]
    if relabels and len(not_oak):
        state.relabel(to="oak")
        assert edited(state) == list(not_oak)
    else:
        state.leave_out({part: mask})
        assert edited(state) == serials
