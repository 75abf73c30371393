"""The Lean modules of a result, from its manifest, and Lean's verdict on them."""

from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path

from efx.encodings.extremal.allocations import blocks_of
from efx.encodings.method import notion_values
from efx.encodings.question import Question
from efx.errors import CheckFailed, EfxError
from efx.instances.model import Instance
from efx.instances.read import read_instance
from efx.instances.values import as_integers
from efx.lean.audit import Theorem, audit_in_place
from efx.lean.build import Lean
from efx.lean.outcome import Rejection
from efx.notions.size import steps
from efx.proofs.folder import INSTANCE_FILE, case_file
from efx.proofs.manifest import Manifest, Plan
from efx.proofs.tables import packed_tables
from efx.proofs.task import Task
from efx.templates import render

# Each module costs a start of Lean, should fit into 2 GB, and can run beside the others.
# These numbers decide the files of a result folder, so they are part of its format.
PARTS, SMALLEST_PART, LARGEST_PART, MOST_CASES = 2, 2 << 20, 48 << 20, 40
KERNEL_STEPS, MOST_KERNEL_PARTS = 200_000, 200


class Rejected(CheckFailed):
    """Lean found these cases' certificates wrong."""

    def __init__(self, tasks: list[Task]) -> None:
        names = ", ".join(case_file(task, "lrat") for task in tasks)
        super().__init__(f"Lean rejects the certificate{'s' * (len(tasks) > 1)} {names}")
        self.tasks = tasks

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Rejected, (self.tasks,)  # so that it can leave a job


def library_result(question: Question) -> str | None:
    """The answer, if a theorem for all sizes gives it."""
    n, m = question.agents, question.goods
    if question.follows_from_efx and (n <= 2 or m <= n + 3):
        return "exists"
    if m >= n + 5 and question.is_papers:
        return "counterexample"
    return None


def lean_modules(manifest: Manifest, folder: Path, root: str | None = None) -> dict[str, str]:
    """Each module's text, by its name below the module `root`. The last is `Theorem`."""
    plan, values = manifest.plan, template_values(manifest, root)
    if plan.method == "library":
        return {"Theorem": render(f"library_{manifest.result}.lean.j2", **values)}
    if manifest.result == "counterexample":
        instance = read_instance(folder / INSTANCE_FILE, arbitrary=plan.question.arbitrary)
        return found_modules(manifest, instance, INSTANCE_FILE, root)
    parts = _parts(manifest.cases, folder)
    if plan.uses_text:
        return _spread("text_exists.lean.j2", parts, values)
    if plan.method == "pairs" or plan.skipped:
        return _spread("variant_exists.lean.j2", parts, values, has_notion=False)
    modules = {"Formula": plan.paper.lean_module()} if plan.paper else {}
    modules["Cases"] = render("cases.lean.j2", **values, parts=parts)
    for number, part in enumerate(parts, 1):
        modules[f"Part{number}"] = render("part.lean.j2", **values, number=number, part=part)
    modules["Theorem"] = render("theorem.lean.j2", **values, parts=parts)
    return modules


def _spread(
    template: str,
    parts: Sequence[Sequence[object]],
    values: Mapping[str, object],
    has_notion: bool = True,
) -> dict[str, str]:
    """One module with it all; or else one for the notion, one for each part, and the theorem."""
    if not parts:
        raise CheckFailed("the manifest lists no case")
    whole = [item for part in parts for item in part]
    empty = {"with_notion": False, "part": [], "imported_parts": [], "with_theorem": False}

    def module(**content: object) -> str:
        return render(template, **values, whole=whole, **empty | content)

    if len(parts) == 1:
        return {"Theorem": module(with_notion=True, part=parts[0], with_theorem=True)}
    return {
        **({"Formula": module(with_notion=True)} if has_notion else {}),
        **{f"Part{number}": module(part=part) for number, part in enumerate(parts, 1)},
        "Theorem": module(imported_parts=range(1, len(parts) + 1), with_theorem=True),
    }


def found_modules(
    manifest: Manifest, instance: Instance, file: str, root: str | None = None
) -> dict[str, str]:
    """The modules for the counterexample that was read from `file`."""
    question = manifest.plan.question
    if (instance.agents, instance.goods) != (question.agents, question.goods):
        raise CheckFailed(f"{file} has another size than the manifest")
    if question.additive and instance.weights is None:
        raise CheckFailed(f"{file} does not give additive valuations")
    tables = [as_integers(instance.table(agent)) for agent in range(instance.agents)]
    if min(map(min, tables)) < 0:
        raise CheckFailed(f"{file} has a negative value, which no counterexample needs")
    if question.identical:
        if any(table != tables[0] for table in tables):
            raise CheckFailed(f"{file} does not give identical valuations")
        del tables[1:]
    weights = [[table[1 << g] for g in range(instance.goods)] for table in tables]
    numbers = {"tables": packed_tables(tables), "weights": weights, "instance_file": file}
    return _spread(
        "found.lean.j2", _ranges(manifest.plan), template_values(manifest, root) | numbers
    )


def _ranges(plan: Plan) -> list[list[range]]:
    """The allocations' codes, in as many parts as the kernel needs modules."""
    n, m = plan.question.agents, plan.question.goods
    work = steps(plan.question.notion, n, m) if plan.uses_text else 0
    if work > MOST_KERNEL_PARTS * KERNEL_STEPS:
        raise EfxError(f"{plan.question}: a counterexample is too large for Lean's kernel")
    length = ceil(n**m / max(1, ceil(work / KERNEL_STEPS)))
    return [[range(start, min(n**m, start + length))] for start in range(0, n**m, length)]


def template_values(manifest: Manifest, root: str | None = None) -> dict[str, object]:
    question = manifest.plan.question
    return {
        "q": question,
        "notion": question.library_notion,
        "name": question.lean_name,
        "root": root or f"generated.{question.lean_name}",
        "paper": manifest.plan.paper,
        "skipped": [list(shape) for shape in manifest.plan.skipped],
        "by_kernel": False,
        "masks": blocks_of,
        "file": case_file,
        **(notion_values(question) if manifest.plan.uses_text else {"is_fair": None}),
    }


def check_modules(
    manifest: Manifest, folder: Path, modules: Mapping[str, str], lean: Lean
) -> Theorem:
    """Build and audit the modules of `lean_modules`, with the certificates in `folder`."""
    try:
        return audit_result(manifest, folder, modules, lean, certified=bool(manifest.cases))
    except Rejection as error:
        failed = "".join(error.refuted())
        tasks = [task for task in manifest.cases if case_file(task, "lrat") in failed]
        raise Rejected(tasks) if tasks else error from None


def audit_result(
    manifest: Manifest, folder: Path, modules: Mapping[str, str], lean: Lean, certified: bool
) -> Theorem:
    """Lean gets these texts, never the folder's own Lean files."""
    name = manifest.plan.question.lean_name
    lean.roots[f"generated.{name}"] = folder
    lean.texts |= {f"generated.{name}.{module}": text for module, text in modules.items()}
    theorem = f"EFX.Generated.{name}.{'always' if manifest.result == 'exists' else 'not_always'}"
    try:
        return audit_in_place(lean, f"generated.{name}.Theorem", [theorem], [theorem] * certified)[
            0
        ]
    except Rejection as error:
        failed = {source.split()[1] for source in error.refuted()}
        if failed and failed <= {"covered", "settled"}:
            raise CheckFailed("Lean finds that a shape or a cube is missing") from None
        raise


def _parts(cases: tuple[Task, ...], folder: Path) -> list[list[Task]]:
    """Deal the cases, the largest first, to the part that is smallest so far."""
    size = {task: (folder / case_file(task, "lrat")).stat().st_size for task in cases}
    total = sum(size.values())
    wanted = max(
        min(PARTS, total // SMALLEST_PART), total // LARGEST_PART, len(cases) // MOST_CASES
    )
    parts: list[list[Task]] = [[] for _ in range(max(1, wanted))]
    for task in sorted(cases, key=lambda task: -size[task]):
        min(parts, key=lambda part: sum(size[t] + (1 << 16) for t in part)).append(task)
    return [part for part in parts if part]
