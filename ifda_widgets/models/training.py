"""The training rows, validated, with their scatter matrices: all of a fit that δ does not change.

Every model starts from a :class:`Training`. A search over δ, or the Explorer's slider, makes one
and solves it many times.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import Keyword, Message, check_count, listing, plain, warn
from ..common.progress import Progress
from ..core.scatter import Scatter, scatter
from ..core.solvers.conditioning import Conditioned, condition
from ..core.solvers.solve import Solution
from ..tables.intervals import Bounds, Intervals, as_bounds, as_intervals, check_variables
from ..tables.labels import as_labels, encode_labels
from .data_checks import GrossValues, common_code_notes, find_gross_values, give_away_notes
from .folds import Folds, code_groups, deal
from .screening import Screening, learn_screen
from .settings import check_settings

# A model keeps up to so many cells of training data until farness is first wanted.
MOST_HELD = 250_000
SLOW_VARIABLES = 30  # With more variables, a search takes long enough to show its progress.


@dataclass(frozen=True)
class Training:
    data: Intervals  # A robust fit has imputed values here, which were found without the labels.
    classes: Any
    codes: Ints
    scatter: Scatter
    conditioned: Conditioned
    groups: Ints | None = None  # Each row's source, numbered from 0, where it is known.
    screening: Screening | None = None  # Only a robust fit has this.
    bounds: Bounds | None = None  # A robust fit keeps the rows before imputing too.
    gross: GrossValues | None = None  # A plain fit warns of these.
    value_notes: Sequence[str] = ()  # These warn of codes for gaps, and of give-away variables.
    _fold_scatters: dict[int, "Training"] = field(default_factory=dict, init=False)

    @classmethod
    def from_table(cls, X: Any, y: Any, groups: Any = None, robust: bool = False) -> Self:
        check_settings(robust=robust)
        given = as_bounds(X)
        data = given if robust else as_intervals(X if isinstance(X, Intervals) else given)
        if not len(data):
            raise ValueError("The table has no rows. Give rows of at least two classes.")
        classes, codes = encode_labels(as_labels(y, data.index))
        if robust and len(data) * len(data.names) <= MOST_HELD:
            data = data.take(np.arange(len(data)))  # The user may change their own arrays.
        training = cls.from_codes(data, classes, codes, code_groups(groups, len(data)))
        gross = None if robust else find_gross_values(given, codes)
        notes = common_code_notes(given, codes) + give_away_notes(given, codes)
        return replace(training, gross=gross, value_notes=notes)

    @classmethod
    def from_codes(
        cls, given: Intervals | Bounds, classes: Any, codes: Ints, groups: Ints | None = None
    ) -> Self:
        """Summarise validated rows; or, for a robust fit, screen their bounds and then do so."""
        check_variables(len(given.names))
        if isinstance(given, Intervals):
            summary = scatter(given.centres, given.ranges, codes, len(classes))
            return cls(given, classes, codes, summary, condition(summary, given.names), groups)
        screening, data = learn_screen(given, classes, codes)
        fitted, fitted_codes = screening.fitted_rows(data, codes)
        training = cls.from_codes(fitted, classes, fitted_codes)
        return replace(
            training, data=data, codes=codes, groups=groups, screening=screening, bounds=given
        )

    @property
    def given(self) -> Intervals | Bounds:
        """The rows before any imputing. A fold takes these, and so learns its own screen."""
        return self.data if self.bounds is None else self.bounds

    def screened(self, given: Any) -> Intervals:
        """Return some of another Training's ``given`` rows, as a model of these rows sees them."""
        return self.screening.screen.apply(given) if self.screening else given

    def fitted_rows(self) -> tuple[Intervals, Ints]:
        """Return the rows that the scatter summarises, and their class codes."""
        if self.screening:
            return self.screening.fitted_rows(self.data, self.codes)
        return self.data, self.codes

    def subset(self, rows: Ints) -> "Training":
        """Train on some rows alone, and on the classes that they hold."""
        present, codes = np.unique(self.codes[rows], return_inverse=True)
        if len(present) < 2:
            raise ValueError(
                f"A split trains on one class alone ({listing(self.classes[present])}). Choose a "
                "cv whose training rows always hold at least two."
            )
        groups = None if self.groups is None else code_groups(self.groups[rows], len(codes))
        return Training.from_codes(self.given.take(rows), self.classes[present], codes, groups)

    @cached_property
    def folds(self) -> Folds:
        """The folds of held-out farness."""
        return deal(self.codes, self.groups)

    def without_fold(self, k: int, with_rows: bool) -> "Training | None":
        """Return the rows outside the k-th fold of held-out farness; None if they cannot be fitted.

        Without their rows they take little memory, and are kept for the next δ.
        """
        if k in self._fold_scatters and not with_rows:
            return self._fold_scatters[k]
        held = self.folds.masks[k]
        # With nothing to set aside, a robust fit is the plain one in its folds too.
        given = self.given if self.screening and len(self.screening.rows) else self.data
        try:
            rest = Training.from_codes(given.take(~held), self.classes, self.codes[~held])
        except ValueError:
            return None
        self._fold_scatters[k] = rest.without_rows()
        return rest

    def without_rows(self) -> Self:
        """Return the scatter alone. It can solve and make a rule, and takes little memory."""
        none = np.empty(0, dtype=int)
        return replace(self, data=self.data.take(none), codes=none, groups=None, bounds=None)

    @property
    def most_components(self) -> int:
        return len(self.conditioned.kept)

    @cached_property
    def deviations(self) -> Floats:
        """Each variable's pooled within-class standard deviation of the centres."""
        summary = self.conditioned.scatter
        deviations = np.zeros(len(self.data.names))
        variances = summary.within.diagonal()[: summary.p] / summary.degrees_of_freedom
        deviations[self.conditioned.kept] = np.sqrt(variances)
        return deviations

    def warn_of_bounds(self) -> None:
        """Warn of gross values or, under a robust fit, of what it could not fill well."""
        if self.gross:
            warn(self.gross.warning)
        for note in [*self.value_notes, *(self.screening.notes if self.screening else [])]:
            warn(note)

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
            text = f" is more than the {p} variable(s) (n_features={p}). Choose from 1 to {p}."
            raise ValueError(Message(Keyword("n_components", int(n_components)), text))
        return min(int(n_components), self.most_components)

    def solution(self, model: Any, progress: Progress = False) -> Solution:
        """Return the directions that an IFDA finds in these rows. A subclass may remember them."""
        return model.solve(self, progress)

    def pointing_like(self, directions: Floats, others: Floats) -> Floats:
        """Return (p, s) directions, each with the sign that agrees best with its counterpart."""
        agreement = self.deviations**2 @ (directions * others)
        return directions * np.where(agreement < 0, -1, 1) + 0  # Adding 0 turns −0 into 0.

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

    def class_weights(self, class_weight: Any, priors: Floats) -> Floats:
        """Return the (g,) costs of missing each class, for a model with these (g,) ``priors``.

        A class that these rows lack is passed over, since a fold may lack one.
        """
        if isinstance(class_weight, str):  # "balanced" makes prior × weight the same for all.
            return np.asarray(priors.max() / priors)
        weights = np.ones(len(self.classes))
        if class_weight is not None:
            labels = list(self.classes)
            for label, weight in class_weight.items():
                if label in labels:
                    weights[labels.index(label)] = weight
        return weights

    def check_class_weight(self, class_weight: Any) -> None:
        """Raise a ValueError unless ``class_weight`` gives positive costs to known classes."""
        if class_weight is None or (isinstance(class_weight, str) and class_weight == "balanced"):
            return
        if not isinstance(class_weight, Mapping | pd.Series):
            example = {plain(self.classes[0]): 10}
            raise ValueError(
                "class_weight must be None, 'balanced', or a mapping from classes to costs, such "
                f"as {example}; got {class_weight!r}."
            )
        for label, weight in class_weight.items():
            if label not in list(self.classes):
                raise ValueError(
                    f"A cost is given for {plain(label)!r}, which is not a class of the training "
                    f"rows. In class_weight, name only {listing(self.classes)}."
                )
            if type(plain(weight)) not in (int, float) or not 0 < weight < np.inf:
                raise ValueError(
                    f"The cost of {plain(label)!r} is {plain(weight)!r}. In class_weight, give it "
                    "a finite number above 0."
                )

    def priors_by_name(self, priors: Any) -> Any:
        """Return checked priors that also serve a subset of these rows, which may lack a class."""
        weights = self.priors(priors)
        if isinstance(priors, str | None):
            return priors
        return dict(zip(self.classes, weights, strict=True))


def is_equal(priors: Any) -> bool:
    """Whether a ``priors`` setting asks in so many words for equal ones."""
    return priors is None or (isinstance(priors, str) and priors == "equal")
