"""A notebook as a readable page, with its figures and formulas."""

import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from ..offline import OfflineHTML
from ..transport import choose_transport

_SIBLING = re.compile(r"\]\((\w+)\.ipynb\)")  # A link to a notebook in the same folder.


def tutorial_page(path: Path) -> str:
    """Run a bundled tutorial in a temporary folder, and return it as HTML."""
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        cell.source = _SIBLING.sub(r"](\1.html)", cell.source)
    opening = "[All pages](index.html)"
    if any(cell.cell_type == "code" for cell in notebook.cells):  # The glossary has no code.
        opening += f" · {_how('ifda-widgets lab')} You can check your answers there too."
    # A tutorial may write files. On Windows, a kernel that is slow to end keeps its folder.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return _page(notebook, path, Path(folder), opening)


def moved_page(file: str) -> str:
    """Return a page that sends its reader on to ``file``, so that an old link still works."""
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>This page has moved</title>'
        f'<meta http-equiv="refresh" content="0; url={file}">'
        f'<p>This tutorial has moved to <a href="{file}">{file}</a>.</p></html>\n'
    )


def notebook_page(path: Path) -> str:
    """Run a user's notebook in its own folder, as ``ifda-widgets app`` would."""
    opening = _how(f"ifda-widgets app {path.name}")
    return _page(nbformat.read(path, 4), path, path.resolve().parent, opening)


def title_of(path: Path) -> str:
    """Return a notebook's first heading, or else its name."""
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown" and cell.source.startswith("# "):
            return str(cell.source.splitlines()[0].removeprefix("# "))
    return path.stem


def _how(command: str) -> str:
    return f"The widgets on this page are pictures. To move them, run `` {command} ``."


def _execute(notebook: nbformat.NotebookNode, resources: dict[str, Any]) -> None:
    # With no folders to look in, the only kernel is this Python, which surely has the package.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        kernel.connection_file = str(Path(scratch, "kernel.json"))
        choose_transport(kernel)
        client = NotebookClient(notebook, km=kernel, resources=resources, store_widget_state=False)
        client.execute(cleanup_kc=True)


def _page(notebook: nbformat.NotebookNode, path: Path, folder: Path, opening: str) -> str:
    resources = {"metadata": {"name": title_of(path), "path": str(folder)}}
    try:
        _execute(notebook, resources)
    except CellExecutionError as error:
        raise ValueError(
            f"{path.name} stopped with {error.ename}: {error.evalue}. Run it in JupyterLab to see "
            "where."
        ) from None
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(opening))
    html, _ = OfflineHTML().from_notebook_node(notebook, resources)
    return html
