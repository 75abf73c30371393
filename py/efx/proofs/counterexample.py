"""The folder that `search` writes, and Lean's proof of the counterexample in it."""

import json
from pathlib import Path

from efx.encodings.question import Question
from efx.errors import InputError
from efx.instances.model import Instance
from efx.instances.values import as_integers
from efx.lean.audit import Theorem, audit_source
from efx.lean.build import Lean
from efx.methods.statement import Statement
from efx.notions.tree import Notion
from efx.proofs.found import found_modules
from efx.proofs.instance import MAX_ALLOCATIONS
from efx.proofs.manifest import read_versioned, stored_notion
from efx.proofs.result import audit_result
from efx.proofs.tables import packed_tables
from efx.templates import render

MAX_AGENTS = 10
MAX_SEARCHED_GOODS = 10

INSTANCE_FILE = "counterexample.json"
RANKS_FILE = "counterexample.txt"
PROOF_FILE = "Counterexample.lean"
NOTION_FILE = "notion.json"
NOTION_VERSION = 1


def counterexample_module(instance: Instance, name: str, title: str, notion: str = "efx") -> str:
    """Lean text with `EFX.Counterexample.<name>_isCounterexample`, for the kernel alone."""
    tables = [as_integers(instance.table(agent)) for agent in range(instance.agents)]
    return render(
        "counterexample.lean.j2",
        name=name,
        title=title,
        notion=notion,
        agents=instance.agents,
        goods=instance.goods,
        tables=packed_tables(tables),
    )


def prove_found(instance: Instance, notion: Notion, lean: Lean) -> tuple[Theorem, dict[str, str]]:
    """The theorem that no allocation is fair, and the text of each of its files."""
    question = Question(instance.agents, instance.goods, notion=notion)
    if question.library_notion:
        title = f"No allocation is {notion.title}"
        source = counterexample_module(instance, "found", title, notion.name)
        name = "EFX.Counterexample.found_isCounterexample"
        return audit_source(lean, source, [name])[0], {PROOF_FILE: source}
    root = f"generated.{question.lean_name}"
    modules = found_modules(Statement(question, from_text=True), instance, INSTANCE_FILE, root)
    theorem = audit_result(question, "counterexample", Path(), modules, lean)
    main = modules.pop("Theorem")
    return theorem, {f"{name}.lean": text for name, text in modules.items()} | {PROOF_FILE: main}


def notion_json(notion: Notion) -> str:
    fields = {"version": NOTION_VERSION, "notion": notion.name, "text": notion.text}
    return json.dumps(fields, indent=2) + "\n"


def claimed_notion(folder: Path) -> Notion | None:
    """The notion that a folder names. It only chooses which theorem Lean is asked for."""
    if not (folder / NOTION_FILE).is_file():
        return None
    return read_versioned(folder / NOTION_FILE, (NOTION_VERSION,), stored_notion)


def check_size(agents: int, goods: int) -> None:
    if agents < 1 or goods < 0:
        raise InputError(f"cannot search among {agents} agents and {goods} goods")
    if agents > MAX_AGENTS or goods > MAX_SEARCHED_GOODS or agents**goods > MAX_ALLOCATIONS:
        raise InputError(
            f"{agents} agents and {goods} goods are too many to search: the limits are "
            f"{MAX_AGENTS} agents, {MAX_SEARCHED_GOODS} goods and n^m ≤ {MAX_ALLOCATIONS:,}. "
            "`efx extend` makes a larger counterexample from a small one"
        )
