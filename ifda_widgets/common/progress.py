"""Progress of long jobs, as a bar or through a callback."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[float], object]
Progress = bool | Advance


def ignore_progress(amount: float) -> None:
    """Do nothing. It takes the place of a progress bar where there is none."""


@contextmanager
def tracking(progress: Progress, total: float, label: str) -> Iterator[Advance]:
    """Yield a function to call with each finished amount of work.

    ``True`` shows a bar once the job has lasted half a second; a function is called with the
    finished share, from 0 to 1.
    """
    if callable(progress):
        done = 0.0

        def advance(amount: float) -> None:
            nonlocal done
            done += amount
            progress(min(done / total, 1.0))

        yield advance
    elif progress:
        from tqdm.auto import tqdm

        layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        with tqdm(total=total, desc=label, delay=0.5, leave=False, bar_format=layout) as bar:
            yield lambda amount: bar.update(min(amount, total - bar.n))
    else:
        yield ignore_progress
