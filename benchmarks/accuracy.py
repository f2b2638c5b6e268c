"""The four classifiers' cross-validated accuracy on the real data sets that are at hand."""

from contextlib import suppress

import pandas as pd

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.tables.intervals import is_interval
from tests.problems import FORMATS

SOURCES = {
    "Credit card": (iw.datasets.load_credit_card, "user"),
    "Cars": (iw.datasets.load_cars, "class"),
    "China (random folds)": (iw.datasets.load_china_temperature, "region"),
    "Flights by carrier": (lambda: iw.read_intervals(FORMATS / "flights_by_carrier.csv"), "class"),
    "New York weather": (iw.datasets.load_weather, "season"),
}


def run() -> None:
    results = {}
    for name, (load, target) in SOURCES.items():
        with suppress(OSError), collecting():
            table = load()
            X = table[[column for column in table if is_interval(table[column])]]
            scores = iw.compare(X, table[target], progress=False)
            results[name] = scores.apply(
                lambda row: f"{row['mean']:.3f} ± {row['std']:.3f}", axis=1
            )
    print(pd.DataFrame(results).T.to_string())
    if absent := [name for name in SOURCES if name not in results]:
        print("Not at hand:", ", ".join(absent))
