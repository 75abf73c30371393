"""An instance's analysis as a page with figures."""

import os
from importlib.util import find_spec
from pathlib import Path

from efx.errors import InputError
from efx.fairness.census import can_count, take_census
from efx.files import write_atomically
from efx.instances.read import InstanceLike, as_instance
from efx.reports.analysis import heat_of
from efx.reports.page import render_page

MAX_AGENTS = 40
MAX_GOODS = 200


def report(
    instance: InstanceLike,
    out: str | os.PathLike[str],
    *,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "svg",
) -> list[Path]:
    """Write one self-contained HTML page, and return the paths of all files written.

    With a folder in `figures`, each figure is also saved there as "svg", "pdf" or "png".
    """
    instance = as_instance(instance)
    if figure_format not in ("svg", "pdf", "png"):
        raise InputError(f"the figure format must be svg, pdf or png, not {figure_format!r}")
    if instance.agents > MAX_AGENTS or instance.goods > MAX_GOODS:
        raise InputError(
            f"a report has room for {MAX_AGENTS} agents and {MAX_GOODS} goods; "
            f"this instance has {instance.agents} and {instance.goods}"
        )
    if not find_spec("matplotlib"):
        raise InputError("a report needs matplotlib: pip install 'efx[plots]'")
    from efx.reports import figures as plots

    heat = heat_of(instance)
    census = take_census(instance) if can_count(instance) else None
    with plots.style():
        drawn = {"values": plots.values_figure(instance, heat)}
        if instance.goods:
            drawn["marginals"] = plots.marginals_figure(instance, heat)
        if census:
            drawn["broken"] = plots.broken_figure(census.broken)
        images = {name: plots.encode(figure, "svg") for name, figure in drawn.items()}
        files = {Path(out): render_page(instance, heat, census, images).encode(errors="replace")}
        if figures is not None:
            for name, figure in drawn.items():
                path = Path(figures, f"{name}.{figure_format}")
                files[path] = plots.encode(figure, figure_format)
    for path, content in files.items():
        write_atomically(path, content)
    return list(files)
