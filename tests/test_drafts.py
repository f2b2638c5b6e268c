"""Whatever writes a file writes it whole, and leaves no draft."""

import errno
import os
import stat
import subprocess
import sys

import pytest
import vl_convert

import ifda_widgets as iw
from ifda_widgets.analysis.saved import save_work
from ifda_widgets.analysis.snapshot import Snapshot
from ifda_widgets.charts.vega import vega_bundle
from ifda_widgets.cli import main
from ifda_widgets.export.site.folder import Folder

TABLE = iw.datasets.make_simulation("B", n=60)
posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs links, modes or pipes")


def save(path):
    if path.suffix == ".ifda":
        save_work(Snapshot.of(TABLE, "class"), path)
    else:
        iw.write_intervals(TABLE, path)


@pytest.fixture
def locked(monkeypatch):
    """Imitate Windows, where an open file cannot be replaced, nor a read-only one deleted."""
    unlink = os.unlink

    def refuse(*names):
        raise PermissionError(errno.EACCES, "Access is denied", str(names[0]))

    def delete(path):
        (unlink if os.stat(path).st_mode & stat.S_IWRITE else refuse)(path)

    def lock():
        monkeypatch.setattr(os, "replace", refuse)
        monkeypatch.setattr(os, "unlink", delete)

    return lock


@pytest.mark.parametrize("name", ["a.ifda", "a.csv", "a.xlsx", "a.parquet"])
@pytest.mark.parametrize("mode", [0o644, 0o444], ids=["open", "read-only"])
def test_a_file_that_cannot_be_replaced_is_named_and_kept(name, mode, locked, tmp_path):
    path = tmp_path / name
    path.write_bytes(b"earlier")
    path.chmod(mode)
    locked()
    with pytest.raises(PermissionError, match=f"{name}.*open in another program") as caught:
        save(path)
    assert "draft" not in str(caught.value).replace(str(tmp_path), "")
    assert os.listdir(tmp_path) == [name]
    assert path.read_bytes() == b"earlier"


def test_the_cached_chart_library_leaves_no_draft(locked, tmp_path, monkeypatch):
    monkeypatch.setenv("IFDA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(vl_convert, "javascript_bundle", lambda *_, **__: "the library")
    locked()
    assert vega_bundle.__wrapped__() == "the library"
    assert os.listdir(tmp_path) == []


def test_a_page_that_fails_leaves_the_earlier_one(locked, tmp_path):
    iw.write_intervals(TABLE, tmp_path / "a.csv")
    folder = Folder(tmp_path / "site")
    folder.write("index.html", "earlier")
    page = folder.path / "index.html"
    locked()
    with pytest.raises(PermissionError):
        folder.write("index.html", "later")
    flags = ["--target", "class", "--no-live", "--output", str(page)]
    assert main(["report", str(tmp_path / "a.csv"), *flags]) == 1
    assert sorted(os.listdir(folder.path)) == [".ifda-site.json", "index.html"]
    assert page.read_text() == "earlier"


@posix
def test_a_link_a_mode_and_a_pipe_outlast_a_write(tmp_path):
    private = tmp_path / "private.csv"
    private.touch(0o600)
    (tmp_path / "link.csv").symlink_to(private)
    save(tmp_path / "link.csv")
    assert (tmp_path / "link.csv").is_symlink()
    assert stat.S_IMODE(private.stat().st_mode) == 0o600
    assert len(iw.read_intervals(private)) == 60
    os.mkfifo(tmp_path / "pipe.csv")
    with subprocess.Popen(["cat", tmp_path / "pipe.csv"], stdout=subprocess.PIPE) as reader:
        save(tmp_path / "pipe.csv")
        assert reader.stdout.read() == private.read_bytes()
