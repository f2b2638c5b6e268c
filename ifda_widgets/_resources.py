"""Where the bundled data, tutorials and apps live."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """Return ``datasets``, ``tutorials`` or ``voila_apps``, in a checkout or an installed wheel."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
