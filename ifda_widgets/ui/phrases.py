"""The phrases in a widget's content: put them into a user's words, or list them."""

from typing import Any

import ipywidgets

from ..charts.look import Say
from ..charts.words import phrases_of
from .stills import CAPTION, PICTURE

# These hold codes, or a figure's tables and parameters, which are in the user's words already.
_NOT_PHRASES = {"kind", "gesture", "data", "params"}
# These are lists of pairs, in which only the item at one position is a phrase.
_PHRASE_AT = {"paragraphs": 1, "buttons": 0, "legend": 0}
_COMPOSED = ("result", "method")  # Paragraphs of these styles are sentences about results.


def in_words(value: Any, say: Say, key: str = "") -> Any:
    """Apply ``say`` to each phrase in some content, at any depth."""
    if key in _NOT_PHRASES:
        return value
    if isinstance(value, dict):
        said = {name: in_words(each, say, name) for name, each in value.items() if name != "cells"}
        if "cells" in value:  # The first cell of an observation's line is its name.
            names = int("row" in value)
            said["cells"] = [*value["cells"][:names], *in_words(value["cells"][names:], say)]
        return said
    if isinstance(value, list | tuple) and key in _PHRASE_AT:
        return [_pair_in_words(list(pair), _PHRASE_AT[key], say) for pair in value]
    if isinstance(value, list | tuple):
        return [in_words(each, say) for each in value]
    return say(value) if isinstance(value, str) else value


def _pair_in_words(pair: list[str], at: int, say: Say) -> list[str]:
    if pair[0] != "code":
        pair[at] = say(pair[at])
    return pair


def without_captions(content: dict[str, Any]) -> dict[str, Any]:
    """Return content with no sentences about results, and no explanations behind a "?"."""
    kept = {name: value for name, value in content.items() if not name.endswith("terms")}
    if "paragraphs" in kept:
        kept["paragraphs"] = [each for each in kept["paragraphs"] if each[0] not in _COMPOSED]
    return kept


def phrases(widget: ipywidgets.Widget) -> list[str]:
    """List the phrases that a widget shows, as keys for ``words=``.

    Parameters
    ----------
    widget : widget
        One of the kit's, or a box of ipywidgets that holds some. A tab or a panel is listed while
        it is open.

    Returns
    -------
    list of str
        Each phrase once, in English. ``{}`` stands for a number. The last two are the captions of
        a still and of a picture in a published page.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> state = iw.widgets.State(iw.datasets.load_weather(), "season", test=0.3, captions=False)
    >>> iw.widgets.phrases(iw.widgets.RowsToggle(state))[:3]
    ['Rows shown', 'Train', 'Test']
    """
    if not hasattr(widget, "texts") and not hasattr(widget, "children"):
        raise TypeError(f"phrases takes a widget or a box of them; got {type(widget).__name__}.")
    texts = [*_texts(widget), CAPTION, PICTURE]
    return list(dict.fromkeys(phrase for text in texts for phrase in phrases_of(text)))


def _texts(widget: Any) -> list[str]:
    own = widget.texts() if hasattr(widget, "texts") else []
    return own + [text for child in getattr(widget, "children", ()) for text in _texts(child)]
