"""Read a worksheet's cells, and what the parser passes over in them.

That is hidden rows, formulas with no saved value, and dates before 1900.
"""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from ...common.messages import listing, warn
from .. import limits
from ..sheet.cells import Row
from .parsers import choose, parsing
from .sources import extract

WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
Cells = list[list[Any]]
_TAG = rb"<(?:\w+:)?"
_CELL = _TAG + rb'c\s[^>]*?\br="([A-Z]+\d+)"[^>]*(?<!/)>'
_FORMULA_TAG = _TAG + rb"f\b[^>]*(?:/>|>[^<]*</[\w:]+>)"
_FORMULA = re.compile(_CELL + _FORMULA_TAG + b"(?:" + _TAG + rb"v>([^<]*))?")
_NEGATIVE = re.compile(_CELL + b"(?:" + _FORMULA_TAG + b")?" + _TAG + rb"v>(-\d[\d.]*)<")
_HIDDEN = re.compile(_TAG + rb'row\s(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_OPEN_DOCUMENT_ROW = re.compile(rb"<table:table-row\b([^>]*)>")


def read_workbook(
    content: bytes, sheet: str | int | None
) -> tuple[list[Row], tuple[str, ...], tuple[str, ...], str]:
    """Return one sheet's rows, the names of all sheets, doubts about the rows, and its name."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with parsing("a workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        # The sheets are opened one at a time, so that memory need not hold them all.
        sizes = dict.fromkeys(book.sheet_names, 0)
        largest: tuple[Any, Any] = (None, None)
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        for name in sorted(sizes, key=lambda name: name not in shown):
            if name not in shown and any(sizes[each] for each in shown):
                break  # A hidden sheet is read only if it is asked for, or the others are empty.
            page = book.get_sheet_by_name(name)
            sizes[name] = page.height * page.width
            if name == max(sizes, key=sizes.__getitem__):
                largest = name, page
    chosen = choose(sizes, sheet, "sheet")
    with parsing("a workbook"):
        page = largest[1] if chosen == largest[0] else book.get_sheet_by_name(chosen)
        limits.check_columns(page.width)
        rows = page.to_python(skip_empty_area=False)
        settings, xml = _parts(content, list(sizes).index(chosen))
        _restore_early_dates(rows, settings, xml)
        doubts = _empty_uncalculated(rows, settings, xml)
    hidden = [n for n in _hidden_rows(xml, len(rows)) if any(cell != "" for cell in rows[n - 1])]
    if hidden:
        warn(
            f"The sheet has {len(hidden):,} hidden or filtered row(s), which were read like the "
            f"others: line {listing(hidden)}. To leave them out, delete them."
        )
    # A cell that is merged down its column, as a group's name often is, belongs to every row.
    for (top, left), (bottom, right) in page.merged_cell_ranges or []:
        if left == right and top < len(rows) and left < len(rows[top]):
            for cells in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in cells):
                    cells[left] = rows[top][left]
    return list(enumerate(rows, 1)), tuple(sizes), doubts, chosen


def _parts(content: bytes, position: int) -> tuple[bytes, bytes]:
    """Return the XML of the workbook's settings and of one sheet. Binary formats have none."""
    from defusedxml import ElementTree

    if not content.startswith(WORKBOOK[0]):
        return b"", b""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:

        def part(name: str) -> bytes:
            return extract(archive, archive.getinfo(name)) if name in archive.namelist() else b""

        settings = part("xl/workbook.xml")
        links = part("xl/_rels/workbook.xml.rels")
        if not settings or not links:
            tables = re.split(rb"<table:table\s", part("content.xml"))
            return b"", b"".join(tables[position + 1 : position + 2])
        sheet = ElementTree.fromstring(settings).findall(".//{*}sheet")[position]
        key = next(value for name, value in sheet.items() if name.endswith("}id"))
        targets = {link.get("Id"): link.get("Target") for link in ElementTree.fromstring(links)}
        target = targets[key]
        return settings, part(target[1:] if target.startswith("/") else f"xl/{target}")


def _place(reference: bytes) -> tuple[int, int]:
    """Return the row and the column, from 0, of a cell such as B2."""
    from openpyxl.utils.cell import coordinate_to_tuple

    row, column = coordinate_to_tuple(reference.decode())
    return row - 1, column - 1


def _hidden_rows(xml: bytes, count: int) -> list[int]:
    """Return the numbers of those among the first ``count`` rows that are hidden."""
    hidden = [int(number) for number in _HIDDEN.findall(xml)] if b"hidden=" in xml else []
    line = 1
    for attributes in _OPEN_DOCUMENT_ROW.findall(xml):
        repeated = re.search(rb'rows-repeated="(\d{1,9})"', attributes)
        following = line + (int(repeated[1]) if repeated else 1)
        if re.search(rb'visibility="(?:collapse|filter)"', attributes):
            hidden += range(line, min(following, count + 1))
        line = following
    return [number for number in hidden if 0 < number <= count]


def _empty_uncalculated(rows: Cells, settings: bytes, xml: bytes) -> tuple[str, ...]:
    """Find the formulas that a program wrote, and that no spreadsheet has calculated since."""
    formulas = list(_FORMULA.finditer(xml)) if re.search(_TAG + rb"f[\s>/]", xml) else []
    # Some programs save 0 for every formula, and ask the spreadsheet to calculate on opening.
    are_zeros = b"fullCalcOnLoad" in settings and all(found[2] == b"0" for found in formulas)
    # A formula that was calculated, and gave an empty text, is marked as text.
    unsaved = [f[1] for f in formulas if are_zeros or not (f[2] or b't="str"' in f[0])]
    for row, column in map(_place, unsaved):
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = ""
    if not unsaved:
        return ()
    return (
        f"The sheet has {len(unsaved):,} formula(s) with no saved value, which count as empty "
        f"cells: {listing(map(bytes.decode, unsaved), 3)}. Open the file in a spreadsheet and save "
        "it, so that they are calculated.",
    )


def _restore_early_dates(rows: Cells, settings: bytes, xml: bytes) -> None:
    """The parser gives only the time of day for a date that is stored as a negative number."""
    clocks = {j for cells in rows for j, cell in enumerate(cells) if isinstance(cell, time)}
    is_from_1904 = re.search(rb'date1904="(?:1|true)"', settings)
    epoch = datetime(1904, 1, 1) if is_from_1904 else datetime(1899, 12, 30)
    early = set()
    for reference, days in _NEGATIVE.findall(xml) if clocks else ():
        row, column = _place(reference)
        if isinstance(rows[row][column], time) and float(days) <= -1:
            rows[row][column] = epoch + timedelta(seconds=round(float(days) * 86_400))
            early.add(column)
    for column in clocks:
        timed = [cells for cells in rows if isinstance(cells[column], time)]
        if column in early:
            for cells in timed:
                cells[column] = datetime.combine(epoch, cells[column])
        elif not settings and any(isinstance(cells[column], date) for cells in rows):
            warn(
                f"Column {column + 1} has {len(timed):,} time(s) of day among its dates. If those "
                "are dates before 1900, save the file as .xlsx or CSV."
            )
