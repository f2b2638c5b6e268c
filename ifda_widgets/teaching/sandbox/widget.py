"""A widget in which a student draws rectangles, and sees IFDA's direction and errors follow."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
import traitlets

from ...charts.style import PALETTE
from ...common.inputs import TableLike
from ...common.messages import check_choice
from ...core.latent import MAX_DELTA, resolve_delta
from ...ui.ask_first import AskFirst
from ...ui.base import Element, Group
from ...ui.canvas import Canvas
from ...ui.inputs import Button, Choice, Paragraphs, Slider
from ...ui.tabs import Fold
from .challenges import PRESETS, Goal
from .editing import COMMANDS, Editor, Page
from .figure import board_figure, lanes_figure, ratio_figure
from .sketch import CLASSES, SIZE, Outcome, Sketch
from .tables import redrawing_code, sketch_of

Command = Callable[..., None]  # It takes the name of an action of the editor, and its arguments.
PresetName = Literal["same_centres", "noisy_widths", "outlier", "wrong_label", "two_peaks", "empty"]
_AXIS = 40  # The board's axis takes this many pixels.
_TALLEST = 428
_HINT = "Drag to draw or move. Drag a corner to resize."
_OWN_TASK = "Change the rectangles of your table, and see how the direction follows."
_NO_RATIO = (
    "Along some direction, nothing that counts at this δ varies within a class. The ratio would "
    "divide by zero, so it is not defined. Move a rectangle, or draw another."
)
_LITTLE_SPREAD = (
    "Along some direction, the centres do not vary within a class. The fit adds a little spread "
    "there, so the ratio that it shows can be too low."
)
_HOW_TO_KEEP = (
    "Running the cell again, or reloading an app, starts a new drawing. To keep this one, copy "
    "the code below into a notebook's cell, in place of the code that made the sandbox."
)


class _Control(Element):
    """A part of the sandbox that passes the user's actions on to ``command``."""

    def __init__(self, command: Command, **options: Any) -> None:
        self._command = command
        super().__init__(**options)


class Board(_Control, Canvas):
    """Passes on keys and drags. A drag's moves may be held back, but its end always arrives."""

    gesture = "edit"

    def __init__(self, command: Command) -> None:
        self._ended: deque[float] = deque(maxlen=20)
        super().__init__(command, legend=False)

    @traitlets.observe("_drag")
    def _dragged(self, change: Any) -> None:
        drag = change["new"]
        if drag["stroke"] not in self._ended:
            with self.guarded():
                self._command("drag", *drag["arguments"])

    def on_command(self, name: str, arguments: list[Any], stroke: float | None = None) -> None:
        if stroke is not None:
            self._ended.append(stroke)
        self._command(name, *arguments)


class Tools(_Control):
    """The buttons above the board. They are as wide as it is, and report that as ``room``."""

    room = traitlets.Int(640).tag(sync=True)
    script = "tools.js"

    def on_command(self, name: str, arguments: list[Any]) -> None:
        self._command(name, *arguments)


class Shadows(_Control, Canvas):
    """The lanes of shadows. A click on one selects its rectangle."""

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        self._command("select", int(datum["row"]) if datum else None)

    def on_clear(self) -> None:
        self._command("select", None)

    def on_menu(self, menu: int, position: int) -> None:
        self._command("show_direction", position)


class Sandbox(Group):
    """Draw, move, resize, relabel and delete rectangles, and watch IFDA follow.

    Each rectangle is one row of two interval variables. The board holds up to 40, in up to four
    classes. Every change is fitted at once, and can be undone.

    Parameters
    ----------
    preset : str or interval table, default "same_centres"
        The made-up rectangles to start from. "same_centres", "noisy_widths", "outlier",
        "wrong_label" and "two_peaks" each come with a challenge. "empty" has none. A table in this
        place is taken as ``table``.
    table : interval table, optional
        Rectangles of your own: two variables and a label. A sandbox's ``table`` brings its
        challenge with it. Other values are scaled to fit the board, and a note says how.
    delta : float or str, optional
        The δ to start at, or a distribution's name. By default it is the preset's.

    Attributes
    ----------
    table : DataFrame
        The rectangles as an interval table of "x1", "x2" and "class", or in the names and units of
        the table that was given. It is marked as simulated, unless it is a real table, unchanged.
    solved : bool
        Whether the rectangles meet the preset's challenge.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> sandbox = Sandbox("outlier")
    >>> Sandbox(sandbox.table).solved
    False
    >>> explorer = iw.Explorer(sandbox.table, "class")
    """

    def __init__(
        self,
        preset: PresetName | TableLike = "same_centres",
        *,
        table: TableLike | None = None,
        delta: float | str | None = None,
    ) -> None:
        self._editor = _editor_of(preset, table)
        if delta is not None:
            self._editor.page = replace(self._editor.page, delta=resolve_delta(delta))
        self._lock = threading.RLock()  # JupyterLab may run callbacks on several threads.
        self._saved = [self._editor.page.sketch]  # These drawings exist outside the widget too.
        self._ask_first = AskFirst(self._unsaved, self._code_file, "Save the code")
        titles = {name: each.title for name, each in self._editor.presets.items()}
        self._preset = Choice("Preset", titles, lambda: self._do("open", self._preset.chosen))
        again = Button("Start again", lambda _: self._do("open", self._editor.page.preset))
        self._delta = Slider(
            "δ: how much the widths count",
            self._editor.page.delta,
            (0, MAX_DELTA, 0.005),
            self._move_delta,
        )
        self._code = Paragraphs()
        save = Button("Save the code", lambda _: self._code_file())
        self._keep = Fold("Keep this drawing", lambda: Group("stack", self._code, save))
        self._keep.observe(lambda _: self._show(), "value")
        self._board = Board(self._do)
        self._tools = Tools(self._do)
        self._shadows = Shadows(self._do, legend=False)
        self._ratio = Canvas(legend=False)
        self._challenge = Paragraphs()
        self._scores = Paragraphs()
        self._notes = Paragraphs()
        drawing = Group("stack", self._tools, self._board, self._notes)
        results = Group("stack", self._delta, self._scores, self._shadows, self._ratio)
        super().__init__(
            "card",
            Group("challenge", Group("bar", self._preset, again, self._keep), self._challenge),
            self._keep.panel,
            Group("columns", drawing, results),
            self._ask_first,
        )
        self.add_class("ifda-sandbox")
        self._tools.observe(lambda _: self._show(), "room")
        self._show()

    @property
    def table(self) -> pd.DataFrame:
        """The rectangles as an interval table. Its ``attrs`` name their challenge, if any."""
        page = self._editor.page
        table = page.sketch.table()
        if page.preset in PRESETS and page.preset != "empty":
            table.attrs["challenge"] = page.preset
        return table

    @property
    def solved(self) -> bool:
        """Whether the rectangles meet the preset's challenge."""
        return _are_met(self._goals(self._editor.page))

    def to_code(self) -> str:
        """Return Python that opens a sandbox with these rectangles, their challenge and this δ."""
        return redrawing_code(self.table, self._editor.page.delta)

    def _code_file(self) -> tuple[str, bytes]:
        with self._lock:
            self._saved.append(self._editor.page.sketch)
            self._ask_first.refresh()
            return "ifda_sandbox.py", self.to_code().encode()

    def _unsaved(self) -> str:
        page = self._editor.page
        if page.sketch in (self._editor.presets[page.preset].start, *self._saved):
            return ""
        return "Your drawing is not saved. You can save the Python code that draws it again."

    def _do(self, name: str, *arguments: Any) -> None:
        check_choice("command", name, COMMANDS)
        with self._lock:
            getattr(self._editor, name)(*arguments)
            self._delta.show_value(self._editor.page.delta)
            self._show()

    def _move_delta(self) -> None:
        with self._lock:
            self._editor.page = replace(self._editor.page, delta=self._delta.value)
            self._show()

    def _show(self) -> None:
        with self._lock:
            page = self._editor.shown
            sketch = page.sketch
            outcome = sketch.outcome(self._editor.page.delta)
            t = min(self._editor.direction, len(outcome.ratios) - 1) if outcome else 0
            # The board keeps its shape in a narrow window.
            height = min((self._tools.room - _AXIS) * SIZE[1] // SIZE[0], _TALLEST)
            self._board.draw(board_figure(sketch, outcome, page.selected, t, height))
            if outcome:
                menus = [("Direction", outcome.names, t)] if len(outcome.names) > 1 else []
                self._shadows.draw(lanes_figure(sketch, outcome, page.selected, t), menus=menus)
                self._ratio.draw(ratio_figure(outcome, sketch.caption))
                self._scores.say(*_scores(outcome))
            else:
                self._shadows.draw(None)
                self._ratio.draw(None)
                self._scores.say(("result", "There is no direction yet."))
            notes = [sketch.source.sentence, *(_notes(sketch, outcome) if outcome else ())]
            self._notes.say(*(("hint", note) for note in notes))
            if self._keep.value:
                self._code.say(("hint", _HOW_TO_KEEP), ("code", self.to_code()))
            self._ask_first.refresh()
            self._show_challenge(page)
            self._show_tools(page)

    def _goals(self, page: Page) -> list[Goal]:
        preset = self._editor.presets[page.preset]
        return preset.goals(page.sketch, preset.start)

    def _show_challenge(self, page: Page) -> None:
        preset = self._editor.presets[page.preset]
        goals = self._goals(page)
        words = ("solved", f"Solved. {preset.lesson}") if _are_met(goals) else ("task", preset.task)
        marks = [("met", f"✓ {goal}") if met else ("unmet", f"○ {goal}") for goal, met in goals]
        self._preset.choose(page.preset)
        self._challenge.say(words, *marks)

    def _show_tools(self, page: Page) -> None:
        status = _HINT
        box = page.box
        if box:
            left, right, bottom, top = page.sketch.data.bounds()[page.sketch.boxes.index(box)].flat
            status = f"{box.name}: x1 from {left:g} to {right:g}, x2 from {bottom:g} to {top:g}"
        self._tools.content = {
            "classes": [list(pair) for pair in zip(CLASSES, PALETTE, strict=False)],
            "pen": self._editor.pen,
            "label": box.label if box else None,
            "status": status,
            "canUndo": bool(self._editor.past),
            "canRedo": bool(self._editor.future),
        }


def _editor_of(preset: Any, table: TableLike | None) -> Editor:
    """Start on a preset, or on a table under the challenge that it or ``preset`` names."""
    if table is None and not isinstance(preset, str) and hasattr(preset, "columns"):
        preset, table = "same_centres", preset
    check_choice("preset", preset, tuple(PRESETS))
    if table is None:
        return Editor(preset)
    sketch = sketch_of(table)
    if preset == "same_centres":  # It is the default, so it may not have been asked for.
        preset = getattr(table, "attrs", {}).get("challenge")
    if preset not in PRESETS or preset == "empty":
        own = replace(PRESETS["empty"], title="Your table", start=sketch, task=_OWN_TASK)
        return Editor("table", {"table": own} | PRESETS)
    editor = Editor(preset)
    editor.page = replace(editor.page, sketch=sketch)
    return editor


def _are_met(goals: list[Goal]) -> bool:
    return bool(goals) and all(is_met for _, is_met in goals)


def _scores(outcome: Outcome) -> list[tuple[str, str]]:
    def coefficient(value: float) -> str:
        return f"{value:.2f}".replace("-", "−") if value else "0"

    lines = [("errors", f"{outcome.wrong.sum()} of {len(outcome.wrong)} wrong")]
    for t, name in enumerate(outcome.names):
        alpha = ", ".join(map(coefficient, outcome.directions[:, t]))
        ratio = "not defined" if np.isnan(outcome.ratios[t]) else f"{outcome.ratios[t]:.3g}"
        words = f"{name} = ({alpha}), ratio {ratio}"
        lines.append(("score", words if outcome.ratios[t] else f"{name} is arbitrary, ratio 0"))
    return lines


def _notes(sketch: Sketch, outcome: Outcome) -> list[str]:
    """Say what the fit made of awkward rectangles, and of a class that was skipped or emptied."""
    empty = np.flatnonzero(sketch.counts[: sketch.codes.max()] == 0)
    skipped = [f"Class {CLASSES[code]} is empty, so the fit does not use it." for code in empty]
    notes = sketch.training.notes
    if np.isnan(outcome.ratios).any():
        return [*skipped, _NO_RATIO]
    # The fit's own warning of a singular scatter matrix is no help to someone who is drawing.
    return skipped + [_LITTLE_SPREAD if "regularised" in note else note for note in notes]
