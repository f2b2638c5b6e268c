import pytest

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.publishing.serving import copy_tutorials
from ifda_widgets.widgets import YourData
from tests.widget_tools import choose, labelled, send, walk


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


def test_your_data_writes_code_that_reads_the_file_the_same_way(tmp_path):
    rows = "".join(f"{'ab'[j % 2]};{j % 7 + j % 2 * 3},5;{j % 5 + 1}\n" for j in range(30))
    (tmp_path / "a.csv").write_text(rows)
    app = YourData(tmp_path / "a.csv")
    choose(app, "Layout", "Alternating")
    assert app.explorer is None
    choose(app, "Reversed bounds", "Swap")
    send(labelled(app, "Explore"), "press")
    namespace = {}
    with pytest.warns(iw.DataWarning, match="swapped"):
        exec(app.explorer.to_code(), namespace)
    assert namespace["report"].table.equals(app.explorer.diagnostics.table)


def test_your_data_offers_the_bundled_tables():
    app = YourData()
    for name in labelled(app, "Or try").content["options"][1:]:
        choose(app, "Or try", name)
        if "hourly" in name:
            choose(app, "Raw readings? Group them by", "airport", "date")
        send(labelled(app, "Explore"), "press")
        assert app.explorer.diagnostics.accuracy > 0.6
        assert "iw.datasets." in app.explorer.to_code()
        assert not any(getattr(part, "error", "") for part in walk(app))
