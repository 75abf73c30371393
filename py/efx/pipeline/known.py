"""Counterexamples as Lean modules. `python -m efx.pipeline.known` rewrites the shipped ones."""

from pathlib import Path

from efx.files import write_atomically
from efx.instances.known import paper_counterexample, symmetric_counterexample
from efx.instances.model import Instance
from efx.instances.values import as_integers
from efx.lean.toolchain import PROJECT
from efx.pipeline.packing import packed_tables
from efx.templates import render


def counterexample_module(instance: Instance, name: str, title: str, notion: str = "efx") -> str:
    """Lean text with `EFX.Counterexample.<name>_isCounterexample`, for the kernel alone."""
    tables = [as_integers(instance.table(agent)) for agent in range(instance.agents)]
    return render(
        "counterexample.lean.j2",
        name=name,
        title=title,
        notion=notion,
        agents=instance.agents,
        goods=instance.goods,
        tables=packed_tables(tables),
    )


def write_known(folder: Path) -> None:
    """Write PaperCounterexample.lean and SymmetricCounterexample.lean."""
    for name, instance, authors in (
        ("paper", paper_counterexample(), "Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach"),
        ("symmetric", symmetric_counterexample(), "Mackenzie and Suzuki"),
    ):
        source = counterexample_module(instance, name, f"The counterexample of {authors}")
        write_atomically(folder / f"{name.title()}Counterexample.lean", source)


if __name__ == "__main__":
    write_known(PROJECT / "generated")
