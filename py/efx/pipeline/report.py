"""An instance's analysis as a page with figures."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from efx.allocation.fair import allocate
from efx.errors import InputError
from efx.fairness.census import can_count, take_census
from efx.fairness.texts import judge_by_texts
from efx.files import protect, write_atomically
from efx.instances.read import InstanceLike, as_instance
from efx.notions.catalogue import ClassesLike, NotionLike, files_of
from efx.notions.texts import read_texts
from efx.reports.analysis import heat_of
from efx.reports.page import render_page
from efx.reports.shares import promises, shares_of

MAX_AGENTS = 40
MAX_REPORTED_GOODS = 200
_FIGURES = ("values", "marginals", "broken")


def report(
    instance: InstanceLike,
    out: str | os.PathLike[str],
    *,
    notion: NotionLike | None = None,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "svg",
    valuations: ClassesLike = "monotone",
    given: NotionLike | None = None,
    partial: bool = False,
    parameters: Mapping[str, object] | None = None,
) -> list[Path]:
    """Write one self-contained HTML page, and return the paths of all files written.

    `notion` adds a count to those of the six standard notions. `valuations`, `given`, `partial` and
    `parameters` are as in `check`.
    With a folder in `figures`, each figure is also saved there as "svg", "pdf" or "png".
    """
    protect(
        [instance, *files_of(notion, valuations, given)],
        [out, *figure_files(figures, figure_format).values()],
    )
    instance = as_instance(instance)
    if figure_format not in ("svg", "pdf", "png"):
        raise InputError(f"the figure format must be svg, pdf or png, not {figure_format!r}")
    if instance.agents > MAX_AGENTS or instance.goods > MAX_REPORTED_GOODS:
        raise InputError(
            f"a report has room for {MAX_AGENTS} agents and {MAX_REPORTED_GOODS} goods; "
            f"this instance has {instance.agents} and {instance.goods}"
        )
    if not find_spec("matplotlib"):
        raise InputError("a report needs matplotlib: pip install matplotlib")
    texts = read_texts(notion, valuations, given, partial, parameters)
    judged = judge_by_texts(instance, texts, None)
    _import_matplotlib()
    from efx.reports import figures as plots

    shares, promised = [], []
    if instance.weights is not None:
        found = allocate(instance)
        shares = shares_of(instance, found.bundles, found.guarantee)
        promised = promises(found.guarantee, found.optimal, found.steps[-1].rule)
    heat = heat_of(instance)
    census = take_census(instance) if can_count(instance) else None
    with plots.style():
        drawn = {"values": plots.values_figure(instance, heat)}
        if instance.goods:
            drawn["marginals"] = plots.marginals_figure(instance, heat)
        if census:
            drawn["broken"] = plots.broken_figure(census.broken)
        images = {name: plots.encode(figure, "svg") for name, figure in drawn.items()}
        page = render_page(instance, heat, census, images, judged, shares, promised)
        files = {
            path: plots.encode(drawn[name], figure_format)
            for name, path in figure_files(figures, figure_format).items()
            if name in drawn
        }
    write_atomically(Path(out), page.encode(errors="replace"))
    for path, content in files.items():
        write_atomically(path, content, path.parent)
    return [Path(out), *files]


def figure_files(folder: str | os.PathLike[str] | None, figure_format: str) -> dict[str, Path]:
    """Where each figure would be saved."""
    if folder is None:
        return {}
    return {name: Path(folder, f"{name}.{figure_format}") for name in _FIGURES}


def _import_matplotlib() -> None:
    """Jupyter names a backend that only its own environment has. The figures need none."""
    backend = os.environ.pop("MPLBACKEND", "")
    try:
        loaded = "matplotlib" in sys.modules
        matplotlib = import_module("matplotlib")
        if backend and not loaded:
            with suppress(ValueError):  # where it is valid, the caller's own plots need it
                matplotlib.rcParams["backend"] = backend
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
