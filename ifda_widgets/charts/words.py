"""A user's own words for the kit's phrases.

A text is cut into phrases at each " · ", and, if it is a note with numbers, at its commas too. In a
phrase, ``{}`` stands for a number or a name. Nothing is ever evaluated or formatted.

>>> words = Words({"{} test rows": "{} linhas de teste", "simulated": "simuladas"})
>>> words.say("341 test rows, simulated · Farness")
'341 linhas de teste, simuladas · Farness'
"""

import ast
import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import count
from pathlib import Path

from ..common.messages import warn
from ..common.resources import static_files

_NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?")
_WORD = re.compile(r"[^\W\d_]{2}")
_GAP = "{}"
_WITHOUT_PHRASES = ("io", "server", "commands", "assignment", "upload", "export", "exercises")


class Words:
    """Replaces the phrases that a mapping names, and leaves all others as they are."""

    def __init__(self, own: Mapping[str, str] | None = None) -> None:
        own = {} if own is None else own
        is_mapping = isinstance(own, Mapping)
        if not is_mapping or not all(
            isinstance(text, str) for pair in own.items() for text in pair
        ):
            raise ValueError(
                "words must map phrases to your own text, as in {'Farness': 'Afastamento'}; got "
                f"{own!r}."
            )
        self.own = {_spaced(phrase): text for phrase, text in own.items()}
        # Of two patterns that fit, the one with more letters is the closer.
        patterns = sorted((each for each in self.own if _GAP in each), key=len, reverse=True)
        self._patterns = [(_as_pattern(each), self.own[each]) for each in patterns]

    def say(self, text: str) -> str:
        """Return a text in the user's words."""
        if not self.own:
            return text
        phrase = _spaced(text)
        if phrase in self.own:
            return self.own[phrase]
        if (general := _NUMBER.sub(_GAP, phrase)) in self.own:
            return _filled(self.own[general], _NUMBER.findall(phrase))
        if len(pieces := _pieces(text)) > 1:
            return "".join(piece if at % 2 else self.say(piece) for at, piece in enumerate(pieces))
        for pattern, own in self._patterns:
            if found := pattern.fullmatch(phrase):
                return _filled(own, [self.own.get(each, each) for each in found.groups()])
        return text

    def check(self, shown: Iterable[str], more: Callable[[], list[str]] = list) -> None:
        """Warn of each key that matches none of the texts ``shown``, nor any phrase of the kit.

        ``more`` returns texts that are slow to find. It is called only if a key is left over.
        """
        shown = list(shown)
        left = [key for key in self.own if not (_matches(key, shown) or _is_the_kits(key))]
        shown += more() if left else []
        for key in left:
            if _matches(key, shown):
                continue
            here = [phrase for text in shown for phrase in phrases_of(text)]
            near = difflib.get_close_matches(key, here, 1, 0.7)
            near = near or difflib.get_close_matches(key, [*here, *_kits_phrases()], 1, 0)
            warn(
                f"words has {key!r}, which matches no phrase, so it changes nothing. The nearest "
                f"is {near[0]!r}."
            )


def phrases_of(text: str) -> Iterator[str]:
    """Yield the keys that would replace all the words of a text."""
    if len(pieces := _pieces(text)) > 1:
        for piece in pieces[::2]:
            yield from phrases_of(piece)
    elif _WORD.search(text):
        yield _NUMBER.sub(_GAP, _spaced(text))


def _pieces(text: str) -> list[str]:
    """Cut a text into its phrases, with what parts them at the odd places."""
    if " · " in text:
        return re.split("( · )", text)
    is_note = _NUMBER.search(text) and not text.endswith(".")
    return re.split("([,;] )", text) if is_note else [text]


def _spaced(text: str) -> str:
    return text.replace("\u00a0", " ")


def _as_pattern(phrase: str) -> re.Pattern[str]:
    return re.compile("(.+?)".join(map(re.escape, phrase.split(_GAP))))


def _filled(own: str, values: list[str]) -> str:
    """Put the values in place of each ``{}`` in turn. ``{1}`` takes the second, wherever it is."""
    turns = count()

    def value(found: re.Match[str]) -> str:
        at = int(found[1]) if found[1] else next(turns)
        return values[at] if at < len(values) else found[0]

    return re.sub(r"\{(\d?)\}", value, own)


def _matches(key: str, texts: list[str]) -> bool:
    probe = Words({key: "\0"})
    return any("\0" in probe.say(text) for text in texts)


def _is_the_kits(key: str) -> bool:
    """Whether another chart, or this one in another state, may show a phrase."""
    patterns = (_as_pattern(phrase) for phrase in _kits_phrases() if _GAP in phrase)
    return _matches(key, _kits_phrases()) or any(each.fullmatch(key) for each in patterns)


@cache
def scripts_phrases(pattern: str) -> list[str]:
    """List the phrases that are written in some widgets' scripts. Each is in a call of ``say``."""
    texts = (path.read_text("utf-8") for path in static_files(pattern))
    return [phrase for text in texts for phrase in re.findall(r'\bsay\("([^"]+)"', text)]


@cache
def _kits_phrases() -> list[str]:
    """Collect the texts in the kit's own source, so that no list of them has to be kept in step."""
    package = Path(__file__).parent.parent
    found = set(scripts_phrases("*.js"))
    for path in package.rglob("*.py"):
        if set(_WITHOUT_PHRASES).isdisjoint(path.relative_to(package).parts):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                parts = node.values if isinstance(node, ast.JoinedStr) else [node]
                texts = (each.value if isinstance(each, ast.Constant) else None for each in parts)
                text = "".join(each if isinstance(each, str) else _GAP for each in texts)
                text = text.replace("{classifier}", _GAP)
                for piece in {text, *re.split(" · |[,;] ", text)} if "\n" not in text else ():
                    found.add(_NUMBER.sub(_GAP, _spaced(piece)).strip(" ,;"))
    # A pattern with hardly a word in it would fit almost any key.
    return sorted(each for each in found if len(re.findall(r"[^\W\d_]", each)) > 3 * (_GAP in each))
