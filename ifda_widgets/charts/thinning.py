"""Choose which marks to draw when there are too many. Counts and selections use every row."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..common.arrays import Ints, Mask

MOST_MARKS = 400
_MOST_SELECTED = 300  # Selected rows get at least this much room of their own.
_FEW_MARKED = 10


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
) -> Drawn:
    """Draw a random ``most`` of the rows in ``among``, so that each kind keeps its share.

    Selected rows are added, and so are ``outliers`` and each kind of ``marked`` rows if they are
    few; the note says so. A row keeps its place in one fixed queue, so marks do not flicker.
    """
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
