"""Choose which marks to draw when there are too many. Counts and selections use every row."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.messages import check_count, listing

MOST_MARKS = 400
_MOST_SELECTED = 300  # Selected rows get at least this much room of their own.
_FEW_MARKED = 10
_ALWAYS_WHOLE = 200  # A static chart draws every row of a table of up to so many.


@dataclass(frozen=True)
class Wanted:
    """What a static chart's ``max_rows`` and ``annotate`` ask for. By default, nothing."""

    most: int | None = None
    named: Mask | None = None  # These rows are always drawn, and with their names.

    @classmethod
    def of(cls, index: pd.Index, annotate: Any, max_rows: Any) -> Self:
        """``index`` has the labels of all the rows."""
        if isinstance(max_rows, str) and max_rows == "auto":
            most = len(index) if len(index) <= _ALWAYS_WHOLE else None
        else:
            most = len(index) if max_rows is None else check_count("max_rows", max_rows)
        if annotate is None or isinstance(annotate, bool):
            return cls(most, np.ones(len(index), bool) if annotate else None)
        is_one = isinstance(annotate, tuple) and index.nlevels > 1
        labels = (
            list(annotate) if pd.api.types.is_list_like(annotate) and not is_one else [annotate]
        )
        if unknown := [each for each in labels if isinstance(each, bool) or each not in index]:
            raise ValueError(
                f"annotate names {listing(unknown)}, which is no row here. Give index labels, such "
                f"as {listing(index[:2])}."
            )
        return cls(most, index.isin(labels))


AS_USUAL = Wanted()


@dataclass(frozen=True)
class Drawn:
    rows: Ints  # In drawing order, with the selected rows on top.
    note: str  # Says how many are drawn; empty if all are.


def thin(
    among: Mask,
    picked: Mask | None,
    most: int = MOST_MARKS,
    outliers: Mask | None = None,
    marked: Sequence[Mask] = (),
    wanted: Wanted = AS_USUAL,
) -> Drawn:
    """Draw a random ``most`` of the rows in ``among``, so that each kind keeps its share.

    Selected rows are added, and so are ``outliers`` and each kind of ``marked`` rows if they are
    few; the note says so. A row keeps its place in one fixed queue, so marks do not flicker.
    """
    most = wanted.most or most
    queue = _queue(len(among))
    queue = queue[among[queue]]
    kept = np.arange(len(queue)) < most
    note = f"{most:,} of {len(queue):,} drawn at random" if len(queue) > most else ""
    if outliers is not None:
        is_outlier = outliers[queue]
        # Many outliers show in the sample, and would crowd out the ordinary rows.
        if is_outlier.sum() <= most // 10 and (is_outlier & ~kept).any():
            kept |= is_outlier
            note += f", plus every global outlier ({is_outlier.sum():,})"
    few = [kind[queue] for kind in marked]
    few = [kind for kind in few if kind.sum() <= max(most // 10, _FEW_MARKED)]
    if few and (more := np.any(few, axis=0) & ~kept).any():
        kept |= more
        note += f", plus {more.sum():,} with a gross or missing bound"
    if wanted.named is not None and (more := wanted.named[queue] & ~kept).any():
        kept |= more
        note = "" if kept.all() else f"{note}, plus {more.sum():,} named"
    if picked is None:
        return Drawn(queue[kept], note)
    chosen = picked[queue]
    added = chosen & ~kept & (chosen.cumsum() <= max(most, _MOST_SELECTED))
    if added.any():
        note += f", plus {added.sum():,} selected"
    return Drawn(np.concatenate([queue[kept & ~chosen], queue[(kept & chosen) | added]]), note)


@lru_cache(maxsize=8)
def _queue(n: int) -> Ints:
    return np.random.default_rng(0).permutation(n)
