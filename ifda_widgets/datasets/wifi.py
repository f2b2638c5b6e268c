"""Real Wi-Fi round-trip times from a lecture theatre, and a simulated room for use without them."""

import io
from itertools import product

import numpy as np
import pandas as pd

from ..common.messages import warn
from ..tables.microdata import aggregate
from ..tables.origin import remembered
from .fetch import DataUnavailable, Remote, fetch

_SOURCE = (
    "Fx386483710/WiFi_RSS_RTT_Dataset_for_Model_Selection",
    "48e41763ff1dc37aed1746be82f8d073531d9b82",
)
FILES = {
    "train": Remote(
        "database_lecture_theatre_train.csv",
        *_SOURCE,
        "872d3fdae5d28ac4ddfbcee5588184939eaba57cd66f3e60b5d14df8d12d80f4",
    ),
    "test": Remote(
        "database_lecture_theatre_test.csv",
        *_SOURCE,
        "b20f63a2ded58657da5f01fd752a37001ba011498299d226115acb38a1d09d71",
    ),
}
ACCESS_POINTS = ["AP1", "AP2", "AP3", "AP4", "AP5"]
ZONES = ["A", "B", "C", "D"]
# These values of X divide the zones. A point on a cut is in the lower zone.
CUTS = [4.5, 9.0, 13.5]
NO_SIGNAL = 100_000.0
_SCANS_AT_A_POINT = 60
_SCANS_IN_A_WINDOW = 10


@remembered("iw.datasets")
def load_wifi(*, microdata: bool = False, fallback: bool = False) -> pd.DataFrame:
    """Return real Wi-Fi round-trip times, from a phone to five access points in a lecture theatre.

    The times are given as distances, in millimetres. 100000 is a code for "no signal", and is left
    in: it ruins a plain fit, and ``robust=True`` fits through it. Widths add nothing here. These
    are not the round-trip times of the IFDA paper.

    From Feng, Nguyen and Luo (2024), doi:10.5281/zenodo.11558792. They ask users also to cite their
    "A WiFi RSS-RTT indoor positioning system using dynamic model switching algorithm" (2024) and
    "A dynamic model switching algorithm for WiFi fingerprinting indoor positioning" (2023).

    Parameters
    ----------
    microdata : bool, default False
        Return the 7,200 scans instead, with the number of each one's ``window`` at its point.
    fallback : bool, default False
        If the files cannot be had, return a simulated room, whose ``attrs["simulated"]`` says so.

    Returns
    -------
    DataFrame of shape (720, 9)
        A row is a window of ten scans at one measuring point. ``part`` is the authors' split,
        "train" or "test", and ``X`` and ``Y`` are the point's place. ``zone`` is not the authors':
        this package cuts X at 4.5, 9 and 13.5 into "A" to "D". The intervals ``AP1`` to ``AP5``
        run from the window's least reading to its greatest.
    """
    try:
        scans = pd.concat(map(_read_scans, FILES), ignore_index=True)
    except DataUnavailable:
        if not fallback:
            raise
        scans = simulated_scans()
        # This goes into reports and saved work, so it names no folder of this machine.
        scans.attrs["simulated"] = (
            "This room is simulated: the real Wi-Fi data could not be downloaded. Start again with "
            "a network, or call iw.datasets.load_wifi() to learn where to get the files."
        )
        warn(scans.attrs["simulated"])
    scans.insert(3, "zone", zones_at(scans["X"]))
    scans.insert(4, "window", scans.groupby(["X", "Y"]).cumcount() // _SCANS_IN_A_WINDOW + 1)
    if microdata:
        return scans
    windows = aggregate(scans, by=["part", "X", "Y", "zone", "window"])
    windows.index = [f"({row.X}, {row.Y}) window {row.window}" for row in windows.itertuples()]
    windows = windows.sort_values("part", ascending=False, kind="stable")  # Training rows go first.
    return windows.drop(columns="window")


def zones_at(places: pd.Series) -> list[str]:
    """Return the zone of each value of X."""
    return [ZONES[band] for band in np.searchsorted(CUTS, places)]


def simulated_scans() -> pd.DataFrame:
    """Invent scans with the real data's columns, on a regular grid, with none of its readings.

    A reading is the distance to an access point, plus an error that stays with the place, plus
    noise. The farther the access point, the more often the signal is lost.
    """
    rng = np.random.default_rng(0)
    points = np.array(list(product(range(0, 20, 2), range(0, 24, 2))))
    is_test = rng.permutation(len(points)) < 32
    access_points = np.array([[-1, -1], [19, -1], [9, 11], [-1, 23], [19, 23]])
    distances = 600 * np.linalg.norm(points[:, None] - access_points, axis=2)
    echoes = rng.normal(0, 600, distances.shape)
    readings = np.repeat(distances + echoes, _SCANS_AT_A_POINT, axis=0)
    is_lost = rng.random(readings.shape) < readings / 1_200_000
    readings += rng.normal(0, 300, readings.shape)
    scans = pd.DataFrame(np.where(is_lost, NO_SIGNAL, readings.round()), columns=ACCESS_POINTS)
    scans.insert(0, "part", np.repeat(np.where(is_test, "test", "train"), _SCANS_AT_A_POINT))
    scans.insert(1, "X", np.repeat(points[:, 0], _SCANS_AT_A_POINT))
    scans.insert(2, "Y", np.repeat(points[:, 1], _SCANS_AT_A_POINT))
    return scans


def _read_scans(part: str) -> pd.DataFrame:
    file = pd.read_csv(io.BytesIO(fetch(FILES[part])))
    scans = file[["X", "Y"]].astype(int)
    scans.insert(0, "part", part)
    for name in ACCESS_POINTS:
        scans[name] = file[f"{name} RTT(mm)"]
    return scans
