"""`efx allocate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from efx.cli import instance_options, options

if TYPE_CHECKING:
    from efx.allocation.outcome import FairAllocation, Step
    from efx.instances.model import Instance

_GUARANTEES = {
    "efx": "EFX: nobody envies a bundle once any one good is taken out of it.",
    "tefx": "tEFX: nobody envies a bundle once any one good is moved from it to their own.",
    "ef1_eefx": "EF1 and EEFX: nobody envies a bundle once some one good is taken out of it,\n"
    "and for each agent the others' goods can be dealt anew so that EFX holds for her.",
    "ef1": "EF1: nobody envies a bundle once some one good is taken out of it.",
}
_SEARCH_ENDS = {
    "no EFX exists": "No EFX allocation exists: all allocations were tried.",
    "no EFX found": "A bounded search found no EFX allocation. One may still exist.",
}


@click.command("allocate")
@instance_options.files
@click.option("--steps", is_flag=True, help="Show each step of the algorithm.")
@instance_options.reading
@options.as_json
def command(files: tuple[Path, ...], steps: bool, as_json: bool, **reading: Any) -> None:
    """Find a fair allocation, and state its guarantee.

    One or two agents get EFX. Three get tEFX, or both EF1 and EEFX; the answer says EFX when that
    holds too. More get EFX if a bounded search finds it, and otherwise EF1.

    FILES is an instance in any format that `efx check` reads, with up to 300 agents and 3000 goods.
    """
    from efx.allocation.fair import allocate

    instance = instance_options.read(files, **reading)
    result = allocate(instance)
    click.echo((_json if as_json else _text)(instance, result, steps))


def _json(instance: "Instance", result: "FairAllocation", steps: bool) -> str:
    import json

    from efx.instances.values import exact
    from efx.instances.write import json_value

    data: dict[str, object] = {
        "bundles": result.bundles,
        "guarantee": result.guarantee,
        "certificate": result.certificate,
        "agent_names": instance.agent_names,
        "good_names": instance.good_names,
    }
    if steps:
        data["steps"] = [
            {
                "rule": step.rule,
                "bundles": step.bundles,
                "potential": None if step.potential is None else json_value(exact(step.potential)),
            }
            for step in result.steps
        ]
    return json.dumps(data)


def _text(instance: "Instance", result: "FairAllocation", steps: bool) -> str:
    from efx.instances.bundles import bundle_of, show_bundle
    from efx.instances.values import show_value
    from efx.reports.text import show_allocation

    lines = [*(_step_line(instance, step) for step in result.steps), ""] if steps else []
    for agent, name in enumerate(instance.agent_names):
        bundle = bundle_of(result.bundles[agent])
        worth = show_value(instance.value(agent, bundle))
        lines.append(f"Agent {name} gets {show_bundle(bundle, instance.good_names)}, worth {worth}")
    lines += ["", _GUARANTEES[result.guarantee]]
    if result.certificate:
        dealt = show_allocation(instance, result.certificate)
        lines.append(f"For agent {instance.agent_names[2]}:  {dealt}. The others need no new deal.")
    if end := _SEARCH_ENDS.get(result.steps[-1].rule):
        lines.append(end)
    return "\n".join(lines)


def _step_line(instance: "Instance", step: "Step") -> str:
    from efx.instances.bundles import bundle_of, show_bundle
    from efx.instances.values import exact, show_value

    bundles = " ".join(show_bundle(bundle_of(goods), instance.good_names) for goods in step.bundles)
    potential = "" if step.potential is None else f"  potential {show_value(exact(step.potential))}"
    return f"{step.rule:<18} {bundles}{potential}"
