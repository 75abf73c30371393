"""The report's figures. Viridis, cividis and the Okabe–Ito colours suit colour-blind readers."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from math import ceil

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from efx.instances.model import Instance
from efx.reports.analysis import Heat

BLUE, ORANGE, VERMILION = "#0072B2", "#E69F00", "#D55E00"
WIDTH = 10
_LABEL_LENGTH = 20


@contextmanager
def style() -> Iterator[None]:
    """The same look whatever the user's own settings, with `$` in a name taken literally."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        # In SVG the browser draws the text, with fonts for scripts that matplotlib's lacks.
        matplotlib.rcParams.update(
            {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "efx"}
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def encode(figure: Figure, file_format: str) -> bytes:
    stream = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    figure.savefig(stream, format=file_format, dpi=130, metadata=undated)
    return stream.getvalue()


def values_figure(instance: Instance, heat: Heat, word: str) -> Figure:
    figure = Figure((WIDTH, 1.2 + max(1.4, 0.3 * instance.agents)), layout="constrained")
    axes = figure.add_subplot()
    least = heat.values.min(initial=0)
    image = axes.imshow(
        heat.values, cmap="viridis", aspect="auto", interpolation="none", vmin=least
    )
    for edge in _label_sizes(axes.xaxis, heat.bundles, room=80):
        axes.axvline(edge, color="white", linewidth=1 if instance.goods < 20 else 0.4)
    axes.set_yticks(range(instance.agents), _labels(instance.agent_names))
    axes.set(xlabel=f"{'sampled ' * heat.is_sample}bundles, by number of goods", ylabel="agent")
    figure.colorbar(
        image, pad=0.015, label=f"share of the largest {word}" if heat.is_share else word
    )
    return figure


def marginals_figure(instance: Instance, heat: Heat, word: str) -> Figure:
    widest = 4 if instance.goods <= 10 else 2 if instance.goods <= 25 else 1
    rows = ceil(instance.agents / widest)
    columns = ceil(instance.agents / rows)
    figure = Figure((WIDTH, 6 if rows == 1 else 3.6 * rows), layout="constrained")
    scale = {
        "vmin": np.nanmin(heat.marginals, initial=0),
        "vmax": np.nanmax(heat.marginals, initial=0) or 1,
    }
    panels = [figure.add_subplot(rows, columns, agent + 1) for agent in range(instance.agents)]
    for agent, axes in enumerate(panels):
        order = np.argsort(heat.marginals[agent, 0], kind="stable")  # row 0 is the empty bundle
        shown = heat.marginals[agent][:, order]
        image = axes.imshow(shown, "cividis", aspect="auto", interpolation="none", **scale)
        for edge in _label_sizes(axes.yaxis, heat.bundles, room=36 if rows == 1 else 16):
            axes.axhline(edge, color=VERMILION, linewidth=1.2 if instance.goods < 12 else 0.5)
        _label_goods(axes, [instance.good_names[good] for good in order], columns)
        axes.set_xlabel(f"item, by rising {word}")
        axes.set_title(f"agent {_labels(instance.agent_names)[agent]}")
        if agent % columns == 0:
            axes.set_ylabel(f"{'sampled ' * heat.is_sample}bundles, by number of goods")
    label = f"marginal {word}" + f", as a share of the largest {word}" * heat.is_share
    figure.colorbar(image, ax=panels, pad=0.015, aspect=30 * rows, label=label)
    return figure


def broken_figure(broken: Sequence[int], title: str) -> Figure:
    """The bar of the nearest misses stands out by its hatching as well as its colour."""
    figure = Figure((WIDTH, 3.4), layout="constrained")
    axes = figure.add_subplot()
    bars = axes.bar(range(len(broken)), broken, color=BLUE)
    if nearest := next((k for k, count in enumerate(broken) if k and count), None):
        bars[nearest].set(facecolor=ORANGE, hatch="//", edgecolor="black")
        axes.legend([bars[nearest]], [f"nearest misses: {broken[nearest]:,}"], frameon=False)
    is_crowded = len(broken) * len(f"{max(broken):,}") > 90
    labels = [f"{count:,}" for count in broken]
    axes.bar_label(bars, labels, padding=2, fontsize=8, rotation=90 * is_crowded)
    axes.margins(y=0.3)
    axes.xaxis.set_major_locator(MaxNLocator(25, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set(
        xlabel=f"{_labels([title])[0]} conditions broken",
        ylabel="allocations",
        xlim=(-0.6, len(broken) - 0.4),
    )
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def _label_sizes(axis: Axis, bundles: Sequence[int], room: int) -> list[float]:
    """Label the groups of equal size, at most `room` along the axis. Return their borders."""
    ticks: dict[float, str] = {}
    borders = [-0.5]
    for size, group in groupby(bundles, int.bit_count):
        borders.append(borders[-1] + len(list(group)))
        middle = (borders[-2] + borders[-1]) / 2
        if not ticks or middle - max(ticks) >= len(bundles) / room * (1 + 0.6 * (size > 9)):
            ticks[middle] = str(size)
    axis.set_ticks(list(ticks), list(ticks.values()))
    return borders[1:-1]


def _label_goods(axes: Axes, names: Sequence[str], columns: int) -> None:
    labels = _labels(names)
    is_crowded = len(labels) * (max(map(len, labels)) + 1) * columns > 100
    step = ceil(len(labels) * columns / 70)
    axes.set_xticks(range(0, len(labels), step), labels[::step], rotation=90 * is_crowded, size=9)


def _labels(names: Sequence[str]) -> list[str]:
    """Short, and without control characters, which SVG forbids."""
    printable = ("".join(c if c.isprintable() else " " for c in name) for name in names)
    return [x if len(x) <= _LABEL_LENGTH else x[: _LABEL_LENGTH - 1] + "…" for x in printable]
