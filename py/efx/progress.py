"""Progress on standard error. Silent unless the command line switches it on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

LOG_SECONDS = 30

enabled = False
_is_trial = ContextVar("is_trial", default=False)


@contextmanager
def silenced() -> Iterator[None]:
    """For a trial, whose notes and warnings would not be about the answer."""
    token = _is_trial.set(True)
    try:
        yield
    finally:
        _is_trial.reset(token)


def note(text: str) -> None:
    if enabled and not _is_trial.get():
        with suppress(OSError):  # a log that nobody reads must not end a long run
            print(text, file=sys.stderr, flush=True)


def warn(text: str) -> None:
    """A note that a program must not miss either. It gets it from the logger "efx"."""
    if enabled or _is_trial.get():
        note(text)
    else:
        import logging

        logging.getLogger("efx").warning(text)


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances a bar. In a log file it is a plain line now and then."""
    if not (enabled and sys.stderr.isatty()) or _is_trial.get():
        note(label)
        yield _logger(label, total)
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:-1], TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(escape(label), total=total)
        yield lambda steps: bar.advance(task, steps)


def _logger(label: str, total: int | None) -> Callable[[float], None]:
    done, last = 0.0, time.monotonic()

    def advance(steps: float) -> None:
        nonlocal done, last
        done += steps
        if total and done < total and time.monotonic() - last >= LOG_SECONDS:
            last = time.monotonic()
            note(f"{label}: {done / total:.0%}")

    return advance


def steps_with_progress(steps: int, label: str, is_slow: bool) -> Iterator[int]:
    """`range(steps)`, with a bar if the work is slow."""
    if not is_slow:
        yield from range(steps)
        return
    with progress(label, steps) as advance:
        for step in range(steps):
            yield step
            advance(1)
