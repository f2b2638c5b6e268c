"""The Explorer: all the controls and views, laid out together."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Self

import pandas as pd

from ..analysis.saved import load_work, save_work
from ..analysis.snapshot import SETTINGS, Snapshot
from ..common.progress import Progress
from ..models.diagnostics import Diagnostics
from ..models.ifda import IFDA
from ..models.qda import IntervalQDA
from . import controls, views
from .base import Group, close_all
from .curves import AccuracyView, RatioCurve
from .inputs import Paragraphs
from .panels import Comparison, Exports, Tuner
from .readouts import Headline, Legend, LiveRatio, Notices, Ratios, Scores, banner
from .state import HasSettings, State
from .tabs import Fold, Tabs
from .why import TableAndWhy

# In pixels: the first screen then fits 1366 × 768, in an app and in JupyterLab.
_CURVE_HEIGHT, _CHART_HEIGHT = 84, 262


class _Curves(Tabs):
    label = "Curve"


class Explorer(Group, HasSettings):
    """Fit IFDA live: move δ, and watch accuracy and the linked diagnostics follow.

    Parameters
    ----------
    data : DataFrame
        An interval table with a column of labels.
    target : str
        That column.
    variables : list, optional
        By default every interval column.
    test : DataFrame or float, optional
        Test rows, labelled or not; or the share of ``data`` to hold out. That share is the latest
        rows with ``time``, whole groups with ``groups``, and otherwise stratified.
    time : str, optional
        A column of dates or numbers. It adds the timeline.
    groups : str, optional
        A column whose groups are kept whole when splitting, tuning and comparing.
    delta, tau, n_components, orthogonality, solver, rule, priors, classifier, farness
        Starting values of the traits of those names.

    The other traits are ``variables``, ``selection`` (index labels), ``rows`` and ``map_class``.
    A trait has taken effect when its assignment returns.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> explorer = iw.Explorer(iw.datasets.load_weather(), target="season", test=0.3)
    >>> explorer.delta = "endpoints"
    >>> explorer.model.delta
    0.25
    """

    def __init__(
        self,
        data: Any,
        target: Hashable,
        variables: Sequence[Hashable] | None = None,
        test: Any = None,
        **settings: Any,
    ) -> None:
        self.state = state = State(data, target, variables, test, **settings)
        super().__init__("explorer")
        self._lay_out()
        self.publish({name: getattr(state, name) for name in SETTINGS})
        state.observe(lambda change: self.publish({change["name"]: change["new"]}), SETTINGS)

    def _lay_out(self, note: str = "", page: str = "", is_unfolded: bool = False) -> None:
        state = self.state
        self._more = more = Fold("More settings", self._more_settings)
        curves = {
            "Accuracy against δ": lambda: AccuracyView(state, height=_CURVE_HEIGHT),
            "Ratio against δ": lambda: RatioCurve(state, height=_CURVE_HEIGHT),
        }
        charts = views.CentreWidthPlane, views.Mosaic, views.ClassMap
        first_screen = (
            banner(state.snapshot.dataset.table),
            *([Paragraphs(("hint", note))] if note else []),
            Group(
                "top",
                controls.DeltaSlider(state),
                Group("figures", Headline(state), LiveRatio(state)),
                _Curves(curves),
            ),
            Group(
                "bar",
                controls.OrthogonalityToggle(state),
                controls.RowsToggle(state),
                controls.SelectionChoice(state),
                more,
                Legend(state),
            ),
            more.panel,
            Notices(state),
            Group("columns", *(view(state, legend=False, height=_CHART_HEIGHT) for view in charts)),
        )
        # Views follow a change in the order in which they were made, so these come last.
        more.value, self._tabs = is_unfolded, Tabs(self._pages())
        bar = self._tabs.children[0]
        if page in bar.options:
            bar.value = [bar.options.index(page)]
        self.children = (*first_screen, self._tabs)

    def _show(self, snapshot: Snapshot, note: str = "") -> None:
        """Go on with another analysis. Its table may need other views, so all are made anew."""
        page, is_unfolded, before = self._tabs.children[0].chosen, self._more.value, self.children
        self.children = ()
        close_all(before)
        self.state.replace_analysis(snapshot)
        self._lay_out(note, page, is_unfolded)

    def _open(self, name: str, content: bytes) -> None:
        self._show(load_work(content), f"This is the saved work {name}.")

    def _more_settings(self) -> Group:
        state = self.state
        choices = (
            controls.ClassifierChoice,
            controls.VariablesChoice,
            controls.RuleChoice,
            controls.ComponentsChoice,
            controls.SolverChoice,
            controls.TauChoice,
            controls.FarnessChoice,
        )
        settings = Group(
            "stack", Group("bar", *(choice(state) for choice in choices)), Scores(state)
        )
        return Group("columns", settings, Ratios(state))

    def _pages(self) -> dict[str, Callable[[], Any]]:
        state = self.state

        def beside(*kinds: Any) -> Callable[[], Group]:
            return lambda: Group("columns", *(kind(state) for kind in kinds))

        pages: dict[str, Callable[[], Any]] = {"Table and why": lambda: TableAndWhy(state)}
        if state.snapshot.dataset.time is not None:
            pages["Timeline"] = lambda: views.Timeline(state)
        return pages | {
            "Rectangles": beside(views.DiscriminantSpace, views.OriginalSpace),
            "Variables": beside(views.Coefficients),
            "Farness": lambda: Group(
                "stack",
                controls.FarnessChoice(state),
                beside(views.FarnessPlot, views.Silhouette)(),
            ),
            "Tune": lambda: Tuner(state),
            "Compare": lambda: Comparison(state),
            "Export": lambda: Exports(state, self._open),
        }

    def update(self, **changes: Any) -> None:
        """Set several traits with one refit. If one is refused, none changes."""
        self.state.update(**changes)

    @property
    def model(self) -> IFDA | IntervalQDA:
        """The current fitted estimator."""
        return self.state.model

    @property
    def diagnostics(self) -> Diagnostics:
        """The diagnostics of the rows shown."""
        return self.state.diagnostics

    @property
    def selected(self) -> pd.DataFrame:
        """The selected rows of the table."""
        return self.state.selected

    def classify(self, table: Any) -> None:
        """Show another table's rows, labelled or not, under the same model."""
        self.state.classify(table)

    def to_code(self) -> str:
        """Return Python that reproduces ``model`` and, as ``report``, ``diagnostics``."""
        return self.state.to_code()

    def to_html(self, *, live: bool = True, progress: Progress = True) -> str:
        """Return a report that opens with no kernel and no network: see :meth:`State.to_html`."""
        return self.state.to_html(live=live, progress=progress)

    def save(self, path: Any) -> None:
        """Write the tables, their split, every setting and the selection to one ``.ifda`` file.

        If saving fails, an earlier file at ``path`` stays as it was.
        """
        save_work(self.state.snapshot, path)

    @classmethod
    def load(cls, path: Any) -> Self:
        """Open what :meth:`save` wrote, from a path, a file object or bytes."""
        snapshot = load_work(path)
        return cls(snapshot, snapshot.dataset.target)

    def __repr__(self) -> str:
        return f"<Explorer of {self.state.diagnostics!r}>"
