"""Class labels: check them, code them as integers, and warn of doubtful ones."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Ints
from ..common.messages import (
    Keyword,
    Message,
    Remedies,
    first_row,
    listing,
    plain,
    warn,
)
from .frames import as_pandas
from .lines import line_of
from .origin import origin, stamped

MAX_CLASSES = 50
# Spreadsheets, R, Stata and people write these for a missing value. They are in lower case.
MISSING = (
    *("", "na", "n/a", "nan", "null", "none", "-", "–", "—", "?", "."),
    *("#n/a", "#div/0!", "#value!", "#ref!", "#num!"),
)
_NAME_BLANKS = Keyword("empty_label", "none", button="Empty is a class: call it “none”")


@dataclass(frozen=True)
class Coded:
    """Rows' positions in ``labels``, or −1 for none. The training classes come first there."""

    labels: Any
    codes: Ints
    categories: tuple[Any, ...] = ()  # A categorical column has this order of its own.


def code_labels(y: Any, classes: Any, index: pd.Index) -> Coded:
    """Code the labels of new rows, which may be absent, missing or unseen in training."""
    if y is None:
        return Coded(classes, np.full(len(index), -1))
    labels = as_labels(y, index)
    codes, found = pd.factorize(labels)
    known = {label: j for j, label in enumerate(classes)}
    unseen = [label for label in np.asarray(found) if label not in known]
    if len(unseen) > MAX_CLASSES:
        raise ValueError(
            f"y has {len(unseen):,} labels unseen in training ({listing(unseen, 3)}). Check that "
            "it is the right column."
        )
    known.update({label: len(classes) + j for j, label in enumerate(unseen)})
    positions = np.array([*(known[label] for label in np.asarray(found)), -1])
    names = np.array(list(known), dtype=object) if unseen else classes
    return Coded(names, positions[codes], categories_of(labels))


def categories_of(labels: pd.Series) -> tuple[Any, ...]:
    return tuple(labels.cat.categories) if isinstance(labels.dtype, pd.CategoricalDtype) else ()


def as_labels(y: Any, index: pd.Index) -> pd.Series:
    """Return labels as a Series on ``index``. They are matched to rows by position."""
    y = as_pandas(y)
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    values = y.array if isinstance(y, pd.Series | pd.Index) else y
    if isinstance(values, list | tuple):
        values = pd.Series(values).array
    elif not isinstance(values, pd.api.extensions.ExtensionArray):
        values = np.asarray(values)
    if values.ndim != 1 or len(values) != len(index):
        raise ValueError(
            f"y should be a 1d array with one label for each of the {len(index)} rows; got shape "
            f"{values.shape}."
        )
    if isinstance(y, pd.Series) and _is_reordering(index, y.index):
        warn(
            "X and y have the same row labels in different orders, and were matched by position. "
            "To match them by label, pass y.loc[X.index]. If y was shuffled on purpose, as in a "
            "permutation test, pass y.to_numpy()."
        )
    return pd.Series(values, index=index, name=getattr(y, "name", None))


def _is_reordering(index: pd.Index, other: pd.Index) -> bool:
    # A bare array's rows are merely counted, and its labels may well keep a shuffled index.
    if index.equals(other) or index.equals(pd.RangeIndex(len(index))):
        return False
    return index.nlevels == other.nlevels and index.is_unique and bool(index.isin(other).all())


def encode_labels(labels: pd.Series) -> tuple[Any, Ints]:
    """Return the sorted classes and each row's position among them."""
    codes, found = pd.factorize(labels)
    what = "The label" if labels.name is None else f"The label {plain(labels.name)!r}"
    missing = codes < 0
    if missing.any():
        raise ValueError(
            f"{what} is missing (NaN) in row {first_row(labels.index, missing)}, and in "
            f"{missing.sum()} rows in all. Fill it in or drop those rows."
        )
    classes = np.asarray(found)
    n = len(labels)
    g = len(classes)
    if classes.dtype.kind == "f" and np.isinf(classes).any():
        raise ValueError(f"{what} holds infinity. Give those rows a class, or drop them.")
    if g < 2:
        raise ValueError(
            f"{what} has only one class ({listing(classes)}) in the training rows. "
            "Give rows of at least two classes."
        )
    continuous = classes.dtype.kind == "f" and (classes % 1 != 0).any()
    if g > MAX_CLASSES or (g > n / 2 and (continuous or g > 20 or g == n > 3)):
        kind = "a continuous measurement" if continuous else "an identifier"
        text = (
            f"{what} has {g:,} different values in {n:,} rows"
            + (f", so it looks like {kind}, not a class" if continuous or g > n / 2 else "")
            + f". Choose a column with at most {MAX_CLASSES} classes, each of several rows."
        )
        flag = "--bins 3" if labels.dtype.kind in "iuf" else "--calendar season"
        making = f" To make classes of it, pass {flag}." if labels.dtype.kind in "iufM" else ""
        raise ValueError(Message(text, Message(command=making)))
    try:
        order = np.argsort(classes)
    except TypeError:
        raise ValueError(
            f"{what} mixes kinds of value ({listing(classes)}). Convert it with .astype(str)."
        ) from None
    warn_of_spelling_variants(classes, what, {"Merge them": {"respell": True}})
    _report_missing_words(classes, codes, what)
    return classes[order], np.argsort(order)[codes]


def _report_missing_words(classes: Any, codes: Ints, what: str) -> None:
    """Warn of a class such as "NA", which may stand for no label, or for North America."""
    texts = {label: code for code, label in enumerate(classes) if isinstance(label, str)}
    # "none" is a class more often than not, and so is "-" beside "+".
    real = ("none", "-") if "+" in texts else ("none",)
    doubtful = {*MISSING, "n.a.", "<na>", "--"}.difference(real)
    words = [str(label) for label in texts if label.strip().lower() in doubtful or label == "None"]
    if words:
        counts = ", ".join(f"{word!r} in {(codes == texts[word]).sum():,} row(s)" for word in words)
        way_out = Message(
            " If it means that the label is missing, read the file with ",
            Keyword("na_values", words),
            Message(" and leave those rows out.", command="."),  # --na-values does so itself.
            app="",
        )
        button = f"Drop the rows labelled {listing(words, 3)}"
        drop = {button: {"na_values": words, "unlabelled": "drop"}}
        warn(Message(f"{what} is {counts}, which counts as a class.", way_out, remedies=drop))


def drop_rows(count: int) -> str:
    """Return the words for a button that drops rows."""
    return "Drop this row" if count == 1 else f"Drop these {count:,} rows"


def labelled_rows(table: pd.DataFrame, target: Any, on_missing: str) -> pd.DataFrame:
    """Return the rows that have a label. If ``on_missing`` is "error", all must.

    "keep" drops the others too: a fit can fill a gap in the bounds, but needs every label.
    """
    if target not in table.columns or not table[target].hasnans:
        return table
    missing = table[target].isna().to_numpy()
    counted = ", counting from 0" if table.index.dtype.kind == "i" and not table.index.name else ""
    found = (
        f"The label {plain(target)!r} is missing in {missing.sum():,} of {len(table):,} rows: row "
        f"{listing(table.index[missing])}{counted}{line_of(table.index[missing])}."
    )
    if missing.all():
        raise ValueError(f"The label {plain(target)!r} is empty in every row. Choose another.")
    if on_missing == "error":
        remedies = {drop_rows(missing.sum()): {"unlabelled": "drop"}}
        way_out = Message(" Fill it in, or pass ", Keyword("on_missing", "drop"), ".", app="")
        naming = Message(" If empty is a class, name it: pass ", _NAME_BLANKS, ".", app="")
        raise ValueError(Message(found, way_out, naming, remedies=remedies))
    warn(f"{found} Those rows were dropped.")
    kept = table[~missing]
    code = origin(table)
    kept.attrs["dropped_rows"] = table.attrs.get("dropped_rows", 0) + int(missing.sum())
    return stamped(kept, code and f"{code}.dropna(subset=[{plain(target)!r}])")


def plain_spaces(text: str) -> str:
    """Write every run of spaces, of whatever kind, as one ordinary space."""
    return " ".join(re.sub("[\u200b\u2060\ufeff]", "", text).split())


def _spelling_variants(values: Iterable[Any]) -> list[list[str]]:
    """Group the distinct texts that differ only in letter case or spaces."""
    spellings = defaultdict(list)
    for value in values:
        if isinstance(value, str):
            spellings[plain_spaces(unicodedata.normalize("NFC", value)).casefold()].append(value)
    return [group for group in spellings.values() if len(group) > 1]


def merge_label_spellings(table: pd.DataFrame, target: Any) -> pd.DataFrame:
    """Give labels that differ only in letter case or spaces their commonest spelling."""
    groups = _spelling_variants(table[target].value_counts().index)
    spelling = {str(rare): str(commonest) for commonest, *others in groups for rare in others}
    if not spelling:
        return table
    changes = ", ".join(f"{rare!r} as {commonest!r}" for rare, commonest in spelling.items())
    warn(f"In the label {plain(target)!r}, these were respelt: {changes}.")
    as_text = {plain(target): "object"}
    respelt = {plain(target): spelling}
    merged = table.astype(as_text).replace(respelt)
    code = origin(table)
    return stamped(merged, code and f"{code}.astype({as_text!r}).replace({respelt!r})")


def warn_of_spelling_variants(
    values: Iterable[Any], what: str, remedies: Remedies | None = None
) -> None:
    twins = [value for group in _spelling_variants(values) for value in group]
    if twins:
        is_composed = all(unicodedata.is_normalized("NFC", twin) for twin in twins)
        how = "letter case or spaces" + ("" if is_composed else ", or in how an accent is coded")
        text = (
            f"{what} has values that differ only in {how}: {listing(twins)}. "
            "They count as different; spell them alike to merge them."
        )
        warn(Message(text, remedies=remedies))


def natural_order(labels: Sequence[Any], categories: Sequence[Any] = ()) -> list[int]:
    """Return the labels' positions as a person would list them, with "zone 2" before "zone 10".

    A categorical's ``categories`` decide instead, unless they are merely sorted, as by default.
    """
    if list(categories) != sorted(categories, key=str):
        places = {label: place for place, label in enumerate(categories)}
        return sorted(range(len(labels)), key=lambda j: places.get(labels[j], len(places)))
    if not all(isinstance(label, str) for label in labels):
        return list(range(len(labels)))  # Numbers and dates come sorted.

    def key(position: int) -> list[Any]:
        # Splitting on a group puts the runs of digits at the odd places.
        parts = re.split(r"(\d+)", labels[position].casefold())
        return [int(part) if place % 2 else part for place, part in enumerate(parts)]

    return sorted(range(len(labels)), key=key)
