"""`efx verify`."""

import json
from typing import Any

import click

from efx.cli import options
from efx.progress import note


@click.command("verify")
@click.argument("folder", metavar="[DIR]", required=False)
@options.kernel
@click.option("--fresh", is_flag=True, help="Recheck from nothing: take no verdict from the cache.")
@click.option("--jobs", type=click.IntRange(1), help="Lean processes at once; one for each core.")
@options.lean
@options.as_json
def command(folder: str | None, as_json: bool, **settings: Any) -> None:
    """Recheck the shipped theorems, or a folder of results, with Lean alone.

    The kernel alone checks the shipped theorems. Without DIR, --kernel checks just the one for 3
    agents and 7 goods.
    """
    from efx import verify

    theorems = verify(folder, **settings)
    if as_json:
        click.echo(json.dumps({"theorems": options.theorems(*theorems)}))
    else:
        click.echo("\n\n".join(f"{theorem}\nin English: {theorem.claim}" for theorem in theorems))
    if options.trusts_compiler(*theorems):
        (note if as_json else click.echo)(options.compiler_note())
    if not as_json and any(theorem.cached for theorem in theorems):
        click.echo(
            "\nFrom the cache: Lean has accepted these very bytes before. "
            "--fresh rechecks from nothing."
        )
