"""Python, the command line and the app each word a message's settings, and nothing else in it."""

import pickle
from argparse import Namespace

import pytest

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.commands.flags import as_flags
from ifda_widgets.common.messages import Keyword, Message, collecting, remedies_of
from ifda_widgets.widgets import YourData
from tests.test_your_data import said

LOOKALIKES = [
    "time=0",
    "header=True",
    "pass layout='cells'",
    "variables=[1]",
    "pass na_values=[1]",
    "convert it to its time zone first",
    "a {} and leave those rows out",
]
GOOD = "a,1,2\na,2,4\na,2,3\nb,7,9\nb,8,9\nb,6,9\n"
# Each file puts the user's text in a message. The first two end in an error.
FILES = {
    "cell": lambda text: f"class,x_min,x_max\n{GOOD}b,{text},9\n",
    "name in an error": lambda text: f"class,{text}_min,{text}_max\n{GOOD}b,9,1\n",
    "name in a warning": lambda text: f"class,{text}_min,{text}_max\n{GOOD}b,-9999,9\n",
    "label": lambda text: f"class,x_min,x_max\n{GOOD}{text},1,5\n{text.upper()},2,5\n",
}


def on_the_command_line(path, capsys):
    main(["report", str(path), "--target", "class"])
    return capsys.readouterr().err


def in_the_app(path, capsys):
    app = YourData(path)
    words = said(app)
    app.close()
    return words


@pytest.mark.parametrize("shown", [on_the_command_line, in_the_app])
@pytest.mark.parametrize("place", FILES)
def test_users_text_is_quoted_as_it_is(place, shown, tmp_path, capsys):
    # One text holds them all, since a message quotes only the first cell that is at fault.
    text = " | ".join(LOOKALIKES)
    (tmp_path / "a.csv").write_text(FILES[place](text))
    assert repr(text) in shown(tmp_path / "a.csv", capsys)


@pytest.mark.parametrize(
    ("row", "python", "command", "app"),
    [
        (
            "b,9,1",
            "[9, 1]. Correct the file, or pass on_reversed='swap' or on_reversed='drop'.",
            "[9, 1]. Correct the file, or pass --on-reversed 'swap' or --on-reversed 'drop'.",
            "[9, 1].",
        ),
        (
            "b,no value,1",
            "pass na_values=['no value']. To drop the row, add on_missing='drop'.",
            "pass --na-values 'no value'. To drop the row, add --on-missing 'drop'.",
            "it so.",
        ),
    ],
)
def test_each_place_words_the_remedy(row, python, command, app, tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text(f"class,x_min,x_max\n{GOOD}{row}\n")
    with pytest.raises(ValueError) as raised:
        iw.read_intervals(path)
    assert type(raised.value) is ValueError
    assert str(raised.value).endswith(python)
    assert on_the_command_line(path, capsys).strip().endswith(command)
    on_screen = in_the_app(path, capsys)
    assert app in on_screen  # Other troubles may follow it.
    assert "pass " not in on_screen


def test_a_setting_is_a_flag_only_where_the_command_has_it():
    options = Namespace(robust=None, header=None, skiprows=None)
    settings = [("robust", True), ("header", False), ("skiprows", 3), ("priors", "equal")]
    assert [as_flags(Message(Keyword(*each)), options) for each in settings] == [
        "--robust",
        "--no-header",
        "--skiprows 3",
        "priors='equal'",
    ]


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_errors_and_warnings_keep_their_remedies_through_pickling(protocol):
    content = f"class,x_min,x_max\n{GOOD}b,-9999,9\n".encode()
    with pytest.warns(iw.DataWarning) as caught:
        iw.read_intervals(content)
    with collecting() as notes:
        iw.read_intervals(content)
    for message in (caught[0].message, notes[0], ValueError(notes[0])):
        again = pickle.loads(pickle.dumps(message, protocol))
        assert str(again) == str(message)
        assert remedies_of(again) == {"Treat -9999 as missing": {"na_values": [-9999]}}
        assert as_flags(again, Namespace(na_values=None)).endswith("pass --na-values -9999.")


@pytest.mark.parametrize("model", [iw.IFDA(solver="slsqp", priors=[1, 3, 1]), iw.IntervalQDA()])
def test_a_fitted_model_stores_its_notes_as_plain_text(model):
    table = iw.read_intervals(f"class,x_min,x_max\n{GOOD}NA,1,5\nNA,3,8\n".encode())
    with collecting() as notes:
        model.fit(table[["x"]], table["class"])
        model.diagnose(table[["x"]], table["class"])
    assert any(isinstance(note, Message) for note in notes)
    assert Message.__module__.encode() not in pickle.dumps(model)
