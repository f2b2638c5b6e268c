"""One function for each exercise, which computes its answers. The notebooks hold the questions.

A function named ``first_interval`` is the exercise "first-interval". One that has a parameter is
given the student's table. Copied notebooks outlive a release, so a name keeps its question.
"""

from collections.abc import Callable
from inspect import getmembers, isfunction

from ..answers import Parts
from . import by_hand, cases, diagnostics, directions, drawing, first_steps, practice

EXERCISES: dict[str, Callable[..., Parts]] = {
    name.replace("_", "-"): function
    for module in (first_steps, by_hand, drawing, directions, diagnostics, cases, practice)
    for name, function in getmembers(module, isfunction)
    if function.__module__ == module.__name__ and not name.startswith("_")
}
