"""`efx solve`."""

from typing import Any

import click

from efx.cli import options
from efx.solving import DEFAULT_SOLVER

_ANSWERS = {"sat": ("SATISFIABLE", 10), "unsat": ("UNSATISFIABLE", 20), "unknown": ("UNKNOWN", 0)}
_LITERALS_A_LINE = 10


@click.command("solve")
@click.argument("file")
@click.option(
    "--solver",
    default=DEFAULT_SOLVER,
    show_default=True,
    metavar="NAME",
    help="One of python-sat's solvers, or a program by name or path.",
)
@options.time_limit
@options.memory_limit
@click.option("--jobs", type=click.IntRange(1), help="Cubes solved at once; one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
@click.option("--certify", is_flag=True, help="Have Lean check the proof of unsatisfiability.")
@click.option(
    "--kernel", is_flag=True, help="Certify by Lean's kernel alone, however long it takes."
)
@click.option("--cubes-only", is_flag=True, help="For iCNF: unsatisfiable once all cubes are.")
@options.lean
def command(file: str, **settings: Any) -> int:
    """Solve a DIMACS or iCNF file.

    FILE may be compressed; - is standard input. Exits with 10 for satisfiable, 20 for
    unsatisfiable and 0 for unknown.
    """
    from efx import solve

    result = solve(file, **settings)
    answer, code = _ANSWERS[result.status]
    print(f"c {result.remark}")
    if result.trusts_compiler:
        print(f"c {options.compiler_note()}")
    print(f"s {answer}")
    if result.model is not None:
        literals = [*result.model, 0]
        for start in range(0, len(literals), _LITERALS_A_LINE):
            print("v", *literals[start : start + _LITERALS_A_LINE])
    return code
