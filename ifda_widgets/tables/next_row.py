"""Make a label about the future: each row gets the class of the next row in time."""

from typing import Any

import pandas as pd

from ..common.messages import Keyword, Message, listing, plain, warn
from .intervals import is_interval
from .lines import line_of
from .origin import assigning, origin, stamped
from .times import time_values

_LONG_STEP = 1.5  # A step is long if it is so many times the usual one. Months differ by less.


def with_next_label(
    table: pd.DataFrame, label: Any, name: str, time: Any, within: list[Any], keep_last: bool
) -> pd.DataFrame:
    """Add the column ``name``, with the ``label`` of the next row of the same group.

    The columns ``within`` name the groups. A group's last row has no next one, so it is left out,
    unless it is to be kept for a forecast.
    """
    if absent := [column for column in [time, *within] if column not in table.columns]:
        raise ValueError(
            f"There is no column {listing(absent)} among {listing(table.columns, 20)}."
        )
    if is_interval(table[label]):
        text = f"{plain(label)!r} holds intervals. Make classes of them with "
        raise ValueError(Message(text, Keyword("bins", 3), "."))
    time_values(table[time])
    _check_one_row_at_a_time(table, label, time, within)
    # The rows are numbered, so that the result does not depend on the table's own index.
    ordered = table.reset_index(drop=True).sort_values(time)
    steps = f"table.reset_index(drop=True).sort_values({time!r})[[{label!r}, *{within!r}]]"
    steps += ".convert_dtypes()"
    groups = ordered[list(dict.fromkeys([label, time, *within]))].convert_dtypes()
    if within:
        groups = groups.groupby(within, dropna=False, observed=True)
        steps += f".groupby({within!r}, dropna=False, observed=True)"
    following = groups[[label, time]].shift(-1).sort_index()
    made = table.assign(**{name: following[label].array})
    code = origin(table)
    code = code and code + assigning(name, f"{steps}[{label!r}].shift(-1).sort_index().array")
    is_last = following[time].isna().to_numpy()
    if is_last.all():
        raise ValueError(f"No row has a later one in the same {listing(within)}. Use fewer groups.")
    _report_long_steps(following[time] - table[time].array, table.index, time)
    if keep_last:
        return stamped(made, code)
    which = f"last row of each {' and '.join(map(str, within))}" if within else "last row"
    warn(f"The {which} has no next row, and is left out: {is_last.sum():,} in all.")
    last = f"table.groupby({within!r}, dropna=False, observed=True)[{time!r}].transform('max')"
    last = last if within else f"table[{time!r}].max()"
    return stamped(made[~is_last], code and f"{code}.loc[lambda table: table[{time!r}] < {last}]")


def _check_one_row_at_a_time(table: pd.DataFrame, label: Any, time: Any, within: list[Any]) -> None:
    repeated = table.duplicated([time, *within]).to_numpy()
    if not repeated.any():
        return
    parting = [
        plain(name)
        for name, column in table.items()
        if name != label
        and column.dtype.kind in "Oib"
        and not is_interval(column)
        and column.nunique() <= len(table) / 2
        and not table.duplicated([time, *within, name]).any()
    ]
    remedies = {f"Within each {name}": {"within": [*within, name]} for name in parting[:3]}
    groups = Keyword("groups", parting[0]) if parting else Keyword("groups")
    row = table.iloc[[repeated.argmax()]]
    raise ValueError(
        Message(
            f"Several rows have the {time} {row[time].astype(str).iloc[0]}{line_of(row.index)}",
            ", so it is not clear which comes next. Say which column tells them apart",
            Message(", with ", groups, app=""),
            ".",
            remedies=remedies,
        )
    )


def _report_long_steps(steps: pd.Series, index: pd.Index, time: Any) -> None:
    is_long = (steps > _LONG_STEP * steps.median()).fillna(False).to_numpy(bool)
    if is_long.any():
        warn(
            f"In {is_long.sum():,} of {steps.count():,} rows, the next row comes later than usual, "
            f"because {plain(time)!r} has a gap. Their labels look further ahead: row "
            f"{listing(index[is_long], 4)}{line_of(index[is_long][:4])}."
        )
