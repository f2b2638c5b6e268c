"""The app server's settings and rules. tests/browser has the tests that start it."""

import asyncio
import importlib
import os
import re
import shutil
import socket
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import nbformat
import psutil
import pytest

from ifda_widgets.cli import main
from ifda_widgets.server import app, open_files, options, serving, voila_names
from ifda_widgets.server.files import referred_to
from ifda_widgets.server.kernels import Kernel, Kernels, Visit
from ifda_widgets.server.scratch import scratch_folder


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


@pytest.mark.parametrize(
    ("python", "scripts", "warns"),
    [("7.7.1", "3.0.16", True), ("7.8.5", "1.1.11", False), ("8.1.5", "3.0.16", False)],
)
def test_widgets_that_cannot_draw_are_named(python, scripts, warns, started, monkeypatch, capsys):
    versions = {"ipywidgets": python, "jupyterlab_widgets": scripts}
    monkeypatch.setattr(serving, "version", versions.get)
    started()
    assert ("--upgrade ipywidgets" in capsys.readouterr().err) == warns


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
        (["--allow-host", "https://example.org/"], "--allow-host must be a name"),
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


def test_the_link_leaves_out_an_adapter_that_is_down(started, monkeypatch):
    addresses = {"cable": "192.0.2.7", "wifi": "198.51.100.9"}
    found = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in addresses.items()}
    states = {"cable": SimpleNamespace(isup=False), "wifi": SimpleNamespace(isup=True)}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: found)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    settings = started("--ip", "0.0.0.0")
    assert settings.links(8866) == ["http://198.51.100.9:8866/"]
    states["wifi"].isup = False
    assert settings.links(8866) == ["http://127.0.0.1:8866/"]


def test_windows_has_no_limit_to_raise_and_room_for_a_class(monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(open_files, "sys", SimpleNamespace(platform="win32"))
    room, pool = app._share_files(visitors=100, pool=1, notebooks=8)
    assert pool == 1
    assert 30 <= room <= 512 // 12 - 8  # CPython's select() there takes 512 sockets.
    assert not open_files.are_too_few_left()


def test_a_hard_limit_that_macos_does_not_state_is_found(monkeypatch):
    limits = [256, 2**63 - 1]

    def set_limits(_, wanted):
        if wanted[0] > 10_240:
            raise ValueError("current limit exceeds maximum limit")
        limits[:] = wanted

    resource = SimpleNamespace(RLIMIT_NOFILE=8, RLIM_INFINITY=limits[1], setrlimit=set_limits)
    resource.getrlimit = lambda _: limits
    monkeypatch.setitem(sys.modules, "resource", resource)
    monkeypatch.setattr(open_files, "sys", SimpleNamespace(platform="darwin"))
    assert 100 < open_files.make_room(1000) < 1000
    assert 5120 <= limits[0] <= 10_240


def test_there_are_sockets_for_more_than_170_visitors():
    assert Kernels().context.MAX_SOCKETS > 6 * 1000


def test_sleep_is_taken_off_idleness_and_no_more():
    kernels = Kernels(cull_idle_timeout=3600)
    now = datetime.now(UTC)
    for name, idle in (("before", 4200), ("since", 0)):  # Seconds, with an hour's sleep.
        kernel = kernels._kernels[name] = Kernel()
        kernel.last_activity = now - timedelta(seconds=idle)
    visit = Visit(last_heard=time.monotonic() - 3700)
    kernels.visits.add(visit)
    kernels._last_awake = (time.time() - 3600, time.monotonic())
    kernels._allow_for_sleep()
    kernels._allow_for_sleep()
    idle = [(now - kernel.last_activity).total_seconds() for kernel in kernels._kernels.values()]
    assert idle == pytest.approx([600, 0], abs=60)
    assert visit.last_heard == pytest.approx(time.monotonic(), abs=60)


def test_only_an_abandoned_folder_of_ours_is_cleared(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def abandoned():
        with scratch_folder() as folder:
            shutil.copytree(folder, tmp_path / "saved")
        return (tmp_path / "saved").rename(folder)

    (tmp_path / "ifda-tutorials").mkdir()
    (tmp_path / "ifda-mine").mkdir()
    (tmp_path / "ifda-mine" / "server.lock").touch()
    with scratch_folder() as live:
        dead = abandoned()
        shutil.copytree(dead, tmp_path / "ifda-copy")
        kept = set(tmp_path.iterdir()) - {dead}
        if sys.platform != "win32":
            with monkeypatch.context() as other_user:
                other_user.setattr(os, "getuid", lambda: dead.stat().st_uid + 1)
                with scratch_folder():
                    assert dead.is_dir()
        with scratch_folder() as new:
            assert set(tmp_path.iterdir()) == kept | {new}
        assert live in kept
    assert set(tmp_path.iterdir()) == kept - {live}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("voila.static_file_handler.AllowListFileHandler", "AllowListFileHandler"),
        ("voila.app.Voila.init_handlers", "Voila.init_handlers"),
        ("voila.handler.VoilaHandler.get_generator", "TornadoVoilaHandler.get_generator"),
    ],
)
def test_a_name_that_voila_lacks_stops_the_start(name, words, started, monkeypatch, capsys):
    monkeypatch.delattr(name)
    monkeypatch.delitem(sys.modules, app.__name__)
    monkeypatch.delitem(sys.modules, voila_names.__name__)
    monkeypatch.delattr(importlib.import_module(app.__package__), "voila_names")
    assert main(["app", "weather", "--no-fork"]) == 1
    assert re.search(f'has no .*{words}, .*pip install "voila==', capsys.readouterr().err)


def test_missing_pools_routes_and_keys_are_named():
    server = SimpleNamespace(voila_configuration=SimpleNamespace(preheat_kernel=True))
    kernels = type("Pooled", (), {"parent": server, "get_pool_size": None})()
    with pytest.raises(ImportError, match=r"has no Pooled\._pools"):
        voila_names.check_kernel_manager(kernels)
    with pytest.raises(ImportError, match="has no route to AllowListFileHandler"):
        voila_names.check_routes([], [voila_names.NotebookFileHandler])
    with pytest.raises(ImportError, match=r"has no 'renamed_key' in voila\.app"):
        voila_names._text_in("voila.app", "renamed_key")


def test_one_file_imports_voila():
    sources = Path(app.__file__).parents[1].rglob("*.py")
    uses = re.compile(r"^\s*(from|import) voila\b|import_module\(.voila|\b_pools\b", re.MULTILINE)
    assert [p.name for p in sources if uses.search(p.read_text("utf-8"))] == ["voila_names.py"]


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
