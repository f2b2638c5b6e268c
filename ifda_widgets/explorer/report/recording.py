"""Record what scenes of widgets show in each of their states, so that a page can replay them.

``report.js`` is the other half.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

from ...common.progress import Progress, tracking
from ...ui.base import Group
from .archive import Archive
from .scene import Scene

BUDGET = 10_000_000  # A page has at most this many bytes.
_INDEX_BYTES = 5_000  # A scene's index, which is written last, takes less room than this.


def record(
    scenes: Sequence[Scene], budget: int = BUDGET, overhead: int = 0, progress: Progress = False
) -> str:
    """Move each scene through the settings that it has controls for, and record it in each.

    Return the recording as text. With the page's ``overhead`` it stays within ``budget`` bytes:
    the scenes take turns to add a value of δ, for as long as there is room.
    """
    archive = Archive()
    plans = [archive.store(scene.plan(scenes) | {"trees": _trees(scene)}) for scene in scenes]
    states: list[dict[str, Any]] = [{} for _ in scenes]
    wanted = max(len(scene.axes.get("delta", [0])) for scene in scenes)
    turns = pieces = 0
    with tracking(progress, wanted, "Recording") as advance:
        while turns < wanted:
            found = [_record_turn(scene, turns, archive) for scene in scenes]
            if overhead + archive.size + _INDEX_BYTES * len(scenes) > budget and turns:
                break
            states = [before | new for before, new in zip(states, found, strict=True)]
            pieces = len(archive)
            turns += 1
            advance(1)

    index = [
        {
            "plan": plan,
            "axes": _cut(scene.axes, slice(turns)),
            "states": recorded,
            "notice": _notice(turns, len(scene.axes.get("delta", [])), budget),
        }
        for scene, plan, recorded in zip(scenes, plans, states, strict=True)
    ]
    return archive.packed(index, pieces)


def _cut(axes: dict[str, list[Any]], deltas: slice) -> dict[str, list[Any]]:
    return {name: values[deltas] if name == "delta" else values for name, values in axes.items()}


def _record_turn(scene: Scene, turn: int, archive: Archive) -> dict[str, Any]:
    """Record the states at one δ. A state's key is the position of its value on each axis."""
    found = {}
    if "delta" in scene.axes or turn == 0:
        for values in product(*_cut(scene.axes, slice(turn, turn + 1)).values()):
            chosen = dict(zip(scene.axes, values, strict=True))
            key = " ".join(str(scene.axes[name].index(value)) for name, value in chosen.items())
            found[key] = archive.store(scene.take(chosen, archive))
    return found


def _notice(recorded: int, wanted: int, budget: int) -> str:
    if recorded >= wanted:
        return ""
    return (
        f"This page holds {recorded} of the usual {wanted} values of δ, because more would take it "
        f"past {budget / 1e6:g} MB. The Explorer has them all."
    )


def _trees(scene: Scene) -> list[dict[str, Any]]:
    elements = scene.elements

    def tree(widget: Any) -> dict[str, Any]:
        node = {"classes": widget.css_classes}
        if isinstance(widget, Group):
            return node | {"children": [tree(child) for child in widget.children]}
        return node | {
            "element": elements.index(widget),
            "script": widget.script,
            "role": scene.role(widget),
        }

    return [tree(widget) for widget in scene.widgets]
