"""The arguments of the commands that read an instance."""

from pathlib import Path

import click

files = click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))


class _CodePage(click.Option):
    def get_help_record(self, ctx: click.Context) -> tuple[str, str]:
        """Leave out the older spelling: in other commands, --encoding is the SAT encoding."""
        return "--code-page NAME", self.help or ""


code_page = click.option(
    "--code-page",
    "--encoding",
    "encoding",
    cls=_CodePage,
    help="The code page of a file that is neither UTF-8 nor UTF-16, such as cp1251 or gbk.",
)
