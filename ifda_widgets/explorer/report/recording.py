"""Record what any layout of widgets on one state shows, so that a page can replay it.

The controls in the layout decide which states are recorded. ``report.js`` is the other half.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

from ...analysis.snapshot import Snapshot
from ...analysis.solutions import LAW_DELTAS
from ...charts.classes import Classes
from ...common.progress import Progress, tracking
from ...ui.base import Element, Group
from ...ui.canvas import packed
from ...ui.inputs import Button, Paragraphs
from ..controls import DeltaSlider, OrthogonalityToggle, RowsToggle
from ..curves import AccuracyView, RatioCurve
from ..row_table import RowTable
from ..shared import Shared
from ..views import ClassMap, Timeline
from .archive import Archive

# These are even in √δ, like the slider. Any first few of them are spread over its whole range.
_STEPS = (2, 16, 4, 18, 1, 13, 10, 3, 17, 5, 15, 19, 9, 7)
_FILLERS = [round((step / 40) ** 2, 6) for step in _STEPS]
_INDEX_BYTES = 5_000  # The index, which is written last, takes less room than this.


class ClearButton(Button):
    """Clears the selection in a page with no kernel. It shows only while there is one."""

    def __init__(self) -> None:
        super().__init__("", lambda _: None)


class SizeNotice(Paragraphs):
    """Says, in a page with no kernel, that fewer values of δ were recorded than usual."""


# The page treats these elements specially. Any other one shows what was recorded for it.
_ROLES = {
    DeltaSlider: "delta",
    OrthogonalityToggle: "orthogonality",
    RowsToggle: "part",
    AccuracyView: "curve",
    RatioCurve: "curve",
    ClassMap: "map",
    Timeline: "all rows",
    RowTable: "table",
    ClearButton: "clear",
    SizeNotice: "notice",
}


def record(
    state: Shared, layout: Any, budget: int, overhead: int = 0, progress: Progress = False
) -> str:
    """Move ``state`` through the settings that ``layout`` has controls for, and record it in each.

    Return the recording as text. With the page's ``overhead`` it stays within ``budget`` bytes.
    """
    start = state.snapshot
    elements = list(_elements(layout))
    by_role = {_role(element): element for element in elements}
    wanted = _deltas(start) if "delta" in by_role else [start.settings.delta]
    parts = list(start.dataset.parts) if "part" in by_role else [start.part]
    orthogonalities = [start.settings.orthogonality]
    if "orthogonality" in by_role:
        orthogonalities = by_role["orthogonality"].options

    archive = Archive()
    states: dict[float, dict[str, Any]] = {}
    pieces = 0
    with tracking(progress, len(wanted), "Recording") as advance:
        for delta in wanted:
            found = {}
            for orthogonality, part in product(orthogonalities, parts):
                state.update(delta=delta, orthogonality=orthogonality, rows=part)
                found[f"{orthogonality} {part}"] = _record_state(state.snapshot, elements, archive)
            if overhead + archive.size + _INDEX_BYTES > budget and states:
                break
            states[delta] = found
            pieces = len(archive)
            advance(1)

    index = {
        "tree": _tree(layout, elements),
        "deltas": sorted(states),
        "states": [states[delta] for delta in sorted(states)],
        "orthogonalities": orthogonalities,
        "parts": parts,
        "start": {
            "delta": start.settings.delta,
            "orthogonality": start.settings.orthogonality,
            "part": start.part,
            "focus": Classes.of(start.rows, start.map_class).focus,
        },
        "order": start.rows.order,
        "notice": _notice(len(states), len(wanted), budget),
    }
    return archive.packed(index, pieces)


def _role(element: Element) -> str:
    return next((role for kind, role in _ROLES.items() if isinstance(element, kind)), "")


def _deltas(snapshot: Snapshot) -> list[float]:
    """List the values of δ to record, the most wanted first."""
    if not snapshot.offers("delta"):
        return [snapshot.settings.delta]
    laws = sorted(LAW_DELTAS, key=lambda delta: 0 < delta < 0.25)
    is_slow = snapshot.training.grid == LAW_DELTAS or snapshot.settings.solver == "exact"
    return list(dict.fromkeys([snapshot.settings.delta, *laws, *([] if is_slow else _FILLERS)]))


def _notice(recorded: int, wanted: int, budget: int) -> str:
    if recorded == wanted:
        return ""
    return (
        f"This page holds {recorded} of the usual {wanted} values of δ, because more would take it "
        f"past {budget / 1e6:g} MB. The Explorer has them all."
    )


def _record_state(snapshot: Snapshot, elements: list[Any], archive: Archive) -> Any:
    """Store what each element shows now. For a class map, store what it shows for each class."""
    shown = []
    for element in elements:
        while element.content.get("pending"):
            element.on_more()
        if isinstance(element, ClassMap):
            shown.append([archive.store(_traits(element)) for _ in _each_class(element)])
        else:
            shown.append(archive.store(_traits(element)))
    positions = packed({"position": snapshot.dataset.positions(snapshot.part)})
    return archive.store({"shown": shown, "rows": positions})


def _each_class(class_map: ClassMap) -> Iterator[None]:
    """Turn one class map to each class in turn, and leave all other views as they are."""
    state = class_map.state
    snapshot = state.snapshot
    try:
        for label in snapshot.rows.labels:
            state.snapshot = snapshot.changed({"map_class": label})
            class_map.redraw()
            yield
    finally:
        state.snapshot = snapshot


def _traits(element: Element) -> dict[str, Any]:
    if element.error:
        raise ValueError(f"The report could not be recorded. {element.error}")
    content = dict(element.content)
    content.pop("stamp", None)  # It differs in every state, and the page makes its own.
    return element.recorded_traits() | {"content": content}


def _elements(widget: Any) -> Iterator[Any]:
    if isinstance(widget, Element):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _elements(child)


def _tree(widget: Any, elements: list[Element]) -> dict[str, Any]:
    node = {"classes": widget.css_classes}
    if isinstance(widget, Group):
        return node | {"children": [_tree(child, elements) for child in widget.children]}
    return node | {
        "element": elements.index(widget),
        "script": widget.script,
        "role": _role(widget),
    }
