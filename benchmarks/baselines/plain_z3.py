"""The script that a researcher might write: additive values, and every allocation is unfair.

Usage: plain_z3.py NOTION AGENTS GOODS. It prints `exists` or `counterexample`.
"""

import sys
from functools import cache
from itertools import product

from z3 import And, Implies, Not, Or, Real, RealVal, Solver, Sum, sat

name, n, m = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
agents, goods = range(n), frozenset(range(m))
weights = [[Real(f"w_{i}_{g}") for g in goods] for i in agents]
allocations = [
    [frozenset(g for g in goods if owners[g] == i) for i in agents]
    for owners in product(agents, repeat=m)
]
pairs = [(i, j) for i in agents for j in agents if i != j]


@cache
def v(i, bundle):
    return Sum([RealVal(0), *(weights[i][g] for g in bundle)])


def mms(X, top=1, bottom=1):
    return And([has_share(i, X[i], top, bottom) for i in agents])


@cache
def has_share(i, own, top, bottom):
    """Nested If terms for the minimum and the maximum take Z3 far longer."""
    return And([Or([top * v(i, B) <= bottom * v(i, own) for B in Y]) for Y in allocations])


def prop1(X):
    return And([Or([n * v(i, X[i] | {g}) >= v(i, goods) for g in goods]) for i in agents])


def ef1(X, w=lambda i: 1):
    return And(
        [Or([w(i) * v(i, X[j] - {g}) <= w(j) * v(i, X[i]) for g in X[j]]) for i, j in pairs if X[j]]
    )


def dominates(Y, X):
    gains = [(v(i, Y[i]), v(i, X[i])) for i in agents]
    return And(*(new >= old for new, old in gains), Or([new > old for new, old in gains]))


NOTIONS = {
    "prop1": prop1,
    "ef1_po": lambda X: And(ef1(X), Not(Or([dominates(Y, X) for Y in allocations]))),
    "alpha_mms": lambda X: mms(X, 9, 10),
    "weighted_ef1": lambda X: ef1(X, lambda i: i + 1),
    "mms": mms,
    "eqx_positive": lambda X: And(
        [
            Implies(v(j, frozenset([g])) > 0, v(j, X[j] - {g}) <= v(i, X[i]))
            for i, j in pairs
            for g in X[j]
        ]
    ),
    "efx_chores": lambda X: And([v(i, X[i] - {g}) <= v(i, X[j]) for i, j in pairs for g in X[i]]),
}

solver = Solver()
solver.add([w >= 0 for row in weights for w in row])
solver.add([Not(NOTIONS[name](X)) for X in allocations])
print("counterexample" if solver.check() == sat else "exists")
