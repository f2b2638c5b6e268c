"""x"""

from collections.abc import Mapping
from typing import Any

from ..analysis.snapshot import Snapshot
from .controls import SettingChoice
from .shared import StateLike


class ClassifierChoice(SettingChoice):
    """Chooses among the kit's classifiers and the user's own."""

    def __init__(self, state: StateLike) -> None:
        super().__init__(state, "classifier")

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {**super().choices(snapshot), **{name: name for name in snapshot.others}}
