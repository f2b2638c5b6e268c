"""The formats of symbolic data analysis: RSDA's ``$I`` tables and SODAS XML."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..sheet.cells import Row, as_texts
from ..sheet.grid import Sheet, build_sheet
from ..sheet.values import Dialect
from .extents import ENTITIES
from .parsers import warn_of_skipped

_MARKER = re.compile(r"\$[A-Z]")
_NUMBER = re.compile(r"[-+.,\deE]*\d")


def is_rsda(cells: list[Any]) -> bool:
    return not {"$I", "$C"}.isdisjoint(as_texts(cells))


def read_rsda(header: list[Any], rows: Iterator[Row], dialect: Dialect) -> Sheet:
    """Each variable starts with a marker: ``$I`` then two bounds, or ``$C`` then one value."""
    header = [str(cell).strip() for cell in header]
    starts = [j for j, cell in enumerate(header[:-1]) if _MARKER.fullmatch(cell)]
    kinds = [header[j] for j in starts]
    variables = [header[j + 1] for j in starts]
    bounds = [header[j + 1 : j + 3] for j in starts if header[j] == "$I"]
    if all(map(_NUMBER.fullmatch, variables)) and any(len(set(pair)) > 1 for pair in bounds):
        raise ValueError(
            "The first line with RSDA's markers holds values, not names. Put a header above it, "
            "with the markers in capitals, as in '$I;height;height'."
        )
    widths = [{"$I": 2, "$C": 1}.get(kind, 0) for kind in kinds]
    warn_of_skipped([name for name, width in zip(variables, widths, strict=True) if not width])
    names = [""]
    for name, width in zip(variables, widths, strict=True):
        names += [[], [name], [f"{name}_min", f"{name}_max"]][width]

    def flattened() -> Iterator[Row]:
        for line, cells in rows:
            texts = [str(cell).strip() for cell in cells]
            if not any(texts):
                continue
            found = [j for j, cell in enumerate(texts) if _MARKER.fullmatch(cell)]
            if [texts[j] for j in found] != kinds:
                raise ValueError(
                    f"Line {line} does not have the header's markers ({' '.join(kinds)}). "
                    "Restore the missing marker, or remove the line."
                )
            values = [cells[found[0] - 1] if found[0] else ""]
            for start, end, width in zip(found, [*found[1:], len(cells)], widths, strict=True):
                if width and any(texts[start + 1 + width : end]):
                    raise ValueError(f"Line {line} has too many values after a marker. Check sep.")
                values += [*cells[start + 1 : end], "", ""][:width]
            yield line, values

    return build_sheet(names, flattened(), dialect)


def read_sodas(text: str) -> pd.DataFrame:
    """Read interval, continuous and single-valued nominal variables."""
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml\s[^>]*\?>", "", text).strip())
    except DefusedXmlException:
        raise ValueError(ENTITIES) from None
    except ElementTree.ParseError as error:
        raise ValueError(f"The XML is damaged ({error}). Export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    variables = root.findall(".//stvar")
    rows = [row.findall("valmat") for row in root.iter("ligmat")]
    if not variables or not rows:
        raise ValueError("This XML is not a SODAS table: it has no <stvar> or no <ligmat>.")
    for number, row in enumerate(rows, 1):
        if len(row) != len(variables):
            raise ValueError(
                f"Individual {number} has {len(row)} values for {len(variables)} variables. "
                "Export the file again."
            )
    columns = {}
    skipped = []
    for j, variable in enumerate(variables):
        name = _label(variable.find("ident")) or f"variable {j + 1}"
        if name in columns:
            raise ValueError(f"More than one variable is labelled {name!r}. Rename one.")
        column = _sodas_column(variable, [row[j] for row in rows], name)
        if column is None:
            skipped.append(name)
        else:
            columns[name] = column
    warn_of_skipped(skipped)
    individuals = [_label(individual) for individual in root.iter("stindiv")]
    return pd.DataFrame(columns, index=individuals if len(individuals) == len(rows) else None)


def _sodas_column(variable: Any, cells: list[Any], name: str) -> Any:
    def numbers(path: str) -> list[float]:
        values = []
        for row, cell in enumerate(cells, 1):
            text = (cell.findtext(path) or "").strip()
            try:
                values.append(np.nan if text in ("", "NA", "NU") else float(text))
            except ValueError:
                raise ValueError(
                    f"Variable {name!r} has {text!r} for individual {row}. Write it as a number."
                ) from None
        return values

    if variable.find("inter-cont") is not None:
        return list(map(complex, numbers(".//pmin"), numbers(".//pmax")))
    if variable.find("continue") is not None:
        return numbers("*")
    levels = {
        level.findtext("num", "").strip(): _label(level) for level in variable.iter("list-nom")
    }
    if not levels or any(len(cell) > 1 or any(map(len, cell)) for cell in cells):
        return None
    return [levels.get(cell.findtext("*", "").strip()) for cell in cells]


def _label(element: Any) -> str:
    if element is None:
        return ""
    return str(element.findtext("label") or element.findtext("name") or "").strip()
