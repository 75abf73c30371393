"""The complaints of EFX, tEFX and EF1 with EEFX, read off their texts.

A complaint of an agent who holds `mine` about `theirs` is a CNF over her comparisons. Stored
certificates name its clauses by position, so their order is that of lean/EFX/Notion.lean.
"""

from collections.abc import Iterator

import numpy as np

from efx.notions.catalogue import named
from efx.notions.circuit import Circuit
from efx.notions.evaluate import Array, Rows
from efx.notions.tree import Node

_EEFX_ROWS = 1 << 20


def complaints(
    notion: str, agents: int, goods: int, mine: Array, theirs: Array
) -> tuple[Array, Array, Array]:
    """For each clause, its pair's position, and rows a and b that say "a is below b".

    A row of zeros is a clause that never holds.
    """
    circuit, pairs = Circuit(agents, goods), np.arange(len(mine))
    if notion == "ef1-eefx":
        own = mine == theirs
        batches = list(_clauses(circuit, "ef1", pairs[~own], mine, theirs))
        for some in np.array_split(pairs[own], 1 + (agents**goods << goods) // _EEFX_ROWS):
            batches += _clauses(circuit, "eefx", some, mine, theirs)
    else:
        batches = list(_clauses(circuit, notion, pairs, mine, theirs))
    width = max(1, *(atoms.shape[1] for _, atoms in batches))
    pair = np.concatenate([pair for pair, _ in batches])
    atoms = np.vstack([np.pad(x, ((0, 0), (0, width - x.shape[1]))) for _, x in batches])
    order = np.argsort(pair, kind="stable")
    return pair[order], *circuit.comparisons(atoms[order])[1:]


def _clauses(
    circuit: Circuit, notion: str, pairs: Array, mine: Array, theirs: Array
) -> Iterator[tuple[Array, Array]]:
    """The text below its quantifiers over agents, for agent 0 and these bundles."""
    function = named(notion).function
    node, agents = function.body, []
    while node.op == "all" and node.args[0].kind == "agent":
        agents.append(node.args[0])
        node = node.args[1]
    shares = [Node("share", "bundle", (function.parameter, agent)) for agent in agents]
    columns = dict(zip(shares, (mine[pairs], theirs[pairs]), strict=False))
    rows = Rows(len(pairs), {agents[0]: np.zeros_like(pairs), **columns})
    for found in circuit.complaints(node, rows):
        order = np.arange(len(found.rows))
        if notion == "eefx":  # Lean lists the deals by their bundles
            order = np.lexsort(circuit.evaluator.shares[::-1, found.paths[:, 0]])
        yield pairs[found.rows[order]], found.atoms[order]
