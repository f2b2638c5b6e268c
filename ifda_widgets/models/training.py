"""Validated training rows and their scatter: everything about a fit that δ does not change."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import check_choice, check_count, listing
from ..common.progress import Progress, tracking
from ..core.directions import ORTHOGONALITIES
from ..core.extensions.mahalanobis import mahalanobis_rule
from ..core.rule import Rule, mallows_rule
from ..core.scatter import Scatter, scatter
from ..core.solvers.conditioning import Conditioned, condition
from ..core.solvers.solve import SOLVERS, Solution, check_size, find_directions
from ..tables.intervals import Intervals, as_intervals
from ..tables.labels import as_labels, encode_labels
from ..tables.limits import check_variables
from .folds import Folds, code_groups, deal

RULES = ("mallows", "mahalanobis")
SLOW_VARIABLES = 30  # With more, a search takes long enough to show its progress;
_SLOW_EXACT_VARIABLES = 8  # and so does an enumeration.


@dataclass(frozen=True)
class Training:
    data: Intervals
    classes: Any
    codes: Ints
    scatter: Scatter
    conditioned: Conditioned
    groups: Ints | None = None  # Each row's source, numbered from 0, where it is known.

    @classmethod
    def from_table(cls, X: Any, y: Any, groups: Any = None) -> "Training":
        data = as_intervals(X)
        if not len(data):
            raise ValueError("The table has no rows. Give rows of at least two classes.")
        classes, codes = encode_labels(as_labels(y, data.index))
        return cls.from_codes(data, classes, codes, code_groups(groups, len(data)))

    @classmethod
    def from_codes(
        cls, data: Intervals, classes: Any, codes: Ints, groups: Ints | None = None
    ) -> "Training":
        check_variables(len(data.names))
        summary = scatter(data.centres, data.ranges, codes, len(classes))
        return cls(data, classes, codes, summary, condition(summary, data.names), groups)

    def subset(self, rows: Ints) -> "Training":
        """Train on some rows alone, and on the classes that they hold."""
        present, codes = np.unique(self.codes[rows], return_inverse=True)
        if len(present) < 2:
            raise ValueError(
                f"A split trains on one class alone ({listing(self.classes[present])}). Choose a "
                "cv whose training rows always hold at least two."
            )
        groups = None if self.groups is None else code_groups(self.groups[rows], len(codes))
        return Training.from_codes(self.data.take(rows), self.classes[present], codes, groups)

    @cached_property
    def folds(self) -> Folds:
        """The folds of held-out farness."""
        return deal(self.codes, self.groups)

    @cached_property
    def fold_summaries(self) -> list[tuple[Mask, "Training"]]:
        """For each of those folds, the rows that it holds out and the scatter of the others.

        The second keeps no rows: it can solve and make a rule, at any δ, and takes little memory.
        """
        summaries, none = [], np.empty(0, dtype=int)
        for held in self.folds.masks():
            try:
                rest = Training.from_codes(self.data.take(~held), self.classes, self.codes[~held])
            except ValueError:
                continue  # Every variable is constant without these rows, so no rule measures them.
            summaries.append((held, replace(rest, data=self.data.take(none), codes=none)))
        return summaries

    @property
    def most_components(self) -> int:
        return len(self.conditioned.kept)

    @property
    def deviations(self) -> Floats:
        """Each variable's pooled within-class standard deviation of the centres."""
        summary, deviations = self.conditioned.scatter, np.zeros(len(self.data.names))
        variances = summary.within.diagonal()[: summary.p] / summary.degrees_of_freedom
        deviations[self.conditioned.kept] = np.sqrt(variances)
        return deviations

    @property
    def notes(self) -> list[str]:
        """Warnings about these rows."""
        notes = list(self.conditioned.notes)
        single = self.classes[self.scatter.counts == 1]
        if len(single):
            notes.append(f"Class {listing(single)} has one row, which serves as its barycentre.")
        return notes

    def count_components(self, n_components: Any) -> int:
        """Return the number of directions to find; variables that were left out give none."""
        if n_components is None:
            return min(self.most_components, len(self.classes) - 1)
        p = len(self.data.names)
        if check_count("n_components", n_components) > p:
            raise ValueError(
                f"n_components={n_components} is more than the {p} variable(s) (n_features={p}). "
                f"Choose from 1 to {p}."
            )
        return min(int(n_components), self.most_components)

    def solve(
        self, delta: float, count: int, orthogonality: str, solver: str, progress: Progress = False
    ) -> Solution:
        """Return the directions, with a zero coefficient for each variable that was left out."""
        check_choice("orthogonality", orthogonality, ORTHOGONALITIES)
        check_choice("solver", solver, SOLVERS)
        check_size(solver, self.most_components)
        slow = self.most_components > (
            _SLOW_EXACT_VARIABLES if solver == "exact" else SLOW_VARIABLES
        )
        with tracking(slow and progress, count, "Finding directions") as advance:
            found = find_directions(self.conditioned, delta, count, orthogonality, solver, advance)
        directions = np.zeros((len(self.data.names), count))
        directions[self.conditioned.kept] = found.directions
        return Solution(directions, found.ratios, found.certified, found.notes)

    def rule(self, name: str, directions: Floats, delta: float, priors: Any) -> Rule:
        check_choice("rule", name, RULES)
        if name == "mallows":
            return mallows_rule(self.scatter, directions, delta)
        return mahalanobis_rule(self.scatter, directions, self.priors(priors))

    def priors(self, priors: Any) -> Floats:
        """Return one positive weight for each class, never in the caller's own array."""
        if is_equal(priors):
            return np.ones(len(self.classes))
        if isinstance(priors, str) and priors == "empirical":
            return self.scatter.counts
        named = isinstance(priors, Mapping | pd.Series)
        weights = [priors.get(label) for label in self.classes] if named else priors
        try:
            values = np.array(weights, dtype=float)
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != self.classes.shape or not (np.isfinite(values) & (values > 0)).all():
            raise ValueError(
                "priors must be None, 'equal', 'empirical', or one positive number for each of "
                f"{listing(self.classes)}; got {priors!r}."
            )
        return values

    def priors_by_name(self, priors: Any) -> Any:
        """Return checked priors that also serve a subset of these rows, which may lack a class."""
        weights = self.priors(priors)
        if isinstance(priors, str | None):
            return priors
        return dict(zip(self.classes, weights, strict=True))


def is_equal(priors: Any) -> bool:
    """Whether a ``priors`` setting asks in so many words for equal ones."""
    return priors is None or (isinstance(priors, str) and priors == "equal")
