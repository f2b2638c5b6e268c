"""What a check says, as text and in a notebook."""

from dataclasses import dataclass
from html import escape
from typing import Literal

# The words carry the verdict. The colour only repeats it, and reads on light and dark pages.
_LOOKS = {
    "right": ("✓ Right.", "#009e73"),
    "wrong": ("✗ Not yet.", "#d55e00"),
    "open": ("Waiting for your answer.", "#888888"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """A verdict with its remarks. It is true only if every part of the answer is right."""

    verdict: Literal["right", "wrong", "open"]
    remarks: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __repr__(self) -> str:
        return "\n".join([_LOOKS[self.verdict][0], *self.remarks])

    def _repr_html_(self) -> str:
        heading, colour = _LOOKS[self.verdict]
        style = f"border-left:4px solid {colour};background:{colour}1a;padding:6px 12px"
        lines = [f"<strong>{heading}</strong>", *map(escape, self.remarks)]
        return f'<div role="status" style="{style};line-height:1.6">{"<br>".join(lines)}</div>'
