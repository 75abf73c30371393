"""The command line. Each command lives in the module of its name and imports its work late."""

import errno
import io
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import click

from efx import __version__, progress
from efx.errors import UNDECIDED, EfxError, InputError

COMMANDS = (
    "prove",
    "verify",
    "export",
    "frontier",
    "compare",
    "generate",
    "crosscheck",
    "search",
    "simplify",
    "extend",
    "check",
    "allocate",
    "report",
    "solve",
    "smt",
    "lean",
)
INTERNAL_ERROR, INTERRUPTED, READER_GONE = 70, 130, 141
# The system's errors for which the machine is to blame, and not the user's input.
_SHORTAGES = ("ENOSPC", "EDQUOT", "EFBIG", "ENOMEM", "EAGAIN", "EMFILE", "ENFILE", "ENOLCK", "EIO")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"efx.cli.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def _efx() -> None:
    """Settle fair-division existence questions with proofs that Lean checks."""


def main(arguments: Sequence[str] | None = None) -> None:
    if os.environ.get("_EFX_COMPLETE"):  # the shell asks for completions, and click then exits
        _efx.main(prog_name="efx")
    progress.enabled = True
    _prepare_streams()
    # A polite kill unwinds like Ctrl-C, so children are stopped and partial files removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    code, message = _run(arguments)
    with suppress(OSError):
        sys.stderr.write(message)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Python would try again on its way out, and change the exit code
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(code)


def _prepare_streams() -> None:
    """Any of them may be closed, and a console may lack some letters."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # this also keeps a later file from getting its number
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _run(arguments: Sequence[str] | None) -> tuple[int, str]:
    """The exit code, and what to say. It is 1 only for `CheckFailed`."""
    try:
        words = list(sys.argv[1:] if arguments is None else arguments)
        with _efx.make_context("efx", words, obj=tuple(words)) as context:
            code = _efx.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code, ""
    except click.ClickException as error:
        error.show(text := io.StringIO())
        return InputError.exit_code, text.getvalue()
    except KeyboardInterrupt:
        return INTERRUPTED, "efx: interrupted\n"
    except EfxError as error:
        return error.exit_code, f"efx: {error}\n"
    except MemoryError:
        return UNDECIDED, "efx: too little memory\n"
    except BrokenPipeError:
        return READER_GONE, ""
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        short = errno.errorcode.get(error.errno or 0) in _SHORTAGES
        code = UNDECIDED if short else InputError.exit_code
        return code, f"efx: {place}{error.strerror or error}\n"
    except Exception:
        return INTERNAL_ERROR, f"{traceback.format_exc()}efx: this is a fault in efx, no verdict\n"
    return code or 0, ""
