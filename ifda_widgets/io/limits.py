"""How large a file may be. Past a limit the package refuses at once."""

MAX_BYTES = 200 * 2**20
MAX_CELLS = 50_000_000
MAX_COLUMNS = 1000  # This limits text files and worksheets.


class TooLarge(ValueError):
    """A limit is passed. The file is not damaged, and must not be reported as such."""


def check_bytes(size: int, what: str = "The file is") -> None:
    if size > MAX_BYTES:
        raise TooLarge(
            f"{what} larger than the limit of {MAX_BYTES / 2**20:g} MB. Keep only the rows and "
            "columns that you need, or load it with pandas and use from_bounds."
        )


def check_unpacked(size: int) -> None:
    check_bytes(size, "Unpacked, the file is")


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise TooLarge(
            f"The table has {count:,} columns, past the limit of {MAX_COLUMNS:,}. Keep fewer, and "
            "check that observations are in rows and variables in columns."
        )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise TooLarge(
            f"The table spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{MAX_CELLS:,} cells. Keep only what you need, and clear any stray cell far from it."
        )
