"""The options of the paper's encoding. They arrive under the names of `PaperEncoding`'s fields."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import click

from efx.cli import options
from efx.cli.options import Command
from efx.methods import METHODS

_PROVED = (
    click.option(
        "--level",
        type=click.IntRange(0),
        metavar="K",
        help="Rank bundles of K goods or more by size.  [default: goods - agents + 1]",
    ),
    click.option(
        "--item-order/--no-item-order",
        default=True,
        show_default=True,
        help="Agent 0 ranks the single goods by their numbers.",
    ),
    click.option(
        "--simplified-levels", is_flag=True, help="Leave levelled bundles of one size unordered."
    ),
    click.option(
        "--prune-singletons",
        is_flag=True,
        help="Leave out the allocations that the item order rules out.",
    ),
)


def _unproved(hidden: bool) -> Iterator[Callable[[Any], Any]]:
    option = partial(click.option, hidden=hidden)
    yield from (
        option(
            "--assume",
            multiple=True,
            metavar="'{0,1} <0 {7}'",
            help="A unit clause: here agent 0 values {0,1} below {7}. Repeatable; not for proofs.",
        ),
        option(
            "--hints", is_flag=True, help="Assume the paper's seven comparisons. Not for proofs."
        ),
        option(
            "--sizes",
            multiple=True,
            metavar="4,1,1",
            callback=options.sizes,
            help="Forbid only EFX allocations with these bundle sizes. Repeatable; unproved.",
        ),
        option(
            "--order-agents",
            is_flag=True,
            help="Sort the agents after agent 0 by ranking. Unproved.",
        ),
        option(
            "--no-envy-cycles",
            is_flag=True,
            help="Forbid only EFX allocations without an envy cycle. Unproved.",
        ),
        option("--reduce", is_flag=True, help="Propagate units and subsume. Unproved."),
    )


def _paper_options(command: Command, hide_unproved: bool) -> Command:
    for option in reversed([*_PROVED, *_unproved(hide_unproved)]):
        command = option(command)
    return command


def proved_options(command: Command) -> Command:
    """`prove` takes the other options only to say why it refuses them."""
    return _paper_options(command, hide_unproved=True)


def formula_options(command: Command) -> Command:
    """What `generate` and `crosscheck` share: the size, the encoding and its options."""
    agents = click.option(
        "--agents", type=click.IntRange(1), default=3, show_default=True, help="Number of agents."
    )
    goods = click.option(
        "--goods", type=click.IntRange(0), default=6, show_default=True, help="Number of goods."
    )
    encoding = click.option(
        "--encoding",
        type=click.Choice(METHODS),
        help="By default the paper's, wherever it applies.",
    )
    shape = click.option(
        "--shape",
        metavar="2,2,2",
        callback=lambda context, option, text: text and options.sizes(context, option, (text,))[0],
        help="Only this shape of the extremal encoding.",
    )
    command = _paper_options(command, hide_unproved=False)
    command = options.valuations(
        options.identical(options.notion(options.more_of_a_question(shape(command))))
    )
    return agents(goods(encoding(command)))
