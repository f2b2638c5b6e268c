"""A user's colours, words and captions: one mechanism for static charts and for widgets."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict

from ..common.messages import check_choice, listing, warn
from .figure import CodedText, Figure, Table
from .greyscale import greys, in_greyscale
from .words import Words

Say = Callable[[str], str]
GREYSCALE = "greyscale"
_COLOUR = re.compile(r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})|(?:rgb|hsl)a?\([\d\s.,%]+\)")
_COLOUR_NAMES = (
    "black white silver red maroon orange gold yellow olive green lime teal cyan aqua blue navy "
    "purple magenta fuchsia pink brown crimson coral salmon tomato firebrick chocolate tan khaki "
    "indigo violet orchid plum turquoise steelblue skyblue royalblue seagreen forestgreen darkred "
    "darkorange darkgreen darkblue lightblue lightgreen goldenrod grey gray darkgrey darkgray "
    "lightgrey lightgray"
)
# These columns and parameters hold rows' names, colours, or codes that expressions test.
_NOT_PHRASES = {"name", "kind", "outcome", "part", "colour", "colours"}


class LookArguments(TypedDict, total=False):
    colours: Mapping[Any, str] | Literal["greyscale"] | None
    words: Mapping[str, str] | None
    captions: bool


class Look:
    """It is made from the public arguments ``colours``, ``words`` and ``captions``."""

    def __init__(self, colours: Any = None, words: Any = None, captions: Any = True) -> None:
        check_choice("captions", captions, (True, False))
        self.arguments: dict[str, Any] = {"colours": colours, "words": words, "captions": captions}
        self.words = Words(words)
        self.captions = captions
        self._is_grey = isinstance(colours, str) and colours == GREYSCALE
        self._colours = {} if colours is None or self._is_grey else _checked(colours)

    def __bool__(self) -> bool:
        """Whether it changes anything."""
        return bool(self._colours or self._is_grey or self.words.own or not self.captions)

    def overruled(self, **arguments: Any) -> "Look":
        """Return this look with some arguments replaced. Words are added to those that it has."""
        words = self.words.own | Words(arguments.get("words")).own
        return Look(**self.arguments | arguments | {"words": words}) if arguments else self

    def check(
        self,
        classes: Iterable[Hashable] | None,
        shown: Iterable[str],
        more: Callable[[], list[str]] = list,
    ) -> None:
        """Warn of a colour for none of the ``classes``, and of words for no phrase."""
        names = None if classes is None else list(map(str, classes))
        if names and (unknown := [name for name in self._colours if name not in names]):
            warn(f"colours names {listing(unknown)}, but the classes are {listing(names, 20)}.")
        self.words.check([*(names or ()), *shown], more)

    def colours_of(self, names: list[str], usual: list[str]) -> list[str]:
        """Return the colours of a legend's entries, given the kit's own."""
        if self._is_grey:
            return greys(usual[: len(names)])
        return [self._colours.get(name, own) for name, own in zip(names, usual, strict=False)]

    def figure(self, figure: Figure) -> Figure:
        """Return a figure in this look."""
        return self.worded(self.styled(figure))

    def styled(self, figure: Figure) -> Figure:
        """Return a figure with these colours and captions, but still in the kit's words."""
        if not self:
            return figure
        params = dict(figure.params)
        if "colours" in params:
            params["colours"] = self.colours_of(params["classes"], params["colours"])
        sentence = figure.sentence if self.captions else ""
        figure = replace(figure, params=params, sentence=sentence, notices=figure.lasting_notices)
        if self._is_grey and "colours" in params:
            figure = in_greyscale(figure)
        return figure

    def worded(self, figure: Figure) -> Figure:
        if not self.words.own:
            return figure
        worded = _in_words(figure, self.words.say)
        return replace(worded, additions=(*figure.additions, _Titles(self.words)))


def texts_of(figure: Figure) -> list[str]:
    """List every text of a figure that ``words`` can replace."""
    texts: list[str] = []

    def note(text: str) -> str:
        texts.append(text)
        return text

    _in_words(figure, note)
    _titled(figure.spec(), note)
    return texts


def _checked(colours: Any) -> dict[str, str]:
    if not isinstance(colours, Mapping):
        raise ValueError(
            f"colours must be {GREYSCALE!r}, or map classes to colours, as in {{'oak': "
            f"'#1b9e77'}}; got {colours!r}."
        )
    for label, colour in colours.items():
        text = colour.lower() if isinstance(colour, str) else ""
        if text not in _COLOUR_NAMES.split() and not _COLOUR.fullmatch(text):
            raise ValueError(
                f"The colour of {listing([label])} is {colour!r}. Write it as '#1b9e77', or give "
                "a common name such as 'teal'."
            )
    return {str(label): colour for label, colour in colours.items()}


def _in_words(figure: Figure, say: Say) -> Figure:
    def said(values: Table) -> Table:
        return {key: v if key in _NOT_PHRASES else each_said(v, say) for key, v in values.items()}

    return replace(
        figure,
        title=say(figure.title),
        note=say(figure.note),
        sentence=say(figure.sentence),
        notices=say(figure.notices),
        params=said(figure.params),
        data={name: said(table) for name, table in figure.data.items()},
    )


def each_said(value: Any, say: Say) -> Any:
    """Apply ``say`` to a text, or to each text in a list or a column, at any depth."""
    if isinstance(value, CodedText):
        return CodedText(list(map(say, value.values)), value.codes)
    if isinstance(value, list | tuple):
        return [each_said(each, say) for each in value]
    return say(value) if isinstance(value, str) else value


@dataclass(frozen=True)
class _Titles:
    """Puts the titles of axes, legends and tooltips, and any fixed text, into the user's words."""

    words: Words

    def __call__(self, spec: dict[str, Any]) -> None:
        spec["layer"] = _titled(spec["layer"], self.words.say)


def _titled(node: Any, say: Say, key: str = "") -> Any:
    if isinstance(node, dict):
        return {name: _titled(value, say, name) for name, value in node.items()}
    if isinstance(node, list) and key == "title":  # A long title was cut into lines.
        whole = " ".join(node)
        return node if (own := say(whole)) == whole else own
    if isinstance(node, list):
        return [_titled(each, say) for each in node]
    return say(node) if isinstance(node, str) and key in ("title", "text") else node
