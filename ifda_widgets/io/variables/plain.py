"""The columns that are no variable: labels, time stamps and raw readings."""

import re
from collections.abc import Hashable
from typing import Any

import pandas as pd

from ...common.messages import Keyword, Message, listing, message_of, remedies_of, warn
from ...tables import pairing
from ...tables.labels import MAX_CLASSES, warn_of_spelling_variants
from ...tables.names import columns_of, is_date_or_id_name, spelt_pairs
from ..sheet.cells import TOTAL
from ..sheet.dates import compact_dates
from ..sheet.grammar import is_value
from ..sheet.grid import Sheet
from ..sheet.missing import suspected_codes, suspected_zeros
from .numerals import read_numbers
from .plan import Plan

# This matches 45% and 10 km, but not labels such as 1a or 4K.
_MEASURE = re.compile(r"\d ?[%‰°]|\d [^\W\d]")


def may_be_classes(column: pd.Series) -> bool:
    """Whether a column has few values, which repeat."""
    most = min(MAX_CLASSES, len(column) / 2)
    return bool(column.head(1000).nunique() <= most and column.nunique() <= most)


def plain_columns(sheet: Sheet, plan: Plan, label: Hashable) -> dict[Any, Any]:
    """Warn of what is doubtful in these columns, and return those that change their type."""
    used = {*plan.used, *plan.left_out}
    free = [name for name in sheet.frame.columns if name not in used]
    # A fit still pairs such columns, which it could not do with text or dates.
    bounds = columns_of(spelt_pairs(free))
    changed = {}
    for name in free:
        column = sheet.frame[name]
        values = None
        if name in sheet.texts and name not in bounds:
            values = _as_typed(sheet, plan, name, is_label=name == label)
            if values is None and name != label:
                values = compact_dates(column)
        if values is None and not plan.used and name != label and not is_date_or_id_name(name):
            values = _readings(sheet, name)
        if values is not None:
            changed[name] = values
        elif column.dtype.kind == "O" and column.head(1000).nunique() <= 4 * MAX_CLASSES:
            _report_labels(name, column.unique())
    return changed


def _as_typed(sheet: Sheet, plan: Plan, name: Any, *, is_label: bool) -> Any:
    """Return a column's text where its numbers would merge or respell classes, as 1.1 and 1.10."""
    column = sheet.frame[name]
    if column.dtype.kind != "f" or not (is_label or may_be_classes(column)):
        return None
    texts = pd.Series(sheet.texts[name]().to_pandas().array, column.index).mask(column.isna())
    is_first = ~texts.duplicated() & column.notna()
    numbers = dict(zip(texts[is_first], column[is_first].tolist(), strict=True))
    # A workbook's true numbers have no spelling of their own.
    stored = {text: repr(number) for text, number in numbers.items() if re.search(r"\de-", text)}
    numbers = {stored.get(text, text): number for text, number in numbers.items()}
    if is_label:
        is_respelt = any(text not in (repr(n), f"{n:.0f}") for text, n in numbers.items())
        return texts.replace(stored) if is_respelt else None
    decimals = pd.Series({text: n for text, n in numbers.items() if re.search(r"[.,]\d", text)})
    twins = decimals.index[decimals.duplicated(keep=False)]
    if twins.empty:
        return None
    variables = Keyword("variables", [*plan.variables, *plan.points, name])
    text = f"Column {name!r} stays text, because {listing(twins, 4)} may be different classes."
    warn(Message(text, Message(" To read it as numbers, pass ", variables, ".", app="")))
    return texts.replace(stored)


def _readings(sheet: Sheet, name: Any) -> Any:
    """Warn of what is no measurement among raw readings. Return their numbers if they were text."""
    column = sheet.frame[name]
    if name in sheet.faults or not pairing.is_mostly_numbers(column):
        return None
    is_text = column.dtype.kind == "O"
    top = column.dropna().head(200)
    is_mostly_bare = not is_text or top.map(is_value).mean() > 0.5
    # Numerals that stayed text, such as 007, are codes.
    are_codes = is_text and all(map(is_value, column.dropna().unique()))
    if are_codes:
        return None
    if not is_mostly_bare and (may_be_classes(column) or not _MEASURE.search(str(top.iloc[0]))):
        return None
    try:
        (numbers,) = read_numbers(sheet, [name], open_ends=False)
    except ValueError as error:
        if remedies_of(error) and is_mostly_bare:
            warn(Message(message_of(error), " Until then the column stays text."))
        return None
    if code := suspected_codes(name, [numbers]) or suspected_zeros(name, [numbers], sheet.frame):
        warn(code)
    return numbers if is_text else None


def _report_labels(name: Any, values: Any) -> None:
    warn_of_spelling_variants(values, f"Column {name!r}")
    totals = [value for value in values if isinstance(value, str) and TOTAL.fullmatch(value)]
    if totals:
        warn(
            f"Column {name!r} has rows called {listing(totals)}, which were read as data. If they "
            "add up other rows, remove them."
        )
