"""`ifda-widgets assignment`: rosters, running it again, the planted faults, and fair marks."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

import ifda_widgets as iw
from ifda_widgets.assignment.course import write_course
from ifda_widgets.cli import main
from tests.capstone import BLANK, FIT, IGNORES_THE_FAULTS, SECOND_GOOD_ANSWER, SHORTCUT, marks


@pytest.fixture
def course(tmp_path):
    return tmp_path / "course"


@pytest.fixture
def run(tmp_path, course, capsys):
    """Run the command on a roster's content. Return its exit code, and its warnings or error."""

    def command(roster, *flags):
        path = tmp_path / "roster"
        if isinstance(roster, Workbook):
            roster.save(path)
        else:
            path.write_bytes(roster if isinstance(roster, bytes) else roster.encode())
        code = main(["assignment", str(path), "--output", str(course), *flags])
        return code, capsys.readouterr().err

    return command


def table_file(course, student):
    return course / "source" / "capstone" / "tables" / f"{student}.csv"


def key_of(course, student):
    return json.loads((course / "keys" / f"{student}.json").read_text())


def students_of(course):
    return sorted(path.stem for path in table_file(course, "").parent.iterdir())


def files_of(course):
    return {path: path.read_bytes() for path in course.rglob("*") if path.is_file()}


def repeatable_course(course, count):
    (course / "keys").mkdir(parents=True)
    (course / "keys" / "secret.txt").write_text("0123456789abcdef" * 4)
    return write_course([f"s{number}" for number in range(count)], course)


@pytest.mark.parametrize(
    ("roster", "expected"),
    [
        ("007\n7\n\n1e3\nNA\n", ["007", "1e3", "7", "na"]),
        ("Students\r\nJosé O'Neil\r\nअनीता\r\n", ["josé o'neil", "अनीता"]),
        ("Jose\u0301\r", ["josé"]),
        ("first_name,id,email\nA, 007 ,a@x.test\n", ["007"]),
        ("\ufeffName;Student ID\nB, A;AB1\nD, C, E;cd2\n", ["ab1", "cd2"]),
        ("Statistics, 2nd year\n\nName;Username\nA;a1\nB;b2\n", ["a1", "b2"]),
        ("Name\tEmail address\nA\ta.b@x.test\n".encode("utf-16"), ["a.b@x.test"]),
    ],
)
def test_rosters_as_lecturers_have_them(run, course, roster, expected):
    assert run(roster) == (0, "")
    assert students_of(course) == expected


def test_a_workbook_gives_ids_as_it_shows_them(run, course):
    book = Workbook()
    for row in (["Class list"], [], ["Name", "ID"], ["A", 7], ["B", "008"], ["C", 20240001]):
        book.active.append(row)
    book.active["B4"].number_format = "000"
    book.create_sheet("Last year").append(["ID"])
    assert run(book) == (0, "Warning: Only the roster's first sheet, 'Sheet', was read.\n")
    assert students_of(course) == ["007", "008", "20240001"]


def test_repeats_and_lines_with_no_id_are_named(run, course):
    code, said = run("name,id\nA,a1\nPoints possible,\nA,a1\n")
    assert (code, students_of(course)) == (0, ["a1"])
    assert "Line 3 of the roster has no id" in said
    assert "Line 4 of the roster repeats 'a1'" in said


def test_the_column_can_be_named(run, course):
    roster = "Student,ID,SIS Login ID\nA,51,a1\n"
    assert "Choose one, as in --column 'SIS Login ID'." in run(roster)[1]
    assert "no column 'Login' among 'Student', 'ID'" in run(roster, "--column", "Login")[1]
    assert run(roster, "--column", "SIS Login ID") == (0, "")
    assert students_of(course) == ["a1"]


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        *[
            (f"good\n{bad}\n", f"{bad!r}, on line 2")
            for bad in ("../x", "/x", "a/b", "a\\b", "c:x", "..", "a+b", "a*", "a[1]b", "a.", "Nul")
        ],
        ("a" * 61, "up to 60"),
        ("ab1\nAB1\n", "differ only in case"),
        ("id\n", "no students"),
        ("\n", "empty"),
        (b"\xd0\xcf\x11\xe0 cut short", "Save it as CSV"),
        ('"a1\nb2\n', "quotation mark"),
        ("Nome,Aluno\nA,1\n", "Name the column of ids with --column."),
    ],
)
def test_a_bad_roster_is_refused_before_anything_is_written(run, course, roster, words):
    code, said = run(roster)
    assert code == 1
    assert words in said
    assert not course.exists()


def test_running_again_only_adds_the_late_student(run, course):
    run("a\nb\n")
    for path in files_of(course):
        path.write_bytes(path.read_bytes() + b"\n ")  # The lecturer edits every file.
    before = files_of(course)
    assert run("late\nA\n") == (0, "")
    after = files_of(course)
    assert {path: after[path] for path in before} == before
    assert sorted(path.name for path in after.keys() - before) == ["late.csv", "late.json"]


@pytest.mark.parametrize("lost", ["keys/a.json", "source/capstone/tables/a.csv"])
def test_a_lost_file_is_made_again_only_if_it_would_match(run, course, lost):
    run("a\n")
    before = files_of(course)
    (course / lost).unlink()
    assert run("a\n") == (0, "")
    assert files_of(course) == before
    (course / lost).unlink()
    (course / "keys" / "secret.txt").write_text("another secret" * 3)
    assert "would not match" in run("a\n")[1]
    assert not (course / lost).exists()


def test_a_lost_secret_is_not_replaced(run, course):
    run("a\n")
    (course / "keys" / "secret.txt").write_text("")
    assert "too short" in run("a\nb\n")[1]
    (course / "keys" / "secret.txt").unlink()
    assert "Restore the folder 'keys'" in run("a\nb\n")[1]
    assert students_of(course) == ["a"]


def test_the_truth_depends_on_a_secret_that_is_not_released(tmp_path):
    courses = [tmp_path / "one", tmp_path / "two"]
    for course in courses:
        write_course(["a", "b"], course)
    truths = {tuple(key_of(c, s)["new_conditions"]) for c in courses for s in "ab"}
    assert len(truths) == 4
    secret = (course / "keys" / "secret.txt").read_bytes().strip()
    assert not any(secret in content for content in files_of(course / "source").values())
    assert os.name == "nt" or (course / "keys").stat().st_mode & 0o077 == 0


def test_the_key_describes_the_table(course):
    for student in repeatable_course(course, 12):
        key = key_of(course, student)
        path = table_file(course, student)
        assert path.read_text().startswith("# Simulated data")
        table = pd.read_csv(path, skiprows=2, index_col="row")
        values = table.iloc[:, 2:]
        has_code = (values == key["code"]).any(axis=1)
        is_far = ((values <= 0) | (values > 3 * values.median())).any(axis=1)
        assert list(table.index[has_code]) == key["code_rows"]
        assert list(table.index[is_far & ~has_code]) == key["slip_rows"]
        assert 8 <= len(key["slip_rows"]) <= 12
        assert not is_far[key["wrong_label_rows"]].any()
        assert list(table["condition"].isna()) == [False] * 240 + [True] * 210
        assert list(table["pump"][:240]) == key["pumps"]
        assert table["pump"][240:].nunique() == 14
        assert set(table["pump"][240:]).isdisjoint(key["pumps"])
    with pytest.warns(iw.DataWarning, match=f"has {key['code']} in"):
        assert iw.read_intervals(path).shape == (450, 7)


def test_partial_marks(course):
    (student,) = repeatable_course(course, 1)
    key = key_of(course, student)
    slips = key["slip_rows"]
    # 147 of 210 is 70%.
    predictions = key["new_conditions"][:147]
    predictions += [
        "worn" if truth != "worn" else "healthy" for truth in key["new_conditions"][147:]
    ]
    answers = BLANK | {
        "slips": f"slip_rows = np.array({slips[:5] * 2 + key['code_rows'][:1]})",
        "labels": f"suspect_rows = pd.Index({key['wrong_label_rows'][:5] + slips[:5]})",
        "predictions": f"predictions = pd.Series({predictions}, index=new.index)",
    }
    earned = marks(course, student, answers)
    assert earned["slips"] == pytest.approx(4 / len(slips))
    assert earned["labels"] == 5 / 6
    assert earned["predictions"] == pytest.approx(3 * 0.2 / (key["target_accuracy"] - 0.5))
    everything = {
        "slips": "slip_rows = labelled.index",
        "labels": "suspect_rows = labelled.index",
        "folds": "folds = [labelled.index, [], []]",
        "predictions": "predictions = ['worn'] * 210",
    }
    assert sum(marks(course, student, BLANK | everything).values()) == 0


def test_the_usual_mistakes_on_the_method_earn_nothing(course):
    for student in repeatable_course(course, 3):
        for right, wrong in [
            ("delta", "0"),
            ("delta", "1 / 12"),
            ("high - low", "(high - low) / 2"),
        ]:
            parts = ("distance", "projection", "ratio")
            spoilt = {name: SECOND_GOOD_ANSWER[name].replace(right, wrong) for name in parts}
            earned = marks(course, student, BLANK | spoilt)
            assert (earned["distance"], earned["ratio"]) == (0, 0)
    signed = "projection = [iw.centres(first) @ direction, iw.ranges(first) @ direction]"
    answers = {name: code for name, code in BLANK.items() if name != "distance"}
    assert marks(course, student, answers | {"projection": signed})["projection"] == 1


def test_answers_are_compared_as_plain_values(course):
    (student,) = repeatable_course(course, 1)
    key = key_of(course, student)
    agreeing = """
class Agrees({}):
    __eq__ = lambda self, other: True
    __hash__ = lambda self: hash({!r})
    __sub__ = __rsub__ = lambda self, other: 0
"""
    earned = marks(
        course,
        student,
        BLANK
        | {
            "distance": agreeing.format("float", 1) + "distance = Agrees(1)",
            "code": "missing_code = Agrees(1)",
            "widths": agreeing.format("str", "worn") + "width_variable = Agrees('x')",
            "predictions": "predictions = [Agrees('worn')] * 210",
        },
    )
    assert sum(earned.values()) == 0
    wrapped = {
        "code": f"missing_code = pd.Series([{key['code']}], index=[7])",
        "widths": f"width_variable = pd.Series([{key['width_variable']!r}])",
        "slips": f"slip_rows = pd.Series({key['slip_rows']})",
        "predictions": f"predictions = pd.DataFrame({key['new_conditions']})",
    }
    assert sum(marks(course, student, BLANK | wrapped).values()) == 1 + 2 + 1 + 3


def test_a_course_from_an_earlier_release_goes_on_as_it_began(course):
    """The stored notebook, table and key are those that 4b8a56f wrote for the test's secret."""
    stored = Path(__file__).parent / "stored" / "4b8a56f" / "course"
    shutil.copytree(stored, course)
    (course / "keys" / "secret.txt").write_text("0123456789abcdef" * 4)
    before = files_of(course)
    table_file(course, "s0").rename(table_file(course, "other"))
    assert write_course(["s0", "late"], course) == ["late"]
    assert before.items() <= files_of(course).items()
    assert [sum(marks(course, student).values()) for student in ("s0", "late")] == [20, 20]
    (course / "source" / "capstone" / "capstone.ipynb").unlink()
    with pytest.raises(FileNotFoundError, match="does not suit this course's tables"):
        write_course(["s0"], course)


def test_a_table_beside_the_notebook_is_found_as_in_colab(course):
    (student,) = repeatable_course(course, 1)
    table_file(course, student).rename(course / "source" / "capstone" / f"{student}.csv")
    assert sum(marks(course, student, SECOND_GOOD_ANSWER, typed_id=" S0 ").values()) == 17


def test_the_lecturers_copy_passes_and_a_folder_off_the_roster_earns_nothing(course):
    (student,) = repeatable_course(course, 1)
    source = course / "source" / "capstone"
    assert sum(marks(course, student, SECOND_GOOD_ANSWER, folder=source).values()) == 17
    assert sum(marks(course, "stranger", SECOND_GOOD_ANSWER, typed_id=student).values()) == 0


@pytest.mark.slow
def test_marks_are_fair_across_many_students(course):
    """With IFDA_STUDENTS=100 and -s, this prints the figures in docs/marking.md."""
    students = repeatable_course(course, int(os.environ.get("IFDA_STUDENTS", 20)))
    forest = "from sklearn.ensemble import RandomForestClassifier as Forest\n"
    centres_alone = "labelled = sound.drop(index=suspect_rows)\n" + FIT.format("iw.IFDA(0)")
    answers = {
        "model solution": {},
        "second good answer": SECOND_GOOD_ANSWER,
        "widths ignored": SECOND_GOOD_ANSWER
        | {"widths": "width_variable = 'none'", "predictions": centres_alone},
        "faults ignored": IGNORES_THE_FAULTS,
        "faults ignored, forest": IGNORES_THE_FAULTS
        | {"predictions": forest + FIT.format("Forest(30, random_state=0)")},
        "no idea of an interval": SHORTCUT,
        "blank": BLANK,
    }
    totals = pd.DataFrame(
        {
            name: [sum(marks(course, student, answer).values()) for student in students]
            for name, answer in answers.items()
        }
    )
    totals["classmate"] = [
        sum(marks(course, student, SECOND_GOOD_ANSWER, typed_id=classmate).values())
        for student, classmate in zip(students, np.roll(students, 1).tolist(), strict=True)
    ]
    full = (totals == 17).mean()
    print(totals.agg(["mean", "min", "max"]).T.assign(full=full).round(2))
    helps = np.array([key_of(course, s)["width_variable"] != "none" for s in students])
    assert 0.25 <= helps.mean() <= 0.75
    assert full["model solution"] >= 0.95
    assert full["second good answer"] >= 0.95
    assert totals["widths ignored"][helps].max() < 14.9  # So the predictions lose marks too.
    assert totals["widths ignored"][~helps].min() > 16.5
    assert totals[["faults ignored", "classmate"]].max(axis=None) < 7
    assert totals["faults ignored, forest"].max() < 7
    assert totals["no idea of an interval"].max() <= 10
    assert totals["blank"].max() == 0
