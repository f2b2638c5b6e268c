"""A scene: widgets that change together, and the states that their controls can reach."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod
from typing import Any

from ...analysis.selection import Selection
from ...analysis.snapshot import Snapshot
from ...analysis.solutions import LAW_DELTAS
from ...charts.classes import Classes
from ...ui.base import Element
from ...ui.canvas import packed
from ...ui.inputs import Button, ChoiceInput, Paragraphs
from ...ui.tabs import Fold
from .. import controls
from ..curves import AccuracyView, RatioCurve
from ..linked import Linked
from ..row_table import RowTable
from ..shared import Shared
from ..view import View
from ..views import ClassMap, Timeline
from .archive import Archive

# These are even in √δ, like the slider. Any first few of them are spread over its whole range.
_STEPS = (2, 16, 4, 18, 1, 13, 10, 3, 17, 5, 15, 19, 9, 7)
_FILLERS = [round((step / 40) ** 2, 6) for step in _STEPS]
_MOST_STATES = 300  # A control of τ or s that would take a scene past this many stays fixed.
_MOST_WITH_MENU = 60  # A chart keeps its menu if that takes no more pictures of it than this.


class ClearButton(Button):
    """Clears the selection in a page with no kernel. It shows only while there is one."""

    def __init__(self) -> None:
        super().__init__("Clear {} selected", lambda _: None)


class MoreViews(Fold):
    """Opens the group that follows it, in a page with no kernel."""

    def __init__(self) -> None:
        super().__init__("More views", Paragraphs)


class SizeNotice(Paragraphs):
    """Says, in a page with no kernel, that fewer values of δ were recorded than usual."""


# The page treats these elements specially. The role of a setting's control is that setting's name.
_ROLES = {
    controls.DeltaSlider: "delta",
    controls.OrthogonalityToggle: "orthogonality",
    controls.RowsToggle: "rows",
    controls.TauChoice: "tau",
    controls.ComponentsChoice: "n_components",
    controls.ClassChoice: "class",
    controls.SelectionChoice: "selection",
    AccuracyView: "curve",
    RatioCurve: "curve",
    ClassMap: "map",
    Timeline: "all rows",
    RowTable: "table",
    ClearButton: "clear",
    SizeNotice: "notice",
    MoreViews: "fold",
    View: "view",
}


class Scene:
    """What :func:`record` needs to know of some ``widgets``. In this plain one, they never change.

    ``axes`` lists the values of each setting, and every combination of them is recorded. If room
    runs out, the last values of δ are dropped.
    """

    def __init__(self, *widgets: Any) -> None:
        self.widgets = list(widgets)
        self.axes: dict[str, list[Any]] = {}

    @property
    def elements(self) -> list[Any]:
        return list(dict.fromkeys(each for widget in self.widgets for each in elements_of(widget)))

    def plan(self, scenes: Sequence["Scene"]) -> dict[str, Any]:
        """Set ``axes``, in view of all the page's ``scenes``. Return how the page is to start."""
        return {"start": {}}

    def role(self, element: Element) -> str:
        return next((role for kind, role in _ROLES.items() if isinstance(element, kind)), "")

    def take(self, chosen: dict[str, Any], archive: Archive) -> dict[str, Any]:
        """Move to the ``chosen`` settings, and store what each element shows there."""
        return {"shown": [archive.store(traits_of(element)) for element in self.elements]}


class LinkedScene(Scene):
    """Widgets on one ``state``, which open on the snapshot ``opening``, or on its present one.

    With ``has_menus``, a chart's menu is recorded too, where there are few states.
    """

    def __init__(
        self, state: Shared, *widgets: Any, opening: Snapshot | None = None, has_menus: bool = False
    ) -> None:
        super().__init__(*widgets)
        self.state = state
        self.opening = opening or state.snapshot
        self._has_menus = has_menus
        self._left_at: Snapshot | None = None

    def plan(self, scenes: Sequence[Scene]) -> dict[str, Any]:
        """A control acts on every scene of its state, so they all record what it can reach."""
        kin = [each for each in scenes if isinstance(each, LinkedScene)]
        kin = [each for each in kin if each.state is self.state]
        self._controls = {self.role(element): element for each in kin for element in each.elements}
        opening = self.opening
        self.axes = {name: [opening.values[name]] for name in ("delta", "orthogonality", "rows")}
        if self._controls.keys() & {"delta", "curve"} and opening.offers("delta"):
            starts = [each.opening.settings.delta for each in (self, *kin)]
            self.axes["delta"] = list(dict.fromkeys([*starts, *_usual_deltas(opening)]))
        for name in ("orthogonality", "rows", "tau", "n_components"):
            control = self._controls.get(name)
            if control and (not control.needs or opening.offers(control.needs)):
                values = list(control.choices(opening))
                if name in self.axes or self._count() * len(values) <= _MOST_STATES:
                    self.axes[name] = values
        return {
            "start": {name: opening.values[name] for name in self.axes},
            "focus": Classes.of(opening.rows, opening.map_class).focus,
            "selected": opening.selection.positions.tolist(),
            "order": opening.rows.order,
            "count": self.state.look.words.say("{} selected"),
            "state": scenes.index(kin[0]),
            # Positions and classes mean the same only in scenes that have one table.
            "table": [each.opening.dataset is opening.dataset for each in kin].index(True),
        }

    def _count(self) -> int:
        return prod(map(len, self.axes.values()))

    def take(self, chosen: dict[str, Any], archive: Archive) -> dict[str, Any]:
        state = self.state
        if state.snapshot is not self._left_at:
            self._enter()
        state.update(**{name: value for name, value in chosen.items() if len(self.axes[name]) > 1})
        shown = [self._stored(element, archive) for element in self.elements]
        self._left_at = state.snapshot
        positions = state.snapshot.dataset.positions(state.snapshot.part)
        return {"shown": shown, "rows": packed({"position": positions})}

    def _enter(self) -> None:
        """Take the state back to the opening, with this scene's elements as its only followers."""
        news = lasting_news(self.opening)
        start = replace(self.opening, selection=Selection(), news=news, undone=())
        self.state.followers = []
        self.state.move(lambda *_: start)
        for element in self.elements:
            if isinstance(element, Linked):
                self.state.followers.append(element)
                element.visible = True
                element.redraw()

    def _stored(self, element: Any, archive: Archive) -> Any:
        while element.content.get("pending"):
            element.on_more()
        follows_class = "class" in self._controls and "map_class" in getattr(element, "follows", ())
        if follows_class or self.role(element) == "map":
            return {"byClass": [archive.store(self._traits(element)) for _ in _each_class(element)]}
        match element.content.get("menus") if self._has_menus else None:
            case [(_, options, chosen)] if self._count() * len(options) <= _MOST_WITH_MENU:
                turns = _each_option(element, len(options), chosen)
                return {"byMenu": [archive.store(traits_of(element)) for _ in turns], "at": chosen}
        return archive.store(self._traits(element))

    def _traits(self, element: Any) -> dict[str, Any]:
        traits = traits_of(element)
        role = self.role(element)
        if role == "selection":
            traits["picks"] = list(_picks(element))
        elif isinstance(element, ChoiceInput) and role in self.axes:
            traits["choices"] = list(element.options)
        elif isinstance(element, ChoiceInput) and role != "class":
            chosen = ", ".join(traits["content"]["options"][at] for at in traits["value"])
            fixed = element.look.words.say("Changing this needs Python.")
            traits["unavailable_reason"] = traits["unavailable_reason"] or f"{chosen}. {fixed}"
        return traits


def lasting_news(snapshot: Snapshot) -> str:
    """The news of the last edit holds for one δ alone, so a page sums the edits up instead."""
    return "" if snapshot.dataset.edits or snapshot.undone else snapshot.news


def traits_of(element: Element) -> dict[str, Any]:
    """Return all that an element's script reads."""
    content = dict(element.shown_content())
    content.pop("stamp", None)  # It differs in every state, and the page makes its own.
    return element.recorded_traits() | {"content": content, "error": element.error}


def elements_of(widget: Any) -> Iterator[Any]:
    if isinstance(widget, Element):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from elements_of(child)


def _usual_deltas(snapshot: Snapshot) -> list[float]:
    """List the values of δ to record, the most wanted first."""
    laws = sorted(LAW_DELTAS, key=lambda delta: 0 < delta < 0.25)
    is_slow = snapshot.training.grid == LAW_DELTAS or snapshot.settings.solver == "exact"
    return [*laws, *([] if is_slow else _FILLERS)]


def _each_class(element: Linked) -> Iterator[None]:
    """Turn one element to each class in turn, and leave all others as they are."""
    state = element.state
    snapshot = state.snapshot
    try:
        for label in snapshot.rows.labels:
            state.snapshot = snapshot.changed({"map_class": label})
            element.redraw()
            yield
    finally:
        state.snapshot = snapshot


def _each_option(view: Any, count: int, chosen: int) -> Iterator[None]:
    """Turn a chart's one menu to each option in turn, and then back."""
    for position in range(count):
        view.on_menu(0, position)
        while view.content.get("pending"):
            view.on_more()
        yield
    view.on_menu(0, chosen)


def _picks(menu: controls.SelectionChoice) -> Iterator[dict[str, Any]]:
    """Try each option of the menu on a spare state. Yield the rows and the class that it picks."""
    state = menu.state
    for position, option in enumerate(menu.options):
        menu.state = Shared(state.snapshot, state.look)
        menu.show_value([position])
        menu.changed(menu.value)
        rows = menu.state.snapshot.selection.positions.tolist()
        yield {"rows": rows, "focus": option if isinstance(option, int) else None}
        menu.state = state
        menu.redraw()
