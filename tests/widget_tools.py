"""Look inside widgets, and send them what a browser would."""

import pandas as pd

from ifda_widgets.widgets import Tabs


def walk(widget):
    yield widget
    hidden = widget._pages.values() if isinstance(widget, Tabs) else ()
    for child in dict.fromkeys([*getattr(widget, "children", ()), *hidden]):
        yield from walk(child)


def find(widget, kind):
    return next(inner for inner in walk(widget) if isinstance(inner, kind))


def labelled(widget, label):
    return next(w for w in walk(widget) if getattr(w, "content", {}).get("label") == label)


def choose(widget, label, *texts):
    control = labelled(widget, label)
    control.value = [control.content["options"].index(text) for text in texts]


def send(widget, event, **details):
    widget._handle_custom_msg({"event": event, **details}, [])


def open_every_tab(explorer):
    for name in labelled(explorer, "More views").content["options"]:
        choose(explorer, "More views", name)


def errors_on_screen(widget):
    return [inner.error for inner in walk(widget) if getattr(inner, "error", "")]


def finished(view):
    """Ask for every piece of a figure that comes in pieces."""
    while view.content["pending"]:
        send(view, "more")
    return view


def drawn(view, table):
    return pd.DataFrame(view._figure.records()[table])
