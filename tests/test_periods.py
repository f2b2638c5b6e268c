"""Readings over time. Each reading is its own number, so that bounds show who was grouped."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting


def log(start, count, step="h", zone=None):
    stamps = pd.date_range(start, periods=count, freq=step, tz=zone)
    return pd.DataFrame({"stamp": stamps, "n": np.arange(count)})


def sizes(readings, every, by=()):
    table = iw.aggregate(readings, by, time="stamp", every=every)
    return (iw.ranges(table)["n"] + 1).tolist(), table["stamp"].astype(str).tolist()


def test_days_follow_the_local_clock():
    assert sizes(log("2024-03-30", 71, zone="Europe/Berlin"), "day")[0] == [24, 23, 24]
    assert sizes(log("2024-10-26", 49, zone="Europe/Berlin"), "day") == (
        [24, 25],
        ["2024-10-26 00:00:00+02:00", "2024-10-27 00:00:00+02:00"],
    )
    # In São Paulo this day had no midnight.
    starts = sizes(log("2018-11-03", 47, zone="America/Sao_Paulo"), "day")
    assert starts == ([24, 23], ["2018-11-03 00:00:00-03:00", "2018-11-04 01:00:00-02:00"])


def test_the_repeated_hour_is_two_hours_and_half_hour_zones_keep_their_own():
    counts, starts = sizes(log("2024-10-27 01:00", 24, "10min", "Europe/Berlin"), "hour")
    assert counts == [6] * 4
    assert starts[1:3] == ["2024-10-27 02:00:00+02:00", "2024-10-27 02:00:00+01:00"]
    assert sizes(log("2024-01-01", 12, "10min", "Asia/Kolkata"), "hour")[0] == [6, 6]
    assert sizes(log("2024-10-27", 25, zone="Europe/Berlin"), "6h")[0] == [7, 6, 6, 6]


@pytest.mark.parametrize(
    ("every", "counts", "second"),
    [
        ("week", [7] * 8 + [4], "2024-01-08"),
        ("W-SAT", [6] + [7] * 7 + [5], "2024-01-07"),
        ("month", [31, 29], "2024-02-01"),
        ("ME", [31, 29], "2024-02-01"),
        ("M", [31, 29], "2024-02-01"),
        ("20D", [20, 20, 20], "2024-01-21"),
    ],
)
def test_calendar_periods_are_named_by_their_start(every, counts, second):
    found, starts = sizes(log("2024-01-01", 60 * 4, "6h"), every)
    assert (found, starts[1]) == ([4 * count for count in counts], second)


@settings(max_examples=20)
@given(
    minutes=st.lists(st.integers(0, 600_000), min_size=1, max_size=40),
    zone=st.sampled_from([None, "UTC", "America/New_York", "Asia/Kathmandu", "America/Havana"]),
    every=st.sampled_from(["hour", "day", "week", "month"]),
)
def test_groups_are_those_of_the_printed_local_time(minutes, zone, every):
    stamps = pd.Timestamp("2023-01-01", tz=zone) + pd.to_timedelta(minutes, "min")
    readings = pd.DataFrame({"stamp": stamps, "site": np.array(minutes) % 2, "n": minutes})
    form = {"hour": "%F %H %z", "day": "%F", "week": "%G %V", "month": "%Y %m"}[every]
    by_hand = readings.assign(stamp=stamps.strftime(form))
    with collecting():
        table = iw.aggregate(readings, "site", time="stamp", every=every)
        delta = iw.estimate_delta(readings, "site", time="stamp", every=every)
    expected = by_hand.groupby(["site", "stamp"])["n"].agg(["min", "max"])
    assert [[cell.left, cell.right] for cell in table["n"]] == sorted(
        expected.values.tolist(), key=lambda bounds: (bounds[0] % 2, bounds)
    )
    assert delta["n"] == pytest.approx(iw.estimate_delta(by_hand, ["site", "stamp"])["n"])


def test_stamps_may_be_text_or_the_index():
    readings = log("2024-01-01", 48)
    for given_as in (readings.astype({"stamp": str}), readings.set_index("stamp")):
        assert sizes(given_as, "day", None)[0] == [24, 24]


def test_small_unequal_and_empty_groups_are_reported():
    with pytest.warns(iw.DataWarning, match="12 of 12 groups have fewer than 5 readings"):
        sizes(log("2024-01-01", 24), "2h")
    with pytest.warns(iw.DataWarning, match="unequal in size, from 6 to 24 readings"):
        iw.estimate_delta(log("2024-01-01", 54), [], time="stamp", every="day")
    readings = log("2024-01-01", 72)
    with pytest.warns(iw.DataWarning, match="1 of 3 days were left out .* 'm'"):
        assert sizes(readings.assign(m=readings["n"].where(readings["n"] > 23)), "day")[0] == [
            24,
            24,
        ]


def test_local_offsets_in_a_file_do_not_become_utc_days_silently():
    content = log("2024-03-30", 71, zone="Europe/Berlin").to_csv(index=False).encode()
    readings = iw.read_intervals(content, layout="plain")
    with collecting() as notes:
        sizes(readings, "day")
    assert "follow the UTC clock" in notes[0]
    readings["stamp"] = readings["stamp"].dt.tz_convert("Europe/Berlin")
    assert sizes(readings, "day")[0] == [24, 23, 24]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time": "stamp"}, "time and every together"),
        ({"time": "stamp", "every": "fortnight"}, "every must be one of"),
        ({"time": "when", "every": "day"}, "'when' is not a column"),
        ({"time": "n", "every": "day"}, "'n' must hold dates"),
        ({"time": "typed", "every": "day"}, "'01/02/2024'.*dayfirst"),
        ({"time": "gappy", "every": "day"}, "'gappy' is missing in row 0"),
    ],
)
def test_bad_arguments(options, words):
    readings = log("2024-01-01", 9).assign(typed="01/02/2024", gappy=lambda t: t["stamp"].shift())
    with pytest.raises(ValueError, match=words):
        iw.aggregate(readings, [], **options)
