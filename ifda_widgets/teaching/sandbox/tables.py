"""Put a user's table on the sandbox's board, and write the code that draws a sketch again."""

from typing import Any

import numpy as np
import pandas as pd

from ...analysis.literals import literal
from ...common.arrays import Floats
from ...common.inputs import TableLike
from ...common.messages import listing, plain
from ...tables.frames import check_complete
from ...tables.intervals import as_intervals, as_table, interval_names, variable_names
from .sketch import CLASSES, MOST_BOXES, SIZE, VARIABLES, Box, Sketch, Source


def sketch_of(given: TableLike) -> Sketch:
    """Return the rectangles of a table of two variables and a label."""
    table = as_table(given)
    variables, target = _roles(table)
    if len(table) > MOST_BOXES:
        raise ValueError(
            f"The board holds {MOST_BOXES} rectangles, and the table has {len(table):,} rows. "
            f"Give some of them, as in table.sample({MOST_BOXES})."
        )
    if table.empty:
        return Sketch()
    check_complete(table[target], "label")
    letters = _letters(table[target])
    data = as_intervals(table, variables)
    origin, unit = _scale(data.bounds(), is_drawing=variables == VARIABLES)
    places = np.hstack([(data.centres - origin) / unit, data.ranges / unit]).tolist()
    rows = zip(_numbers(table.index), table[target], places, strict=True)
    boxes = [Box(number, letters[label], *place) for number, label, place in rows]
    renamed = tuple((letter, plain(label)) for label, letter in letters.items() if letter != label)
    return Sketch(
        tuple(sorted(boxes, key=lambda box: box.number)),
        Source(tuple(variables), target, renamed, tuple(origin.tolist()), tuple(unit.tolist())),
        is_made_up=bool(table.attrs.get("simulated")),
    )


def _roles(table: pd.DataFrame) -> tuple[list[Any], Any]:
    """Return the names of the two variables, and that of the label."""
    for variables in (interval_names(table), variable_names(table), list(table.columns[:2])):
        others = [name for name in table.columns if name not in variables]
        if len(variables) == 2 and len(others) == 1 and others[0] not in interval_names(table):
            return variables, others[0]
    raise ValueError(
        "The sandbox needs a table of two variables and a label, and this one has the columns "
        f"{listing(table.columns, 20)}. Choose three, as in table[['height', 'girth', 'kind']]."
    )


def _letters(labels: pd.Series) -> dict[Any, str]:
    """Give each class a letter of the board. A class that is named by such a letter keeps it."""
    classes = sorted(labels.unique(), key=str)
    if len(classes) > len(CLASSES):
        raise ValueError(
            f"The board holds {len(CLASSES)} classes, and the column {labels.name!r} has "
            f"{len(classes)}: {listing(classes)}. Give the rows of fewer classes."
        )
    free = (letter for letter in CLASSES if letter not in classes)
    return {label: str(label) if label in CLASSES else next(free) for label in classes}


def _scale(bounds: Floats, is_drawing: bool) -> tuple[Floats, Floats]:
    """Return each variable's value at the board's corner, and the size of one square in its units.

    A table keeps its own scale if it fits on the board, and would not be too small to edit there.
    """
    low, high = bounds.min(axis=(0, 2)), bounds.max(axis=(0, 2))
    fits = (low >= 0).all() and (high <= SIZE).all()
    if fits and (is_drawing or (high - low >= np.divide(SIZE, 4)).all()):
        return np.zeros(2), np.ones(2)
    least = np.where(high > low, (high - low) / np.subtract(SIZE, 2), 1)
    power = 10 ** np.floor(np.log10(least))
    unit = np.ceil(least / power) * power  # It has one significant digit.
    return (np.ceil(low / unit) - 1) * unit, unit


def _numbers(index: pd.Index) -> list[int]:
    """Keep the numbers in names such as "A6", by which a challenge knows its rectangles."""
    found = pd.Series(list(map(str, index))).str.extract(r"^[A-D]([0-9]{1,6})$")[0]
    if found.notna().all() and found.astype(int).is_unique:
        return list(found.astype(int).tolist())
    return list(range(1, len(index) + 1))


def redrawing_code(table: pd.DataFrame, delta: float) -> str:
    """Return Python that opens a sandbox on ``table``, which is a sandbox's own."""
    *variables, target = table.columns
    lines = ["import ifda_widgets as iw", ""]
    if table.empty:
        lines.append('table = iw.widgets.Sandbox("empty").table')
    else:
        lower = [[row.left for row in pair] for pair in table[variables].to_numpy()]
        upper = [[row.right for row in pair] for pair in table[variables].to_numpy()]
        labels = literal(table[target])
        if "pd." in labels:
            lines.insert(0, "import pandas as pd\n")
        lines += [
            f"lower = {literal(lower)}",
            f"upper = {literal(upper)}",
            f"table = iw.from_bounds(lower, upper, names={literal(variables)})",
            f"table[{literal(target)}] = {labels}",
            f"table.index = {literal(table.index)}",
        ]
    lines += [
        f"table.attrs = {literal(table.attrs)}",
        f"sandbox = iw.widgets.Sandbox(table, delta={literal(delta)})",
        "sandbox",
    ]
    return "\n".join(lines) + "\n"
