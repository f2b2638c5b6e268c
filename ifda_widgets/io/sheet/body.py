"""The rows under the header: which are data, and which are notes, totals or repeated headers.

A comment is a line with no value that begins with "# ". A closing row called Total or Average, in a
dozen languages, is skipped, unless that word occurs in another row too and so is a class. A first
row of nothing but words is data if its label recurs or is a time stamp.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pyarrow.compute as pc

from ...common.messages import listing, warn
from .blocks import Block, Source
from .cells import (
    SURE_SUMMARY,
    Row,
    as_text,
    filled_length,
    first_filled,
    may_be_note,
    summary_word,
)
from .grammar import GAPS, MARKS, is_value
from .values import Dialect

# If more closing rows than this hold a label and not a sentence, they are data with gaps.
_MOST_CLOSING = 5


class Body:
    """``top`` holds the first rows, which show what data looks like in this file."""

    def __init__(self, names: list[str], top: list[list[Any]], dialect: Dialect) -> None:
        self._names = names
        self._width = len(names)
        self._top = [cells[: self._width] for cells in top if len(cells) >= self._width]
        self._is_spaced = dialect.sep == " "
        self._declared = dialect.missing.all_words()
        self._held: list[Row] = []  # These close the table, unless data follows.
        # These words, such as "Total", had more data after them.
        self._words: set[tuple[int, str] | None] = set()
        self._sources: list[Source] = []
        self._remarks: dict[int, str] = {}
        self._short: list[int] = []

    def rows(self, rows: Iterator[Row | Block]) -> Iterator[Row | Block]:
        """Yield the data rows at full length, and warn of all else."""
        for row in rows:
            if isinstance(row, Block):
                yield from self._release()
                self._sources.append(row.source)
                yield row
                continue
            line, cells = row
            if not any(map(as_text, cells)):
                continue
            full = cells if len(cells) == self._width else self._padded(cells)
            first = as_text(cells[0])
            if first == self._names[0] and [as_text(cell) for cell in full] == self._names:
                warn(f"Line {line} repeats the header and was skipped.")
            elif first.startswith("# ") and not any(map(is_value, full)):
                warn(f"Line {line} is a comment and was skipped.")
            elif summary_word(full) or self._is_note(cells, full):
                self._held.append(row)
            else:
                if self._held:
                    yield from self._release()
                yield self._fitted(row)
        yield from self._close()
        self._report_uneven_rows()

    def _padded(self, cells: list[Any]) -> list[Any]:
        return (cells + [""] * self._width)[: self._width]

    @cached_property
    def _labels(self) -> set[tuple[int, str]]:
        """The first filled cells of rows that are surely data. No note begins with one."""
        return {first_filled(cells) for cells in self._top if not may_be_note(cells)}

    @cached_property
    def _numeric(self) -> list[int]:
        filled = ((j, cell) for cells in self._top for j, cell in enumerate(cells) if cell != "")
        counts = Counter(j for j, cell in filled if self._is_number(cell))
        return [j for j, count in counts.items() if count > len(self._top) / 2]

    def _is_number(self, cell: Any) -> bool:
        """Whether a cell is a number, perhaps with a mark on it, or stands for a missing one."""
        text = as_text(cell)
        return is_value(text.rstrip(MARKS)) or text.lower() in GAPS or text in self._declared

    def _has_numbers(self, cells: list[Any]) -> list[bool]:
        return [self._is_number(cells[j]) for j in self._numeric if j < len(cells)]

    def _is_note(self, cells: list[Any], full: list[Any]) -> bool:
        if len(cells) != self._width and self._numeric and not is_value(cells[0]):
            # The separator may have cut a sentence into any number of pieces.
            pieces = [as_text(cell) for cell in cells if as_text(cell)]
            if len(pieces) > self._width and not any(self._has_numbers(cells)):
                return True
            if self._is_spaced and not any(self._has_numbers(cells)):
                return first_filled(cells) not in self._labels
        return may_be_note(full) and first_filled(full) not in self._labels

    def _release(self) -> Iterator[Row]:
        for row in self._held:
            self._words.add(summary_word(self._padded(row[1])))
            yield self._fitted(row)
        self._held.clear()

    def _fitted(self, row: Row) -> Row:
        line, cells = row
        if len(cells) == self._width:
            return row
        extra = [text for text in map(as_text, cells[self._width :]) if text]
        if extra and not as_text(cells[0]).startswith("#"):
            # Words after a last column of numbers cannot have been cut from another cell.
            is_whole = self._width - 1 in self._numeric and all(self._has_numbers(cells))
            if not is_whole or not extra[0].strip("(*#")[:1].isalpha() or extra[0].lower() in GAPS:
                raise ValueError(
                    f"Line {line} has {filled_length(cells)} cells, but the header has "
                    f"{self._width}. Put quotation marks round any cell with the separator in it, "
                    "or give sep."
                )
            self._remarks[line] = " ".join(extra)
        elif self._is_spaced and len(cells) < self._width:
            self._short.append(line)
        return line, self._padded(cells)

    def _close(self) -> Iterator[Row]:
        """Skip the closing rows. A word such as "Average" that occurs again is a class."""
        words = [summary_word(self._padded(cells)) for _, cells in self._held]
        classes = [k for k, word in enumerate(words) if word and self._is_class(word, words)]
        notes = [c for (_, c), word in zip(self._held, words, strict=True) if not word]
        start = max(classes, default=-1) + 1
        labels = [c for c in notes if len(c) == self._width and len(first_filled(c)[1].split()) < 4]
        if len(labels) > _MOST_CLOSING:
            start = len(words)
        closing = self._held[start:]
        del self._held[start:]
        yield from self._release()
        if closing:
            texts = [
                (word or first_filled(cells))[1]
                for (_, cells), word in zip(closing, words[start:], strict=True)
            ]
            warn(
                f"From line {closing[0][0]} on, closing notes or totals were skipped: "
                f"{listing(texts)}." + " If one is data, move it further up." * any(words)
            )

    def _is_class(self, word: tuple[int, str], closing: list[tuple[int, str] | None]) -> bool:
        position, text = word
        is_alone = len(list(filter(None, closing))) == 1
        if word in self._words or closing.count(word) > 1:
            return True
        if is_alone and not SURE_SUMMARY.fullmatch(text):
            return True
        columns = (pc.utf8_trim_whitespace(source.column(position)) for source in self._sources)
        return any(pc.any(pc.equal(cells, text)).as_py() for cells in columns)

    def _report_uneven_rows(self) -> None:
        if self._remarks:
            warn(
                f"Line {listing(self._remarks)} has words after its last cell, which were left "
                f"out: {listing(dict.fromkeys(self._remarks.values()), 3)}."
            )
        if self._short:
            warn(
                f"Line {listing(self._short)} has fewer cells than the header, and the last ones "
                "were taken to be missing. Spaces cannot show a gap further left: write NA there."
            )
