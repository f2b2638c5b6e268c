"""Where the bundled data, tutorials, apps and scripts live, and where downloads are kept."""

import os
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def bundled(folder: str) -> Path:
    """Return ``datasets``, ``tutorials`` or ``voila_apps``, in a checkout or an installed wheel."""
    installed = _PACKAGE / "_bundled" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


def cache_folder() -> Path:
    """Return ``$IFDA_CACHE_DIR``, or else the system's cache folder for this package."""
    from platformdirs import user_cache_dir

    return Path(os.environ.get("IFDA_CACHE_DIR") or user_cache_dir("ifda-widgets")).expanduser()


def static_files(pattern: str) -> list[Path]:
    """List the widgets' scripts or styles, from the ``static`` folder of each subpackage."""
    return sorted(_PACKAGE.glob(f"*/static/{pattern}"))


@cache
def asset(*names: str) -> str:
    """Join scripts or styles. There is no build step.

    "dom.js" is in ``ui/static``, and "explorer/report/replay.js" is in ``explorer/report/static``.
    """
    texts = []
    for name in names:
        folder, _, file = name.rpartition("/")
        texts.append((_PACKAGE / (folder or "ui") / "static" / file).read_text("utf-8"))
    return "\n".join(texts)
