"""Options and output that several commands share."""

import shlex
from dataclasses import asdict
from functools import partial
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


def kernel_lines(theorem: "Theorem") -> list[str]:
    from efx.lean.audit import axiom_lines

    lines = [line for text in theorem.definitions for line in f"def {text}".split("\n")]
    lines.append(f"theorem {theorem.name} : {theorem.statement}")
    return [f"  {line}" for line in (*lines, *axiom_lines(theorem))]


def compiler_note() -> str:
    """For an answer that rests on `native_decide`: the user's own command, with one option more."""
    command, *arguments = click.get_current_context().find_root().obj
    again = shlex.join(["efx", command, "--kernel", *arguments])
    return f"This trusts Lean's compiler. To check by the kernel alone, run: {again}"


def trusts_compiler(*found: "Theorem | None") -> bool:
    return any(theorem and "Lean.trustCompiler" in theorem.axioms for theorem in found)


def sizes(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> tuple[tuple[int, ...], ...]:
    try:
        return tuple(tuple(map(int, text.split(","))) for text in texts)
    except ValueError:
        raise click.BadParameter("give each agent's number of goods, like 4,1,1") from None


agents = click.option("--agents", type=click.IntRange(1), required=True, help="Number of agents.")
goods = click.option("--goods", type=click.IntRange(0), required=True, help="Number of goods.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
kernel = click.option(
    "--kernel",
    is_flag=True,
    help="Check the certificates by Lean's kernel alone, however long that takes.",
)
lean = click.option(
    "--lean",
    metavar="auto|native|wasm|PATH",
    default="auto",
    show_default=True,
    help="Which Lean to run: native is your own, and wasm the one that efx installs. "
    "auto takes EFX_LEAN, or else your own if it is the tried version.",
)
BUILT_IN = (
    "ef, ef1, efx, tefx, eefx, ef1-eefx, efl, ef2x, mms, pmms, mxs, ef1-chores, efx-chores, "
    "tefx-chores, ef1-mixed"
)
"""Spelt out, so that --help need not parse their texts."""
_notion = partial(click.option, "--notion", metavar="NAME|FILE")
_NOTION_HELP = f"a file with your own, or one of {BUILT_IN}."
notion = _notion(default="efx", show_default=True, help=f"The fairness notion: {_NOTION_HELP}")
required_notion = _notion(required=True, help=f"The fairness notion: {_NOTION_HELP}")
further_notion = _notion(help=f"A further notion: {_NOTION_HELP}")
valuations = click.option(
    "--valuations",
    type=click.Choice(["monotone", "additive", "arbitrary"]),
    default="monotone",
    show_default=True,
    help="The class of valuations.",
)
identical = click.option("--identical", is_flag=True, help="All agents share one valuation.")
seconds = partial(
    click.option, type=click.FloatRange(0, min_open=True), metavar="SECONDS", show_default=True
)
time_limit = seconds("--time-limit", help="Stop solving after this long and answer 'unknown'.")
memory_limit = click.option(
    "--memory-limit",
    type=click.IntRange(1),
    metavar="MB",
    help="Stop a solver that needs more than this and answer 'unknown'.",
)
