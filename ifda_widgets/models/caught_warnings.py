"""Turn the warnings that scikit-learn raises on one thread into a list.

Python keeps one set of warning filters for the whole process, and JupyterLab runs a widget's
callbacks on another thread than a cell. The standard library's context manager would take that
cell's warnings too. Two of them that overlap also restore each other's state, and leave it changed.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_CAUGHT: ContextVar[list[Warning] | None] = ContextVar("caught", default=None)
# scikit-learn saves and restores the filters around each tree of a forest, and in many other
# places. Two threads that do so at once can empty them, so our calls take turns. No estimator of
# ours may take this lock in its fit: a user's ensemble may call that fit on threads of its own.
SKLEARN_LOCK = threading.RLock()


class _OnCatchingThread(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return _CAUGHT.get() is not None and issubclass(category, UserWarning)


class _Catchable(Warning, metaclass=_OnCatchingThread):
    """In a filter, this matches each UserWarning of the catching thread, and nothing elsewhere."""


@contextmanager
def caught_warnings() -> Iterator[list[Warning]]:
    """Gather this thread's warnings in a list. Those of other threads are shown as usual."""
    caught: list[Warning] = []
    with SKLEARN_LOCK:
        filters = warnings.filters
        show = warnings.showwarning

        def keep_or_show(message: Any, *details: Any, **more: Any) -> None:
            if (own := _CAUGHT.get()) is None:
                show(message, *details, **more)
            else:
                own.append(message)

        entry = ("always", None, _Catchable, None, 0)
        token = _CAUGHT.set(caught)
        warnings.filters = list(filters)  # A forest with several threads may empty this copy.
        warnings.simplefilter("always", _Catchable)
        warnings.showwarning = keep_or_show
        try:
            yield caught
        finally:
            _CAUGHT.reset(token)
            # If another thread has put its own state in place since, that state stays.
            if entry in warnings.filters or not warnings.filters:
                warnings.filters = filters
            if warnings.showwarning is keep_or_show:
                warnings.showwarning = show
