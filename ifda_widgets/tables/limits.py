"""How wide a table may be. Past a limit the package refuses at once."""

MAX_VARIABLES = 200
MAX_CLASSES = 50


def check_variables(count: int) -> None:
    if count > MAX_VARIABLES:
        raise ValueError(
            f"The table has {count:,} variables, past the limit of {MAX_VARIABLES}. Keep fewer, "
            "and check that observations are in rows and variables in columns."
        )
