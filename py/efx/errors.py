"""The errors that the command line reports without a traceback, each with its exit code."""


class EfxError(Exception):
    """The job could not be done."""

    exit_code = 1


class CheckFailed(EfxError):
    """A proof, a certificate or a comparison was rejected."""


class InputError(EfxError):
    """A file or an argument is malformed, or past a stated limit."""

    exit_code = 2


UNDECIDED = 3
"""The exit code when the limits ran out before an answer."""
