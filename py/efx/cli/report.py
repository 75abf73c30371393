"""`efx report`."""

from pathlib import Path
from typing import Any

import click

from efx.cli import instance_options, options


@click.command("report")
@instance_options.files
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The HTML page."
)
@options.further_notion
@click.option(
    "--figures",
    type=click.Path(file_okay=False, path_type=Path),
    help="Also save each figure in this folder.",
)
@click.option(
    "--figure-format",
    type=click.Choice(["svg", "pdf", "png"], case_sensitive=False),
    help="The saved figures' format.  [default: svg]",
)
@instance_options.reading
def command(
    files: tuple[Path, ...],
    out: Path,
    notion: str | None,
    figures: Path | None,
    figure_format: str | None,
    **reading: Any,
) -> None:
    """Analyse an instance on one HTML page, with figures.

    FILES is anything that `efx check` reads.
    """
    from efx.files import protect
    from efx.pipeline.report import figure_files, report

    if figure_format and not figures:
        raise click.UsageError("--figure-format needs --figures, the folder to save them in")
    instance = instance_options.read(files, **reading)
    figure_format = figure_format or "svg"
    protect(files, [out, *figure_files(figures, figure_format).values()])
    for path in report(instance, out, notion=notion, figures=figures, figure_format=figure_format):
        click.echo(click.format_filename(path))
