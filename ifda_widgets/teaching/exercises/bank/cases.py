"""The paper's three studies."""

import pandas as pd

from ....datasets import make_rtt, make_simulation
from ....models.ifda import IFDA
from ....models.simulation import simulation_study
from ..answers import Number, Parts, Word
from .shared import TRAINING_ROWS, split_in_time


def _card_model(cards: pd.DataFrame) -> IFDA:
    return IFDA("triangular", 2).fit(cards[["Food", "Gas"]], cards["user"])


def suspect_month(cards: pd.DataFrame) -> Parts:
    table = _card_model(cards).diagnose(cards, cards["user"], tau=0.95).table
    errors = table[table["ldac"] > 0.5]
    farthest = table["overall_farness"].idxmax()
    slips = {
        "That month is far from every class, but it is classified correctly.": farthest,
        "That error has the largest ℓDAC. Rank the errors by farness.": errors["ldac"].idxmax(),
    }
    return {"month": Word(errors["farness"].idxmax(), list(table.index), slips)}


def printed_ldac(cards: pd.DataFrame) -> Parts:
    printed = _card_model(cards).diagnose(cards, cards["user"], ldac_scale=1).table
    drawn = _card_model(cards).diagnose(cards, cards["user"], ldac_scale=2).table
    slips = {
        "That is with the division by 2. Pass ldac_scale=1.": drawn["silhouette"].mean(),
        "That is the mean ℓDAC. A silhouette is 1 − 2 ℓDAC.": printed["ldac"].mean(),
    }
    return {"silhouette": Number(printed["silhouette"].mean(), slips)}


def range_share(cards: pd.DataFrame) -> Parts:
    model = _card_model(cards)
    month = cards.loc[["User 2, May"]]
    nearest = model.explain(month).groupby("part").sum()[model.predict(month)[0]]
    share = nearest["range"] / nearest.sum()
    slips = {
        "That is the centres' share.": 1 - share,
        "That is the range part itself. Divide it by the whole d².": nearest["range"],
    }
    return {"share": Number(share, slips, 3)}


def imbalance() -> Parts:
    summary = simulation_study(["B"], random_state=0, progress=False).summary.loc["B"]
    falls = (summary.loc[0.5] - summary.loc[0.2])[["macro_f1", "g_mean"]]
    slips = {"That score uses only recalls, which do not depend on class size.": "g_mean"}
    return {"score": Word(falls.idxmax(), list(falls.index), slips)}


def lazy_answer() -> Parts:
    train = make_simulation("B", prior=0.2, random_state=1)
    test = make_simulation("B", prior=0.2, n=5000, random_state=2)
    X = train.drop(columns="class")
    y = train["class"]
    lazy = (test["class"] == 2).mean()
    parts = {"lazy": Number(lazy, {"That is for always answering class 1.": 1 - lazy})}
    models = {"mallows": IFDA(), "with_priors": IFDA(rule="mahalanobis", priors="empirical")}
    for name, model in models.items():
        slips = {TRAINING_ROWS: model.fit(X, y).score(X, y)}
        parts[name] = Number(model.score(test, test["class"]), slips, 3)
    return parts


def more_rows() -> Parts:
    few, many = (
        simulation_study(["B"], [0.5], n=n, progress=False).summary["one_minus_acv"].item()
        for n in (100, 400)
    )
    return {
        "factor": Number(few / many, {"Divide the larger value by the smaller one.": many / few}, 1)
    }


def any_attack(rtt: pd.DataFrame) -> Parts:
    train, test, probes = split_in_time(rtt)
    predicted = IFDA(0.01, 2).fit(train[probes], train["relay"]).predict(test)
    wrong = (predicted != "Regular") != (test["relay"] != "Regular")
    mistake = "That also counts attacks that are assigned to the wrong relay."
    return {"errors": Number(wrong.sum(), {mistake: (predicted != test["relay"]).sum()}, 0)}


def no_drift() -> Parts:
    shares = {}
    for shift in (0, -1.5):
        train, test, probes = split_in_time(make_rtt("London", shift=shift))
        model = IFDA(0.01, 2).fit(train[probes], train["relay"])
        shares[shift] = model.diagnose(test, test["relay"]).table["global_outlier"].mean()
    return {"share": Number(shares[0], {"That is with the drift. Pass shift=0.": shares[-1.5]})}


def worst_probe(rtt: pd.DataFrame) -> Parts:
    train, test, probes = split_in_time(rtt)
    models = {name: IFDA().fit(train[[name]], train["relay"]) for name in probes}
    f1 = pd.Series({name: m.diagnose(test, test["relay"]).macro_f1 for name, m in models.items()})
    return {
        "probe": Word(f1.idxmin(), probes, {"That is the best probe, not the worst.": f1.idxmax()})
    }
