"""`efx allocate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from efx.cli import instance_options, options

if TYPE_CHECKING:
    from efx.allocation.outcome import FairAllocation, Step
    from efx.instances.model import Instance


@click.command("allocate", epilog=instance_options.NOTIONS)
@instance_options.files
@click.option(
    "--improve/--no-improve",
    default=True,
    help="Without it, welfare plays no part: three agents get the result of Theorem 3's algorithm.",
)
@click.option("--steps", is_flag=True, help="Show each step of the algorithm.")
@instance_options.reading
@options.as_json
def command(
    files: tuple[Path, ...], improve: bool, steps: bool, as_json: bool, **reading: Any
) -> None:
    """Find a fair allocation that wastes little, and state its guarantee.

    FILES is a sheet with a row for each person and a column for each good, or anything else that
    `efx check` reads, with up to 300 agents and 3000 goods. The answer is EFX wherever that is
    found, and among those has a high Nash welfare, the product of everybody's values.

    \b
    Example:
      efx allocate heirs.csv
    """
    from efx.allocation.fair import allocate
    from efx.allocation.problem import ROOM

    instance = instance_options.read(files, room=ROOM, **reading)
    result = allocate(instance, improve=improve)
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
        "worth": [json_value(value) for value in result.worth.values()],
        "optimal": result.optimal,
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
    from efx.document import as_text
    from efx.instances.bundles import bundle_of, show_bundle
    from efx.instances.names import show_name
    from efx.instances.show import fits_screen, value_blocks
    from efx.instances.values import show_value
    from efx.reports.shares import promises
    from efx.reports.text import show_allocation

    lines = [as_text(value_blocks(instance)), ""] if fits_screen(instance) else []
    if steps:
        lines += [*(_step_line(instance, step) for step in result.steps), ""]
    names = [show_name(name) for name in instance.agent_names]
    for name, goods, worth in zip(names, result.bundles, result.worth.values(), strict=True):
        bundle = show_bundle(bundle_of(goods), instance.good_names)
        lines.append(f"Agent {name} gets {bundle}, worth {show_value(worth)}")
    lines += ["", *promises(result.guarantee, result.optimal, result.steps[-1].rule)]
    if result.certificate:
        dealt = show_allocation(instance, result.certificate)
        lines.append(f"For agent {names[2]}:  {dealt}. The others need no new deal.")
    return "\n".join(lines)


def _step_line(instance: "Instance", step: "Step") -> str:
    from efx.instances.bundles import bundle_of, show_bundle
    from efx.instances.values import exact, show_value

    bundles = " ".join(show_bundle(bundle_of(goods), instance.good_names) for goods in step.bundles)
    potential = "" if step.potential is None else f"  potential {show_value(exact(step.potential))}"
    return f"{step.rule:<18} {bundles}{potential}"
