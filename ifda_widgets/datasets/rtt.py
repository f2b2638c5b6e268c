"""A physical simulator of the round-trip times in section 5.2, whose real data are not public.

The places, sizes and test-set class counts are the paper's. Every other figure here is an
assumption, chosen to be plausible and to show the paper's two lessons.
"""

import math
from itertools import pairwise
from numbers import Real
from typing import Literal

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from ..common.arrays import Floats, Ints
from ..common.messages import check_choice
from ..tables.building import from_bounds
from ..tables.origin import remembered
from .generated import SeedLike

Place = tuple[float, float]  # A place is a latitude and a longitude, in degrees.

PROBES: dict[str, Place] = {
    "Amsterdam": (52.37, 4.90),
    "Frankfurt": (50.11, 8.68),
    "Milan": (45.46, 9.19),
    "Stockholm": (59.33, 18.07),
    "Hafnarfjordur": (64.07, -21.94),
    "Petah Tikva": (32.08, 34.89),
    "Chicago": (41.88, -87.63),
    "Los Angeles": (34.05, -118.24),
    "Viña del Mar": (-33.02, -71.55),
    "São Paulo": (-23.55, -46.63),
    "Johannesburg 1": (-26.20, 28.05),
    "Johannesburg 2": (-26.20, 28.05),
}
TARGETS: dict[str, Place] = {"Hong Kong": (22.32, 114.17), "London": (51.51, -0.13)}
# Each relay has its place, and the exchange at which it diverts traffic and hands it back.
RELAYS: dict[str, tuple[Place, Place]] = {
    "Los Angeles": (PROBES["Los Angeles"], PROBES["Los Angeles"]),
    "Madrid": ((40.42, -3.70), PROBES["Frankfurt"]),
    "Moscow": ((55.76, 37.62), PROBES["Frankfurt"]),
    "São Paulo": (PROBES["São Paulo"], PROBES["São Paulo"]),
}
# Each target has its count of all rows, and of test rows for regular traffic and then each relay.
_SIZES = {
    "Hong Kong": (11496, (3481, 254, 301, 292, 270)),
    "London": (11434, (3514, 192, 297, 285, 286)),
}
_KM_PER_MS = 200.0  # This is the speed of light in fibre.
_ROUTE_FACTOR = 1.5  # A cable is this many times as long as the great circle.
_EQUIPMENT_MS = 2.0  # The two ends add this delay, and a relay adds it again.
_PACKETS = 10
_PER_DAY = 720  # There is one burst every two minutes.
_LATE = 0.8  # The baseline shifts after this share of the series.


@remembered("iw.datasets")
def make_rtt(
    target: Literal["Hong Kong", "London"] = "Hong Kong",
    random_state: SeedLike = 0,
    *,
    shift: float = 0.0,
) -> pd.DataFrame:
    """Simulate round-trip times (ms) from 12 probes to "Hong Kong" or "London".

    Each relay attacks in two periods of the first 60% of the rows, and in two of the rest.

    Parameters
    ----------
    target : {"Hong Kong", "London"}, default "Hong Kong"
        Where the probes send their packets.
    random_state : int, Generator or None, default 0
        Seeds the schedule and the noise.
    shift : float, default 0
        Milliseconds added to every delay in the last 20% of the rows, from −5 up. −1.5 imitates the
        drift that the paper found for London.

    Returns
    -------
    DataFrame of shape (11496, 14), or (11434, 14) for London
        ``time``, ``relay`` ("Regular", or the relay of an attack) and one interval for each probe:
        the minimum and maximum of ten packets. It is marked by ``attrs["simulated"]``.
    """
    check_choice("target", target, tuple(TARGETS))
    if not isinstance(shift, Real) or not -5 <= shift < math.inf:
        raise ValueError(f"shift must be a number of milliseconds, from −5 up; got {shift!r}.")
    rng = np.random.default_rng(random_state)
    n, test_counts = _SIZES[target]
    n_train = n - sum(test_counts)
    attacks = np.array(test_counts[1:])
    train_attacks = (attacks * n_train / sum(test_counts)).round().astype(int)
    codes = np.concatenate(
        [_schedule(n_train, train_attacks, rng), _schedule(n - n_train, attacks, rng)]
    )
    baseline = _propagation(TARGETS[target])[codes]
    local_hours = np.array([longitude / 15 for _, longitude in PROBES.values()])
    load = 1 + 0.4 * np.sin(2 * np.pi * (np.arange(n)[:, None] / _PER_DAY + local_hours / 24))
    # All probes share the last stretch to the target; the longer it is, the more it wanders.
    remoteness = great_circle(PROBES["Frankfurt"], TARGETS[target]) / 1000
    wander = 0.5 * remoteness * _slow_noise(n, rng)[:, None]
    floor = baseline + wander + 0.004 * baseline * (load + rng.normal(size=baseline.shape))
    floor[int(_LATE * n) :] += shift
    packets = (*baseline.shape, _PACKETS)
    jitter = rng.gamma(1.5, size=packets) * ((0.3 + 0.008 * baseline) * load)[..., None]
    congested = rng.random(baseline.shape) < 0.004 * load
    spikes = congested[..., None] * (rng.random(packets) < 0.3) * rng.exponential(12, packets)
    delays = (floor[..., None] + jitter + spikes).round(3)
    table = from_bounds(delays.min(2), delays.max(2), list(PROBES))
    table.insert(0, "time", pd.date_range("2024-01-01", periods=n, freq="2min"))
    table.insert(1, "relay", np.array(["Regular", *RELAYS], dtype=object)[codes])
    table.attrs["simulated"] = "Simulated round-trip times. Their scores are not the paper's."
    return table


def great_circle(a: Place, b: Place) -> float:
    """Return the distance in km, by the haversine formula."""
    lat_a, lon_a = np.radians(a)
    lat_b, lon_b = np.radians(b)
    chord = np.sin((lat_b - lat_a) / 2) ** 2
    chord += np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return float(2 * 6371 * np.arcsin(np.sqrt(chord)))


def _propagation(target: Place) -> Floats:
    """Return the (5, 12) delays of each class and probe. An attack diverts the outward trip."""

    def round_trip(*stops: Place) -> float:
        km = sum(great_circle(a, b) for a, b in pairwise([*stops, stops[0]]))
        return km * _ROUTE_FACTOR / _KM_PER_MS + _EQUIPMENT_MS * (1 + (len(stops) > 2))

    detours = [(), *((exchange, relay, exchange) for relay, exchange in RELAYS.values())]
    return np.array([[round_trip(at, *via, target) for at in PROBES.values()] for via in detours])


def _schedule(n: int, attacks: Ints, rng: np.random.Generator) -> Ints:
    """Return class codes: each half has one period of each attack, with regular traffic between."""
    halves = (attacks // 2, attacks - attacks // 2)
    periods = [(j + 1, half[j]) for half in halves for j in rng.permutation(len(attacks))]
    gaps = rng.multinomial(n - attacks.sum(), rng.dirichlet(np.full(len(periods) + 1, 30)))
    codes = [0] * gaps[0]
    for (code, length), gap in zip(periods, gaps[1:], strict=True):
        codes += [code] * length + [0] * gap
    return np.array(codes)


def _slow_noise(n: int, rng: np.random.Generator, memory: float = 0.95) -> Floats:
    """An autoregressive series of unit variance."""
    return np.asarray(lfilter([math.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=n)))
