"""Evaluating and solving the clauses of extremal rules."""

import numpy as np

from efx.encodings.variables import less_table
from efx.solving import DEFAULT_SOLVER
from efx.solving.refuter import Refuter


def values_of(encoding, ranks):
    """The assignment of some rankings, complaint variables included."""
    values = np.zeros(encoding.variables + 1, bool)
    table = encoding.unfair
    for agent, rank in enumerate(map(np.array, ranks)):
        literals = less_table(encoding.question.goods, agent)
        values[literals[(literals > 0) & (rank[:, None] < rank)]] = True
        for pair in np.flatnonzero(table.named):
            rows = table.first_clause[pair] + np.arange(table.counts[pair])
            holds = (rank[table.lower[rows]] < rank[table.upper[rows]]).any(axis=1).all()
            values[encoding.complaint_variable(agent, table.mine[pair], table.theirs[pair])] = holds
    return values


def false_rules(encoding, batches, values):
    found = set()
    for rules, clauses in map(encoding.open_rules, batches):
        satisfied = ((values[abs(clauses)] == (clauses > 0)) & (clauses != 0)).any(axis=1)
        found.update(rules[~satisfied].lines())
    return found


def solve(encoding, batches):
    with Refuter(encoding.variables, DEFAULT_SOLVER, 300) as refuter:
        for rules in batches:
            refuter.add(encoding.open_rules(rules)[1])
        return refuter.model(np.zeros(encoding.variables + 1, bool)) if refuter.solve() else None
