"""`efx verify`."""

import json
from dataclasses import asdict

import click

from efx.cli import options


@click.command("verify")
@click.argument("folder", metavar="[DIR]", required=False)
@click.option(
    "--kernel",
    is_flag=True,
    help="Check the certificates by Lean's kernel alone, without native_decide. Slow, so for "
    "small results only; without DIR, the shipped one for 3 agents and 7 goods.",
)
@options.lean
@options.as_json
def command(folder: str | None, kernel: bool, lean: str, as_json: bool) -> None:
    """Recheck the shipped theorems, or a result of `efx prove`, with Lean and no solver."""
    from efx import verify

    theorems = verify(folder, lean=lean, kernel=kernel)
    if as_json:
        click.echo(json.dumps({"theorems": [asdict(theorem) for theorem in theorems]}))
    else:
        click.echo("\n\n".join(map(str, theorems)))
