"""Read the students' ids from a class list: a CSV file, a workbook, or one id on each line."""

import csv
import io
import re
import unicodedata
import zipfile
from pathlib import Path
from typing import Any

from ..common.messages import Keyword, Message, listing, warn
from ..io.formats import decoding, sources
from ..io.sheet.cells import as_text

# Headers, as _bare writes them. The second set counts only where the first is absent.
_ID_HEADERS = [
    {"id", "studentid", "userid", "idnumber", "studentnumber", "username", "login", "sisloginid"},
    {"email", "emailaddress"},
]
_LIST_HEADERS = {"student", "students", "name", "names", "ids", "user", "number", "roster"}
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)  # By Windows.
_LONGEST = 60
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # How their files begin.


def read_roster(path: str | Path, column: str | None = None) -> list[str]:
    """Return each student's id once, as it is in the names of their files.

    That is in lower case: JupyterHub lowers its users' names, and Windows ignores the case.
    """
    rows = _rows(sources.load(path))
    start, position = _find_column(rows, column)
    students: dict[str, str] = {}
    for line, cells in enumerate(rows[start:], start + 1):
        written = unicodedata.normalize("NFC", cells[position]) if position < len(cells) else ""
        student = written.lower()
        if not student:
            if any(cells):
                warn(f"Line {line} of the roster has no id, and was skipped.")
        elif not _can_name_a_folder(student):
            raise ValueError(
                f"The id {written!r}, on line {line} of the roster, cannot be a folder's name in "
                f"nbgrader. Use up to {_LONGEST} letters, digits, spaces and the signs . _ - @ ', "
                "begin and end with a letter or a digit, and avoid Windows' own names, such as CON."
            )
        elif student not in students:
            students[student] = written
        elif students[student] == written:
            warn(f"Line {line} of the roster repeats {written!r}. That student gets one table.")
        else:
            raise ValueError(
                f"The ids {students[student]!r} and {written!r} differ only in case, so they would "
                f"share a table. Change or remove the one on line {line} of the roster."
            )
    if not students:
        raise ValueError("The roster has no students. Put one id on each line.")
    return list(students)


def _can_name_a_folder(student: str) -> bool:
    """nbgrader puts ids in paths and in patterns, and its exchange refuses + and *."""
    # Many scripts write their vowels as marks, which are not alphanumeric.
    is_letter = [unicodedata.category(sign)[0] in "LMN" for sign in student]
    signs = {sign for sign, letter in zip(student, is_letter, strict=True) if not letter}
    has_safe_signs = signs <= set(" ._-@'") and is_letter[0] and is_letter[-1]
    return has_safe_signs and len(student) <= _LONGEST and not _RESERVED.fullmatch(student)


def _find_column(rows: list[list[str]], column: str | None) -> tuple[int, int]:
    """Return the position of the first row of students, and that of the column of ids."""
    is_list = not any(any(cells[1:]) for cells in rows)
    for wanted in [{_bare(column)}] if column else _ID_HEADERS:
        for line, cells in enumerate(rows[:10]):  # A title may come first.
            found = [position for position, cell in enumerate(cells) if _bare(cell) in wanted]
            if len(found) > 1:
                names = [cells[position] for position in found]
                problem = f"Each of {listing(names)} could be the roster's ids. Choose one, as in "
                raise ValueError(Message(problem, Keyword("column", names[-1]), "."))
            if found:
                if is_list and (above := [row[0] for row in rows[:line] if any(row)]):
                    warn(f"The roster's title was skipped: {listing(above)}.")
                return line + 1, found[0]
    if is_list and not column:
        return int(bool(rows and rows[0]) and _bare(rows[0][0]) in _LIST_HEADERS), 0
    header = max(rows[:10], key=lambda cells: sum(map(bool, cells)), default=[])
    problem = f"The roster has no column {column or 'id'!r} among {listing(header)}. "
    raise ValueError(Message(problem, "Name the column of ids with ", Keyword("column"), "."))


def _bare(header: str) -> str:
    return "".join(filter(str.isalnum, header.lower()))


def _rows(content: bytes) -> list[list[str]]:
    """Return the cells as text, so that 007 stays 007."""
    if content.startswith(_WORKBOOKS):
        return _workbook_rows(content)
    text = decoding.as_utf8(content, None).decode()
    lines = text.splitlines()
    separator = max(",;\t", key=lambda sign: sum(sign in line for line in lines))
    if "\t" in lines[0] or ";" in lines[0]:  # Names such as "Silva, Ana" hold commas.
        separator = max(";\t", key=lines[0].count)
    try:
        rows = csv.reader(io.StringIO(text, newline=None), delimiter=separator, strict=True)
        return [[cell.strip() for cell in cells] for cells in rows]
    except csv.Error:
        raise ValueError('The roster has a stray quotation mark ("). Remove it.') from None


def _workbook_rows(content: bytes) -> list[list[str]]:
    from openpyxl import load_workbook
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        rows = book.get_sheet_by_index(0).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise ValueError(f"The roster cannot be read ({error}). Save it as CSV.") from error
    if len(book.sheet_names) > 1:
        warn(f"Only the roster's first sheet, {book.sheet_names[0]!r}, was read.")
    file = io.BytesIO(content)
    if zipfile.is_zipfile(file) and "xl/workbook.xml" in zipfile.ZipFile(file).namelist():
        sheet = load_workbook(file, data_only=True).worksheets[0]  # Calamine gives no formats.
        return [[_as_shown(cell) for cell in cells] for cells in sheet.iter_rows()]
    return [[as_text(cell) for cell in cells] for cells in rows]


def _as_shown(cell: Any) -> str:
    """Excel stores 007 as the number 7, with the format 000."""
    text = as_text(cell.value)
    is_padded = text.isdigit() and set(cell.number_format) == {"0"}
    return text.zfill(len(cell.number_format)) if is_padded else text
