"""`efx export`."""

from pathlib import Path

import click

from efx.cli import options


@click.command("export")
@click.argument("folder", metavar="DIR")
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="PACKAGE", required=True, help="A new folder."
)
@click.option("--jobs", type=click.IntRange(1), help="Lean processes at once; one for each core.")
@options.lean
def command(folder: str, out: Path, jobs: int | None, lean: str) -> None:
    """Write a result of prove, frontier or search as a Lake package for a referee.

    It holds all the Lean that it needs, so `lake build` checks it by the kernel alone, with no
    network and no Python. The result is verified first.
    """
    from efx import export

    package = click.format_filename(export(folder, out, jobs=jobs, lean=lean))
    click.echo(f"Wrote {package}. Its README.md has the claim; `lake build` there checks it.")
