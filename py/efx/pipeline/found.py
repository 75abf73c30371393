"""The folder that `search` writes, and Lean's proof of the counterexample in it."""

from efx.encodings.notions import find_notion
from efx.errors import InputError
from efx.instances.model import Instance
from efx.lean.audit import Theorem, audit_source
from efx.lean.build import Lean
from efx.pipeline.certify import MAX_ALLOCATIONS
from efx.pipeline.known import counterexample_module

MAX_AGENTS = 10
MAX_GOODS = 10

INSTANCE_FILE = "counterexample.json"
RANKS_FILE = "counterexample.txt"
PROOF_FILE = "Counterexample.lean"


def prove_found(instance: Instance, notion: str, lean: Lean) -> tuple[Theorem, str]:
    """The theorem that no allocation is fair, and the text of its module."""
    title = f"No allocation is {find_notion(notion).title}"
    source = counterexample_module(instance, "found", title, notion)
    (theorem,) = audit_source(lean, source, ["EFX.Counterexample.found_isCounterexample"])
    return theorem, source


def claimed_notion(proof: str) -> str:
    """The notion that a saved proof speaks of. It only chooses which theorem Lean is asked for."""
    return "ef1-eefx" if "IsEEFX" in proof else "tefx" if "IsTEFX" in proof else "efx"


def check_size(agents: int, goods: int) -> None:
    if agents < 1 or goods < 0:
        raise InputError(f"cannot search among {agents} agents and {goods} goods")
    if agents > MAX_AGENTS or goods > MAX_GOODS or agents**goods > MAX_ALLOCATIONS:
        raise InputError(
            f"{agents} agents and {goods} goods are too many to search: the limits are "
            f"{MAX_AGENTS} agents, {MAX_GOODS} goods and n^m ≤ {MAX_ALLOCATIONS:,}. "
            "`efx extend` makes a larger counterexample from a small one"
        )
