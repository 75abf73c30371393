"""`efx generate`."""

import sys
from typing import Any

import click

from efx.cli import options
from efx.cli.paper_options import formula_options


@click.command("generate")
@formula_options
@click.option(
    "--out",
    metavar="DIR",
    default="generated",
    show_default=True,
    help="The folder for the files.",
)
@click.option("--dimacs", metavar="FILE", help="Put the formula here; - is standard output.")
@click.option("--cubes", is_flag=True, help="Write iCNF, split on the paper's seven comparisons.")
def command(dimacs: str | None, **settings: Any) -> None:
    """Write a formula as DIMACS, with the matching Lean and a manifest."""
    from efx import generate

    target = sys.stdout.buffer if dimacs == "-" else dimacs
    result = generate(dimacs=target, **options.typed(settings))
    counts = {"variables": result.variables, **result.families, "clauses": result.clauses}
    lines = [f"{name:<12} {count:>11,}" for name, count in counts.items()]
    paths = (result.dimacs, *result.lean_modules, result.manifest)
    lines += [f"wrote {path}" for path in paths if path]
    if result.unsound_reason:
        lines.append(f"UNSOUND: {result.unsound_reason}")
    click.echo("\n".join(lines), err=dimacs == "-")
