"""One function for each exercise, which computes its answers. The notebooks hold the questions.

A function named ``first_interval`` is the exercise "first-interval". One that has a parameter is
given the student's table. Copied notebooks outlive a release, so a name keeps its question,
and stays here even if the present course no longer asks it.
"""

from collections.abc import Callable
from inspect import getmembers, isfunction

from ..answers import Parts
from . import (
    by_hand,
    cases,
    diagnostics,
    directions,
    drawing,
    faults,
    first_steps,
    judging,
    matrices,
    practice,
)

_MODULES = (
    by_hand,
    cases,
    diagnostics,
    directions,
    drawing,
    faults,
    first_steps,
    judging,
    matrices,
    practice,
)
EXERCISES: dict[str, Callable[..., Parts]] = {
    name.replace("_", "-"): function
    for module in _MODULES
    for name, function in getmembers(module, isfunction)
    if function.__module__ == module.__name__ and not name.startswith("_")
}
