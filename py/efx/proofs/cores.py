"""The certificates for any number of agents: the cores' refutations, and their Lean modules."""

from collections.abc import Sequence

from efx.encodings.core import Core, cores
from efx.errors import CheckFailed
from efx.proofs.certificates import Claim, Script, case_term, single_module
from efx.solving.lrat import trim
from efx.solving.solvers import solve_clauses
from efx.templates import render

FOLDER = "ManyAgents"
THREE_PAIRS = Core(4, (2, 2, 2))
"""The one core up to four more goods than agents whose formula is satisfiable."""
_ROUNDS = 4


def refuted_cores(extra: int) -> list[Core]:
    return [core for core in cores(extra) if core != THREE_PAIRS]


def core_modules() -> dict[str, str]:
    """Each module's text, by its path in generated/."""
    three, four = refuted_cores(3), refuted_cores(4)
    return {
        f"{FOLDER}/Three": core_module(three, None, kernel=True),
        f"{FOLDER}/Four": core_module(four, THREE_PAIRS, kernel=True),
        # Quicker to build, for results that rest on `native_decide` anyway.
        f"{FOLDER}/FourCompiled": core_module(four, THREE_PAIRS, kernel=False),
    }


def refute(core: Core) -> dict[str, bytes]:
    """The certificate's files, by their paths in `FOLDER`.

    Solving the used clauses again, the most used first, gives a shorter proof.
    """
    rules = [*core.rules(), *core.triangles()]
    for _ in range(_ROUNDS):
        answer = solve_clauses(map(core.clause, rules), proof=True)
        if answer.proof is None:
            raise CheckFailed(f"the formula of {core.name} is satisfiable")
        proof = trim(answer.proof, len(rules))
        rules = [rules[position] for position in proof.used()]
    lines = "".join(" ".join([kind, *map(str, numbers)]) + "\n" for kind, numbers in rules)
    steps = proof.on_inputs(proof.used()).text()
    return {_file(core, "rules"): lines.encode(), _file(core, "lrat"): steps}


def core_module(refuted: Sequence[Core], left: Core | None, kernel: bool) -> str:
    """It says that all cores with as many extra goods are impossible, but for the one `left`."""
    extra = refuted[0].extra
    shapes = {f"shape{number}": core for number, core in enumerate(refuted, 1)}
    certificates = [
        Claim(
            core.name,
            f"(encoding {shape})",
            case_term((), ()),
            _file(core, "rules"),
            _file(core, "lrat"),
        )
        for shape, core in shapes.items()
    ]
    definitions = (f"def {x} : Shape := ⟨{len(c.sizes)}, {c.owners}⟩" for x, c in shapes.items())
    values = {"extra": extra, "left": left, "shapes": shapes, "certificates": certificates}
    script = Script(
        title=f"The refuted cores for m = n + {extra}",
        origin="`python -m efx.pipeline.regenerate`; do not edit.",
        namespace=f"EFX.Generated.Plus{extra}{'' if kernel else '.Compiled'}",
        imports=["EFX.ManyAgents.Main"],
        opening="\n".join(["open ManyAgents", "", *definitions]),
        certificates=certificates,
        closing=render("cores.lean.j2", **values).rstrip(),
    )
    return single_module(script, kernel)


def _file(core: Core, kind: str) -> str:
    return f"certificates/{core.name}.{kind}"
