"""The warm parent: a process that loads the libraries once, and forks a kernel on request.

It is run as ``python -m … LIFELINE ANSWERS NOTEBOOK…``, where the first two are file descriptors.
Each line of its input asks for a kernel, and each line of ANSWERS is that kernel's process id.
"""

import gc
import json
import os
import signal
import sys
import threading
import warnings
from pathlib import Path

from ..export.catalogue import run_here
from . import false_alarms

# Arrow's allocator has a thread that is made to survive a fork. Any other might hold a lock.
_HARMLESS_THREAD = "jemalloc_bg_thd"


def main(lifeline: int, answers: int, notebooks: list[str]) -> None:
    _warm_up(notebooks)
    threads = [path.read_text().strip() for path in Path("/proc/self/task").glob("*/comm")]
    if len(threads) - threads.count(_HARMLESS_THREAD) != 1:
        sys.exit(f"A process with the threads {', '.join(threads)} is not safe to fork.")
    gc.collect()
    gc.freeze()  # Or each kernel's collector would touch, and so copy, every shared object.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The system clears away those that end.
    for line in sys.stdin:
        # From 3.12, Python warns about any second thread, the harmless one too.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            pid = os.fork()
        if pid == 0:
            os.close(answers)
            _be_a_kernel(lifeline, **json.loads(line))
            return
        os.write(answers, b"%d\n" % pid)


def _warm_up(notebooks: list[str]) -> None:
    """Run some bundled apps, to import what they need and to fill the caches of their charts."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # See serving.py.
    import ipykernel.debugger
    import ipykernel.kernelapp  # noqa: F401
    import ipywidgets

    with warnings.catch_warnings(action="ignore"):
        for notebook in notebooks:
            list(run_here(Path(notebook)))
    ipywidgets.Widget.close_all()  # No page knows these, and one would wait for them for ever.
    for name in ("tqdm.auto", "tqdm.autonotebook"):  # They look for a notebook when imported.
        sys.modules.pop(name, None)


def _be_a_kernel(lifeline: int, arguments: list[str], env: dict[str, str], cwd: str) -> None:
    import ipywidgets
    import numpy as np
    import pandas as pd
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    threading.Thread(target=_end_with_the_server, args=[lifeline], daemon=True).start()
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    np.random.seed()  # noqa: NPY002  # Python's own generator is reseeded by the fork.
    sys.argv[1:] = arguments
    app = IPKernelApp.instance(parent_handle=1)  # Means: it has a server, but need not watch it.
    app.initialize(arguments)
    false_alarms.drop(app.log, false_alarms.INTERRUPTED)
    # What these libraries would have done, had they been imported inside a kernel.
    ipywidgets.register_comm_target()
    pd.set_option("display.max_columns", 20)
    app.start()


def _end_with_the_server(lifeline: int) -> None:
    os.read(lifeline, 1)  # Nothing is ever written: this returns when the server is gone.
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
