"""Draw the pictures on the landing page's cards, from bundled and simulated data alone.

They are small SVG files that the page includes, so they cost no request and suit a dark theme.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

import ifda_widgets as iw
from ifda_widgets.charts.style import PALETTE
from ifda_widgets.common.arrays import Floats
from ifda_widgets.datasets.generated import look_alike_purchases
from ifda_widgets.datasets.wifi import simulated_scans, zones_at
from ifda_widgets.export.catalogue import LANDING_FOLDER

FOLDER = LANDING_FOLDER / "cards"
ACROSS = (14, 266)  # Where marks may lie, in a picture of 280 by 120.
UP = (108, 14)
UP_TO_LABEL = (108, 26)
ORANGE, GREEN, BLUE = PALETTE[:3]


def scaled(values: object, span: tuple[int, int]) -> Floats:
    numbers = np.asarray(values, dtype=float)
    return np.asarray(np.interp(numbers, [numbers.min(), numbers.max()], span)).round()


def bounds(column: pd.Series) -> Floats:
    return np.column_stack([column.array.left, column.array.right])


def path(steps: str, colour: str = "currentColor", width: float = 2, more: str = "") -> str:
    return f'<path d="{steps}" stroke="{colour}" stroke-width="{width}" {more}/>'


def by_class(steps: Iterable[str], labels: pd.Series, width: float, filled: bool = False) -> str:
    """Join the marks of each class into one path, in the class's colour."""
    groups = pd.Series(list(steps)).groupby(pd.factorize(labels, sort=True)[0])
    paths = []
    for colour, (_, marks) in zip(PALETTE, groups, strict=False):
        fill = f'fill="{colour}" fill-opacity=".15"' if filled else ""
        paths.append(path("".join(marks), colour, width, f'opacity=".85" {fill}'))
    return "".join(paths)


def text(x: int, y: int, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="currentColor">{words}</text>'


def label(words: str) -> str:
    return text(272, 16, words, "end")


def interval(left: int, right: int, y: int, colour: str) -> str:
    return path(f"M{left} {y - 5}v10m0-5H{right}m0-5v10", colour, 3)


def rectangles(xs: Floats, ys: Floats, labels: pd.Series) -> str:
    corners = np.column_stack([scaled(xs, ACROSS), scaled(ys, UP_TO_LABEL)])
    steps = (f"M{a:g} {c:g}H{b:g}V{d:g}H{a:g}z" for a, b, c, d in corners)
    return by_class(steps, labels, 1.2, filled=True)


def timeline(column: pd.Series, labels: pd.Series, up: tuple[int, int]) -> str:
    places = np.column_stack([scaled(range(len(column)), ACROSS), scaled(bounds(column), up)])
    return by_class((f"M{x:g} {low:g}V{high:g}" for x, low, high in places), labels, 2)


def smartwatch() -> str:
    rows = iw.datasets.load_smartwatch().query("person <= 5")[::2]
    intervals = rows["x"].array
    points = np.column_stack([scaled(intervals.mid, ACROSS), scaled(intervals.length, UP)])
    return by_class((f"M{x:g} {y:g}h0" for x, y in points), rows["exercise"], 6)


def playground() -> str:
    matched = "".join(f"M{40 + 15 * step} 36L{100 + 24 * step} 84" for step in range(7))
    links = path(matched, width=1, more='opacity=".5" stroke-dasharray="2 4"')
    names = text(24, 40, "A") + text(84, 88, "B")
    return links + interval(40, 130, 36, ORANGE) + interval(100, 244, 84, BLUE) + names


def sandbox() -> str:
    xs = np.array([[0, 3], [2, 4], [1, 6], [7, 11], [9, 14], [10, 12]], dtype=float)
    ys = np.array([[1, 3], [2, 5], [0, 2], [3, 6], [5, 7], [2, 4]], dtype=float)
    arrow = path("M60 98L220 48m-12-3l12 3-8 9")
    return rectangles(xs, ys, pd.Series([0, 0, 0, 1, 1, 1])) + arrow + label("Made-up data")


def credit_cards() -> str:
    """The real rows belong to others, so the look-alike stands in for them."""
    months = iw.aggregate(look_alike_purchases(), by=["user", "month"])[::2]
    marks = rectangles(bounds(months["Food"]), bounds(months["Gas"]), months["user"])
    return marks + label("Simulated look-alike")


def weather() -> str:
    days = iw.datasets.load_weather().query("airport == 'JFK'")[::4]
    return timeline(days["temperature"], days["season"], UP)


def simulation() -> str:
    rows = iw.datasets.make_simulation("A", n=14)
    marks = rectangles(bounds(rows["x1"]), bounds(rows["x2"]), rows["class"])
    return marks + label("Simulated data")


def rtt() -> str:
    rows = iw.datasets.make_rtt("Hong Kong")[::130]
    return timeline(rows["Frankfurt"], rows["relay"], UP_TO_LABEL) + label("Simulated data")


def wifi() -> str:
    """The real points belong to others, so those of the simulated room stand in for them."""
    places = simulated_scans()[["X", "Y"]].drop_duplicates().query("Y <= 8")
    points = np.column_stack([scaled(places["X"], (50, 230)), scaled(places["Y"], (108, 28))])
    zones = pd.Series(zones_at(places["X"]))
    return by_class((f"M{x:g} {y:g}h0" for x, y in points), zones, 11) + label("Simulated room")


def your_data() -> str:
    grid = path("M16 20h104v84H16zm0 21h104M16 62h104M16 83h104M68 20v84", "#888", 1)
    marks = [grid, text(42, 35, "min"), text(94, 35, "max"), path("M132 72h18m-6-5l6 5-6 5")]
    for y, low, high, colour in ((52, 1, 4, ORANGE), (73, 3, 9, GREEN), (94, 6, 8, BLUE)):
        marks += [text(42, y + 4, str(low)), text(94, y + 4, str(high))]
        marks.append(interval(154 + 12 * low, 154 + 12 * high, y, colour))
    return "".join(marks)


def cards() -> None:
    FOLDER.mkdir(exist_ok=True)
    apps = (smartwatch, playground, sandbox, credit_cards, weather, simulation, rtt, wifi)
    for draw in (*apps, your_data):
        picture = (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 280 120" aria-hidden="true" '
            f'fill="none" font-size="12" stroke-linecap="round">{draw()}</svg>\n'
        )
        (FOLDER / f"{draw.__name__}.svg").write_text(picture, encoding="utf-8")
