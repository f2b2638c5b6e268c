"""Find the variables that can be left out: constants, and scaled copies of another variable.

A sum is not among them. Widths add, so (a + b) − a has the centre of b but a greater width.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.arrays import Floats, Ints, Mask
from ...common.messages import listing
from ..scatter import Scatter

_SAME = 1e-10  # A copy differs from its original by less than this share of its scatter.
_SIZE_DIGITS = 6  # Copies whose sizes agree to so many digits are equally large.


def useful_variables(
    scatter: Scatter, noise: Floats, names: Sequence[Any]
) -> tuple[Ints, bool, list[str]]:
    """Return the positions to keep, whether a copy was left out, and notes on what was.

    ``noise`` (p,) is the scatter that rounding error alone would give each variable.
    """
    p = scatter.p
    total = scatter.within + scatter.between
    varies = total.diagonal().reshape(2, p) > noise  # The centres, and the ranges.
    useful = varies.any(0)
    if not useful.any():
        raise ValueError(
            f"Every variable is constant ({listing(names)}), so nothing tells the classes apart. "
            "Choose variables that vary."
        )
    notes = []
    if not useful.all():
        constants = [names[j] for j in np.flatnonzero(~useful).tolist()]
        notes.append(f"Left out because constant: {listing(constants)}.")
    if not varies[1].any() and scatter.barycentres[:, p:].any():
        notes.append("Each variable's intervals all have the same width, so δ has no effect.")
    kept = np.flatnonzero(useful)
    if scatter.counts.sum() <= 2:  # On two rows, any centres are scaled copies.
        return kept, False, notes
    total = np.where(np.outer(varies, varies), total, 0)
    originals = _originals(total, kept, names)
    is_copy = originals != kept
    if is_copy.any():
        notes.append(
            "Left out because it duplicates another variable, up to scale: "
            f"{listing(names[j] for j in kept[is_copy])} "
            f"(kept: {listing(names[j] for j in np.unique(originals[is_copy]))})."
        )
    return kept[~is_copy], bool(is_copy.any()), notes


def _originals(total: Floats, variables: Ints, names: Sequence[Any]) -> Ints:
    """Return the variable that stands for each of ``variables``: itself, or one that it copies.

    Among copies the largest stands, and then the first by name, so column order plays no part.
    """
    p = len(total) // 2
    pairs = np.ix_(variables, variables)
    centres = total[:p, :p][pairs]
    ranges = total[p:, p:][pairs]
    sizes = centres.diagonal() + ranges.diagonal()
    # The centres of k × x are multiplied by k, and its ranges by |k|.
    are_copies = _agree(np.abs(centres), sizes) & _agree(ranges, sizes)
    originals = variables.copy()
    for j in np.flatnonzero(are_copies.sum(1) > 1):
        group = np.flatnonzero(are_copies[j])
        shares = (sizes[group] / sizes[group].max()).round(_SIZE_DIGITS)
        originals[j] = min(variables[group[shares == 1]], key=lambda k: str(names[k]))
    return originals


def _agree(products: Floats, sizes: Floats) -> Mask:
    """Mark the pairs of columns that are equal once each is divided by the root of its size."""
    scaled = products / np.outer(np.sqrt(sizes), np.sqrt(sizes))
    squares = scaled.diagonal()[:, None] + scaled.diagonal()
    return squares - 2 * scaled <= _SAME * squares  # ‖x − y‖² against ‖x‖² + ‖y‖².
