"""One row of a file's grid, before its columns have names or types."""

from datetime import date
from typing import Any

from .grammar import is_value

Row = tuple[int, list[Any]]  # The line number, and the cells.
_TOTALS = ("total", "totals", "grand total", "sum")


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else str(cell)


def filled_length(cells: list[Any]) -> int:
    return max(j for j, cell in enumerate(cells) if as_text(cell)) + 1


def first_filled(cells: list[Any]) -> tuple[int, str]:
    """Return the position and the text of the first cell that is not empty."""
    for position, cell in enumerate(cells):
        if text := as_text(cell):
            return position, text
    return 0, ""


def may_be_footer(cells: list[Any]) -> bool:
    """Whether a row would be a total or a note, were it among the last."""
    if len(cells) > 1 and first_filled(cells)[1].lower().rstrip(":") in _TOTALS:
        return True
    if len(cells) <= 2 or as_text(cells[-1]) or any(map(is_value, cells)):
        return False
    return sum(bool(as_text(cell)) for cell in cells) <= max(1, len(cells) // 3)
