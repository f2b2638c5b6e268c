"""Aggregate raw readings (microdata) into intervals, and estimate δ from them."""

import zoneinfo
from collections.abc import Hashable, Sequence
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..common.inputs import ArrowTable
from ..common.messages import (
    PASS,
    Keyword,
    Message,
    first_row,
    listing,
    plain,
    remedies_of,
    warn,
)
from .building import interval_column
from .frames import as_pandas, check_complete, check_unique_columns, with_index_levels
from .intervals import interval_names
from .lines import line_of
from .origin import assigning, origin, stamped
from .readings import Pivot, measurements, no_variables, numeric_columns
from .times import PERIODS, period_starts, unix_unit

Period: TypeAlias = str | timedelta | pd.DateOffset
Quantiles = tuple[float, float] | None
_FEW = 5  # A group with fewer readings than this gets a warning.
_UNEQUAL = 2  # Groups are unequal if the ninth decile of their sizes is this many times the first.


def aggregate(
    microdata: pd.DataFrame | ArrowTable,
    by: Hashable | Sequence[Hashable],
    quantiles: Quantiles = None,
    time: Hashable | None = None,
    every: Period | None = None,
    variables: Sequence[Hashable] | None = None,
) -> pd.DataFrame:
    """Turn raw readings into intervals, with one row for each group.

    Each numeric column becomes an interval, from the group's minimum to its maximum. Missing
    readings are passed over. A long table, whose rows hold different quantities, gets a warning
    that says how to pivot it.

    Parameters
    ----------
    microdata : DataFrame
        One row for each reading. Polars and Arrow tables are taken too.
    by : column name, or list of them
        The columns that name the groups. A label that is a number belongs here, or it would
        become an interval. With ``time``, this may be ``[]``.
    quantiles : (float, float), optional
        Use these quantiles as the bounds, such as ``(0.05, 0.95)``.
    time : column name, optional
        A column of time stamps. Each group is then cut into periods, by the clock of the column's
        time zone, and the column holds the start of each period. Numbers are taken for Unix time,
        in seconds or milliseconds, and give UTC.
    every : str, optional
        The period, which goes with ``time``: "minute", "hour", "day", "week", "month", "quarter",
        "year", or a pandas frequency such as "15min".
    variables : list, optional
        The numeric columns that become intervals. By default all but row counters and
        identifiers, which a warning names; or those too, if there is nothing else.

    Returns
    -------
    DataFrame
        The ``by`` columns, the intervals, and any text column that is constant within the
        groups, such as a label. Other columns are left out, with a warning.

    Examples
    --------
    >>> readings = pd.DataFrame({"city": ["Faro", "Faro", "Oslo", "Oslo"], "heat": [18, 27, 2, 9]})
    >>> aggregate(readings, by="city")
       city          heat
    0  Faro  [18.0, 27.0]
    1  Oslo    [2.0, 9.0]
    """
    microdata, by, variables = _prepared(microdata, by, quantiles, time, every, variables)
    return _intervals_of_groups(microdata, by, quantiles, variables)


def _intervals_of_groups(
    microdata: pd.DataFrame, by: Any, quantiles: Quantiles, variables: Any, gaps: bool = False
) -> pd.DataFrame:
    """With ``gaps``, a group that has no reading of a variable lacks that interval."""
    keys, variables = roles(microdata, by, variables)
    groups = microdata.groupby(keys, observed=True)
    lower, upper = _bounds(groups[variables], quantiles)
    table = lower.index.to_frame(index=False)
    varying = []
    for name in microdata.columns.difference(keys, sort=False):
        if name in variables:
            empty = lower[name].isna().to_numpy()
            if empty.any() and not gaps:
                text = (
                    f"Variable {plain(name)!r} has no reading in group "
                    f"{first_row(lower.index, empty)}. Drop that group or that variable."
                )
                raise ValueError(Message(text, _without_sparse(lower.isna())))
            low, high = (side[name].to_numpy(float, na_value=np.nan) for side in (lower, upper))
            table[name] = interval_column(low, high, name, lower.index, gaps)
        elif groups[name].nunique().max() <= 1:
            table[name] = groups[name].first().array
        elif microdata[name].dtype.kind not in "iuf":
            varying.append(name)
    if varying:
        warn(f"Left out, being neither numeric nor constant within the groups: {listing(varying)}.")
    table.attrs = microdata.attrs
    return table


def _without_sparse(is_empty: pd.DataFrame) -> str:
    """Offer the variables that lose the fewest groups, given which groups lack each one."""
    lost = is_empty.sum()
    others = [plain(name) for name in lost.index[lost <= max(lost.min(), lost.max() // 2)]]
    saved = is_empty.any(axis=1).sum() - is_empty[others].any(axis=1).sum()
    if not saved:
        return ""
    sparse = listing(lost.index.difference(others, sort=False))
    remedies = {f"Leave out {sparse}": {"readings": others}}
    way_out = f" To keep {saved:,} more, without {sparse}, pass ", Keyword("variables", others), "."
    return Message(*way_out, app="", remedies=remedies)


def estimate_delta(
    microdata: pd.DataFrame | ArrowTable,
    by: Hashable | Sequence[Hashable],
    quantiles: Quantiles = None,
    time: Hashable | None = None,
    every: Period | None = None,
    variables: Sequence[Hashable] | None = None,
) -> pd.Series:
    """Estimate δ for each variable, from the places of the readings in their intervals.

    A reading's place is U = (reading − centre) / radius, from −1 to 1, and δ = E[U²] / 4. Each
    group's extremes sit at U = ±1, so small groups push the estimate up.

    Parameters
    ----------
    microdata, by, quantiles, time, every, variables
        The readings and their groups, as for :func:`aggregate`. Readings outside the quantiles
        do not count.

    Returns
    -------
    Series
        One δ, from 0 to 1/4, for each variable. It is 0 where all widths are zero.
    """
    microdata, by, variables = _prepared(microdata, by, quantiles, time, every, variables)
    squares = latent_values(microdata, by, quantiles, variables) ** 2
    return (squares.mean().fillna(0) / 4).rename("delta")


def grouped(
    table: pd.DataFrame,
    by: list[Any],
    periods: tuple[Any, str | None, str | None],
    quantiles: Quantiles,
    variables: list[Any] | None,
    gaps: bool,
) -> pd.DataFrame:
    """Aggregate for the app and the command line, and note the code.

    ``periods`` holds the time column, the period, and the zone whose clock cuts the periods. With
    ``gaps``, a group that lacks a reading is kept.
    """
    time, every, zone = periods
    code = origin(table)
    if time in table.columns and (unit := unix_unit(table[time])):
        table = table.assign(**{str(time): pd.to_datetime(table[time], unit=unit, utc=True)})
        step = assigning(time, f"pd.to_datetime(table[{time!r}], unit={unit!r}, utc=True)")
        code = code and code + step
    if zone:
        if time not in table.columns or getattr(table[time].dtype, "tz", None) is None:
            text = " needs time stamps that have an offset, such as +01:00. Leave it out."
            raise ValueError(Message(Keyword("zone", zone), text))
        if zone not in zoneinfo.available_timezones():
            raise ValueError(Message(Keyword("zone", zone), " is no name like 'Europe/Lisbon'."))
        table = table.assign(**{str(time): table[time].dt.tz_convert(zone)})
        code = code and code + assigning(time, f"table[{time!r}].dt.tz_convert({zone!r})")
    if gappy := [key for key in [*by, time] if key in table.columns and table[key].hasnans]:
        complete = table.dropna(subset=gappy)
        lost = f"{len(table) - len(complete):,} of {len(table):,} readings"
        warn(f"{lost} have no {listing(gappy)}, so they are in no group, and were left out.")
        table = complete
        code = code and f"{code}.dropna(subset={gappy!r})"
    if interval_names(table) and _is_one_row_each(table, by, time, every):
        return stamped(table, code)  # The rows are intervals already, as after a pivot.
    keywords: dict[str, Any] = {"by": by, "quantiles": quantiles}
    optional = {"time": time, "every": every, "variables": variables}
    keywords |= {name: value for name, value in optional.items() if value is not None}
    readings, keys, used = _prepared(table, by, quantiles, time, every, variables, gaps)
    intervals = _intervals_of_groups(readings, keys, quantiles, used, gaps)
    if time is None:
        counts = table.groupby(by, observed=True)[used].count()
        report_group_sizes(counts, quantiles)
    given = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
    return stamped(intervals, f"iw.aggregate({code}, {given})" if code and not gaps else None)


def _is_one_row_each(table: pd.DataFrame, by: list[Any], time: Any, every: Any) -> bool:
    keys = table.filter(items=by)
    if time in table.columns:
        keys = keys.assign(**{str(time): period_starts(table[time], every, {})})
    return set(by) <= set(table.columns) and not keys.duplicated().any()


def _prepared(
    microdata: Any,
    by: Any,
    quantiles: Quantiles,
    time: Hashable | None,
    every: Any,
    variables: Any,
    gaps: bool = False,
) -> tuple[pd.DataFrame, Any, list[Any]]:
    """Return the readings, the group columns and the variables, and warn of doubtful columns."""
    microdata = as_pandas(microdata)
    if not isinstance(microdata, pd.DataFrame):
        raise TypeError(f"The readings must be a data frame, not {type(microdata).__name__}.")
    check_unique_columns(microdata)
    keys = [*_as_list(by), time]
    pivot = Pivot.found_in(microdata, keys)
    if pivot:
        sources = [microdata[key] for key in _as_list(by) if key in microdata.columns]
        if (
            not sources
            or microdata[pivot.names].groupby(sources, observed=True).nunique().max() > 1
        ):
            warn(pivot.advice(microdata))
    if variables is None:
        variables = measurements(microdata, keys)
        if unused := numeric_columns(microdata, [*keys, *variables]):
            warn(no_variables(unused, " To use one, tick it under “Readings”."))
    variables = _as_list(variables)
    if time is None and every is None:
        return microdata, by, variables
    return *_in_periods(microdata, by, quantiles, time, every, variables, gaps), variables


def _in_periods(
    microdata: pd.DataFrame,
    by: Any,
    quantiles: Quantiles,
    time: Any,
    every: Any,
    variables: Any,
    gaps: bool,
) -> tuple[pd.DataFrame, Any]:
    """Replace the time stamps by the starts of their periods, and add those to the groups."""
    if time is None or every is None:
        example = Keyword("time", "stamp"), " and ", Keyword("every", "day")
        raise ValueError(Message("Give time and every together, as in ", *example, "."))
    keys = [*(key for key in _as_list(by) if key not in (None, time)), time]
    microdata = with_index_levels(microdata, keys).copy(deep=False)
    if time not in microdata.columns:
        columns = listing(microdata.columns, 20)
        raise ValueError(
            Message(Keyword("time", time), f" is not a column. The columns are {columns}.")
        )
    microdata[time] = period_starts(microdata[time], every, microdata.attrs)
    _, variables = roles(microdata, keys, variables)
    groups = microdata.groupby(keys, observed=True)
    counts = groups[variables].count()
    empty = (counts == 0).any(axis=1).to_numpy()
    if empty.any() and not empty.all() and not gaps:
        what = f"{every}s" if len(keys) == 1 and every in PERIODS else "groups"
        text = (
            f"{empty.sum():,} of {len(empty):,} {what} were left out for having no reading of "
            f"{listing(counts.columns[(counts == 0).any()])}; the first is "
            f"{first_row(counts.index, empty)}."
        )
        warn(Message(text, _without_sparse(counts == 0)))
        microdata = microdata[~empty[groups.ngroup()]]
        counts = counts[~empty]
    if not empty.all():
        report_group_sizes(counts, quantiles)
    return microdata, keys


def report_group_sizes(counts: pd.DataFrame, quantiles: Quantiles) -> None:
    """Warn where widths will say more about the number of readings than about their spread."""
    sizes = counts.min(axis=1).to_numpy()
    small = int((sizes < _FEW).sum())
    if small:
        warn(
            f"{small:,} of {len(sizes):,} groups have fewer than {_FEW} readings, too few for "
            "their widths to mean much. Choose a longer period, or leave those groups out."
        )
    few, many = np.quantile(sizes, [0.1, 0.9], method="nearest")
    if many > _UNEQUAL * few and quantiles is None:
        text = (
            f"The groups are unequal in size, from {sizes.min():,} to {sizes.max():,} readings. "
            "More readings reach further, so widths will reflect the count. Widths between "
            "quantiles do so less: "
        )
        warn(Message(text, PASS, Keyword("quantiles", (0.1, 0.9)), "."))


def latent_values(
    microdata: pd.DataFrame,
    by: Hashable | Sequence[Hashable],
    quantiles: Quantiles = None,
    variables: list[Any] | None = None,
) -> pd.DataFrame:
    """Return U = (reading − centre) / radius; NaN if missing, trimmed or in a width of zero."""
    keys, variables = roles(microdata, by, variables)
    groups = microdata.groupby(keys, observed=True)
    lower, upper = (
        side.to_numpy(dtype=float, na_value=np.nan)[groups.ngroup()]
        for side in _bounds(groups[variables], quantiles)
    )
    readings = microdata[variables].astype(float)
    inside = readings.where((readings >= lower) & (readings <= upper) & (upper > lower))
    return (2 * (inside - lower) / (upper - lower) - 1).clip(-1, 1)


def roles(microdata: pd.DataFrame, by: Any, variables: Any = None) -> tuple[list[Any], list[Any]]:
    """Return the group columns and the variables, checked: by default, all numeric columns."""
    keys = _as_list(by)
    if not keys or any(key not in microdata.columns for key in keys):
        raise ValueError(
            f"by must name columns among {listing(microdata.columns, 20)}; got {by!r}."
        )
    for key in keys:
        check_complete(microdata[key], "group")
    numeric = numeric_columns(microdata, keys)
    if not numeric:
        raise ValueError(f"There is no numeric column to aggregate besides {listing(keys)}.")
    variables = numeric if variables is None else list(variables)
    if not variables or not set(variables) <= set(numeric):
        raise ValueError(
            f"variables must name numeric columns among {listing(numeric, 20)}; got {variables!r}."
        )
    for name in variables:
        infinite = microdata[name].isin([np.inf, -np.inf]).to_numpy()
        if infinite.any():
            row = first_row(microdata.index, infinite) + line_of(microdata.index[infinite][:1])
            text = f"Variable {name!r} is infinite in row {row}. Correct or drop the reading"
            drop = Keyword("na_values", ["inf", "-inf"], button="Drop the infinite readings")
            raise ValueError(
                Message(
                    text, Message(command=Message(", with ", drop)), ".", remedies=remedies_of(drop)
                )
            )
    return keys, variables


def _as_list(by: Any) -> list[Any]:
    return list(by) if isinstance(by, list | tuple | pd.Index) else [by]


def _bounds(groups: Any, quantiles: Quantiles) -> tuple[pd.DataFrame, pd.DataFrame]:
    if quantiles is None:
        return groups.min(), groups.max()
    if np.shape(quantiles) != (2,) or not 0 <= quantiles[0] < quantiles[1] <= 1:
        raise ValueError(
            f"quantiles must be two increasing numbers from 0 to 1, such as (0.05, 0.95); got "
            f"{quantiles!r}."
        )
    return groups.quantile(quantiles[0]), groups.quantile(quantiles[1])
