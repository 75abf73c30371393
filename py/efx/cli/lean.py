"""`efx lean`."""

from pathlib import Path

import click

from efx.cli import options


@click.command("lean")
@click.option(
    "--download",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Only save Lean's packages there, for a machine without a network.",
)
@options.lean
def command(download: Path | None, lean: str) -> None:
    """Print the folder with efx's lean and lake, and install them if need be.

    With that folder on your PATH, `lake build` works without elan.
    """
    from efx.lean import conda, toolchain

    if download:
        conda.save_packages(download)
    click.echo(download or toolchain.find_toolchain(lean).programs())
