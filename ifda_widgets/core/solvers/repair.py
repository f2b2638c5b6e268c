"""Use the later directions to check, and repair, the earlier ones.

Each direction is chosen among a subset of the candidates for the one before, so the true ratios
never rise. A rise proves that the search missed, and the direction that rose is a start from which
to mend the earlier one. All that came after that one is then sought again.

A fit with s directions must be the beginning of a fit with more, so it cannot stop at s while a
later direction might still overturn one of them. It goes on until a ratio has fallen clear of the
s-th. To overturn that one, the search would then have had to miss by the whole gap.
"""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Floats

_RISE = 1 + 1e-9  # A smaller rise is rounding error.
_CLEAR = 0.95  # Misses of 5% are very rare, and each further direction costs a whole search.


def repaired_directions(
    maximise: Callable[[Floats, Floats | None], Floats],
    ratio: Callable[[Floats], float],
    p: int,
    count: int,
) -> Floats:
    """Return the first ``count`` directions (p, s), whose ratios never rise.

    ``maximise`` takes the (p, t) earlier directions, and perhaps a (p,) start to try.
    """
    directions = np.zeros((p, p))
    ratios = np.zeros(p)
    t = 0
    while t < p:
        direction = maximise(directions[:, :t], None)
        while t > 0 and ratio(direction) > _RISE * ratios[t - 1]:
            t -= 1
            # The direction that rose is allowed here too, so never settle for less.
            direction = max(direction, maximise(directions[:, :t], direction), key=ratio)
        directions[:, t] = direction
        ratios[t] = ratio(direction)
        if t >= count and ratios[t] <= _CLEAR * ratios[count - 1]:
            break
        t += 1
    return directions[:, :count].copy()
