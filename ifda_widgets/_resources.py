"""Where the bundled data, tutorials and apps live, and where downloads are kept."""

import os
from pathlib import Path


def bundled(folder: str) -> Path:
    """Return ``datasets``, ``tutorials`` or ``voila_apps``, in a checkout or an installed wheel."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def cache_folder() -> Path:
    """Return ``$IFDA_CACHE_DIR``, or else the system's cache folder for this package."""
    from platformdirs import user_cache_dir

    return Path(os.environ.get("IFDA_CACHE_DIR") or user_cache_dir("ifda-widgets")).expanduser()
