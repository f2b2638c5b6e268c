import os
from pathlib import Path

import pytest

PROGRAMS = Path(__file__).parents[3] / "build" / "hosts"

# What the hosts log by themselves, with no widget on the page.
_OWN_FAULTS = (
    "nbextensions/voila/extension",  # Voilà switches on an extension that it does not ship.
    "nbextensions/widgets/notebook/js",  # nbclassic looks for where ipywidgets 4 kept its scripts.
    "(reading 'schema')",  # Notebook 7, as it loads its settings.
    "node_modules/vsda/",  # code-server asks for a part of VS Code that is not open source.
    "workbench/workbench.js",  # VS Code's own window. Outputs are in a frame, with other scripts.
)


@pytest.fixture(scope="session")
def program():
    """Return the folder of something that ``make hosts`` installs."""

    def find(name):
        if not (PROGRAMS / name).is_dir():
            reason = f"{name} is not installed. `make hosts` tries to install it."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        return PROGRAMS / name

    return find


@pytest.fixture
def known_faults():
    return _OWN_FAULTS
