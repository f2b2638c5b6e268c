"""A widget that builds a figure one step at a time, with Back and Next."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from ...common.messages import check_choice, check_count
from ...ui.base import Group
from ...ui.canvas import Plot
from ...ui.inputs import Input, Paragraphs
from .class_map import ClassMapStory
from .mosaic import MosaicStory
from .ratio import RatioStory
from .step import steps_of

STORIES: dict[str, Any] = {"ratio": RatioStory, "class_map": ClassMapStory, "mosaic": MosaicStory}
_HEIGHT = 290  # Every figure has this height, so that the page does not jump between steps.


class Stepper(Input):
    """Back, Next and a button for each step, above the step's words. It counts from 1."""

    script = "stepper.js"

    def __init__(self, titles: list[str], on_change: Callable[[], object]) -> None:
        self._on_change = on_change
        super().__init__(value=1, content={"titles": titles})

    def changed(self, value: Any) -> None:
        self._on_change()


class Steps(Group):
    """Build a figure one layer at a time, with Back and Next, on a few made-up numbers.

    Each step shows its arithmetic, so that it can be checked by hand.

    Parameters
    ----------
    story : {"ratio", "class_map", "mosaic"}
        "ratio" goes from a rectangle to its shadow to the Fisher ratio, in nine steps. "class_map"
        goes from two distances to the class map, in seven. "mosaic" goes from a confusion matrix
        to the mosaic, in six.

    Attributes
    ----------
    step : int
        The step on the screen, from 1. It can be set.

    Examples
    --------
    >>> steps = Steps("mosaic")
    >>> steps.step = 3
    """

    def __init__(self, story: Literal["ratio", "class_map", "mosaic"]) -> None:
        check_choice("story", story, tuple(STORIES))
        self._steps = steps_of(STORIES[story]())
        self._stepper = Stepper([step.title for step in self._steps], self._show)
        self._left = Plot(legend=False)
        self._right = Plot(legend=False)
        self._beside = Paragraphs()
        self._below = Paragraphs()
        figures = Group("columns", self._left, Group("stack", self._right, self._beside))
        super().__init__("card", self._stepper, figures, self._below)
        self.add_class("ifda-steps")
        self._show()

    @property
    def step(self) -> int:
        """The step on the screen, from 1. It can be set."""
        return int(self._stepper.value)

    @step.setter
    def step(self, step: int) -> None:
        if check_count("step", step) > len(self._steps):
            raise ValueError(f"step must be from 1 to {len(self._steps)}; got {step!r}.")
        self._stepper.value = int(step)

    def _show(self) -> None:
        step = self._steps[self.step - 1]
        self._stepper.content = self._stepper.content | {"notes": [step.title, step.words]}
        self._left.draw(replace(step.left, height=_HEIGHT))
        self._right.draw(replace(step.right, height=_HEIGHT) if step.right else None)
        # The arithmetic takes the second figure's place until there is one.
        used, unused = (self._below, self._beside) if step.right else (self._beside, self._below)
        used.say(*(("working", line) for line in step.working))
        unused.say()
