"""Recognise the columns that together make one interval variable."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.messages import listing, plain, warn

KINDS = ("bounds", "range", "radius", "log_range")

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
# From the surest way of marking a role to the least sure.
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
_SURE_BOUNDS = re.compile(r"min|max|low|upper|high|lb|ub", re.IGNORECASE)


@dataclass(frozen=True)
class Pair:
    """Variable ``name`` is made of two columns.

    They are the lower and upper bounds if ``kind`` is ``"bounds"``. Otherwise they are the centre
    and the range, the radius or the natural logarithm of the range.
    """

    name: Hashable
    first: Hashable
    second: Hashable
    kind: str = "bounds"

    def bounds(self, frame: pd.DataFrame) -> tuple[Floats, Floats]:
        first, second = (_numbers(frame[column]) for column in (self.first, self.second))
        if self.kind == "bounds":
            return first, second
        with np.errstate(over="ignore", invalid="ignore"):
            width = np.exp(second) if self.kind == "log_range" else second
            half = width if self.kind == "radius" else width / 2
            return first - half, first + half


@dataclass(frozen=True)
class _Reading:
    form: int
    stem: str
    role: str
    word: str


def is_role_word(text: str) -> bool:
    """Whether a header cell is nothing but ``min``, ``upper``, ``centre`` or their kin."""
    return re.fullmatch(rf"(?:{_WORD})\.?", text, re.IGNORECASE) is not None


def find_pairs(frame: pd.DataFrame) -> tuple[list[Pair], list[str]]:
    """Return the pairs that the column names spell out, and the bounds left with no partner."""
    names = tuple(
        name
        for name, dtype in frame.dtypes.items()
        if isinstance(name, str) and not isinstance(dtype, pd.IntervalDtype) and dtype.kind != "c"
    )
    pairs, lone = match_names(names)
    taken = set(frame.columns) - {c for pair in pairs for c in (pair.first, pair.second)}
    usable = []
    for pair in pairs:
        if any(is_mostly_numbers(frame[column]) for column in (pair.first, pair.second)):
            name = pair.name
            while name in taken:
                name = f"{name} (interval)"
            taken.add(name)
            usable.append(Pair(name, pair.first, pair.second, pair.kind))
    return usable, [name for name in lone if is_mostly_numbers(frame[name])]


def warn_of_lone_bounds(lone: Sequence[str]) -> None:
    if lone:
        warn(
            f"{listing(lone)} looks like a bound but has no partner, and stays a plain column. "
            "Check the spelling of the other bound's name."
        )


def explicit_pairs(frame: pd.DataFrame, pairs: Mapping[Hashable, Sequence[Any]]) -> list[Pair]:
    """Read ``{name: (column, column[, kind])}``, with columns by name or by position from 0."""

    def column(key: Any) -> Hashable:
        if key in frame.columns:
            return key
        if isinstance(key, int) and 0 <= key < frame.shape[1]:
            return frame.columns[key]
        raise ValueError(f"pairs names {key!r}, but the columns are {listing(frame.columns, 20)}.")

    result = []
    for name, parts in pairs.items():
        if isinstance(parts, str) or len(parts) not in (2, 3) or not set(parts[2:]) <= set(KINDS):
            raise ValueError(
                f"pairs[{name!r}] must be (lower, upper), or (centre, spread, kind) with kind one "
                f"of {listing(KINDS[1:])}; got {parts!r}."
            )
        result.append(Pair(name, column(parts[0]), column(parts[1]), *parts[2:]))
    used = {c for pair in result for c in (pair.first, pair.second)}
    clash = [pair.name for pair in result if pair.name in set(frame.columns) - used]
    if clash:
        raise ValueError(f"Another column is already named {listing(clash)}. Choose another name.")
    return result


def positional_pairs(frame: pd.DataFrame, layout: str) -> list[Pair]:
    """Pair the numeric columns as lower, upper, lower, … or as all lowers, then all uppers."""
    names = [name for name in frame.columns if is_mostly_numbers(frame[name])]
    half, odd = divmod(len(names), 2)
    if odd or not half:
        raise ValueError(
            f"layout={layout!r} needs an even number of numeric columns, but there are "
            f"{len(names)}: {listing(names)}. Name the pairs, as in pairs={{'x': (0, 1)}}."
        )
    lowers, uppers = (
        (names[:half], names[half:]) if layout == "blocks" else (names[::2], names[1::2])
    )
    return explicit_pairs(
        frame, {f"x{j + 1}": both for j, both in enumerate(zip(lowers, uppers, strict=True))}
    )


def merge(frame: pd.DataFrame, pairs: Sequence[Pair], columns: Mapping[Any, Any]) -> pd.DataFrame:
    """Put each pair's new column where the earlier of its two sources stood."""
    merged = {}
    for name in frame.columns:
        owners = [pair for pair in pairs if name in (pair.first, pair.second)]
        if owners:
            merged.update({pair.name: columns[pair.name] for pair in owners})
        else:
            merged[name] = frame[name].array
    return pd.DataFrame(merged, index=frame.index, copy=False)


@lru_cache(maxsize=32)
def match_names(names: tuple[str, ...]) -> tuple[list[Pair], list[str]]:
    readings = {name: list(_readings(name)) for name in names}
    free, pairs = dict.fromkeys(names), []
    # Bounds before centres, an exact stem before one in another case, and sure forms first.
    for kinds in (KINDS[:1], KINDS[1:]):
        for fold in (str, str.casefold):
            groups: dict[str, list[tuple[str, _Reading]]] = {}
            for name in free:
                for reading in readings[name]:
                    groups.setdefault(fold(reading.stem), []).append((name, reading))
            options = [
                (max(a.form, b.form), Pair(a.stem or "value", first, second, _kind(a, b)))
                for group in groups.values()
                for first, a in group
                for second, b in group
                if first != second and _kind(a, b) in kinds
            ]
            for _, pair in sorted(options, key=lambda option: option[0]):
                if pair.first in free and pair.second in free:
                    pairs.append(pair)
                    del free[pair.first], free[pair.second]
    lone = [
        name
        for name in free
        if any(r.form < _SURE_FORMS and _SURE_BOUNDS.match(r.word) for r in readings[name])
    ]
    return sorted(pairs, key=lambda pair: names.index(pair.first)), lone


def _readings(name: str) -> Iterator[_Reading]:
    for position, form in enumerate(_FORMS):
        if match := form.fullmatch(name.rstrip()):
            found = match.groupdict()
            if len(found["word"]) > 2 or position < _SURE_FORMS:
                role = next(role for role in _ROLES if found[role])
                stem = found.get("before", "") + found.get("after", "")
                yield _Reading(position, stem, role, found["word"])


def _kind(a: _Reading, b: _Reading) -> str:
    """Return the kind of pair that two roles make, or ""."""
    if a.role == b.role == "quantile":
        low, high = (float(r.word[1:]) for r in (a, b))
        return "bounds" if low < high and round(low + high, 9) in (1, 100) else ""
    if (a.role, b.role) == ("lower", "upper"):
        return "bounds"
    return b.role if a.role == "centre" and b.role in KINDS else ""


def is_mostly_numbers(column: pd.Series) -> bool:
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.IntervalDtype):
        return column.dtype.kind in "iuf"
    sample = column.dropna().head(200).astype(str)
    return bool(sample.str.fullmatch(r"\W{0,2}\d[\d\s.,']*\S{0,4}").sum() > len(sample) / 2)


def _numbers(column: pd.Series) -> Floats:
    if column.dtype.kind in "iuf":
        return column.to_numpy(dtype=float, na_value=np.nan)
    values = pd.to_numeric(column.astype(object), errors="coerce")
    bad = (values.isna() & column.notna()).to_numpy()
    if bad.any():
        # Where the file uses decimal commas, the cell to blame is the one that is no number at all.
        wordy = bad & ~column.astype(str).str.fullmatch(r"[-+]?\d[\d\s.,']*").to_numpy(dtype=bool)
        row = (wordy if wordy.any() else bad).argmax()
        raise ValueError(
            f"Column {plain(column.name)!r} should hold numbers, but row "
            f"{plain(column.index[row])!r} has {column.iloc[row]!r}. Correct or empty that cell."
        )
    return np.asarray(values.to_numpy(dtype=float, na_value=np.nan))
