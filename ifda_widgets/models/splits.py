"""Choose how rows are split into training and test rows, from their labels, groups and times.

The Explorer's hold-out, its Tune and Compare tabs, ``IFDACV`` and ``compare`` all ask
:func:`choose_splits`, so a table is treated in the same way everywhere.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from sklearn import model_selection
from sklearn.utils import check_random_state

from ..common.arrays import Ints
from ..common.inputs import ColumnLike
from ..common.messages import listing, plain, warn
from ..tables.times import time_order
from .folds import fold_numbers, group_column

Split: TypeAlias = tuple[Ints, Ints]  # The positions of the training rows, and of the test rows.
Purpose: TypeAlias = Literal["hold-out", "tuning", "comparison", "nested", "diagnosis"]
Kind: TypeAlias = Literal["time", "groups", "stratified groups", "rows"]
# scikit-learn's ``cv``, ``scoring`` and ``random_state``.
SplitterLike: TypeAlias = int | model_selection.BaseCrossValidator | Iterable[Split] | None
Scoring: TypeAlias = str | Callable[..., float] | None
Seed: TypeAlias = int | np.random.RandomState | None

_FOLDS = 4
_DRAWS = {"hold-out": 1, "tuning": 30}  # These draw a share of the rows, so many times.
_NO_SPLIT = {
    "time": "The earlier rows hold one class alone, so nothing can be learnt in time order. Leave "
    "out the time, or give rows whose classes recur over time.",
    "groups": "No split by group leaves two classes to train on and rows to test, as when each "
    "class lies in one group. Choose other groups or none.",
    "rows": "The classes are too small to split. Give more rows of each.",
}


@dataclass(frozen=True)
class Splits:
    """Splits that serve as a ``cv``, with words for a caption, such as "folds in time order"."""

    pairs: list[Split]
    kind: Kind
    description: str

    def __iter__(self) -> Iterator[Split]:
        return iter(self.pairs)


def choose_splits(
    purpose: Purpose,
    classes: np.ndarray,
    codes: Ints,
    groups: ColumnLike | None = None,
    times: pd.Series | None = None,
    *,
    share: float = 0.5,
    seed: Seed = 0,
) -> Splits:
    """Split n rows, whose labels are ``classes[codes]``, by the first line that applies.

    ======================  =================  ======================  =======================
    The rows have           "hold-out"         "tuning"                "comparison"
    ======================  =================  ======================  =======================
    times                   the latest share   4 folds in time order   4 folds in time order
    groups of one class     a share of each    30 such halves          4 stratified folds
                            class's groups                             by group
    groups of mixed class   a share of groups  30 such halves          4 folds by group
    neither                 a share of each    30 such halves, as in   4 stratified folds,
                            class's rows       section 5.2             three times
    ======================  =================  ======================  =======================

    So times come before groups, and may split one. "nested" is "comparison" for the training rows
    of one fold: it takes 3 folds in time order, and does not repeat its folds from 500 rows up.
    "diagnosis" deals the rows, or whole groups, into ten folds, so that a small table's fits lose
    few rows. With times it is "comparison".

    A split with one class to train on, or with no rows to test, is left out. In cross-validation
    by time or by group, a warning tells of that, and of each class that cannot be scored fairly.
    """
    noun = "half splits" if purpose == "tuning" else "folds"
    kind: Kind
    if times is not None:
        kind = "time"
        pairs = _in_time_order(purpose, time_order(times), share)
        description = "folds in time order"
        if groups is not None:
            description += ", which may split a group"
    elif purpose == "diagnosis":
        kind = "rows" if groups is None else "groups"
        description = "stratified folds" if groups is None else "folds by group"
        units = None if groups is None else _group_numbers(groups, len(codes), share)
        dealt = fold_numbers(codes, units)
        pairs = [(np.flatnonzero(dealt != k), np.flatnonzero(dealt == k)) for k in np.unique(dealt)]
    elif groups is not None:
        numbers = _group_numbers(groups, len(codes), share)
        if pd.Series(codes).groupby(numbers).nunique().max() == 1:
            # Unstratified, the test rows would be rich in the classes that the training rows lack.
            kind = "stratified groups"
            pairs = _by_group_stratified(purpose, codes, numbers, share, seed)
            description = f"stratified {noun} by group"
        else:
            kind = "groups"
            pairs = _by_group(purpose, numbers, share, seed)
            description = f"{noun} by group"
    else:
        kind = "rows"
        pairs, how = _by_row(purpose, classes, codes, share, seed)
        description = f"{how} {noun}"
    usable = [(train, test) for train, test in pairs if len(test) and np.ptp(codes[train]) > 0]
    if not usable:
        raise ValueError(_NO_SPLIT[kind.removeprefix("stratified ")])
    if purpose == "diagnosis" or (kind != "rows" and purpose != "hold-out"):
        warn_of_gaps(classes, codes, usable, len(pairs))
    return Splits(usable, kind, description)


def given_splits(cv: SplitterLike, codes: Ints, groups: ColumnLike | None) -> list[Split]:
    """Return the splits of a user's own ``cv``, as positions."""
    splitter = model_selection.check_cv(cv, codes, classifier=True)
    rows = np.arange(len(codes))
    found = splitter.split(rows[:, None], codes, groups)
    splits = [(rows[train], rows[test]) for train, test in found]
    if not splits:
        raise ValueError(
            "cv gave no splits. Give a splitter, or a list of (train, test) positions."
        )
    return splits


def is_in_time_order(cv: SplitterLike) -> bool:
    """Whether each split of ``cv`` tests on later rows, and lists its rows from first to last."""
    if isinstance(cv, Splits):
        return cv.kind == "time"
    return isinstance(cv, model_selection.TimeSeriesSplit)


def _in_time_order(purpose: Purpose, order: Ints, share: float) -> list[Split]:
    """Each split tests on rows that come after its training rows, and lists both in time order."""
    if purpose == "hold-out":
        n_train = len(order) - round(share * len(order))
        return [(order[:n_train], order[n_train:])]
    folds = 3 if purpose == "nested" else _FOLDS
    if len(order) <= folds:
        raise ValueError(f"{len(order)} rows are too few for {folds} folds in time order.")
    splitter = model_selection.TimeSeriesSplit(folds)
    return [(order[train], order[test]) for train, test in splitter.split(order)]


def _by_group(purpose: Purpose, groups: Ints, share: float, seed: Seed) -> list[Split]:
    if purpose in _DRAWS:
        draws = _DRAWS[purpose]
        splitter = model_selection.GroupShuffleSplit(draws, test_size=share, random_state=seed)
    else:
        splitter = model_selection.GroupKFold(min(_FOLDS, groups.max() + 1))
    return list(splitter.split(groups, groups=groups))


def _by_group_stratified(
    purpose: Purpose, codes: Ints, groups: Ints, share: float, seed: Seed
) -> list[Split]:
    """A draw takes at least one of each class's groups, but never its last."""
    if purpose not in _DRAWS:
        folds = min(_FOLDS, groups.max() + 1, np.bincount(codes).max())
        if folds < 2:
            return []
        return list(model_selection.StratifiedGroupKFold(folds).split(codes, codes, groups))
    # scikit-learn has no splitter that draws a stratified share of groups.
    class_of_group = pd.Series(codes).groupby(groups, sort=False).first()
    random = check_random_state(seed)
    pairs: list[Split] = []
    for _ in range(_DRAWS[purpose]):
        shuffled = class_of_group.sample(frac=1, random_state=random)
        by_class = shuffled.groupby(shuffled)
        sizes = by_class.transform("size")
        counts = np.minimum((share * sizes).round().clip(lower=1), sizes - 1)
        is_held = np.isin(groups, shuffled.index[by_class.cumcount() < counts])
        pairs.append((np.flatnonzero(~is_held), np.flatnonzero(is_held)))
    return pairs


def _by_row(
    purpose: Purpose, classes: np.ndarray, codes: Ints, share: float, seed: Seed
) -> tuple[list[Split], str]:
    """Return the splits, and whether they are "stratified" or only "shuffled"."""
    sizes = np.bincount(codes)
    single = classes[np.flatnonzero(sizes == 1)]
    if len(single) and purpose in ("tuning", "comparison"):
        raise ValueError(
            f"Class {listing(single)} has one row, which cannot be split between training and "
            "testing. Drop it, or give a cv that is not stratified."
        )
    if purpose in _DRAWS:
        draws = _DRAWS[purpose]
        splitter = model_selection.StratifiedShuffleSplit(draws, test_size=share, random_state=seed)
        try:
            return list(splitter.split(codes, codes)), "stratified"
        except ValueError:
            raise ValueError(
                f"The classes are too small to hold out {share:.0%} of each. Use all rows for "
                "training, or drop the classes of one row."
            ) from None
    if sizes.max() < _FOLDS:
        splitter = model_selection.KFold(min(_FOLDS, len(codes)), shuffle=True, random_state=seed)
        return list(splitter.split(codes)), "shuffled"
    # Small samples need more repeats to choose steadily, and can afford them.
    repeats = 1 if purpose == "nested" and len(codes) >= 500 else 3
    splitter = model_selection.RepeatedStratifiedKFold(
        n_splits=_FOLDS, n_repeats=repeats, random_state=seed
    )
    return list(splitter.split(codes, codes)), "stratified"


def _group_numbers(groups: ColumnLike, n: int, share: float) -> Ints:
    """Number the groups in sorted order, as scikit-learn does, if a share can be held out."""
    column = group_column(groups, n)
    name = "groups" if column.name is None else plain(column.name)
    if column.hasnans:
        row = plain(column.index[column.isna().argmax()])
        raise ValueError(
            f"The group {name!r} is missing in row {row!r}. Fill it in or drop the row."
        )
    numbers, found = pd.factorize(np.asarray(column), sort=True)
    if len(found) == 1:
        raise ValueError(
            f"{name!r} has 1 group, and a split needs two. Choose other groups or none."
        )
    if math.ceil(share * len(found)) >= len(found):
        raise ValueError(
            f"{name!r} has {len(found)} groups, too few to hold out {share:.0%} of them. Choose "
            "other groups or none, or hold out less."
        )
    return numbers


def warn_of_gaps(classes: np.ndarray, codes: Ints, splits: list[Split], drawn: int) -> None:
    """Warn of splits that were ``drawn`` and left out, and of classes that get no fair score."""
    if len(splits) < drawn:
        warn(
            f"{drawn - len(splits)} of {drawn} splits had one class alone to train on, or no rows "
            "to test, and were left out."
        )
    untested = np.setdiff1d(codes, np.concatenate([codes[test] for _, test in splits]))
    if len(untested):
        warn(f"No split tests class {listing(classes[untested])}, so the scores leave it out.")
    unseen = np.concatenate([np.setdiff1d(codes[test], codes[train]) for train, test in splits])
    if len(unseen):
        warn(
            f"Class {listing(classes[np.unique(unseen)])} is missing from the training rows of a "
            "split that tests it, so those rows count as errors for every model."
        )
