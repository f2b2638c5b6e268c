"""The tables of scores in docs/classifiers.md, from the real data sets that are at hand."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import make_pipeline

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.gaps import GAP_COLUMNS
from ifda_widgets.models.splits import choose_splits
from ifda_widgets.tables.intervals import is_interval
from tests.problems import FORMATS

TAU = 0.95


def load_flights() -> pd.DataFrame:
    """Each row is one carrier's month, with an id such as "Jan-9E"."""
    table = iw.read_intervals(FORMATS / "flights_by_carrier.csv")
    return table.assign(carrier=table["id"].str.split("-").str[1])


# Each set's loader, label, and the column that names a row's source.
SOURCES: dict[str, tuple[Callable[[], pd.DataFrame], str, str | None]] = {
    "Smartwatch": (iw.datasets.load_smartwatch, "exercise", "person"),
    "Weather": (iw.datasets.load_weather, "season", "date"),
    "China": (iw.datasets.load_china_temperature, "region", "station"),
    "Flights": (load_flights, "class", "carrier"),
    "Credit cards": (iw.datasets.load_credit_card, "user", None),
    "Cars": (iw.datasets.load_cars, "class", None),
}


def accuracies(X: pd.DataFrame, y: pd.Series, groups: Any, cv: Any) -> pd.DataFrame:
    forest = make_pipeline(iw.IntervalFeatures(), RandomForestClassifier(random_state=0))
    return iw.compare(
        X, y, cv=cv, groups=groups, priors="empirical", others={"Forest": forest}, progress=False
    )


def flagged_shares(X: pd.DataFrame, y: pd.Series, groups: Any, cv: Any) -> dict[str, float]:
    """Return the share of test rows whose farness from their own class passes τ."""
    shares = {}
    for kind in (iw.IFDA, iw.IntervalQDA):
        for farness in ("training", "held_out"):
            flags = []
            for train, test in cv:
                sources = None if groups is None else groups.iloc[train]
                model = kind(farness=farness).fit(X.iloc[train], y.iloc[train], sources)
                flags.append(model.diagnose(X.iloc[test], y.iloc[test], TAU).table["local_outlier"])
            shares[f"{kind.__name__}, {farness}"] = float(np.concatenate(flags).mean())
    return shares


def run() -> None:
    scores, means, flagged = {}, {}, {}
    for name, (load, target, source) in SOURCES.items():
        try:
            table = load()
        except OSError:
            print("Not at hand:", name)
            continue
        X, y = table[[column for column in table if is_interval(table[column])]], table[target]
        groups = table[source] if source else None
        classes, codes = np.unique(y, return_inverse=True)
        cv = choose_splits("comparison", classes, codes, groups)  # The default of compare.
        with collecting():
            found = accuracies(X, y, groups, cv)
            flagged[name] = flagged_shares(X, y, groups, cv)
        print(f"{name}: {found.attrs['intervals']}", found[GAP_COLUMNS].round(3), sep="\n")
        means[name] = {**found["mean"], "Largest class": found.attrs["baseline"]}
        scores[name] = pd.Series(means[name]).map("{:.3f}".format)
        scores[name][found.index] += found["std"].map(" ± {:.3f}".format)
        scores[name][found.index[found["gap_low"] > 0]] += " †"
    scores["Mean"] = pd.DataFrame(means).mean(axis=1).map("{:.3f}".format)
    print("Accuracy, with the classes' shares as priors; † is clearly behind the best")
    print(pd.DataFrame(scores).to_string())
    shares = pd.DataFrame(flagged)
    print(f"\nShare of new rows flagged at τ = {TAU}")
    print(shares.assign(Median=shares.median(axis=1)).map("{:.1%}".format).to_string())
