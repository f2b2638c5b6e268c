"""Copying the tutorials, with and without their solutions."""

import nbformat
import pytest

from ifda_widgets.export.handouts import SUCCESSORS, copy_tutorials, course_folder
from ifda_widgets.export.site.whole import site_pages
from tests.test_notebooks import GLOSSARY, ROOT, TUTORIALS, prose_of


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_handout_keeps_its_checks_and_hints_and_loses_its_answers(tmp_path, capsys):
    assert copy_tutorials(tmp_path, solutions=False) == (len(TUTORIALS) + 2, 0)
    assert capsys.readouterr().out == ""
    for path in [*TUTORIALS, GLOSSARY]:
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


@pytest.mark.parametrize("solutions", [True, False])
def test_the_earlier_course_stays_and_the_present_one_goes_beside_it(solutions, tmp_path, capsys):
    (tmp_path / "03_credit_cards.ipynb").write_text("<details><summary>Solution</summary>")
    (tmp_path / "04_simulation_study.ipynb").mkdir()
    (tmp_path / "README.md").write_text("My own notes")
    before = contents(tmp_path)
    copied, kept = copy_tutorials(tmp_path, solutions)
    assert contents(tmp_path) == before
    assert (copied, kept) == (len(contents(tmp_path / "new-course")), 0)
    said = capsys.readouterr().out
    assert f"The present course is in {tmp_path / 'new-course'}." in said
    assert ("still holds solutions, in '03_credit_cards.ipynb'" in said) == (not solutions)

    # Work in the subfolder is found again, even after the earlier notebooks are tidied away.
    (tmp_path / "03_credit_cards.ipynb").unlink()
    (tmp_path / "04_simulation_study.ipynb").rmdir()
    assert copy_tutorials(tmp_path, solutions) == (0, copied)


def test_an_earlier_notebook_that_is_added_later_does_not_move_the_course(tmp_path):
    copy_tutorials(tmp_path)
    (tmp_path / "00_why_widths.ipynb").touch()
    assert course_folder(tmp_path) == tmp_path


def test_the_site_has_the_glossary_and_keeps_the_old_addresses():
    pages = site_pages()
    glossary = pages["glossary.html"]()
    assert 'href="01_why_widths.html"' in glossary
    assert "are pictures" not in glossary
    for old, new in SUCCESSORS.items():
        assert f"url={new}.html" in pages[f"{old}.html"]()
        assert (ROOT / "tutorials" / f"{new}.ipynb").is_file()
