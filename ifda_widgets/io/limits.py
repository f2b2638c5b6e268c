"""How much the package takes on. Past a limit it refuses at once."""

MAX_BYTES = 200 * 2**20
MAX_CELLS = 50_000_000
MAX_VARIABLES = 200
MAX_CLASSES = 50


def check_bytes(size: int, what: str = "The file is") -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{what} larger than the limit of {MAX_BYTES / 2**20:g} MB. Keep only the rows and "
            "columns that you need, or load it with pandas and use from_bounds."
        )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise ValueError(
            f"The table spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{MAX_CELLS:,} cells. Keep only what you need, and clear any stray cell far from it."
        )


def check_variables(count: int) -> None:
    if count > MAX_VARIABLES:
        raise ValueError(
            f"The table has {count:,} variables, past the limit of {MAX_VARIABLES}. Keep fewer, "
            "and check that observations are in rows and variables in columns."
        )
