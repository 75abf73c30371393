"""The arguments of the commands that read an instance."""

from pathlib import Path

import click

files = click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="The code page of a file that is neither UTF-8 nor UTF-16, such as cp1251 or gbk.",
)


def protect(inputs: tuple[Path, ...], output: Path | None) -> None:
    """Refuse an output that would replace one of the user's instance files."""
    if output and output.is_file() and any(map(output.samefile, inputs)):
        raise click.UsageError(f"{output} is an input file, and would be overwritten")
