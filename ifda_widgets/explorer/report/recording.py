"""Record what the real widgets show in many states, so that a page can replay it with no kernel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from ...analysis.selection import Selection
from ...analysis.snapshot import Snapshot
from ...analysis.solutions import LAW_DELTAS
from ...analysis.summary import summary_lines
from ...charts.classes import Classes
from ...common.progress import Progress, tracking
from ..base import Element, Group, off_screen
from ..canvas import packed
from ..shared import Shared
from ..view import View
from .archive import Archive
from .layout import ReportLayout, rows_content
from .page import report_page

BUDGET = 10_000_000  # Bytes of a page.
_FIXED = 1_110_000  # Those that its scripts and styles take.
# Even in √δ, like the slider, and ordered so that any first few are spread over the whole range.
_STEPS = (2, 16, 4, 18, 1, 13, 10, 3, 17, 5, 15, 19, 9, 7)
_FILLERS = [round((step / 40) ** 2, 6) for step in _STEPS]


def report_html(
    snapshot: Snapshot,
    *,
    live: bool = True,
    progress: Progress = False,
    budget: int = BUDGET,
    opening: Sequence[Any] | None = None,
    **page: str,
) -> str:
    """Return a report. ``opening`` widgets replace its heading; ``page`` is for ``report_page``."""
    start = replace(snapshot.changed({"selection": Selection()}), news="", undone=())
    state = Shared(start)
    with off_screen():
        layout = ReportLayout(state, live=live, opening=opening)
    elements = list(_elements(layout))
    archive = Archive()

    wanted = _deltas(start) if live else [start.settings.delta]
    kinds = layout.orthogonalities or [start.settings.orthogonality]
    parts = list(start.dataset.parts) if live else [start.part]
    states: dict[float, dict[str, Any]] = {}
    pieces = 0
    with tracking(progress, len(wanted), "Recording") as advance:
        for delta in wanted:
            found = {}
            for orthogonality, part in product(kinds, parts):
                state.update(delta=delta, orthogonality=orthogonality, rows=part)
                found[f"{orthogonality} {part}"] = _record(state, layout, elements, archive)
            if archive.size + _FIXED > budget and states:
                break
            states[delta] = found
            pieces = len(archive)
            advance(1)

    scripts = list(dict.fromkeys(element.script for element in elements))
    index = {
        "tree": _tree(layout, elements, scripts, layout.roles),
        "deltas": sorted(states),
        "states": [states[delta] for delta in sorted(states)],
        "orthogonalities": layout.orthogonalities,
        "parts": list(start.dataset.parts),
        "start": {
            "delta": start.settings.delta,
            "orthogonality": start.settings.orthogonality,
            "part": start.part,
            "focus": Classes.of(start.rows, start.map_class).focus,
        },
        "order": start.rows.order,
        "notice": _notice(len(states), len(wanted), budget),
    }
    recording = archive.packed(index, pieces)
    return report_page(
        recording, scripts, summary=summary_lines(start), **{"title": start.model.title} | page
    )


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


def _record(
    state: Shared, layout: ReportLayout, elements: list[Element], archive: Archive
) -> dict[str, Any]:
    """Store what each element shows now, and what the class map shows for each class."""
    snapshot = state.snapshot
    for element in elements:
        while element.content.get("pending"):
            element.on_more()
    shown = [archive.store(_traits(element, snapshot)) for element in elements]
    maps = []
    for label in snapshot.rows.labels:
        turned = snapshot.changed({"map_class": label})
        layout.class_map.show(turned)
        maps.append(archive.store(_traits(layout.class_map, turned)))
    layout.class_map.redraw()
    return {"shown": shown, "maps": maps, "rows": archive.store(packed(rows_content(snapshot)))}


def _traits(element: Element, snapshot: Snapshot) -> dict[str, Any]:
    if element.error:
        raise ValueError(f"The report could not be recorded. {element.error}")
    content = dict(element.content)
    content.pop("stamp", None)  # It differs in every state, and the page makes its own.
    traits = element.recorded_traits()
    if "data" in content:
        places = element.places(snapshot) if isinstance(element, View) else {}
        traits["places"] = packed(places)
        content["gesture"] = content["gesture"] if places else ""
    return traits | {"content": content}


def _elements(widget: Any) -> Iterator[Element]:
    if isinstance(widget, Element):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _elements(child)


def _tree(widget: Any, elements: list[Element], scripts: list[str], roles: dict[Any, str]) -> Any:
    node = {"classes": widget.css_classes}
    if isinstance(widget, Group):
        return node | {"children": [_tree(c, elements, scripts, roles) for c in widget.children]}
    return node | {
        "element": elements.index(widget),
        "script": scripts.index(widget.script),
        "role": roles.get(widget, ""),
    }
