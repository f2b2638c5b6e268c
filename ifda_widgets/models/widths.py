"""Warn of a table whose intervals have become points on the way to a model."""

from ..tables.intervals import Intervals

_LIKELY_CAUSE = (
    "If these are min and max columns, they have probably lost the names that pair them, as after "
    'a scikit-learn step that returns an array: call set_output(transform="pandas") on the '
    "pipeline, or build the table with from_bounds."
)


def zero_width_notes(data: Intervals, delta: float) -> list[str]:
    """Warn if δ gives weight to ranges and there are none."""
    if delta == 0 or data.ranges.any():
        return []
    return [
        f"Every interval has width zero, so δ has no effect. {_LIKELY_CAUSE} If they are meant as "
        "plain numbers, set δ to 0."
    ]


def bare_point_notes(data: Intervals) -> list[str]:
    """The same warning for an estimator with no δ, which takes named points to be meant."""
    if data.named or data.ranges.any():
        return []
    return [
        f"Every interval has width zero. {_LIKELY_CAUSE} If they are meant as plain numbers, give "
        "them in a DataFrame."
    ]
