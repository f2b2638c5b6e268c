"""The state of an analysis as users see it: a trait for each setting, and the results."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, Literal, TypeAlias

import pandas as pd
import traitlets

from ..analysis import editing
from ..analysis.changes import edited_rows
from ..analysis.saved import load_tables
from ..analysis.snapshot import VIEW_SETTINGS, Snapshot
from ..charts.look import Look
from ..common.inputs import FileLike, TableLike
from ..common.progress import Progress
from ..models.classifier import NearestClassifier
from ..models.diagnostics import Diagnostics
from ..models.others import Others
from ..models.settings import DECLARED
from .report.layout import report_html, usual_texts
from .shared import Shared, check_look

RowLabels: TypeAlias = Hashable | Iterable[Hashable]
TRAITS = {name: setting.help for name, setting in DECLARED.items()} | VIEW_SETTINGS


class _Trait(traitlets.Any):
    """A trait whose assignment goes through its owner's ``update``, and so takes effect at once."""

    def set(self, obj: Any, value: Any) -> None:
        obj.update(**{str(self.name): value})

    def publish(self, obj: Any, value: Any) -> None:
        super().set(obj, value)


_WithTraits: Any = type(
    "_WithTraits", (traitlets.HasTraits,), {name: _Trait(help=TRAITS[name]) for name in TRAITS}
)


class Analysis(_WithTraits):
    """The traits and the methods that :class:`State` and :class:`Explorer` both have."""

    def publish(self, values: dict[str, Any]) -> None:
        """Give the traits ``values`` that are already in effect, and tell their observers."""
        for name, value in values.items():
            getattr(type(self), name).publish(self, value)

    @property
    def model(self) -> NearestClassifier:
        """The current fitted estimator: an :class:`IFDA` or an :class:`IntervalQDA`.

        For one of ``others`` it is a classifier with the same ``predict``, ``predict_proba`` and
        ``diagnose``, whose ``estimator_`` is the fitted clone.
        """
        return self.state.snapshot.model

    @property
    def diagnostics(self) -> Diagnostics:
        """The diagnostics of the rows shown."""
        return self.state.snapshot.diagnostics

    @property
    def selected(self) -> pd.DataFrame:
        """The selected rows of the table."""
        return self.state.snapshot.selected

    @property
    def edits(self) -> pd.DataFrame:
        """A row for each edited row, under its index label.

        The columns are its last ``step``, counted from 1; the ``rows`` that it is among; the
        ``edit``, "left out" or "relabelled"; and its ``original`` and its ``new`` class.
        """
        return edited_rows(self.state.snapshot.dataset)[1]

    def leave_out(self, labels: RowLabels | None = None) -> None:
        """Leave some rows out, and fit again. Your table and the split stay as they are.

        ``labels`` is one index label or several, or a Series of booleans; by default, the
        selection. If two tables share a label, it means the row that is shown. A Series means the
        table whose index it has. ``{"train": labels}`` names the part outright. What could mean
        two things, or would leave a class with no training rows, is refused with a ValueError.
        """
        self.state.move(lambda snapshot, progress: editing.leave_out(snapshot, labels, progress))

    def relabel(self, labels: RowLabels | None = None, to: Hashable = None) -> None:
        """Give some rows the class ``to``, which must be a class of the training rows, and refit.

        ``labels`` is as for :meth:`leave_out`, so ``relabel(to="oak")`` edits the selection.
        """
        self.state.move(lambda snapshot, progress: editing.relabel(snapshot, labels, to, progress))

    def undo(self, step: int | None = None) -> None:
        """Take back one call of :meth:`leave_out` or :meth:`relabel`, and fit again.

        ``step`` counts the calls from 1, as in ``edits``. By default it is the last.
        """
        self.state.move(lambda snapshot, progress: editing.undo(snapshot, step, progress))

    def redo(self) -> None:
        """Put back the step that :meth:`undo` took back last, and fit again.

        Several steps can be redone in turn, until the next :meth:`leave_out` or :meth:`relabel`.
        """
        self.state.move(editing.redo)

    @staticmethod
    def load_tables(path: FileLike | bytes) -> dict[str, pd.DataFrame]:
        """Return the tables of the saved work at ``path``, unedited and with no fit.

        Their keys are "data" and, if the work has such tables, "test" and "new".
        """
        return load_tables(path)

    def classify(self, table: TableLike) -> None:
        """Show the rows of another ``table`` under the same model, as ``rows="new"``.

        It needs the model's variables. It may have labels, and is then scored.
        """
        self.state.move(lambda snapshot, progress: snapshot.with_new_rows(table, progress))

    def to_code(self) -> str:
        """Return Python that reproduces ``model`` and, as ``report``, ``diagnostics``."""
        return self.state.snapshot.to_code()

    def to_html(self, *, live: bool = True, progress: Progress = True) -> str:
        """Make a report, which opens with no kernel and no network.

        Parameters
        ----------
        live : bool, default True
            Whether its δ slider and switches work, from recorded states. False is quicker and
            smaller, and holds the current state alone.
        progress : bool or function, default True
            Whether to show a progress bar; or a function that gets the finished share.

        Returns
        -------
        str
            The whole HTML page.
        """
        with self.state.lock:
            return report_html(self.state.snapshot, self.state.look, live=live, progress=progress)


class State(Analysis, Shared):
    """A table, the settings, the current fit and the selection. Widgets built on it are linked.

    It is an :class:`Explorer` with no layout, and has the same traits.

    Parameters
    ----------
    data : interval table
        It has a column of labels too.
    target : str
        That column.
    variables : list, optional
        The columns to fit. By default every interval column.
    test : interval table or float, optional
        Test rows, labelled or not; or the share of ``data`` to hold out.
    time : str, optional
        A column of dates or numbers. The rows that are held out are then the latest.
    groups : str, optional
        A column whose groups are kept whole when splitting, tuning and comparing.
    tau : float, default 0.99
        τ, the farness above which a row is an outlier.
    others : mapping of name to estimator, optional
        Your own scikit-learn classifiers, each with ``predict_proba``.
    colours : mapping of class to colour, or "greyscale", optional
        The classes' colours in every widget on this state.
    words : mapping of phrase to text, optional
        Your own words for the kit's phrases, which :func:`phrases` lists.
    captions : bool, default True
        False hides the sentences about the results, and the explanations behind each "?".
    **settings
        Starting values of ``classifier`` ("ifda", "qda" or a name in ``others``) and of the
        settings of :class:`IFDA`.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> from ipywidgets import VBox
    >>> state = iw.widgets.State(iw.datasets.load_weather(), target="season")
    >>> lesson = VBox([iw.widgets.DeltaSlider(state), iw.widgets.Mosaic(state)])
    """

    def __init__(
        self,
        data: TableLike | Snapshot,
        target: Hashable,
        variables: Sequence[Hashable] | None = None,
        test: TableLike | float | None = None,
        *,
        time: Hashable | None = None,
        groups: Hashable | None = None,
        tau: float = 0.99,
        others: Others | None = None,
        colours: Mapping[Any, str] | Literal["greyscale"] | None = None,
        words: Mapping[str, str] | None = None,
        captions: bool = True,
        **settings: Any,
    ) -> None:
        look = Look(colours, words, captions)
        for name in settings.keys() - DECLARED.keys():
            if near := get_close_matches(name, look.arguments, 1, 0.7):
                raise TypeError(f"There is no argument {name}=. Did you mean {near[0]}=?")
        if not isinstance(data, Snapshot):
            settings |= {"time": time, "groups": groups, "tau": tau, "others": others}
            data = Snapshot.of(data, target, variables, test, **settings)
        super().__init__(snapshot=data, look=look)
        check_look(look, data, lambda: usual_texts(self.snapshot))
        self.publish(data.values | {"selection": data.selected_labels})

    def update(self, **changes: Any) -> None:
        """Apply the ``changes``, given by the traits' names, with one refit.

        If one of them is refused, a ValueError says why and nothing changes.
        """
        # Labels may not tell the selected rows apart, so the trait's own list keeps its rows.
        wanted = changes.get("selection")
        if wanted is self.selection and wanted == self.snapshot.selected_labels:
            del changes["selection"]
        super().update(**changes)

    def move(self, step: Callable[[Snapshot, Progress], Snapshot]) -> None:
        """Go on to the snapshot that ``step`` makes of the current one, and set the traits."""
        with self.lock:
            before = self.snapshot
            super().move(step)
            values = self.snapshot.values
            if self.snapshot.differences(before) & {"selection", "rows"}:
                values["selection"] = self.snapshot.selected_labels
            self.publish(values)
