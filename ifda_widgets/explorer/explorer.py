"""The Explorer: all the controls and views, laid out together."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, Self

from ..analysis.changes import edits_in_words
from ..analysis.dataset import Dataset
from ..analysis.saved import load_work, save_work
from ..analysis.snapshot import Snapshot
from ..charts.look import LookArguments
from ..common.inputs import FileLike, TableLike
from ..common.messages import unknown_arguments
from ..models.others import Others
from ..ui.ask_first import AskFirst
from ..ui.base import Element, Group, close_all
from ..ui.inputs import Paragraphs
from ..ui.tabs import Fold, Tabs
from . import controls
from .curves import AccuracyView
from .exports import Exports, work_file
from .present import Present
from .readouts import Headline, LiveRatio
from .row_editor import RowEditor
from .state import TRAITS, Analysis, State
from .status import Legend, Notices, Scores, banner
from .view_list import Listed, views_for

# With these heights in pixels, the first screen fits 1366 × 768, in an app and in JupyterLab.
_CURVE_HEIGHT, _CHART_HEIGHT = 100, 274


class _Curves(Tabs):
    label = "Curve"


class _AskAboutWork(AskFirst):
    """Follows a state, so that the page always knows whether its work is saved."""

    shows_refusals = False

    def follow(self, topics: set[str]) -> None:
        self.refresh()


class _OtherWork(Element):
    """The heading of saved work on other data. In an app it replaces the app's title and text."""

    script = "other_work.js"

    def __init__(self, name: str, on_close: Callable[[], object]) -> None:
        self.on_close_work = on_close
        words = "This is the saved work that you opened. Its data are not this page's own."
        super().__init__(content={"title": name, "words": words})


class Explorer(Group, Analysis):
    """Fit IFDA live: move δ, and watch accuracy and the linked diagnostics follow.

    Parameters
    ----------
    data : interval table
        It has a column of labels too.
    target : str
        That column.
    variables : list, optional
        The columns to fit. By default every interval column.
    test : DataFrame or float, optional
        Test rows, labelled or not; or the share of ``data`` to hold out. That share is the latest
        rows with ``time``, whole groups with ``groups``, and otherwise stratified.
    **settings
        Any of those below.
    time : str, optional
        A column of dates or numbers. It adds the timeline.
    groups : str, optional
        A column whose groups are kept whole when splitting, tuning and comparing.
    others : mapping of name to estimator, optional
        Your own scikit-learn classifiers or pipelines, each with ``predict_proba``. Only clones are
        fitted. One that cannot take intervals is given the columns of :class:`IntervalFeatures`.
    classifier : str, default "ifda"
        "ifda" for :class:`IFDA`, "qda" for :class:`IntervalQDA`, or a name in ``others``.
    delta, n_components, orthogonality, solver, rule, priors, farness, robust, class_weight
        The model's settings: see :class:`IFDA`.
    tau : float, default 0.99
        τ, the farness above which a row is an outlier.
    colours, words, captions
        Your own look, as for :class:`State`.

    Notes
    -----
    ``classifier``, the model's settings, ``tau`` and ``variables`` are traits. So are ``selection``
    (index labels), ``rows`` ("train", "test" or "new") and ``map_class``. A trait has taken effect
    when its assignment returns.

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
        data: TableLike | Snapshot,
        target: Hashable,
        variables: Sequence[Hashable] | None = None,
        test: TableLike | float | None = None,
        **settings: Any,
    ) -> None:
        self.state = State(data, target, variables, test, **settings)
        super().__init__("explorer")
        self._own_work = self.state.snapshot  # "Close this work" returns to it.
        self._ask_first = _AskAboutWork(self._unsaved, lambda: work_file(self.state))
        self.state.followers.append(self._ask_first)
        self._lay_out()
        self.publish({name: getattr(self.state, name) for name in TRAITS})
        self.state.observe(lambda change: self.publish({change.name: change.new}), list(TRAITS))

    def _lay_out(
        self, heading: Sequence[Element] = (), page: str = "", is_unfolded: bool = False
    ) -> None:
        state = self.state
        self._more = Fold("More settings", self._more_settings)
        editor = Fold("Edit rows", lambda: RowEditor(state))
        present = Present(state)
        listed = [Listed(AccuracyView, "Accuracy against δ"), *views_for(state.snapshot, "curves")]
        curves = {each.tab: partial(each.view, state, height=_CURVE_HEIGHT) for each in listed}
        charts = [each.view for each in views_for(state.snapshot, "first screen")]
        first_screen = (
            Group("stack", *heading, banner(state.snapshot.dataset.table))
            if heading
            else banner(state.snapshot.dataset.table),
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
                editor,
                self._more,
                present,
                Legend(state),
            ),
            editor.panel,
            self._more.panel,
            Notices(state),
            Group("columns", *(view(state, legend=False, height=_CHART_HEIGHT) for view in charts)),
        )
        # Views follow a change in the order in which they were made, so these come last.
        self._more.value = is_unfolded
        self._tabs = Tabs(self._pages())
        bar = self._tabs.children[0]
        if page in bar.options:
            bar.value = [bar.options.index(page)]
        self.children = (*first_screen, self._ask_first, self._tabs, present.panel)

    def _show(self, snapshot: Snapshot, *heading: Element) -> None:
        """Go on with another analysis. Its table may need other views, so all are made anew."""
        page = self._tabs.children[0].chosen
        is_unfolded = self._more.value
        before = self.children
        self.children = ()
        close_all(child for child in before if child is not self._ask_first)
        self.state.move(lambda *_: snapshot)
        self._lay_out(heading, page, is_unfolded)

    def _open(self, name: str, content: bytes) -> None:
        opened = load_work(content, self.state.snapshot.others, name)

        def show() -> None:
            if _has_same_data(opened.dataset, self._own_work.dataset):
                self._show(opened, Paragraphs(("hint", f"This is the saved work {name}.")))
            else:
                self._show(opened, _OtherWork(name, self._close_work))

        self._ask_first.ask(f"Open {name} in place of this work?", show)

    def _close_work(self) -> None:
        self._ask_first.ask("Close this work?", lambda: self._show(self._own_work))

    def _unsaved(self) -> str:
        """Say what would be lost with this Explorer, or return "" if nothing would."""
        if not self.state.snapshot.has_unsaved_edits:
            return ""
        return f"Your edits are not saved: {edits_in_words(self.state.snapshot.dataset)}."

    def _more_settings(self) -> Group:
        state = self.state
        choices = controls.more_settings(state)
        views = [each.view(state) for each in views_for(state.snapshot, "settings")]
        return Group("columns", Group("stack", Group("bar", *choices), Scores(state)), *views)

    def _pages(self) -> dict[str, Callable[[], Any]]:
        tabs: dict[str, list[Listed]] = {}
        for each in views_for(self.state.snapshot, "tabs"):
            tabs.setdefault(each.tab, []).append(each)
        return {title: partial(self._page, listed) for title, listed in tabs.items()}

    def _page(self, listed: list[Listed]) -> Group:
        """Lay one tab out: its controls, its wide views, and then the others side by side."""
        state = self.state

        def build(each: Listed) -> Any:
            if each.view is Exports:  # Only an Explorer can open other work in its place.
                return Exports(state, self._open)
            return (each.in_tab or each.view)(state)

        lines = [controls.SettingChoice(state, each.setting) for each in listed if each.setting]
        lines += [build(each) for each in listed if each.is_wide]
        beside = [build(each) for each in listed if not each.is_wide]
        return Group("stack", *lines, *([Group("columns", *beside)] if beside else []))

    def update(self, **changes: Any) -> None:
        """Apply the ``changes``, given by the traits' names, with one refit.

        If one of them is refused, a ValueError says why and nothing changes.
        """
        self.state.update(**changes)

    def save(self, path: FileLike) -> None:
        """Write the tables, split, edits, settings and selection to one ``.ifda`` file.

        ``path`` is a path or a binary file. If saving fails, an earlier file there stays as it was.
        """
        snapshot = self.state.snapshot
        save_work(snapshot, path)
        self.state.mark_saved(snapshot)

    @classmethod
    def load(cls, path: FileLike | bytes, others: Others | None = None, **look: Any) -> Self:
        """Return an Explorer of what :meth:`save` wrote. ``path`` may be a file object or bytes.

        Saved work holds only the name of a classifier of your own, so give ``others`` again.
        Without it, such work opens on IFDA, with a warning. Nor does it hold a ``look``: give
        ``colours``, ``words`` and ``captions`` again.
        """
        snapshot = load_work(path, others)
        if words := unknown_arguments(look, LookArguments.__annotations__, "Explorer.load"):
            raise TypeError(words)
        return cls(snapshot, snapshot.dataset.target, **look)

    def __repr__(self) -> str:
        return f"<Explorer of {self.state.diagnostics!r}>"


def _has_same_data(one: Dataset, other: Dataset) -> bool:
    """Whether two analyses have one label, and the same training and test tables before edits."""
    return one.target == other.target and all(
        name in one.inputs and name in other.inputs and one.inputs[name].equals(other.inputs[name])
        for name in {*one.inputs, *other.inputs} - {"new"}
    )
