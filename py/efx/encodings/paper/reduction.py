"""The paper's preprocessing: unit propagation, then subsumption."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block, Family, block_of, clauses_of


def reduced(families: Sequence[Family], variables: int) -> list[Family]:
    """An equivalent formula: a family "fixed" of all units that follow, then what they leave open.

    Subsumption is looked for among the no-EFX clauses only. A transitivity clause that is listed
    once shares at most one literal with a no-EFX clause, or with another of its own kind.
    """
    values = _propagate(families, variables)
    if values is None:
        return [Family("conflict", 1, lambda: [block_of([[]])])]
    true = np.flatnonzero(values > 0)
    units = np.where(true <= variables, true, true - len(values))
    result = [Family("fixed", len(units), lambda: [units[:, None]])]
    for family in families:
        blocks = partial(_open_clauses, family, values)
        if family.name == "no_efx":
            result.append(_without_subsumed(family.name, list(clauses_of(blocks()))))
        elif count := sum(map(len, blocks())):
            result.append(Family(family.name, count, blocks))
    return result


def _propagate(families: Sequence[Family], variables: int) -> NDArray[np.int8] | None:
    """Each literal's value (1, -1 or 0), the negative ones from the end. None on a conflict."""
    values = np.zeros(2 * variables + 1, dtype=np.int8)
    values[0] = -1  # padding
    changed = True
    while changed:
        changed = False
        for family in families:
            for block in _open_clauses(family, values):
                if not block.any(axis=1).all():
                    return None
                # A clause may repeat a literal, so a unit is one whose literals are all the same.
                some = block.max(axis=1, initial=0) + block.min(axis=1, initial=0)
                units = some[((block == some[:, None]) | (block == 0)).all(axis=1)]
                values[units] = 1
                if (values[-units] == 1).any():
                    return None
                values[-units] = -1
                changed |= len(units) > 0
    return values


def _open_clauses(family: Family, values: NDArray[np.int8]) -> Iterator[Block]:
    """The clauses that are not yet true, without their false literals."""
    for block in family.blocks():
        known = values.take(block)
        yield (block * (known == 0))[(known <= 0).all(axis=1)]


def _without_subsumed(name: str, clauses: list[list[int]]) -> Family:
    frequency = Counter(literal for clause in clauses for literal in clause)
    by_rarest: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
    kept = []
    for clause in sorted((list(dict.fromkeys(clause)) for clause in clauses), key=len):
        literals = frozenset(clause)
        if not any(other <= literals for literal in clause for other in by_rarest[literal]):
            by_rarest[min(clause, key=frequency.__getitem__)].append(literals)
            kept.append(clause)
    return Family(name, len(kept), lambda: [block_of(kept)])
