"""Serve the files beside a notebook that it refers to, and no others."""

import json
import posixpath
import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from jupyter_server.base.handlers import JupyterHandler
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from tornado.web import HTTPError, StaticFileHandler, authenticated

# Code also names the data that it reads, which is not for visitors. So only its pictures count.
_PICTURE = r"\.(?:png|jpe?g|gif|svg|webp)"
_QUOTED_PICTURE = re.compile(rf"""["']([^"'\n]+{_PICTURE})\\?["']""", re.IGNORECASE)
_BARE_PICTURE = re.compile(rf"""(?:src=|\()([^"'\s()]+{_PICTURE})""", re.IGNORECASE)


class ReferredFiles(JupyterHandler, StaticFileHandler):
    def initialize(self, path: str, notebooks: list[Path]) -> None:  # type: ignore[override]
        super().initialize(path)
        self._notebooks = notebooks

    @property
    def content_security_policy(self) -> str:
        return f"{super().content_security_policy}; sandbox allow-scripts allow-downloads"

    @authenticated
    async def get(self, path: str, include_body: bool = True) -> None:  # type: ignore[override]
        if not any(path in referred_to(notebook) for notebook in self._notebooks):
            raise HTTPError(403, "The notebook does not refer to this file")
        self.set_header("Cache-Control", "private, no-cache")
        await super().get(path, include_body)


def referred_to(notebook: Path) -> set[str]:
    """Return the paths that the text shows or links to, and the pictures that the code names."""
    found = _Addresses()
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            # An attachment is inside the notebook, and the converter would ask to be given it.
            found.feed(markdown2html_mistune(source.replace("attachment:", "data:")))
        elif cell["cell_type"] == "code":
            found.addresses += _QUOTED_PICTURE.findall(source) + _BARE_PICTURE.findall(source)
    local = [urlsplit(each).path for each in found.addresses if not re.match(r"\w+:|//", each)]
    paths = [posixpath.normpath(unquote(path)).lstrip("/") for path in local]
    return {path.removeprefix("voila/files/") for path in paths}


class _Addresses(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.addresses: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name in ("src", "href", "poster", "data"):
                self.addresses.append(value)
            elif value and name == "srcset":
                self.addresses += [part.split()[0] for part in value.split(",") if part.strip()]
            elif value and name == "style":
                self.addresses += _QUOTED_PICTURE.findall(value) + _BARE_PICTURE.findall(value)
