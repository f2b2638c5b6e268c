"""Copying the tutorials, with and without their solutions."""

import nbformat

from ifda_widgets.export.handouts import copy_tutorials
from tests.test_notebooks import ROOT, TUTORIALS, prose_of


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_handout_keeps_its_checks_and_hints_and_loses_its_answers(tmp_path, capsys):
    assert copy_tutorials(tmp_path, solutions=False) == (len(TUTORIALS) + 1, 0)
    assert capsys.readouterr().out == ""
    for path in TUTORIALS:
        whole, handout = nbformat.read(path, 4), nbformat.read(tmp_path / path.name, 4)
        nbformat.validate(handout)
        for before, after in zip(whole.cells, handout.cells, strict=True):
            if "<details>" not in before.source:
                assert after == before
            elif "<summary>Hint" in before.source:
                hint = before.source.partition("<details><summary>Solution")[0]
                assert after.source == f"{hint}</details>"
            else:
                assert after.source == before.source.partition("<details>")[0].rstrip()
        assert "```" not in prose_of(handout)


def test_the_guide_keeps_its_ten_questions_and_loses_their_answers(tmp_path):
    copy_tutorials(tmp_path, solutions=False)
    whole = (ROOT / "tutorials" / "README.md").read_text("utf-8")
    handout = (tmp_path / "README.md").read_text("utf-8")
    answers = [part.partition("</details>")[0] for part in whole.split("Answer</summary>")[1:]]
    assert len(answers) == 10
    assert not any(answer.strip() in handout for answer in answers)
    assert all(f"**Question {number}.**" in handout for number in range(1, 11))


def test_solutions_that_are_there_already_stay_and_are_pointed_out(tmp_path, capsys):
    copy_tutorials(tmp_path)
    (tmp_path / TUTORIALS[0].name).unlink()
    before = contents(tmp_path)
    assert copy_tutorials(tmp_path, solutions=False) == (1, len(before))
    assert before.items() <= contents(tmp_path).items()
    said = capsys.readouterr().out
    assert f"still holds solutions, in '{TUTORIALS[1].name}'" in said
    assert "new folder" in said


def test_a_handout_is_not_given_solutions_later(tmp_path, capsys):
    copy_tutorials(tmp_path, solutions=False)
    before = contents(tmp_path)
    copy_tutorials(tmp_path, solutions=False)
    assert capsys.readouterr().out == ""
    copy_tutorials(tmp_path)
    assert contents(tmp_path) == before
    assert "there are no solutions in" in capsys.readouterr().out


def test_a_notebook_from_before_the_checks_is_pointed_out(tmp_path, capsys):
    (tmp_path / "03_credit_cards.ipynb").write_text("<details><summary>Solution</summary>")
    (tmp_path / "04_simulation_study.ipynb").mkdir()
    assert copy_tutorials(tmp_path)[1] == 2
    assert "with no checks, was kept of '03_credit_cards.ipynb'." in capsys.readouterr().out
