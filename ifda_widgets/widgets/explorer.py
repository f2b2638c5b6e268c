"""The Explorer: all the controls and views, laid out together."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import pandas as pd

from ..analysis.snapshot import SETTINGS
from ..models.diagnostics import Diagnostics
from ..models.ifda import IFDA
from . import controls, views
from .base import Group
from .inputs import Text
from .panels import Comparison, Exports, Tuner
from .readouts import Ratios, RowTable, Status
from .state import HasSettings, State
from .tabs import Tabs


def _banner(table: Any) -> Text:
    """Say that a table is simulated, if it is."""
    words = table.attrs.get("simulated")
    if not words:
        return Text()
    return Text(("warning", words if isinstance(words, str) else "Simulated data."))


class Explorer(Group, HasSettings):
    """Fit IFDA live: move δ, and watch the ratios and the linked diagnostics follow.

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
    delta, tau, n_components, orthogonality, solver, rule, priors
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
        super().__init__(
            "explorer",
            _banner(state.snapshot.dataset.table),
            Group(
                "top",
                controls.DeltaSlider(state),
                Ratios(state),
                views.RatioCurve(state, height=112),
            ),
            Group(
                "bar",
                controls.OrthogonalityToggle(state),
                controls.ComponentsChoice(state),
                controls.TauChoice(state),
                controls.VariablesChoice(state),
                controls.RuleChoice(state),
                controls.SolverChoice(state),
                controls.RowsToggle(state),
                controls.SelectionChoice(state),
            ),
            Status(state),
            Group(
                "columns",
                *(
                    view(state, legend=False, height=250)
                    for view in (views.Mosaic, views.ClassMap, views.DiscriminantSpace)
                ),
            ),
            Tabs(self._pages()),
        )
        self.publish({name: getattr(state, name) for name in SETTINGS})
        state.observe(lambda change: self.publish({change["name"]: change["new"]}), SETTINGS)

    def _pages(self) -> dict[str, Callable[[], Any]]:
        state = self.state

        def beside(*kinds: Any) -> Callable[[], Group]:
            return lambda: Group("columns", *(kind(state, legend=False) for kind in kinds))

        timeline = (
            {}
            if state.snapshot.dataset.time is None
            else {"Timeline": lambda: views.Timeline(state)}
        )
        return {
            "Table": lambda: RowTable(state),
            **timeline,
            "Why this class?": lambda: Group("stack", views.WhyThisClass(state), RowTable(state)),
            "Variables": beside(views.OriginalSpace, views.Coefficients),
            "Farness and silhouettes": beside(views.FarnessPlot, views.Silhouette),
            "Tune": lambda: Tuner(state),
            "Compare": lambda: Comparison(state),
            "Export": lambda: Exports(state),
        }

    def update(self, **changes: Any) -> None:
        """Set several traits with one refit. If one is refused, none changes."""
        self.state.update(**changes)

    @property
    def model(self) -> IFDA:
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

    def to_html(self) -> str:
        """Return a report with linked charts, which opens with no kernel and no network."""
        return self.state.to_html()

    def __repr__(self) -> str:
        return f"<Explorer of {self.state.diagnostics!r}>"
