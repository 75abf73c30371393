"""`efx crosscheck`."""

from typing import Any

import click

from efx.cli import options
from efx.cli.paper_options import formula_options


@click.command("crosscheck")
@formula_options
@click.option("--out", metavar="DIR", help="Check the files that `efx generate` wrote there.")
@click.option("--dimacs", metavar="FILE", help="The file to compare; - is standard input.")
@options.lean
def command(**settings: Any) -> None:
    """Compare a DIMACS file with Lean's clause list, literal by literal.

    Without --dimacs or --out the file is a fresh one.
    """
    from efx import crosscheck

    result = crosscheck(**options.typed(settings))
    click.echo(
        f"{result.dimacs or 'A fresh DIMACS file'} equals Lean's formula: "
        f"{result.variables:,} variables, {result.clauses:,} clauses"
    )
    if result.unsound_reason:
        click.echo(f"UNSOUND: {result.unsound_reason}")
