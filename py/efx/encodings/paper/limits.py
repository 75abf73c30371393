"""The largest formulas that efx generates."""

from collections.abc import Callable, Sequence

from efx.encodings.blocks import Family
from efx.encodings.paper.appendix import cycle_edge_count
from efx.encodings.variables import MAX_ENCODED_GOODS
from efx.errors import InputError

MAX_CLAUSES = 400_000_000  # about 10 GB of DIMACS
MAX_AGENTS = 16
MAX_ALLOCATIONS = 20_000_000
MAX_CYCLE_CLAUSES = 5_000_000
MAX_REDUCED_ALLOCATIONS = 100_000  # subsumption holds their clauses in memory
MAX_COUNTED = 200  # with more agents or goods, the number of clauses is itself too long to print


def check(
    n: int, m: int, k: int, families: Callable[[], Sequence[Family]], cycles: bool, reduce: bool
) -> None:
    """Refuse a formula past a limit. The five `families` are counted, never made."""
    subject = f"the formula for {n} agents and {m} goods at level {k} would have"
    if max(n, m) > MAX_COUNTED:
        least = f"2^{m}" if m > MAX_COUNTED else f"{n}^{m}"
        limit = f"{MAX_AGENTS} agents and {MAX_ENCODED_GOODS} goods"
        raise InputError(f"{subject} at least {least} clauses; the limit is {limit}")
    counts = {family.name: family.count for family in families()}
    cycle_clauses = counts["no_efx"] * cycle_edge_count(n) * cycles
    total = sum(counts.values()) + cycle_clauses
    for amount, most, what in (
        (total, MAX_CLAUSES, "clauses"),
        (n, MAX_AGENTS, "agents"),
        (m, MAX_ENCODED_GOODS, "goods"),
        (n**m, MAX_ALLOCATIONS, "allocations (agents to the power of goods)"),
        (cycle_clauses, MAX_CYCLE_CLAUSES, "clauses for envy cycles"),
        (counts["no_efx"] * reduce, MAX_REDUCED_ALLOCATIONS, "no-EFX clauses with --reduce"),
    ):
        if amount > most:
            raise InputError(f"{subject} {total:,} clauses; the limit is {most:,} {what}")
