"""A file picker, and an editor for the pairing of columns."""

from collections.abc import Callable, Sequence
from typing import Any

from ...common.resources import asset
from ...io import limits
from ...tables.names import KINDS, Pair
from ..base import Element
from ..inputs import Input

_KIND_NAMES = ("lower, upper", "centre, range", "centre, radius", "centre, log range")


class Upload(Element):
    """Sends a file in small pieces, so that no server's message limit gets in the way.

    The browser refuses a file past the reader's size limit before sending any of it.
    """

    _esm = asset("dom.js", "upload.js")

    def __init__(self, label: str, on_file: Callable[[str, bytes], object]) -> None:
        self._on_file, self._received = on_file, bytearray()
        super().__init__(content={"label": label, "limit": limits.MAX_BYTES})

    def hear_piece(self, piece: Any = b"", *, name: str, offset: int, size: int) -> None:
        try:
            if offset == 0:
                self._received = bytearray()
            limits.check_bytes(max(size, len(self._received) + len(piece)))
            if offset != len(self._received):
                raise ValueError("Part of the file was lost on the way. Upload it again.")
            self._received += piece
            if len(self._received) >= size:
                content, self._received = bytes(self._received), bytearray()
                self._on_file(name, content)
        finally:
            self.send({"event": "received"})


class PairEditor(Input):
    """Lists the variables made of two columns, and lets the user change, add and remove them."""

    _esm = asset("dom.js", "pairs.js")

    def __init__(self, on_change: Callable[[], object]) -> None:
        self._on_change, self._columns = on_change, list[Any]()
        super().__init__(value=[])

    def offer(self, columns: Sequence[Any], pairs: Sequence[Pair]) -> None:
        self._columns = list(columns)
        position = self._columns.index
        with self.hold_sync():
            self.content = {"columns": [str(name) for name in columns], "kinds": _KIND_NAMES}
            self.show_value(
                [
                    [str(p.name), position(p.first), position(p.second), KINDS.index(p.kind)]
                    for p in pairs
                ]
            )

    @property
    def pairs(self) -> dict[Any, tuple[Any, Any, str]]:
        """The argument ``pairs`` of :func:`read_intervals`."""
        pairs = {
            name: (self._columns[a], self._columns[b], KINDS[kind])
            for name, a, b, kind in self.value
        }
        if len(pairs) < len(self.value) or "" in pairs:
            raise ValueError("Give each variable a name of its own.")
        return pairs

    def changed(self, value: Any) -> None:
        self._on_change()
