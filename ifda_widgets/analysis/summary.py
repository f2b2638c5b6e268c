"""An analysis in words, scores and a table, for the command line, the report and the Explorer."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from ..models.diagnostics import Diagnostics
from ..models.rows import Rows
from ..models.settings import DECLARED
from ..tables.intervals import GROSS, MISSING, Intervals, is_interval
from .changes import edited_rows, edits_in_words
from .costs import costs_in_words
from .snapshot import Snapshot

WHY_UNEDITED = "Editing the rows that are scored can raise any score."
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def direction_names(count: int) -> list[str]:
    return [f"α{t + 1}".translate(_SUBSCRIPTS) for t in range(count)]


def score_lines(diagnostics: Diagnostics) -> list[tuple[str, str]]:
    """Return each score's name and value; nothing for rows without labels."""
    if not diagnostics.rows.is_labelled:
        return []
    scores = {
        "Accuracy": diagnostics.accuracy,
        "Macro F1": diagnostics.macro_f1,
        "G-mean": diagnostics.g_mean,
    }
    return [(name, f"{score:.3f}") for name, score in scores.items()]


def outlier_lines(rows: Rows) -> list[tuple[str, str]]:
    """Return the share of rows that farness flags, beside the share that it should."""
    flagged = f"{rows.local_outlier.mean():.1%}, against {100 * (1 - rows.tau):.3g}% expected"
    return [("Past τ", flagged), ("Global outliers", f"{rows.global_outlier.sum():,}")]


def imputed_words(data: Intervals) -> str:
    """Say how many bounds of some rows a robust model replaced; nothing for a plain model."""
    if data.replaced is None:
        return ""
    counts = np.count_nonzero(data.replaced, axis=(1, 2))
    if not counts.any():
        return "no bound of these rows is gross or missing"
    kinds = {"gross": (data.replaced == GROSS).sum(), "missing": (data.replaced == MISSING).sum()}
    bounds = " and ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    are = "bound is" if counts.sum() == 1 else "bounds are"
    words = f"{bounds} {are} imputed, in {np.count_nonzero(counts):,} of these rows"
    guesses = (counts > len(data.names)).sum()
    return f"{words}; {guesses:,} lost over half, so their class is a guess" if guesses else words


def base_rate(snapshot: Snapshot) -> float:
    """Return the largest class's share of the labelled rows shown: the best constant guess."""
    true = snapshot.rows.true
    counts = np.bincount(true[true >= 0])
    return float(counts.max() / counts.sum())


def unedited_accuracy(snapshot: Snapshot) -> float | None:
    """Return the accuracy on the rows shown without their edits; None if that says nothing new."""
    if not snapshot.dataset.is_edited(snapshot.part):
        return None
    score = snapshot.fit.unedited_accuracy(snapshot.part)
    return None if np.isnan(score) else score


def yardsticks(snapshot: Snapshot) -> Iterator[tuple[str, float, str]]:
    """Yield the scores to read an accuracy against: each one's name, value and meaning."""
    if snapshot.rows.is_labelled:
        yield "Base rate", base_rate(snapshot), "by always guessing the largest class"
    if (score := unedited_accuracy(snapshot)) is not None:
        yield "Unedited", score, f"the accuracy on the unedited rows. {WHY_UNEDITED}"


def summary_lines(snapshot: Snapshot) -> list[tuple[str, str]]:
    """Return the settings and the scores, as names and words."""
    settings = snapshot.settings
    caveat = ""
    if snapshot.part == "train":
        caveat = ", out of fold" if snapshot.is_out_of_fold else ", so the scores are optimistic"
    guesses = len(snapshot.training.codes) - int(snapshot.training.scatter.counts.sum())
    left_out = f", less {guesses:,} that lost over half their bounds" if guesses else ""
    calibration = "held-out" if settings.farness == "held_out" else "training"
    source = snapshot.diagnostics.farness_source
    whose = f"that of {source}, " if source else ""
    return [
        ("Label", str(snapshot.dataset.target)),
        ("Variables", ", ".join(map(str, settings.variables))),
        ("Fitted on", snapshot.dataset.caption("train") + left_out),
        *([("Edits", edits_in_words(snapshot.dataset))] if snapshot.dataset.edits else []),
        ("Settings", _settings_in_words(snapshot)),
        *_ratio_lines(snapshot),
        ("Farness", f"{whose}calibrated on {calibration} distances"),
        ("Measured on", snapshot.diagnostics.caption + caveat),
        *([("Robust fit", imputed_words(snapshot.data))] if snapshot.training.screening else []),
        *score_lines(snapshot.diagnostics),
        *((name, f"{score:.3f}, {words}") for name, score, words in yardsticks(snapshot)),
        *outlier_lines(snapshot.rows),
    ]


def _settings_in_words(snapshot: Snapshot) -> str:
    parameters = snapshot.settings.parameters
    del parameters["farness"]  # It has a line of its own.
    words = [] if snapshot.offers("delta") else [f"{snapshot.model_name}, which has no δ"]
    for name, symbol in (("delta", "δ"), ("n_components", "s")):
        if name in parameters:
            words.append(f"{symbol} = {parameters.pop(name):.4g}")
    words.append(f"τ = {snapshot.tau:g}")
    parameters.pop("class_weight", None)
    words += filter(None, [costs_in_words(snapshot)])
    for name, declared in DECLARED.items():
        if parameters.get(name) is not None and name != "robust":
            choice = "your own" if is_list_like(parameters[name]) else parameters[name]
            label = declared.label.lower()
            words.append(f"{label} = {choice:.4g}" if declared.limits else f"{choice} {label}")
    is_proven = snapshot.offers("directions") and snapshot.model.certified_
    return ", ".join(words) + (" (global optimum)" if is_proven else "")


def _ratio_lines(snapshot: Snapshot) -> list[tuple[str, str]]:
    if not snapshot.offers("directions"):
        return []
    ratios = snapshot.model.ratios_
    named = zip(direction_names(len(ratios)), ratios, strict=True)
    return [("Fisher ratios", ", ".join(f"{name} {ratio:.4g}" for name, ratio in named))]


def results_table(snapshot: Snapshot) -> pd.DataFrame:
    """Return every row's part and diagnostics, after the table's columns that are not variables.

    It lists every unedited row. One that was left out has no diagnostics.
    """
    dataset = snapshot.dataset
    unedited = dataset.unedited
    whole = snapshot.of_all_rows()
    table = whole.diagnostics.table
    if dataset.edits:
        # Labels become objects, so that gaps do not turn whole numbers into floats.
        labels = dict.fromkeys(["true", "predicted", "alternative"], object)
        table = table.astype(labels).set_axis(dataset.kept).reindex(range(len(unedited.table)))
        positions, edits = edited_rows(dataset)
        for name in ("original", "edit"):
            column = np.full(len(table), None)
            column[positions] = edits[name]
            table.insert(0, name, column)
        table.index = unedited.table.index
    table.insert(0, "rows", unedited.part_names)
    if source := whole.data.caption:
        table["source"] = source
    # Names and identifiers tell the user which row is which.
    used = (*snapshot.settings.variables, dataset.target)
    others = [
        name
        for name, column in unedited.table.items()
        if name not in used and not is_interval(column)
    ]
    for position, name in enumerate(others):
        table.insert(position, name, unedited.table[name].array, allow_duplicates=True)
    return table.rename_axis("row") if table.index.names == [None] else table
