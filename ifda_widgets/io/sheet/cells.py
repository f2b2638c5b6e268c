"""One row of a file's grid, before its columns have names or types."""

import re
from datetime import date
from typing import Any

from .grammar import is_value

Row = tuple[int, list[Any]]  # A row is its line number and its cells.
_TOTALS = (
    "(?:sub)?total(?:s|es?|t)?|sum|summe|gesamt(?:summe|ergebnis)?|insgesamt|somme|s[ou]mm?a|totaal|"
    "razem|toplam|итого|всего|合[计計]|总计|합계|σ"
)
_AVERAGES = (
    "averages?|avg|means?|median[ae]?|overall|summary|mittel(?:wert)?|durchschnitt|moyenne|média|"
    "promedio|gemiddelde?|medel(?:värde)?|średnia|ortalama|среднее|平均[值値]?|평균|ø"
)
# These words are less sure, because one may be a name, such as Max.
_OTHERS = (
    r"m[ií]n(?:imum)?|m[aá]x(?:imum)?|lowest|highest|media|count|sd|std|st(?:d|andard)?.? ?dev\w*"
)
_FORM = (
    r"(?i)(?:(?:grand|overall|annual|yearly|monthly|weekly|daily|column) )?(?:WORDS)\.?"
    r"(?: (?:général|geral|general|values?|of .*|\(.*\)))? ?:?"
)
TOTAL = re.compile(_FORM.replace("WORDS", _TOTALS))
SURE_SUMMARY = re.compile(_FORM.replace("WORDS", f"{_TOTALS}|{_AVERAGES}"))
SUMMARY = re.compile(_FORM.replace("WORDS", f"{_TOTALS}|{_AVERAGES}|{_OTHERS}"))


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else str(cell)


def as_texts(cells: list[Any]) -> list[str]:
    try:
        # This is much faster, and works for a line of a text file.
        return list(map(str.strip, cells))
    except TypeError:
        return list(map(as_text, cells))


def filled_length(cells: list[Any]) -> int:
    return next(j + 1 for j in reversed(range(len(cells))) if as_text(cells[j]))


def first_filled(cells: list[Any]) -> tuple[int, str]:
    """Return the position and the text of the first cell that is not empty."""
    for position, cell in enumerate(cells):
        if text := as_text(cell):
            return position, text
    return 0, ""


def summary_word(cells: list[Any]) -> tuple[int, str] | None:
    """Return the position and text of a word such as "Total" at either end of a row."""
    position, first = first_filled(cells)
    last = as_text(cells[-1])
    if len(cells) > 1 and first[:1].isalpha() and SUMMARY.fullmatch(first):
        return position, first
    if len(cells) > 1 and last[:1].isalpha() and SURE_SUMMARY.fullmatch(last):
        return len(cells) - 1, last
    return None


def may_be_note(cells: list[Any]) -> bool:
    """Whether a row would be a note, were it among the last."""
    if len(cells) <= 2 or as_text(cells[-1]) or any(map(is_value, cells)):
        return False
    return sum(bool(as_text(cell)) for cell in cells) <= max(1, len(cells) // 3)
