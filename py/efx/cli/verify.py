"""`efx verify`."""

import json
from typing import Any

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
@click.option("--fresh", is_flag=True, help="Recheck from nothing: take no verdict from the cache.")
@click.option("--jobs", type=click.IntRange(1), help="Lean processes at once; one for each core.")
@options.lean
@options.as_json
def command(folder: str | None, as_json: bool, **settings: Any) -> None:
    """Recheck the shipped theorems, or a folder of prove, frontier or search, with Lean alone."""
    from efx import verify

    theorems = verify(folder, **settings)
    if as_json:
        click.echo(json.dumps({"theorems": options.theorems(*theorems)}))
        return
    click.echo("\n\n".join(map(str, theorems)))
    if any(theorem.cached for theorem in theorems):
        click.echo(
            "\nFrom the cache: Lean has accepted these very bytes before. "
            "--fresh rechecks from nothing."
        )
