"""The app server's settings and rules. tests/browser has the tests that start it."""

import asyncio
import re
import socket
import sys
from types import SimpleNamespace

import nbformat
import psutil
import pytest

from ifda_widgets.cli import main
from ifda_widgets.publishing.server import app, options
from ifda_widgets.publishing.server.files import referred_to
from ifda_widgets.publishing.server.kernels import Kernel, Kernels


@pytest.fixture
def started(monkeypatch):
    """Run the command up to the point at which it would listen, and return its options."""
    seen = []
    server = SimpleNamespace(start=lambda: None)
    monkeypatch.setattr(app, "Server", lambda *given: seen.append(given[2]) or server)
    monkeypatch.setenv("JUPYTER_PATH", "")
    monkeypatch.delenv("JUPYTER_TOKEN", raising=False)
    monkeypatch.setitem(sys.modules, "rfc3987_syntax", sys.modules.get("rfc3987_syntax"))

    def start(*flags):
        assert main(["app", "weather", "--no-fork", *flags]) == 0
        return seen[-1]

    return start


@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        ("", False),
        ("--ip localhost", False),
        ("--ip ::1", False),
        ("--ip 0.0.0.0", True),
        ("--ip 192.0.2.7", True),
        ("--ip 0.0.0.0 --token", False),
    ],
)
def test_listening_beyond_loopback_without_a_token_warns(flags, warns, started, capsys):
    started(*flags.split())
    assert ("Add --token" in capsys.readouterr().err) == warns


def test_a_token_is_generated_unless_one_is_given(started, monkeypatch):
    assert started().token is None
    first, second = started("--token").token, started("--token").token
    assert re.fullmatch("[0-9a-f]{16}", first)
    assert first != second
    monkeypatch.setenv("JUPYTER_TOKEN", "quiet")
    assert started("--token").token == "quiet"
    assert started("--token", "said").token == "said"


def test_the_link_has_an_address_that_others_can_use(started, monkeypatch):
    addresses = [
        SimpleNamespace(family=socket.AF_INET, address=a) for a in ("127.0.0.1", "192.0.2.7")
    ]
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {"wifi": addresses})
    settings = started("--ip", "0.0.0.0", "--token", "a&b", "--base-url", "stats/ifda")
    assert settings.links(8867) == ["http://192.0.2.7:8867/stats/ifda/?token=a%26b"]
    assert started("--ip", "::1").links(8866) == ["http://[::1]:8866/"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--max-visitors", "0"], "--max-visitors must be 1 or more"),
        (["--pool", "-1"], "--pool must be 0 or more"),
        (["--idle-minutes", "nan"], "--idle-minutes above 0"),
        (["--token", ""], "--token is empty"),
        (["--token", "weather"], "app weather --token"),
        (["--base-url", "https://example.org/ifda"], "--base-url must be a path"),
        (["--base-url", "/a/../b"], "--base-url must be a path"),
    ],
)
def test_a_bad_setting_is_named(flags, words, started, capsys):
    assert main(["app", *flags]) == 1
    assert words in capsys.readouterr().err


def test_the_room_follows_the_memory(monkeypatch, tmp_path):
    monkeypatch.setattr(options, "_CONTAINER_LIMITS", [tmp_path / "limit"])
    for gigabytes, forked, plain in ((8, 42, 23), (16, 85, 46)):
        memory = SimpleNamespace(total=gigabytes * 2**30)
        monkeypatch.setattr(psutil, "virtual_memory", lambda memory=memory: memory)
        assert list(map(options.room_for_visitors, (True, False))) == [forked, plain]
    (tmp_path / "limit").write_text("max\n")
    assert options.room_for_visitors(True) == 85
    (tmp_path / "limit").write_text("1000000000\n")
    assert options.room_for_visitors(True) == 5


def test_a_kernel_that_is_still_starting_is_not_judged_idle():
    kernels = Kernels(cull_idle_timeout=1)
    kernels._kernels["starting"] = Kernel()
    asyncio.run(kernels.cull_kernel_if_idle("starting"))
    assert "starting" in kernels


def test_what_a_notebook_refers_to(tmp_path):
    text = """![](figures/one%20two.png) [Notes](./notes.pdf#page=2) ![][later]
![](attachment:a.png)
<video src="film.mp4" poster='/voila/files/poster.jpg'></video> [Out](https://example.org/b.png)

Only mentioned: marks.png, `![](quoted.png)`

[later]: later.svg"""
    code = """marks = pd.read_csv("marks.csv")
HTML('<img src="logo.png"> <img src=bare.gif>'), Markdown("![](made.jpg)")"""
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "lesson.ipynb")
    assert referred_to(tmp_path / "lesson.ipynb") == {
        *("figures/one two.png", "notes.pdf", "later.svg", "film.mp4", "poster.jpg"),
        *("logo.png", "bare.gif", "made.jpg"),
    }
