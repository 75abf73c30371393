"""The errors that the command line reports without a traceback, each with its exit code."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

UNDECIDED = 3
"""The exit code when the limits or the machine's resources ran out before an answer."""


class EfxError(Exception):
    """The job could not be done. That says nothing about any proof."""

    exit_code: int = UNDECIDED


class CheckFailed(EfxError):
    """A proof, a certificate or a comparison was rejected."""

    exit_code: int = 1


class InputError(EfxError):
    """A file or an argument is malformed, or past a stated limit."""

    exit_code: int = 2


class TooLarge(InputError):
    """A part of a file is past a limit already, whatever the rest holds."""


class LimitReached(EfxError):
    """A job ran past its time limit or its memory limit."""


class WorkerDied(EfxError):
    """The process of a job ended without an answer."""


@contextmanager
def naming(path: os.PathLike[str] | str, kind: type[EfxError] = InputError) -> Iterator[None]:
    """Put the file's name before the message of any error of this kind."""
    try:
        yield
    except kind as error:
        raise kind(f"{path}: {error}") from None
