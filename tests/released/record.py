"""Record a release: ``python -m tests.released.record COMMIT``, with that commit installed.

It writes the interface and the manual's code to ``tests/released/COMMIT``, and files made from
simulated data to ``tests/stored/COMMIT``. It calls public names only.
"""

import argparse
import inspect
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import ifda_widgets as iw
from ifda_widgets.cli import main

HERE = Path(__file__).parent
STORED = HERE.parent / "stored"
VARIABLES = ["height", "girth, at 1 m", "crown"]
APPS = "playground credit_cards simulation rtt weather your_data smartwatch sandbox wifi"
ATTRIBUTES = {
    "IFDA": "directions_ ratios_ classes_ variables_ certified_ n_features_in_ feature_names_in_",
    "IFDACV": "delta_ n_components_ best_score_ scores_ split_scores_ best_estimator_ classes_ "
    "gaps_",
    "IntervalQDA": "classes_ variables_ n_features_in_ feature_names_in_",
    "IntervalFeatures": "floors_ n_features_in_ feature_names_in_",
    "Diagnostics": "classes tau caption",
}
SETTINGS = (
    "delta n_components orthogonality solver rule priors tau variables selection rows map_class "
    "classifier farness"
)


def simulated_trees():
    """Three classes, with awkward text and dates beside the intervals."""
    rng, kind = np.random.RandomState(0), np.arange(90) % 3  # The legacy stream never changes.
    centres = rng.normal(size=(90, 3)) + rng.normal(size=(3, 3))[kind]
    ranges = np.exp(0.4 * rng.normal(size=(90, 3)) + 0.5 * rng.normal(size=(3, 3))[kind])
    table = iw.from_centres(centres, ranges, VARIABLES)
    table["kind"] = np.array(["elm", "oak", "=pinheiro é"])[kind]
    table["plot"] = [f"{row // 10:03}" for row in range(90)]
    table["day"] = pd.date_range("2024-01-01", periods=90)
    table.attrs["simulated"] = True
    return table.set_axis([f"tree {row}" for row in range(90)])


def public_objects():
    for prefix, module in (
        ("", iw),
        ("charts.", iw.charts),
        ("datasets.", iw.datasets),
        ("widgets.", iw.widgets),
    ):
        for name in module.__all__:
            if callable(thing := getattr(module, name)):
                yield prefix + name, thing


def parameters(function):
    """Return [name, kind, default] for each parameter, in order."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def own_members(kind, manual):
    """Return the methods and properties that this package gives a class, and the manual names."""
    members = {}
    for base in kind.__mro__[::-1]:
        if base.__module__.startswith("ifda_widgets"):
            for name, member in vars(base).items():
                if name.startswith("_") or not re.search(rf"[`.]{name}\b", manual):
                    continue
                is_method = inspect.isfunction(member) or isinstance(member, classmethod)
                members[name] = parameters(getattr(kind, name)) if is_method else None
    return members


def commands():
    """Return each command's arguments, from the parser that ``main`` builds."""
    spy = mock.patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=StopIteration
    )
    with spy as parse:
        try:
            main([])
        except StopIteration:
            top = parse.call_args.args[0]
    parsers = {"": top} | next(a.choices for a in top._actions if isinstance(a.choices, dict))
    return {
        command: {
            name: {
                "nargs": action.nargs,
                "required": action.required,
                "default": repr(action.default),
                "choices": list(action.choices or []),
            }
            for position, action in enumerate(parser._actions)
            for name in action.option_strings or [f"argument {position}"]
        }
        for command, parser in parsers.items()
    }


def interface(manual):
    objects = dict(public_objects())
    del objects["DataWarning"]
    classes = {name: thing for name, thing in objects.items() if inspect.isclass(thing)}
    del objects["Diagnostics"]  # Users get one from a model, or from_distances.
    return {
        "signatures": {name: parameters(thing) for name, thing in objects.items()},
        "members": {name: own_members(kind, manual) for name, kind in classes.items()},
        "attributes": {name: words.split() for name, words in ATTRIBUTES.items()},
        "commands": commands(),
        "routes": ["/", *(f"/voila/render/{name}.ipynb" for name in APPS.split())],
    }


def results(model, table):
    """Return what a stored model must go on giving."""
    X = table[VARIABLES]
    found = {"predicted": model.predict(X).tolist(), "proba": model.predict_proba(X).tolist()}
    if hasattr(model, "diagnose"):
        found["distances"] = model.distances(X).tolist()
        found["diagnostics"] = model.diagnose(X, table["kind"], 0.9).table.to_dict("list")
        if hasattr(model, "transform"):
            found["transformed"] = model.transform(X).tolist()
    return found


def settings_of(explorer):
    """Return an Explorer's traits as they read in JSON."""
    return json.loads(json.dumps({name: getattr(explorer, name) for name in SETTINGS.split()}))


def edited_work(table):
    """Return a robust Explorer of two tables that both count their rows from 0, with edits."""
    train, test = table[:60].reset_index(drop=True), table[60:].reset_index(drop=True)
    explorer = iw.Explorer(train, "kind", test=test, robust=True)
    explorer.leave_out([3, 45])
    explorer.update(rows="train")
    explorer.relabel([3, 7], "=pinheiro é")
    return explorer


def validations(table):
    """Return the scores that a search, a comparison and a bootstrap must go on giving."""
    X, y = table[VARIABLES], table["kind"]
    options = {"cv": 2, "deltas": [0, 0.25], "progress": False}
    resampler = iw.widgets.Resampler(iw.widgets.State(table, "kind", rule="mahalanobis"))
    resampler.resample(3)
    tables = {
        "search": iw.IFDACV(rule="mahalanobis", priors=[1, 2, 3], **options).fit(X, y).scores_,
        "f1": iw.IFDACV(scoring="f1_macro", orthogonality="usual", **options).fit(X, y).scores_,
        "uneven": iw.compare(X, y, **options),
        "equal": iw.compare(X, y, priors="equal", orthogonality="usual", **options),
        "given": iw.compare(X, y, priors=[1, 2, 3], robust=True, **options),
        "resamples": resampler.table,
    }
    return {
        name: each.reset_index().rename(columns=str).to_dict("list")
        for name, each in tables.items()
    }


def write_stored(folder):
    table, expected = simulated_trees(), {}
    X, y = table[VARIABLES][:60], table["kind"][:60]
    models = {
        "mallows": iw.IFDA(0.1),
        "mahalanobis": iw.IFDA("uniform", 3, "usual", rule="mahalanobis", priors=[1, 2, 3]),
        "search": iw.IFDACV([0, 0.1, 0.25], cv=3, progress=False),
        "pipeline": make_pipeline(iw.IFDA(0.2), LogisticRegression()),
        "held_out": iw.IFDA(0.05, farness="held_out"),
        "qda": iw.IntervalQDA(),
        "robust": iw.IFDA(0.1, robust=True),
        "features": make_pipeline(iw.IntervalFeatures(), LogisticRegression()),
    }
    for name, model in models.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(model.fit(X, y)))
        expected[name] = results(model, table)
    for ending in ("csv", "xlsx", "parquet"):
        iw.write_intervals(table, folder / f"trees.{ending}")
    explorer = iw.Explorer(table, "kind", test=0.3, groups="plot", delta=0.15, tau=0.9)
    (folder / "script.txt").write_text(explorer.to_code(), encoding="utf-8")
    expected["script"] = explorer.diagnostics.table.to_dict("list")
    explorer.update(selection=["tree 4", "tree 61"], map_class="oak", orthogonality="usual")
    explorer.save(folder / "work.ifda")
    expected["work"] = explorer.diagnostics.table.to_dict("list")
    expected["settings"] = settings_of(explorer)
    edited = edited_work(table)
    edited.save(folder / "edited.ifda")
    expected["edited"] = edited.diagnostics.table.to_dict("list")
    expected["edits"] = edited.edits.reset_index().to_dict("list")
    expected["validations"] = validations(table)
    (folder / "results.json").write_text(json.dumps(expected) + "\n")


def record(commit):
    (HERE / commit).mkdir()
    (STORED / commit).mkdir(exist_ok=True)
    pages = {
        page: subprocess.check_output(["git", "show", f"{commit}:{page}"], encoding="utf-8")
        for page in ("README.md", "docs/api.md")
    }
    for page, text in pages.items():
        code = "\n".join(re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
        (HERE / commit / f"{Path(page).stem.lower()}.txt").write_text(code, encoding="utf-8")
    offered = interface(pages["docs/api.md"])
    (HERE / commit / "interface.json").write_text(json.dumps(offered) + "\n")
    write_stored(STORED / commit)


if __name__ == "__main__":
    record(sys.argv[1])
