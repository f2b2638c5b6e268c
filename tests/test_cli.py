import io
import re
import sys
from contextlib import suppress

import pytest

import ifda_widgets as iw
from ifda_widgets.cli import _parser, main
from ifda_widgets.commands.flags import analyse
from ifda_widgets.common.messages import collecting
from ifda_widgets.export.handouts import copy_tutorials
from tests.test_real_files import CASES


@pytest.fixture
def file(tmp_path):
    iw.write_intervals(iw.datasets.make_simulation("B"), tmp_path / "simulated.csv")
    return str(tmp_path / "simulated.csv")


def test_report_prints_the_scores_and_writes_the_page(file, tmp_path, capsys):
    table = iw.datasets.make_simulation("B")
    X, y = table.drop(columns="class"), table["class"]
    assert (
        main(
            [
                "report",
                file,
                "--target",
                "class",
                "--delta",
                "1/8",
                "--output",
                str(tmp_path / "a.html"),
            ]
        )
        == 0
    )
    assert f"Accuracy        {iw.IFDA(1 / 8).fit(X, y).score(X, y):.3f}" in capsys.readouterr().out
    assert "<noscript><p>Label: class" in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (None, [], "no file at"),
        ("k,x_min,x_max\na,1,2\nb,4,3", [], "--on-reversed 'swap'"),
        ("k,u,v\na,1,2\nb,3,4", [], "--pair NAME LOWER UPPER"),
        ("j,x_min,x_max\na,1,2\nb,3,4", [], "--target 'k' is not a column"),
        ("k,x_min,x_max\n" + "".join(f"id{j},1,{j + 1}\n" for j in range(9)), [], "identifier"),
        ("k,x_min,x_max\na,1,2\nb,3,4", ["--delta", "2"], "delta must be"),
        ("k,x_min,x_max\na,1,2\nb,3,4", ["--output", "a.csv"], "the data file itself"),
    ],
)
def test_bad_input_gives_one_line_and_a_failure(
    content, flags, words, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    if content:
        (tmp_path / "a.csv").write_text(content)
    assert main(["report", "a.csv", "--target", "k", *flags]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert words in printed.err


def test_an_unknown_app_lists_the_known_ones(capsys):
    assert main(["app", "nonsense"]) == 1
    assert "playground, sandbox, credit_cards" in capsys.readouterr().err


def test_copying_tutorials_never_overwrites(tmp_path):
    total, _ = copy_tutorials(tmp_path)
    first, second, *_ = sorted(tmp_path.glob("*.ipynb"))
    first.write_text("my answers")
    second.unlink()
    assert copy_tutorials(tmp_path) == (1, total - 1)
    assert first.read_text() == "my answers"
    assert second.exists()


@pytest.mark.parametrize(
    ("name", "flags", "rows", "advice"),
    [
        ("01_na_label.csv", "--target ripe", 6, "--na-values NA"),
        ("02_sentinel.csv", "--target bed --on-missing drop", 7, "--na-values -9999"),
        ("10a_unused_empty_pair.csv", "--target room", 6, "--variables heat"),
        ("10b_false_pair.csv", "--target lake", 4, "--variables level"),
    ],
)
def test_report_names_the_flag_that_gives_the_right_result(name, flags, rows, advice, capsys):
    command = ["report", str(CASES / name), *flags.split()]
    main(command)
    assert f"{advice}." in capsys.readouterr().err
    assert main([*command, *advice.split()]) == 0
    printed = capsys.readouterr().out
    assert f"{rows} training rows" in printed
    assert "Accuracy        1.000" in printed


def test_a_target_of_ranges_is_a_label_and_a_missing_one_is_dropped_on_request(tmp_path, capsys):
    rows = [f"{['18-25', '26-40'][j % 2]},{j + 9 * (j % 2)} to {j * 2 + 20}" for j in range(6)]
    (tmp_path / "a.csv").write_text("\n".join(["age,hours", *rows, ",1 to 2"]))
    command = ["report", str(tmp_path / "a.csv"), "--target", "age"]
    assert main(command) == 1
    assert (
        "from 0 (line 8 of the file). Fill it in, or pass --on-missing" in capsys.readouterr().err
    )
    assert main([*command, "--on-missing", "drop"]) == 0
    assert "18-25" in capsys.readouterr().out
    snapshot, _ = analyse(command[1], _parser().parse_args([*command, "--on-missing", "drop"]))
    with collecting():
        exec(snapshot.to_code(), namespace := {})
    assert "iw.read_intervals(" in snapshot.to_code()
    assert namespace["report"].table.equals(snapshot.diagnostics.table)


def printed_in(encoding, arguments, monkeypatch):
    """Run the command with its output in a code page, as a pipe or a file has it on Windows."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    with suppress(SystemExit):
        main(arguments)
    stream.flush()
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "delta", "tau"),
    [("cp1252", "delta", "tau"), ("ascii", "delta", "tau"), ("cp437", "δ", "τ")],  # It has both.
)
def test_a_legacy_code_page_spells_out_what_it_lacks(encoding, delta, tau, tmp_path, monkeypatch):
    table = iw.datasets.make_simulation("B", n=60)
    table["class"] = ["λ−ș", "猫", "犬"] * 20
    iw.write_intervals(table, tmp_path / "a.csv")
    command = ["report", str(tmp_path / "a.csv"), "--target", "class"]
    text = printed_in(encoding, command, monkeypatch)
    assert "?" not in text
    assert f"{delta} = 0.08333" in text
    assert re.search(f"Past {tau}".ljust(16) + r"\d", text)
    rows = text.splitlines()[-3:]
    assert [row.split()[0] for row in rows] == ["lambda-s", r"\u72ac", r"\u732b"]
    assert len(set(map(len, rows))) == 1
    refusal = printed_in(encoding, [*command, "--target", "δ"], monkeypatch)
    assert f"'{delta}' is not a column" in refusal


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "cp1251", "cp932"])
def test_help_prints_in_any_code_page(encoding, monkeypatch):
    assert "with Voil" in printed_in(encoding, ["--help"], monkeypatch)
    for command in ("app", "lab", "report", "publish", "assignment"):
        text = printed_in(encoding, [command, "--help"], monkeypatch)
        assert text.startswith("usage: ")
        assert "?" not in text
