"""A widget's still, against saving the same charts as PNG pictures with Altair."""

import io
import time
from functools import partial
from typing import Any

import ifda_widgets as iw
from ifda_widgets.ui.stills import still

from .measure import RTT_TRAIN, cpu_medians, rtt_rows


def _save_as_png(widget: Any) -> None:
    chart = getattr(widget, "chart", None)
    if chart is not None and not widget.content.get("pending"):
        chart.save(io.BytesIO(), "png", scale_factor=1.5)
    for child in getattr(widget, "children", ()):
        _save_as_png(child)


def run() -> None:
    widgets = {
        "smartwatch Explorer": iw.Explorer(iw.datasets.load_smartwatch(), "exercise"),
        "RTT Explorer": iw.Explorer(rtt_rows(RTT_TRAIN), "relay"),
        "MallowsPlayground": iw.widgets.MallowsPlayground(),
        "Sandbox": iw.widgets.Sandbox(),
    }
    start = time.process_time()
    still(widgets["smartwatch Explorer"])
    print(f"A first still, which may start the renderer: {time.process_time() - start:.2f} s")
    for name, widget in widgets.items():
        ours, png = cpu_medians(partial(still, widget), partial(_save_as_png, widget), repeats=7)
        print(f"{name}: {png / ours:.1f}× as fast; {ours:.2f} s against {png:.2f}", flush=True)
