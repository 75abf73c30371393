"""The certificates for any number of agents: the cores' refutations, as modules for the kernel."""

from collections.abc import Mapping

from efx.encodings.core import Core, cores
from efx.errors import CheckFailed
from efx.proofs.batches import batches_of, table_term
from efx.proofs.clause_masks import Packed, pack_proof
from efx.solving.lrat import trim
from efx.solving.solvers import solve_clauses
from efx.templates import render

FOLDER = "ManyAgents"
THREE_PAIRS = Core(4, (2, 2, 2))
"""The one core up to four more goods than agents whose formula is satisfiable."""
_ROUNDS = 4


def core_modules() -> dict[str, str]:
    """Solve afresh. Each module's text, by its path in generated/."""
    return {
        f"{FOLDER}/{name}": core_module({x: refute(x) for x in cores(extra) if x != left}, left)
        for name, extra, left in (("Three", 3, None), ("Four", 4, THREE_PAIRS))
    }


def refute(core: Core) -> Packed:
    """Solving the used clauses again, the most used first, gives a shorter proof."""
    rules = [*core.rules(), *core.triangles()]
    for _ in range(_ROUNDS):
        answer = solve_clauses(map(core.clause, rules), proof=True)
        if answer.proof is None:
            raise CheckFailed(f"the formula of {core.name} is satisfiable")
        proof = trim(answer.proof, len(rules))
        rules = [rules[position] for position in proof.core()]
    clauses = [core.clause(rule) for rule in rules]
    lrat = proof.on_inputs(proof.core()).text()
    return pack_proof(core.variables, [(k, [*x]) for k, x in rules], clauses, core.name, lrat)


def core_module(certificates: Mapping[Core, Packed], left: Core | None) -> str:
    """It says that all cores with as many extra goods are impossible, but for the one `left`."""
    subtables: list[str] = []
    parts = [
        (core, table_term(packed.clauses, subtables), [*batches_of(number, packed)])
        for number, (core, packed) in enumerate(certificates.items(), 1)
    ]
    extra = parts[0][0].extra
    return render("cores.lean.j2", extra=extra, left=left, parts=parts, subtables=subtables)
