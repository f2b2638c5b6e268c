"""Pack the recorded content of widgets into a page: each distinct piece once, and numbers short."""

import base64
import gzip
import json
import zlib
from typing import Any

import numpy as np

_SHARED_FROM = 80  # A piece of fewer characters is written out wherever it occurs.
_ROUNDED_FROM = 100  # A column of so many numbers is kept to 16 bits, which is finer than a pixel.
_LEVELS = 2**16 - 1


class Archive:
    """``store`` returns a reference to some content, which ``restore`` in replay.js undoes."""

    def __init__(self) -> None:
        self._pieces: dict[str, int] = {}
        self._compressor = zlib.compressobj()
        self._compressed = 0

    @property
    def size(self) -> int:
        """About how many bytes the pieces so far take in a page."""
        self._compressed += len(self._compressor.flush(zlib.Z_SYNC_FLUSH))
        return self._compressed * 4 // 3

    def __len__(self) -> int:
        return len(self._pieces)

    def store(self, value: Any) -> Any:
        if isinstance(value, bytes):
            value = {"$bytes": base64.b64encode(value).decode()}
        elif isinstance(value, dict) and value.keys() == {"numbers"}:
            value = {"numbers": self._numbers(value["numbers"])}
        elif isinstance(value, dict):
            value = {key: self.store(inner) for key, inner in value.items()}
        text = _json(value)
        if len(text) < _SHARED_FROM:
            return value
        if text not in self._pieces:
            self._pieces[text] = len(self._pieces)
            self._compressed += len(self._compressor.compress(text.encode()))
        return {"$piece": self._pieces[text]}

    def packed(self, index: Any, pieces: int) -> str:
        """Return the first so many pieces and their ``index``, gzipped, as base 64."""
        kept = ",".join(list(self._pieces)[:pieces])
        whole = f'{{"index":{_json(index)},"pieces":[{kept}]}}'
        return base64.b64encode(gzip.compress(whole.encode(), 6, mtime=0)).decode()

    def _numbers(self, raw: bytes) -> Any:
        column = np.frombuffer(raw, "<f8")
        if len(column) < _ROUNDED_FROM or not np.isfinite(column).all():
            return self.store(raw)
        low, extent = column.min(), np.ptp(column)
        are_whole = (column % 1 == 0).all()  # Rows and times are whole, and must stay exact.
        if are_whole and extent > _LEVELS:
            return self.store(raw)
        step = 1.0 if are_whole or not extent else extent / _LEVELS
        levels = np.rint((column - low) / step).astype("<u2")
        return {"$levels": self.store(levels.tobytes()), "low": low, "step": step}


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False, default=np.generic.item)
