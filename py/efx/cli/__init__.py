"""The command line. Each command lives in the module of its name and imports its work late."""

import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from efx import __version__, progress
from efx.errors import EfxError, InputError

COMMANDS = (
    "prove",
    "verify",
    "generate",
    "crosscheck",
    "search",
    "extend",
    "check",
    "allocate",
    "report",
    "solve",
    "smt",
)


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
    progress.enabled = True
    # A polite kill unwinds like Ctrl-C, so children are stopped and partial files removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        code = _efx.main(arguments, prog_name="efx", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        code = _fail("interrupted", 130)
    except EfxError as error:
        code = _fail(str(error), error.exit_code)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        code = _fail(f"{place}{error.strerror or error}", InputError.exit_code)
    sys.exit(code or 0)


def _fail(message: str, code: int) -> int:
    print(f"efx: {message}", file=sys.stderr)
    return code
