"""Keep a chart's text where its font is missing. The renderer would leave that text out."""

from functools import cache
from html import escape
from typing import Any

from ..common.messages import listing, warn

_FALLBACK = "Liberation Sans, sans-serif"  # The renderer carries the first of these.


def with_fallbacks(node: Any, key: str = "") -> Any:
    """Return part of a specification, in which every list of fonts ends with one that is there."""
    if isinstance(node, dict):
        return {
            k: v if k in ("data", "datasets") else with_fallbacks(v, k) for k, v in node.items()
        }
    if isinstance(node, list):
        return [with_fallbacks(each) for each in node]
    is_bare = _is_font(key, node) and not node.endswith(_FALLBACK)
    return f"{node}, {_FALLBACK}" if is_bare else node


def warn_of_missing_fonts(spec: dict[str, Any]) -> None:
    if missing := [fonts for fonts in sorted(_own_fonts(spec)) if not _is_installed(fonts)]:
        warn(
            f"The font {listing(missing)} is not installed, so Liberation Sans was used. Install "
            "it, or name its folder with vl_convert.register_font_directory."
        )


def _is_font(key: str, value: Any) -> bool:
    return isinstance(value, str) and (key == "font" or key.endswith("Font"))


def _own_fonts(node: Any, key: str = "") -> set[str]:
    if isinstance(node, dict | list) and key not in ("data", "datasets"):
        items = node.items() if isinstance(node, dict) else [("", each) for each in node]
        return {fonts for name, value in items for fonts in _own_fonts(value, name)}
    is_own = (
        _is_font(key, node) and node.count("Liberation Sans") == 1 and "Arial, Helv" not in node
    )
    return {node.removesuffix(f", {_FALLBACK}")} if is_own else set()


def _is_installed(fonts: str) -> bool:
    """Draw a word in those fonts, and see whether it differs from one in a font that none has."""
    return _drawn(fonts) != _no_font()


@cache
def _no_font() -> bytes:
    return _drawn("No Such Font")


def _drawn(fonts: str) -> bytes:
    import vl_convert

    text = f'<text y="20" font-size="20" font-family="{escape(fonts)}">Rag</text>'
    return vl_convert.svg_to_png(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="50" height="30">{text}</svg>'
    )
