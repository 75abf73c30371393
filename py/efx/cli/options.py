"""Options and output that several commands share."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

if TYPE_CHECKING:
    from efx import Theorem


def typed(settings: dict[str, Any]) -> dict[str, Any]:
    """The settings that the user gave. Any option of the paper's encoding selects that encoding."""
    source = click.get_current_context().get_parameter_source
    return {key: value for key, value in settings.items() if source(key) != ParameterSource.DEFAULT}


def theorems(*found: "Theorem | None") -> list[dict[str, object]]:
    """The JSON key `theorems`, which is the same in every command."""
    return [asdict(theorem) for theorem in found if theorem]


agents = click.option("--agents", type=click.IntRange(1), required=True, help="Number of agents.")
goods = click.option("--goods", type=click.IntRange(0), required=True, help="Number of goods.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
lean = click.option(
    "--lean",
    type=click.Choice(["auto", "native", "wasm"]),
    default="auto",
    show_default=True,
    help="Which Lean to run; auto takes EFX_LEAN, or else your own if you have one.",
)
notion = click.option(
    "--notion",
    type=click.Choice(["efx", "tefx", "ef1-eefx"]),
    default="efx",
    show_default=True,
    help="The fairness notion.",
)
valuations = click.option(
    "--valuations",
    type=click.Choice(["monotone", "additive"]),
    default="monotone",
    show_default=True,
    help="The class of valuations.",
)
time_limit = click.option(
    "--time-limit",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    help="Stop solving after this long and answer 'unknown'.",
)
memory_limit = click.option(
    "--memory-limit",
    type=click.IntRange(1),
    metavar="MB",
    help="Stop a solver that needs more than this and answer 'unknown'.",
)
