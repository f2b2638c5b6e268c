"""The upload button, which brings a file from the browser to the kernel."""

from collections.abc import Callable
from typing import Any

from ..io import limits
from .base import Element


class Upload(Element):
    """Sends a file in small pieces, so that no server's message limit gets in the way.

    The browser refuses a file past the reader's size limit before sending any of it.
    """

    script = "upload.js"

    def __init__(
        self, label: str, on_file: Callable[[str, bytes], object], main: bool = False
    ) -> None:
        self._on_file = on_file
        self._received = bytearray()
        super().__init__(content={"label": label, "limit": limits.MAX_BYTES, "main": main})

    def on_piece(self, piece: Any = b"", *, name: str, offset: int, size: int) -> None:
        try:
            if offset == 0:
                self._received = bytearray()
            limits.check_bytes(max(size, len(self._received) + len(piece)))
            if offset != len(self._received):
                raise ValueError("Part of the file was lost on the way. Upload it again.")
            self._received += piece
            if len(self._received) >= size:
                content = bytes(self._received)
                self._received = bytearray()
                self._on_file(name, content)
        finally:
            self.send({"event": "received"})
