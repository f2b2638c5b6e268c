"""The tables and the mistakes that several exercises have in common."""

from functools import cache

import pandas as pd

from ....datasets import load_smartwatch, load_weather

AXES = ["x", "y", "z"]
WEATHER = ["temperature", "dew_point", "humidity", "wind_speed", "pressure"]

HALF_WIDTH = "You used half widths. The range is the full width, from bound to bound."
NOT_SQUARED = "That is d, but the question asks for d². Do not take the square root."
SQUARED = "That is d². Take its square root."
NO_RANGES = "That uses only the centres. Add the part from the ranges, weighted by δ."
NO_DELTA = "The squared difference of the ranges needs its weight, δ."
SUBTRACTED = "You subtracted widths. They always add, so weight them by |α| and not by α."
UPSIDE_DOWN = "You divided within by between. The ratio is between divided by within."
TRAINING_ROWS = "That is measured on the training rows. Use the test rows."
NO_QUARTER = "That is the mean of U². δ is a quarter of it, because U multiplies half the range."


watch = cache(load_smartwatch)
weather = cache(load_weather)


def watch_split() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return people 1–5 and people 6–10."""
    return watch().query("person <= 5"), watch().query("person > 5")


def weather_split() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the first 20 days of each month, and the rest."""
    early = weather()["date"].dt.day <= 20
    return weather()[early], weather()[~early]


def split_in_time(rtt: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """Return the first 60%, the rest, and the names of the probes."""
    ordered = rtt.sort_values("time")
    cut = round(0.6 * len(rtt))
    return ordered.iloc[:cut], ordered.iloc[cut:], list(rtt.select_dtypes("interval"))


def seasons(variables: list[str]) -> tuple[pd.DataFrame, pd.Series]:
    """Return X and y for telling the season from some of the weather's variables."""
    return weather()[variables], weather()["season"]
