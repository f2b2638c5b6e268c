"""In the kernel of a notebook that is being published: put HTML in the place of each widget.

While the cells run, a widget that is displayed leaves a mark in its output. When they have all run,
:func:`finish` records the widgets that can work with no kernel, and writes the HTML for each mark.
"""

import json
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets
from IPython import get_ipython
from IPython.display import display

from ...analysis.snapshot import Snapshot
from ...explorer.explorer import Explorer
from ...explorer.linked import Linked
from ...explorer.report.layout import embedded_explorer
from ...explorer.report.page import slot
from ...explorer.report.recording import BUDGET, record
from ...explorer.report.scene import LinkedScene, Scene, elements_of
from ...explorer.shared import Shared
from ...explorer.view_list import VIEWS
from ...teaching.room.widget import WifiRoom
from ...teaching.stories.widget import Steps
from ...ui.base import Element, Group, off_screen
from ...ui.canvas import Plot
from ...ui.inputs import Paragraphs
from ...ui.stills import PICTURE, still
from ...ui.tabs import Tabs
from . import foreign

MARK = re.compile(r"<!--ifda-place (\d+)-->")


class _StepsScene(Scene):
    def __init__(self, steps: Steps) -> None:
        super().__init__(steps)
        self._opening = steps.step
        self.axes = {"step": list(range(1, len(steps.children[0].content["titles"]) + 1))}

    def plan(self, scenes: Any) -> dict[str, Any]:
        return {"start": {"step": self._opening}}

    def role(self, element: Element) -> str:
        return "step" if element.script == "stepper.js" else ""

    def take(self, chosen: dict[str, Any], archive: Any) -> dict[str, Any]:
        self.widgets[0].step = chosen["step"]
        return super().take(chosen, archive)


class Places:
    """The widgets that a notebook has displayed, and the scenes that they belong to."""

    def __init__(self) -> None:
        self._scenes: list[Scene] = []
        self._makers: list[Callable[[], str]] = []  # Each mark's number is a position in this list.
        # Recording moves a spare state, so that the notebook's own observers hear nothing of it.
        self._spares: dict[Shared, Shared] = {}
        self._together: dict[Shared, LinkedScene] = {}  # These are the scenes of the last output.
        self._labels: list[Any] = []
        self._following: set[Any] = set()  # These labels change when a state does.

    def show(self, widget: Any) -> None:
        if type(widget).__module__.startswith("tqdm"):  # A progress bar would stand frozen.
            return
        self._together = {}
        html = f'<div class="ifda-place ifda-report">{self._html(widget)}</div>'
        display({"text/html": self._mark(lambda: html)}, raw=True)

    def finish(self, file: str, overhead: int) -> None:
        """Write the HTML of each mark, and the recording, for a page of ``overhead`` bytes."""
        self._find_following_labels()
        places = [self._filled(make()) for make in self._makers]
        overhead += sum(len(html.encode()) for html in places)
        for scene in self._scenes:
            for element in scene.elements:
                if isinstance(element, Linked):
                    element.state = self._spares.get(element.state, element.state)
                    element.has_buttons = False
        recording = record(self._scenes, BUDGET, overhead) if self._scenes else ""
        Path(file).write_text(json.dumps({"places": places, "recording": recording}), "utf-8")

    def _mark(self, make: Callable[[], str]) -> str:
        self._makers.append(make)
        return f"<!--ifda-place {len(self._makers) - 1}-->"

    def _filled(self, html: str) -> str:
        return MARK.sub(lambda found: self._filled(self._makers[int(found[1])]()), html)

    def _html(self, widget: Any) -> str:
        if isinstance(widget, Explorer):
            state = widget.state
            with off_screen():
                return self._linked(embedded_explorer(Shared(state.snapshot, state.look)), state)
        if isinstance(widget, Steps):
            return self._slot(_StepsScene(widget))
        if isinstance(widget, Tabs):
            names = map(widget.look.words.say, widget.makers)
            pages = [self._html(widget.page(name)) for name in widget.makers]
            return foreign.folds(list(names), pages, widget.children[0].value[0])
        if isinstance(widget, Element | Group) and not isinstance(widget, WifiRoom):
            return self._ours(widget)
        if isinstance(widget, ipywidgets.Box):
            return foreign.box(widget, [self._html(child) for child in widget.children])
        if isinstance(widget, ipywidgets.Output):  # What it holds arrives after the cell has run.
            return self._mark(partial(foreign.outputs, widget))
        if isinstance(widget, foreign.LABELS):
            self._labels.append(widget)
            html = foreign.label(widget)
            return self._mark(lambda: html + foreign.FIXED * (widget in self._following))
        return foreign.control(widget)

    def _ours(self, widget: Element | Group) -> str:
        elements = list(elements_of(widget))
        linked = [each for each in elements if isinstance(each, Linked)]
        others = [each for each in elements if each not in linked]
        if _needs_kernel(widget) or not all(map(_is_fixed, others)):
            return still(widget, PICTURE)
        return self._linked(widget, linked[0].state) if linked else self._slot(Scene(widget))

    def _linked(self, widget: Any, state: Shared) -> str:
        """Add a widget to its state's scene in this output, which opens as that state now is."""
        spare = self._spares.setdefault(state, Shared(state.snapshot, state.look))
        for element in elements_of(widget):
            if isinstance(element, Linked):
                self._spares.setdefault(element.state, spare)
        if state not in self._together:
            self._together[state] = LinkedScene(spare, opening=state.snapshot, has_menus=True)
            self._scenes.append(self._together[state])
        scene = self._together[state]
        scene.widgets.append(widget)
        return slot(self._scenes.index(scene), len(scene.widgets) - 1, foreign.style_of(widget))

    def _slot(self, scene: Scene) -> str:
        self._scenes.append(scene)
        return slot(len(self._scenes) - 1, 0)

    def _find_following_labels(self) -> None:
        """Move each state once. A label that changes then would be false in the page."""
        for label in self._labels:
            label.observe(lambda change: self._following.add(change.owner), "value")
        for state in self._spares if self._labels else ():
            state.followers = []
            state.move(lambda snapshot, _: _elsewhere(snapshot))


def _elsewhere(snapshot: Snapshot) -> Snapshot:
    """Return a snapshot that differs in everything that a page can change."""
    settings = snapshot.settings
    changes = {
        "delta": 0.25 * (settings.delta < 0.125),
        "orthogonality": "usual" if settings.orthogonality != "usual" else "uncorrelated",
    }
    changes = {name: value for name, value in changes.items() if snapshot.offers(name)}
    parts = [part for part in snapshot.dataset.parts if part != snapshot.part]
    moved = snapshot.changed(changes | {"rows": next(iter(parts), snapshot.part)})
    return moved.changed({"selection": moved.pick([0])})


def _needs_kernel(widget: Any) -> bool:
    listed = tuple(each.view for each in VIEWS if each.needs_kernel)
    return isinstance(widget, listed) or getattr(widget, "needs_kernel", False)


def _is_fixed(element: Element) -> bool:
    return isinstance(element, Paragraphs) or (isinstance(element, Plot) and not element.gesture)


PLACES = Places()


def start() -> None:
    """Take over the display of every widget in this kernel."""
    formatter = get_ipython().display_formatter.ipython_display_formatter
    for kind in (ipywidgets.Widget, ipywidgets.Box):
        formatter.for_type(kind, PLACES.show)
