"""A notebook as a page, with its figures and formulas, and with widgets that need no kernel."""

import json
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat.v4 import new_code_cell, new_markdown_cell

from ...explorer.report.page import replaying, style_sheet
from ..offline import OfflineHTML
from ..transport import choose_transport
from . import places

_SIBLING = re.compile(r"\]\((\w+)\.ipynb(#[^)]*)?\)")  # A link to a notebook in the same folder.
_PLACES = f"__import__('importlib').import_module({places.__name__!r})"  # This binds no name.
_HOW = (
    "The controls on this page work with no Python, except in a picture that says so. To run the "
    "code and check your answers, use `ifda-widgets lab`."
)


def tutorial_page(path: Path, script: str) -> str:
    """Run a bundled tutorial in a temporary folder. ``script`` names the site's shared script."""
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        cell.source = _SIBLING.sub(r"](\1.html\2)", cell.source)
    opening = "[All pages](index.html)"
    if any(cell.cell_type == "code" for cell in notebook.cells):  # The glossary has no code.
        opening += f" · {_HOW}"
    notebook.cells.insert(0, new_markdown_cell(opening))
    # A tutorial may write files. On Windows, a kernel that is slow to end keeps its folder.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return _page(notebook, path, Path(folder), True, script)


def moved_page(file: str) -> str:
    """Return a page that sends its reader on to ``file``, so that an old link still works."""
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>This page has moved</title>'
        f'<meta http-equiv="refresh" content="0; url={file}">'
        f'<p>This tutorial has moved to <a href="{file}">{file}</a>.</p></html>\n'
    )


def notebook_page(path: Path, code: bool = True) -> str:
    """Run a user's notebook in its own folder, as ``ifda-widgets app`` would."""
    return _page(nbformat.read(path, 4), path, path.resolve().parent, code, "")


def title_of(path: Path) -> str:
    """Return a notebook's first heading, or else its name."""
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown" and cell.source.startswith("# "):
            return str(cell.source.splitlines()[0].removeprefix("# "))
    return path.stem


def _page(notebook: Any, path: Path, folder: Path, code: bool, script: str) -> str:
    resources = {"metadata": {"name": title_of(path), "path": str(folder)}}
    prompts = {"exclude_input_prompt": True, "exclude_output_prompt": True}
    exporter = OfflineHTML(exclude_input=not code, **prompts)
    html = ""
    first, last = new_code_cell(f"{_PLACES}.start()"), new_code_cell()
    # Both lists hold the same cells, so the notebook gets the outputs.
    whole = nbformat.NotebookNode(notebook | {"cells": [first, *notebook.cells, last]})

    def before_cell(cell: Any, cell_index: int) -> None:
        """The last cell records, and must know how much room the rest of the page leaves."""
        nonlocal html
        if cell is last:
            html, _ = exporter.from_notebook_node(notebook, resources)
            html = html.replace("</head>", f"{style_sheet()}</head>", 1)
            overhead = len((html + replaying("")).encode())
            last.source = f"{_PLACES}.PLACES.finish({str(result)!r}, {overhead})"

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        result = Path(scratch, "places.json")
        client = NotebookClient(whole, _kernel(scratch), resources=resources)
        client.on_cell_start = before_cell
        try:
            client.execute(cleanup_kc=True)
        except (CellExecutionError, DeadKernelError) as error:
            is_raised = isinstance(error, CellExecutionError)
            why = "{ename}: {evalue}".format_map(vars(error)) if is_raised else "a dead kernel"
            raise ValueError(
                f"{path.name} stopped with {why}. Run it in JupyterLab to see where."
            ) from None
        found = json.loads(result.read_text("utf-8"))
    html = places.MARK.sub(lambda mark: found["places"][int(mark[1])], html)
    start, end, rest = html.rpartition("</body>")
    return (
        start + (replaying(found["recording"], script) if found["recording"] else "") + end + rest
    )


def _kernel(scratch: str) -> AsyncKernelManager:
    # With no folders to look in, the only kernel is this Python, which surely has the package.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    kernel.connection_file = str(Path(scratch, "kernel.json"))
    choose_transport(kernel)
    return kernel
