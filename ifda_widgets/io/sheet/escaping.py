"""Keep text as text in CSV files, reversibly.

A cell that a spreadsheet would run as a formula gets a leading apostrophe. A column that the
reader would trim or take for numbers or dates has each cell put between apostrophes.
"""

import re

import pandas as pd

_FORMULA = r"'*[\s]*[=+\-@＝＋－＠]"
_QUOTED = re.compile(r"'.*'", re.DOTALL)


def escape_formula(text: str) -> str:
    """Stop one cell from being run as a formula."""
    return f"'{text}" if re.match(_FORMULA, text) or text[:1] in ("\t", "\r") else text


def unescape_formula(text: str) -> str:
    """Undo :func:`escape_formula`."""
    return text[1:] if re.match(f"'{_FORMULA}", text) else text


def quote(cells: pd.Series) -> pd.Series:
    return cells.map(lambda cell: f"'{cell}'", na_action="ignore")


def unescape(cells: pd.Series) -> pd.Series:
    """Undo :func:`quote`, or else :func:`escape_formula`, on a column."""
    present = cells.dropna() if cells.hasnans else cells
    if present.empty or not present.str.startswith("'").any():
        return cells
    if all(_QUOTED.fullmatch(cell) for cell in present):
        return cells.str.slice(1, -1)
    return cells.map(unescape_formula, na_action="ignore")
