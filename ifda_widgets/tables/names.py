"""Tell from column names alone which two columns make one interval variable."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

KINDS = ("bounds", "range", "radius", "log_range")
_NO_NAME = "value"  # Two columns called only "min" and "max" give a variable of this name.

_BOUND = r"(?:[ _.-]?(?:bound|limit))?"
_ROLES = {
    "lower": rf"minimum|min|lower{_BOUND}|low|lwr|lb|lo|inf|l",
    "upper": rf"maximum|max|upper{_BOUND}|high|upr|ub|hi|sup|u",
    "centre": r"cent(?:re|er)s?|mid[ _.-]?point|midp|mid|c",
    "log_range": r"(?:log|ln)[ _.-]?(?:ranges?|width|r)",
    "radius": r"half[ _.-]?(?:range|width)|radius|radii|rad",
    "range": r"ranges?|width|r",
    "quantile": r"q0?\.\d+|[qp]\d\d(?:\.\d+)?|p\d",
}
_WORD = "|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items())
_GAP = r"[\s_.:/-]"
# These ways of marking a role run from the surest to the least sure.
_FORMS = [
    re.compile(form.replace("WORD", f"(?i:(?P<word>{_WORD}))"), re.DOTALL)
    for form in (
        r"(?P<before>.+)_WORD",
        rf"(?P<before>.+?){_GAP}+WORD\.?",
        r"(?P<before>.*?)\s*[(\[]WORD\.?[)\]](?P<after>.*)",
        rf"WORD{_GAP}+(?P<after>.+)",
        r"WORD\.?",
        rf"(?P<before>.+?){_GAP}+WORD(?P<after>{_GAP}.+)",
        r"(?P<before>.*[a-z\d])(?=[A-Z])WORD",
        r"WORD(?<=[a-z])(?P<after>[A-Z\d].*)",
        r"(?P<before>.+?)(?i:(?=min|max|low|high|upper))WORD",
        r"(?i:(?=min|max))WORD(?P<after>.+)",
    )
]
_SURE_FORMS = 5
_IN_BRACKETS = 2  # This is the position of the form that has the role in brackets.
# These words belong together. In names that have no variable's name, no others pair.
_FAMILIES = [
    re.compile(words, re.IGNORECASE)
    for words in (
        r"min.*|max.*",
        r"lo.*|lwr|hi.*|up.*",
        r"lb|ub",
        r"inf|sup",
        r"[lucr]|(?:log|ln).?r",
        r"cent.*|mid.*|log.*|ln.*|half.*|ra.*|width",
        r"[qp]\d.*",
    )
]
_SURE_BOUNDS = re.compile(r"min|max|low|upper|high|lb|ub", re.IGNORECASE)

_ENDS = r"(?-i:(?![a-z]))"  # An ending counts only where the word stops.
_LATIN = rf"(?:im(?:um|al)|im(?:al(?:e[mnrs]?|i)|aux|[aeio]s?){_ENDS}|i(?![a-z]))"
_GERMAN = rf"(?:e[mnrs]?{_ENDS}|grenze|wert)?"
# These words name the two bounds in English, Portuguese, Spanish, French, Italian and German,
# with the commonest in some other languages. Those for "from" and "to" come last.
_OPPOSITES = [
    (re.compile(rf"(?:{lower})\.?", re.IGNORECASE), re.compile(rf"(?:{upper})\.?", re.IGNORECASE))
    for lower, upper in (
        (
            rf"m[ií]n(?:imal(?:e[mnrs]?|i){_ENDS}|{_LATIN})?",
            rf"m[aá]x(?:imal(?:e[mnrs]?|i){_ENDS}|{_LATIN})?|mass{_LATIN}|maks(?:imum)?",
        ),
        (r"mn", r"mx"),
        (r"laagste|мин(?:имум)?|最低|最小|최저|최소", r"hoogste|макс(?:имум)?|最高|最大|최고|최대"),
        (rf"low(?:est|er{_BOUND})?|smallest", rf"high(?:est|er)?|upper{_BOUND}|largest"),
        (r"inf[eé]ri(?:eure?s?|or(?:es?|i)?)", r"sup[eé]ri(?:eure?s?|or(?:es?|i)?)"),
        (r"ba(?:ix|j|ss)[ao]|bas(?:se)?", r"alt[ao]|haute?"),
        (
            rf"(?:tiefst|niedrigst|mindest|unter){_GERMAN}|unten",
            rf"(?:h(?:ö|oe)chst|ober){_GERMAN}|oben",
        ),
        (r"from|von|desde|(?<![a-z])d[ae](?![a-z])", r"to|bis|hasta|até|à|(?<![a-z])a"),
    )
]
_CODE_WORDS = re.compile(
    r"dates?|dat[au]m?|fecha|year|season|period|valid|born|(?:tele)?phone|tel|telefon[eo]?|fax|"
    r"mobile|zip|post(?:al|code)?|cep|plz|codes?|c[oó]digo|id|ref|sku|isbn|issn|serial|pages?|"
    r"account|node|address"
)


@dataclass(frozen=True)
class Pair:
    """Variable ``name`` is made of two columns.

    They are the lower and upper bounds if ``kind`` is ``"bounds"``. Otherwise they are the centre
    and the range, the radius or the natural logarithm of the range. A ``guessed`` pair has less
    sure names, and counts only if its values bear them out.
    """

    name: Hashable
    first: Hashable
    second: Hashable
    kind: str = "bounds"
    guessed: bool = False

    @property
    def columns(self) -> tuple[Hashable, Hashable]:
        return self.first, self.second


def columns_of(pairs: Sequence[Pair]) -> list[Any]:
    """List the columns that some pairs are made of."""
    return [column for pair in pairs for column in pair.columns]


@dataclass(frozen=True)
class _NameMatch:
    form: int
    stem: str
    role: str
    word: str


def is_role_word(text: str) -> bool:
    """Whether a header cell is nothing but ``min``, ``upper``, ``centre`` or their kin."""
    if re.fullmatch(rf"(?:{_WORD})\.?", text, re.IGNORECASE):
        return True
    is_long = len(text) > 2 or text.lower() == "to"
    return is_long and any(word.fullmatch(text) for both in _OPPOSITES for word in both)


def is_date_or_id_name(name: Any) -> bool:
    """Whether a column's name says that it holds dates or identifiers, not measurements."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower())
    return any(map(_CODE_WORDS.fullmatch, words))


def join_levels(levels: Sequence[Sequence[str]], gap: str) -> list[str]:
    """Make one name of each column's several, with the level that says min or max last."""
    roles = max(reversed(levels), key=lambda level: sum(map(is_role_word, level)))
    ordered = [*(level for level in levels if level is not roles), roles]
    return [gap.join(filter(None, parts)) for parts in zip(*ordered, strict=True)]


def spelt_pairs(names: Iterable[Hashable]) -> list[Pair]:
    """Return the pairs that some column names spell out, whatever the columns hold."""
    return match_names(tuple(name for name in names if isinstance(name, str)))[0]


@lru_cache(maxsize=32)
def match_names(names: tuple[str, ...]) -> tuple[list[Pair], list[str]]:
    """Return the pairs that the names spell out, and the bounds that have no partner."""
    readings = {name: list(_readings(name)) for name in names}
    free: dict[Any, None] = dict.fromkeys(names)
    pairs = []

    def take(candidates: Iterable[Pair]) -> None:
        for pair in candidates:
            if pair.first in free and pair.second in free:
                pairs.append(pair)
                del free[pair.first], free[pair.second]

    # Try bounds before centres, an exact stem before one in another case, and sure forms first.
    for kinds in (KINDS[:1], KINDS[1:]):
        for fold in (str, str.casefold):
            groups: dict[str, list[tuple[str, _NameMatch]]] = {}
            for name in free:
                for reading in readings[name]:
                    groups.setdefault(fold(reading.stem), []).append((name, reading))
            options = [
                (_doubt(a, b), Pair(a.stem or _NO_NAME, first, second, _kind(a, b)))
                for group in groups.values()
                for first, a in group
                for second, b in group
                if first != second and _kind(a, b) in kinds
            ]
            take(pair for _, pair in sorted(options, key=lambda option: option[0]))
    take(_guesses(list(free)))
    pairs = [pair for pair in pairs if _has_evidence(pair, names, len(pairs))]
    lone = [
        name
        for name in free
        if len(name) > 2
        and any(r.form < _SURE_FORMS and _SURE_BOUNDS.match(r.word) for r in readings[name])
    ]
    return sorted(pairs, key=lambda pair: names.index(pair.first)), lone


def _doubt(a: _NameMatch, b: _NameMatch) -> tuple[bool, int]:
    return not _are_kin(a, b), max(a.form, b.form)


def _are_kin(a: _NameMatch, b: _NameMatch) -> bool:
    return any(family.fullmatch(a.word) and family.fullmatch(b.word) for family in _FAMILIES)


def _has_evidence(pair: Pair, names: tuple[str, ...], count: int) -> bool:
    """Bare letters, or a bare centre and width, must stand side by side as the only pair."""
    first, second = map(str, pair.columns)
    is_bare = pair.name == _NO_NAME and is_role_word(first.strip())
    if not is_bare or (pair.kind == "bounds" and len(first.strip()) > 1):
        return True
    return count == 1 and abs(names.index(first) - names.index(second)) == 1


def _guesses(names: list[str]) -> Iterator[Pair]:
    """Pair the names that are alike but for two opposite words, wherever those stand."""
    for lower, upper in _OPPOSITES:
        uppers = {_folded(around): name for name in names for around in _around(upper, name)}
        for name in names:
            for around in _around(lower, name):
                partner = uppers.get(_folded(around), name)
                stem = _stem(*around)
                is_span_of_codes = lower is _OPPOSITES[-1][0] and is_date_or_id_name(stem)
                if partner != name and not is_span_of_codes:
                    yield Pair(stem, name, partner, guessed=True)


def _around(word: re.Pattern[str], name: str) -> list[tuple[str, str]]:
    """Return what stands before and after each occurrence of a word."""
    name = unicodedata.normalize("NFC", name.strip())
    return [(name[: found.start()], name[found.end() :]) for found in word.finditer(name)]


def _folded(around: tuple[str, str]) -> tuple[str, ...]:
    return tuple(re.sub(_GAP, "", part).casefold() for part in around)


def _stem(before: str, after: str) -> str:
    if before.endswith(("(", "[")) and after.startswith((")", "]")):
        before = before[:-1]
        after = after[1:]
    if re.match(_GAP, after) or not after:
        before = re.sub(f"{_GAP}+$", "", before)
    if not before:
        after = re.sub(f"^{_GAP}+", "", after)
    return before + after or _NO_NAME


def _readings(name: str) -> Iterator[_NameMatch]:
    for position, form in enumerate(_FORMS):
        if match := form.fullmatch(name.rstrip()):
            found = match.groupdict()
            if len(found["word"]) > 2 or position < _SURE_FORMS:
                role = next(role for role in _ROLES if found[role])
                stem = found.get("before", "") + found.get("after", "")
                yield _NameMatch(position, stem, role, found["word"])


def _kind(a: _NameMatch, b: _NameMatch) -> str:
    """Return the kind of pair that two roles make, or ""."""
    # A letter may be a unit, as in "heat (C)", and a bare word may be any column's name.
    may_be_unit = any(len(each.word) == 1 and each.form == _IN_BRACKETS for each in (a, b))
    if (not a.stem or may_be_unit) and not _are_kin(a, b):
        return ""
    if a.role == b.role == "quantile":
        low, high = (float(r.word[1:]) for r in (a, b))
        return "bounds" if low < high and round(low + high, 9) in (1, 100) else ""
    if (a.role, b.role) == ("lower", "upper"):
        return "bounds"
    return b.role if a.role == "centre" and b.role in KINDS else ""
