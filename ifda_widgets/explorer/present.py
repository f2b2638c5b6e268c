"""The Present button, which fills the screen with the slider, the headline and one chart."""

from ..ui.base import Group
from ..ui.tabs import Fold
from .shared import Shared
from .view import View
from .view_list import views_for


class Present(Fold):
    """Shows the charts of the layout that it stands in, one at a time. That needs no kernel.

    A layout that keeps charts in closed tabs also places ``panel``, which then holds those charts.
    """

    script = "present.js"

    def __init__(self, state: Shared) -> None:
        def charts_of_the_tabs() -> Group:
            views = [
                each.view for each in views_for(state.snapshot, "tabs") if not each.needs_kernel
            ]
            return Group("stack", *(view(state) for view in views if issubclass(view, View)))

        super().__init__("Present", charts_of_the_tabs)
        self.panel.add_class("ifda-slides")
