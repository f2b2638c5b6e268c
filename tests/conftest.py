import os
from pathlib import Path

import pytest
from hypothesis import settings

import ifda_widgets as iw
from tests.problems import FORMATS, SHARED

os.environ["IFDA_OFFLINE"] = "1"
if (SHARED / "datasets").is_dir():
    os.environ.setdefault("IFDA_DATA_DIR", str(SHARED / "datasets"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def third_party(folder):
    """Third-party files are read in place. Without them a test skips, but never in CI."""
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"the third-party files are not at {folder}"
        )
    return folder


@pytest.fixture(scope="session")
def data_dir():
    return third_party(Path(os.environ.get("IFDA_DATA_DIR", SHARED / "datasets")))


@pytest.fixture(scope="session")
def formats_dir():
    return third_party(FORMATS)


@pytest.fixture
def cards(data_dir):
    return iw.datasets.load_credit_card()


@pytest.fixture
def count_calls(monkeypatch):
    """Return a list that grows with each call of a module's function."""

    def watch(module, name):
        calls, function = [], getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, **k: calls.append(a) or function(*a, **k))
        return calls

    return watch


@pytest.fixture
def nowhere(tmp_path, monkeypatch):
    monkeypatch.setenv("IFDA_DATA_DIR", str(tmp_path / "given"))
    monkeypatch.setenv("IFDA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path
