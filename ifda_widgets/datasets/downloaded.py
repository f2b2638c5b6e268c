"""Loaders of three real data sets from R packages, which are downloaded on first use."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..common.messages import warn
from ..io.formats.binary import r_tables
from ..io.formats.sources import load
from ..tables.intervals import as_table
from ..tables.microdata import aggregate
from ..tables.origin import remembered
from .fetch import DataUnavailable, Remote, fetch
from .generated import look_alike_purchases

_AIDA = ("cran/AIDA", "5dbcf7510ce1261f2d78f425ebfbbe9a5608ea5d")
CREDIT_CARD = Remote(
    "creditcard.rda", *_AIDA, "dce6a72d2a1448a6066f6d7f158084c1c1eef5cb8a9003645c4db2cddfb4458c"
)
CARS = Remote(
    "intCars.rda", *_AIDA, "d75637418fcf9573997bf63e55b0ff3a3c19e71f915152f634af3fc23a72826f"
)
CHINA = Remote(
    "ChinaTemp.RData",
    "cran/MAINT.Data",
    "1c22746242c185817ecb40138120a47008a7158a",
    "d6d803cc46f054752d65659312bcaf985ba03addb969ec021df8c4a4a8e20358",
)


@remembered("iw.datasets")
def load_credit_card(*, microdata: bool = False, fallback: bool = False) -> pd.DataFrame:
    """Return three people's monthly card expenses: 36 rows (Billard and Diday 2006, through AIDA).

    The columns are ``user``, ``month`` and the intervals ``Food``, ``Social``, ``Travel``, ``Gas``
    and ``Clothes``. With ``microdata``, the 1,000 purchases come instead. With ``fallback``, a file
    that cannot be had is replaced by a simulated look-alike, whose ``attrs["simulated"]`` says so.
    """
    try:
        tables = _tables(CREDIT_CARD)
    except DataUnavailable:
        if not fallback:
            raise
        purchases = look_alike_purchases()
        # This goes into reports and saved work, so it names no folder of this machine.
        purchases.attrs["simulated"] = (
            "These figures are simulated, and do not reproduce the paper's. The real data, "
            f"{CREDIT_CARD.name}, could not be downloaded. Start again with a network, or call "
            "iw.datasets.load_credit_card() to learn where to get the file and put it."
        )
        warn(purchases.attrs["simulated"])
        return (
            purchases if microdata else _with_row_labels(aggregate(purchases, by=["user", "month"]))
        )
    if microdata:
        raw = tables["creditcard$microdata"].reset_index(drop=True)
        return _with_keys(raw.drop(columns=["Name", "Month"]), raw["Name"], raw["Month"])
    monthly = as_table(tables["creditcard$min_max"])
    users, months = zip(*(label.split("_") for label in monthly.index), strict=True)
    return _with_row_labels(_with_keys(monthly, users, months))


@remembered("iw.datasets")
def load_cars() -> pd.DataFrame:
    """Return 27 car models in four classes (``class``), through AIDA and MAINT.Data.

    The intervals are ``Price``, ``EngCap``, ``TopSpeed`` and ``Acceleration``.
    """
    return as_table(_tables(CARS)["intCars$microdata"])


@remembered("iw.datasets")
def load_china_temperature() -> pd.DataFrame:
    """Return quarterly temperatures (°C) of 899 station-years in six regions, through MAINT.Data.

    The columns are ``station``, ``year``, ``region`` and the intervals ``Q1`` to ``Q4``. A
    station's years resemble each other, so split by station. From the Long-Term Instrumental
    Climatic Database of China.
    """
    table = as_table(_tables(CHINA)["ChinaTemp"])
    table = table.rename(columns={f"T{quarter}": f"Q{quarter}" for quarter in range(1, 5)})
    keys = [label.rsplit("_", 1) for label in table.index]
    table.insert(0, "station", [station for station, _ in keys])
    table.insert(1, "year", [int(year) for _, year in keys])
    table.insert(2, "region", table.pop("GeoReg"))
    return table


def _tables(remote: Remote) -> dict[str, pd.DataFrame]:
    return r_tables(load(fetch(remote)))


def _with_keys(table: pd.DataFrame, users: Iterable[Any], months: Iterable[Any]) -> pd.DataFrame:
    table.insert(0, "user", [f"User {int(user)}" for user in users])
    table.insert(1, "month", [int(month) for month in months])
    return table


def _with_row_labels(cards: pd.DataFrame) -> pd.DataFrame:
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    return cards.set_axis([f"{row.user}, {months[row.month - 1]}" for row in cards.itertuples()])
