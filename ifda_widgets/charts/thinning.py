"""Choose which marks to draw when there are too many. Counts and selections use every row."""

from functools import lru_cache

import numpy as np

from ..common.arrays import Floats, Ints, Mask

MOST_MARKS = 1200


def thin(among: Mask, notable: Mask, picked: Mask | None, most: int | None = None) -> Ints:
    """Return about ``most`` positions from ``among``, in drawing order.

    Ordinary rows are thinned first, down to a quarter of the marks; selected rows, errors and
    outliers go last. A row keeps its place in the queue, so marks do not flicker between fits.
    """
    chosen = among & picked if picked is not None else np.zeros_like(among)
    tiers = [chosen, among & notable & ~chosen, among & ~notable & ~chosen]
    sizes = [int(np.count_nonzero(tier)) for tier in tiers]
    room = most = most or MOST_MARKS
    kept = []
    for position, (tier, size) in enumerate(zip(tiers, sizes, strict=True)):
        quota = room - sum(min(later, most // 4) for later in sizes[position + 1 :])
        if size > quota:
            tier = tier & (_queue(len(among)) < quota / size)
        rows = np.flatnonzero(tier)
        kept.append(rows[np.argsort(_queue(len(among))[rows])])  # So that no class covers another.
        room -= min(size, quota)
    return np.concatenate(kept[::-1])


def thinning_note(drawn: int, total: int) -> str:
    return f"{drawn:,} of {total:,} drawn, errors and outliers first" if drawn < total else ""


@lru_cache(maxsize=8)
def _queue(n: int) -> Floats:
    return np.random.default_rng(0).random(n, dtype=np.float32)
