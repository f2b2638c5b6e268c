"""The Export tab: results, the report, the code and the work itself, as downloads."""

from collections.abc import Callable
from functools import partial

from ..analysis.saved import work_bytes
from ..analysis.snapshot import Snapshot
from ..analysis.summary import results_table
from ..common.progress import Advance
from ..io.writing import spreadsheet_csv
from ..ui.base import Group
from ..ui.inputs import Button, Paragraphs, Upload
from .linked import Linked
from .shared import Shared, StateLike, state_of


class _Code(Linked):
    """The Python that reproduces the fit, once it is wanted."""

    script = "text.js"
    follows = frozenset({"fit", "tau", "rows"})
    wanted = False

    def show(self, snapshot: Snapshot) -> None:
        self.content = {"paragraphs": [["code", snapshot.to_code()]] if self.wanted else []}


def work_file(state: Shared) -> tuple[str, bytes]:
    """Return the name and the content of a download of the work, which then counts as saved."""
    snapshot = state.snapshot
    content = work_bytes(snapshot)
    state.mark_saved(snapshot)
    return "work.ifda", content


class Exports(Group):
    """Downloads: diagnostics as CSV, the HTML report, the Python code, and the work itself.

    ``state`` is the :class:`State` or Explorer to follow. With ``on_open``, a function that gets a
    file's name and content, it offers to open saved work too.
    """

    def __init__(
        self, state: StateLike, on_open: Callable[[str, bytes], object] | None = None
    ) -> None:
        self._code = _Code(state)
        state = state_of(state)
        self._state = state
        buttons = Group(
            "bar",
            Button("CSV, all rows", lambda _: ("ifda-results.csv", self._csv(selected=False))),
            Button("CSV, selection", lambda _: ("ifda-selection.csv", self._csv(selected=True))),
            Button("HTML report", partial(self._report, live=True)),
            Button("HTML, this state only", partial(self._report, live=False)),
            Button("Show Python code", self._show_code),
            Button("Download code", lambda _: ("ifda_analysis.py", state.to_code().encode())),
            Button("Save work", lambda _: work_file(state)),
            *([Upload("Open saved work", on_open)] if on_open else []),
            Paragraphs(("hint", "Each chart's ↓ menu saves it as PNG or SVG.")),
        )
        super().__init__("stack", buttons, self._code)

    def _report(self, progress: Advance, *, live: bool) -> tuple[str, bytes]:
        return "ifda-report.html", self._state.to_html(live=live, progress=progress).encode()

    def _show_code(self, _: Advance) -> None:
        self._code.wanted = True
        self._code.redraw()

    def _csv(self, *, selected: bool) -> bytes:
        snapshot = self._state.snapshot
        if selected and not snapshot.selection:
            raise ValueError(
                "Nothing is selected. Click a block of the mosaic, or drag over the class map."
            )
        table = results_table(snapshot)
        rows = snapshot.dataset.kept[snapshot.selection.positions]
        return spreadsheet_csv(table.iloc[rows] if selected else table)
