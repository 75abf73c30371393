"""The arguments of the commands that read an instance."""

from pathlib import Path

import click

files = click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="The code page of a file that is neither UTF-8 nor UTF-16, such as cp1251 or gbk.",
)
