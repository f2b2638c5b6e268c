"""The head of the smartwatch app: its title, beside a picture of how its intervals were made."""

import pandas as pd

from ...charts.classes import Classes
from ...explorer.base import Group
from ...explorer.canvas import Plot
from ...explorer.inputs import Paragraphs
from .figure import windows_figure

# The first window of the first person's right wrist, along z.
_WINDOW = "person == 1 and arm == 'right' and window == 1"
_EXERCISES = ("Pendulum", "Arm raise")


class Opening(Group):
    """A title, an invitation and a caution, beside two exercises' readings becoming intervals."""

    def __init__(
        self, title: str, invitation: str, readings: pd.DataFrame, caution: str = ""
    ) -> None:
        chosen = readings.query(_WINDOW)
        windows = {name: chosen["z"][chosen["exercise"] == name].to_numpy() for name in _EXERCISES}
        key = Classes.named(sorted(readings["exercise"].unique())).key
        inset = Plot(legend=False, height=66)
        inset.add_class("ifda-inset")
        inset.draw(windows_figure(windows, [key[name] for name in windows], "g"))
        words = Paragraphs(("heading", title), ("result", invitation), ("hint", caution))
        super().__init__("columns", words, inset)
