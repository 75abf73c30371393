"""An instance's values as Lean text: for people to read, and packed for the kernel."""

from collections.abc import Sequence

from efx.encodings.question import Question
from efx.instances.bundles import goods_in, show_bundle
from efx.instances.values import Value
from efx.notions.plain import literal
from efx.templates import render

BLOCK = 256
"""The number of values in each packed number."""


def packed_tables(tables: Sequence[Sequence[int]]) -> str:
    """A term for `Tables.ofPacked` of lean/EFX/Counterexample/Tables.lean.

    Each value takes a whole number of hexadecimal digits.
    """
    digits = len(f"{max(map(max, tables)):x}")
    rows = []
    for table in tables:
        blocks = (reversed(table[start : start + BLOCK]) for start in range(0, len(table), BLOCK))
        numbers = ("0x" + "".join(f"{value:0{digits}x}" for value in block) for block in blocks)
        rows.append("  [" + ",\n   ".join(numbers) + "]")
    return f".ofPacked {4 * digits} [\n" + ",\n".join(rows) + "]"


def readable_values(
    question: Question,
    rows: Sequence[Sequence[Value]],
    by_good: bool,
    number_type: str,
    bundles: Sequence[int] | None = None,
    factors: Sequence[int] = (),
) -> str:
    """The definitions of `values`, of the valuations, and for `bundles` of the allocation `X`.

    `rows` has one for each agent, or one that all share. No name from a file goes in.
    """
    n, m = question.agents, question.goods
    shared = question.identical and number_type == "Nat"
    if by_good:
        subjects = ["every agent"] if shared else [f"agent {i}" for i in range(n)]
    else:
        rows, names = [*zip(*rows, strict=True)], [*map(str, range(m))]
        subjects = [show_bundle(bundle, names) for bundle in range(1 << m)]
    owner = {good: i for i, bundle in enumerate(bundles or ()) for good in goods_in(bundle)}
    return render(
        "values.j2",
        rows=[(literal(tuple(row)), x) for row, x in zip(rows, subjects, strict=True)],
        by_good=by_good,
        type=number_type,
        shared=shared,
        agents=n,
        goods=m,
        partial=question.partial,
        owners=bundles and [owner.get(good, n) for good in range(m)],
        factors=[*factors] if set(factors) - {1} else None,
    ).rstrip()
