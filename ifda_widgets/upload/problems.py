"""Find all of a file's problems at once, and what each remedy would cost.

Reading stops at the first error, but an error carries its remedies. So the first remedy is applied
on trial, and the file is read again, until nothing stops it. Any error or warning that has a remedy
is found in this way, and a cost is measured by one more trial.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from ..common.messages import Message, collecting, listing, remedies_of
from ..io.recipe import Remedy
from ..io.steps import Result
from ..tables.labels import MAX_CLASSES

# A second remedy adds to these lists. It replaces any other value.
_LISTS = ("na_values", "na_in", "leave_out")
# These mend the data. Other remedies, such as a decimal mark, say what only the user can know.
_MENDING = {*_LISTS, "on_missing", "on_reversed", "unlabelled", "empty_label", "robust", "readings"}
_MOST_STEPS = 20
_MOST_PARSINGS = 2


@dataclass(frozen=True)
class Outcome:
    """What came of one trial: the error that stopped it, its warnings, and what was left."""

    error: Exception | None
    notes: list[str]
    rows: int | None  # This is None if the table could not be read.
    labelled: int | None  # This counts the rows that have a label.
    classes: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Problem:
    """A line of the app's list. ``costs`` says what each button would do to the rows."""

    style: str  # This is "error" if it stops the fit.
    message: str | Exception
    costs: dict[str, str] = field(default_factory=dict)


def merged(*remedies: Remedy) -> dict[str, Any]:
    """Return the one remedy that does what all these do."""
    together: dict[str, Any] = {}
    for remedy in remedies:
        for name, value in remedy.items():
            if name in _LISTS and value is not None:
                value = list(dict.fromkeys([*(together.get(name) or ()), *value]))
            together[name] = value
    return together


def first_remedy(message: str | Exception | None) -> Remedy:
    """Return the remedy that a message puts first, which is the one that loses least."""
    return next(iter(remedies_of(message or "").values()), {})


def is_listed(message: str | Exception, problems: Sequence[Problem]) -> bool:
    """Whether one of the problems already says the same, or offers the same remedy."""
    if remedy := first_remedy(message):
        return any(first_remedy(problem.message) == remedy for problem in problems)
    return any(str(problem.message) == str(message) for problem in problems)


class Trials:
    """Tries remedies, each only once, to list a file's problems.

    ``result`` is what the file gives now. ``run(remedy, earlier)`` gives the result after a remedy,
    and ``check(result, remedy)`` raises and warns as a fit of its table would.
    """

    def __init__(
        self,
        result: Result,
        run: Callable[[Remedy, Sequence[Result]], Result],
        check: Callable[[Result, Remedy], object],
    ) -> None:
        self._result = result
        # Parsing is the slowest step, and trials often share one, so the last few are kept.
        self._parsings: deque[Result] = deque(maxlen=_MOST_PARSINGS)
        self._run = run
        self._check = check
        self._outcomes: dict[str, Outcome] = {}

    def problems(self) -> list[Problem]:
        """List the problems. If there are several, the first line offers to settle them all."""
        first = self.outcome({})
        headers = [note for note in first.notes if set(first_remedy(note)) == {"skiprows"}]
        if headers and not first.error:  # Under a wrong header, the other problems are false.
            return [Problem("warning", note) for note in headers]
        steps, last = self._settle({})
        remedies = [first_remedy(step) for step in steps]
        found = []
        # An error that appears only after a warning's remedy is not listed: it may never come.
        is_supposed = False
        for position, step in enumerate(steps):
            is_error = isinstance(step, Exception)
            is_supposed = is_supposed or not is_error
            if not (is_error and is_supposed):
                others = merged(*remedies[:position], *remedies[position + 1 :])
                for message in self._restated(step, others):
                    costs = self._costs(message, others)
                    found.append(Problem("error" if is_error else "warning", message, costs))
        if last.error:
            found.append(Problem("error", last.error))
        for note in filter(remedies_of, last.notes):
            found.append(Problem("warning", note, self._costs(note, merged(*remedies))))
        return [*self._summary(steps, last, len(found)), *found]

    def outcome(self, remedy: Remedy) -> Outcome:
        key = repr(sorted(remedy.items()))
        if key not in self._outcomes:
            self._outcomes[key] = self._attempt(remedy)
        return self._outcomes[key]

    def _attempt(self, remedy: Remedy) -> Outcome:
        earlier = [self._result, *self._parsings]
        with collecting():  # A choice is only taken back once the remedy is really pressed.
            result = self._run(remedy, earlier) if remedy else self._result
        if result.parsed and all(result.parsed is not each.parsed for each in earlier):
            self._parsings.append(result.parsing_only())
        error = result.error
        with collecting() as warnings, result.numbered():
            try:
                if not error:
                    self._check(result, remedy)
            except Exception as raised:
                error = raised
        if error and remedies_of(error):
            error = error.with_traceback(None)  # A traceback would keep the trial's table alive.
        notes = [*result.warnings(last="grouped"), *result.warnings(first="table"), *warnings]
        notes = list(dict.fromkeys(notes))
        if result.grouped is None:
            return Outcome(error, notes, None, None)
        rows = len(result.grouped)
        if result.labelled is None or result.target not in result.labelled:
            # The first file's label has its own place for errors, beside its controls.
            is_said = result.labelled is None and result.recipe.made_for is None
            return Outcome(None if is_said else error, notes, rows, rows)
        labels = result.labelled[result.target].dropna()
        labelled = rows if result.recipe.unlabelled == "keep" else len(labels)
        return Outcome(error, notes, rows, labelled, tuple(labels.unique()[: MAX_CLASSES + 1]))

    def _settle(self, applied: Remedy, codes: bool = True) -> tuple[list[Any], Outcome]:
        """Apply first remedies until none is called for. Return their messages, and the outcome.

        With ``codes``, suspected codes are treated as missing too.
        """
        steps: list[str | Exception] = []
        while True:
            outcome = self.outcome(applied)
            suspected = (note for note in outcome.notes if set(first_remedy(note)) == {"na_values"})
            step = outcome.error or (next(suspected, None) if codes else None)
            following = merged(applied, first_remedy(step))
            if step is None or following == applied or len(steps) == _MOST_STEPS:
                return steps, outcome
            steps.append(step)
            applied = following

    def _restated(self, step: str | Exception, others: Remedy) -> list[str | Exception]:
        """Return a problem's messages as they are once the other problems are settled."""
        outcome = self.outcome(others)
        remedy = first_remedy(step)
        if outcome.error and first_remedy(outcome.error) == remedy:
            return [outcome.error]
        return [note for note in outcome.notes if first_remedy(note) == remedy] or [step]

    def _costs(self, message: str | Exception, others: Remedy) -> dict[str, str]:
        """Say what each of a message's buttons costs, once the other problems are settled."""
        left = {}
        classes = {}
        for button, remedy in remedies_of(message).items():
            if remedy.keys() <= _MENDING:
                _, outcome = self._settle(merged(others, remedy), codes=False)
                rows = outcome.labelled if "unlabelled" in remedy else outcome.rows
                if rows is not None:
                    left[button] = rows
                    classes[button] = outcome.classes
        if not left:
            return {}
        before = self.outcome(others).rows
        if before is None and "na_values" in first_remedy(message):  # Its gaps may be dropped.
            kept = merged(others, first_remedy(message), {"on_missing": "keep"})
            before = self._settle(kept, codes=False)[1].rows
        before = before or max(left.values())
        # A class counts as lost if it is there now, or if another button would keep it.
        known = [*self.outcome(others).classes, *chain.from_iterable(classes.values())]
        costs = {}
        for button, after in left.items():
            lost = dict.fromkeys(name for name in known if name not in classes[button])
            costs[button] = _cost(before, after)
            if lost and after < before and "unlabelled" not in remedies_of(message)[button]:
                costs[button] += f", and all of {listing(lost, 3)}"
        return costs

    def _summary(self, steps: list[Any], last: Outcome, count: int) -> list[Problem]:
        """Head a list of several problems, with one button for them all if that needs no guess."""
        if count < 2:
            return []
        words = f"{count} things need a look."
        if steps:
            words += " Each is counted as if the others had been settled by their first button."
        gross = [note for note in last.notes if set(first_remedy(note)) == {"robust"}]
        remedy = merged(*map(first_remedy, [*steps, *gross]))
        if last.error or not remedy or not remedy.keys() <= _MENDING:
            return [Problem("found", words)]
        words += " One click does that for every error, code and gross value."
        button = "Keep all that can be kept" + ", and fit robustly" * ("robust" in remedy)
        costs = {button: _cost(last.rows or 0, last.labelled or 0)}
        return [Problem("found", Message(words, remedies={button: remedy}), costs)]


def _cost(before: int, after: int) -> str:
    if after > before:
        return f"saves {after - before:,} of {after:,} rows"
    return f"costs {before - after:,} of {before:,} rows" if after < before else "costs no rows"
