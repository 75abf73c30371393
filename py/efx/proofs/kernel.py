"""Checking a result by Lean's kernel alone. docs/kernel.md describes the method."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from efx.encodings.extremal.rules import ExtremalCase
from efx.encodings.question import LIBRARY_NOTIONS
from efx.errors import CheckFailed, InputError
from efx.lean.audit import Theorem
from efx.lean.build import Lean
from efx.lean.outcome import Rejection
from efx.proofs.batches import MODULE_COST, Batch, batches_of, table_term
from efx.proofs.clause_masks import Packed, pack_certificate
from efx.proofs.folder import case_file, stored_files
from efx.proofs.manifest import Manifest
from efx.proofs.result import audit_result, template_values
from efx.templates import render

MAX_BYTES = 25_000_000  # hours of checking
MAX_VARIABLES = 1 << 17  # a bitmask has two bits for each, and a digit must hold a literal's code
SUBTABLES_PER_MODULE = 40


def check_suitable(manifest: Manifest, folder: Path) -> None:
    """Refuse what the kernel cannot finish, before any certificate is read."""
    question = manifest.plan.question
    if manifest.plan.method not in ("extremal", "pairs") or manifest.plan.uses_text:
        raise InputError(
            f"{folder}: --kernel reads certificates of the encodings extremal and pairs only, "
            f"for {', '.join(LIBRARY_NOTIONS)}"
        )
    advice = "`efx verify` without --kernel checks it"
    if manifest.plan.skipped:
        raise InputError(f"{folder}: --kernel does not read a result that skips shapes; {advice}")
    files = (folder / name for name in stored_files(manifest))
    size = sum(file.stat().st_size for file in files if file.is_file())
    if size > MAX_BYTES:
        raise InputError(
            f"{folder} is too large for the kernel alone: it has {size / 1e6:.1f} MB of "
            f"certificates, and the limit is {MAX_BYTES / 1e6:.0f} MB; {advice}"
        )
    variables = ExtremalCase(question, manifest.cases[0].shape).variables
    if variables > MAX_VARIABLES:
        raise InputError(
            f"{folder} is too large for the kernel alone: it has {variables:,} variables, "
            f"and the limit is {MAX_VARIABLES:,}; {advice}"
        )


def check_by_kernel(manifest: Manifest, folder: Path, lean: Lean) -> Theorem:
    """Make modules from the certificates in `folder`, then build and audit them."""
    method, tasks = manifest.plan.rules, manifest.cases
    assert method
    certificates = [pack_certificate(method, task, folder) for task in tasks]
    batches = [b for case, packed in enumerate(certificates, 1) for b in batches_of(case, packed)]
    modules = _modules(manifest, certificates, batches)
    try:
        return audit_result(manifest, folder, modules, lean, certified=False)
    except Rejection as error:
        failed = [source.split()[1] for source in error.refuted()]
        batch = next((batch for batch in batches if batch.name in failed), None)
        if not batch:
            raise
        file = case_file(tasks[batch.case - 1], "rules" if batch.kind == "rules" else "lrat")
        raise CheckFailed(
            f"Lean's kernel rejects {file}: one of the {batch.kind} "
            f"{batch.start + 1} to {batch.stop} is wrong"
        ) from None


def _modules(
    manifest: Manifest, certificates: Sequence[Packed], batches: Sequence[Batch]
) -> dict[str, str]:
    """Each module's text, by name. `Cases` and `Theorem` are those of a check without --kernel."""
    values = template_values(manifest) | {"tasks": manifest.cases, "parts": [manifest.cases]}
    values["pairs"] = manifest.plan.method == "pairs"
    count = 1 + sum(batch.cost for batch in batches) // MODULE_COST
    groups: list[list[Batch]] = [[] for _ in range(count)]
    for batch in sorted(batches, key=lambda batch: -batch.cost):
        min(groups, key=lambda group: sum(b.cost for b in group)).append(batch)
    lemmas = {
        f"Batches{number}": render("kernel_batches.lean.j2", **values, batches=sorted(group))
        for number, group in enumerate(groups, 1)
    }
    modules = _claims(certificates, values) | lemmas
    modules["Part1"] = render("kernel_part.lean.j2", **values, modules=lemmas, batches=batches)
    if values["pairs"]:
        last = {"whole": manifest.cases, "part": [], "imported_parts": [1], "with_theorem": True}
        modules["Theorem"] = render("variant_exists.lean.j2", **values | last | {"by_kernel": True})
        return modules
    return modules | {x: render(f"{x.lower()}.lean.j2", **values) for x in ("Cases", "Theorem")}


def _claims(certificates: Sequence[Packed], values: Mapping[str, object]) -> dict[str, str]:
    """`Claims`, and before it the subtables that would not fit into its memory."""
    subtables: list[str] = []
    tables = [table_term(packed.clauses, subtables) for packed in certificates]
    numbered, size = [*enumerate(subtables, 1)], SUBTABLES_PER_MODULE
    *earlier, last = (numbered[k : k + size] for k in range(0, len(numbered), size))
    module = partial(render, "kernel_claims.lean.j2", **values)
    modules = {
        f"Tables{number}": module(subtables=some, tables=[], imports=[])
        for number, some in enumerate(earlier, 1)
    }
    return modules | {"Claims": module(subtables=last, tables=tables, imports=[*modules])}
