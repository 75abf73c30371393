"""Tables as Lean terms. Mirrors `Tables.ofPacked` in lean/EFX/Counterexample/Tables.lean."""

from collections.abc import Sequence

BLOCK = 256
"""The number of values in each packed number."""


def packed_tables(tables: Sequence[Sequence[int]]) -> str:
    """A term of type `Tables n m`. Each value takes a whole number of hexadecimal digits."""
    digits = len(f"{max(map(max, tables)):x}")
    rows = []
    for table in tables:
        blocks = (reversed(table[start : start + BLOCK]) for start in range(0, len(table), BLOCK))
        numbers = ("0x" + "".join(f"{value:0{digits}x}" for value in block) for block in blocks)
        rows.append("  [" + ",\n   ".join(numbers) + "]")
    return f".ofPacked {4 * digits} [\n" + ",\n".join(rows) + "]"
