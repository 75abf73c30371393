"""`efx smt`."""

import sys
from typing import Any

import click

from efx.cli import options
from efx.errors import UNDECIDED


@click.command("smt")
@options.agents
@options.goods
@options.valuations
@click.option("--extremal", is_flag=True, help="Split by the best partial EFX allocation's shape.")
@click.option("--out", metavar="FILE", help="Write the SMT-LIB script here; - is standard output.")
@click.option("--solve", is_flag=True, help="Solve it with Z3.")
@options.time_limit
@options.memory_limit
@click.option("--jobs", type=click.IntRange(1), help="Cases solved at once; one for each core.")
def command(out: str | None, solve: bool, **settings: Any) -> int:
    """Write the SMT encoding, or solve it with Z3.

    With neither --out nor --solve the script goes to standard output. --solve prints unsat,
    unknown, or sat followed by an instance without an EFX allocation.
    """
    from efx import smt
    from efx.instances.write import to_json
    from efx.progress import note

    to_stdout = out == "-" or (out is None and not solve)
    result = smt(out=sys.stdout if to_stdout else out, solve=solve, **settings)
    if not solve:
        return 0
    print(result.status, flush=True)
    note(f"({result.remark})")
    if result.instance is not None:
        print(to_json(result.instance).rstrip())
    return UNDECIDED if result.status == "unknown" else 0
