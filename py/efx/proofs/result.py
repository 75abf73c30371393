"""The Lean modules of a result, from its manifest, and Lean's verdict on them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from efx.encodings.extremal.allocations import blocks_of
from efx.encodings.question import Question
from efx.errors import CheckFailed
from efx.instances.read import read_instance
from efx.lean.audit import Theorem, audit_in_place
from efx.lean.build import Lean
from efx.lean.modules import imports_in
from efx.lean.outcome import Rejection
from efx.methods.library import library_result
from efx.methods.method import ByCertificates, LeanTerms, Method
from efx.proofs.case import Case
from efx.proofs.certificates import (
    CHEAP_SECONDS,
    KERNEL,
    Claim,
    Script,
    case_term,
    kernel_seconds,
    proof_modules,
)
from efx.proofs.folder import INSTANCE_FILE, case_file
from efx.proofs.found import found_modules
from efx.proofs.manifest import Manifest
from efx.templates import render

_ORIGIN = "`efx prove`; do not edit. `efx verify` makes this file anew from manifest.json."


class Rejected(CheckFailed):
    """Lean found these cases' certificates wrong. The kernel also gives the `faults`."""

    def __init__(self, cases: list[Case], faults: Sequence[str] = ()) -> None:
        names = ", ".join(case_file(case, "lrat") for case in cases)
        summary = f"Lean rejects the certificate{'s' * (len(cases) > 1)} {names}"
        super().__init__("\n".join([summary, *faults]))
        self.cases, self.faults = cases, faults

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Rejected, (self.cases, self.faults)  # so that it can leave a job


def suits_kernel(manifest: Manifest, folder: Path) -> bool:
    """Whether the kernel alone takes little longer than `native_decide`, or that is not needed."""
    if not (manifest.cases and isinstance(method := manifest.method, ByCertificates)):
        return True
    seconds = kernel_seconds(_certificates(method, manifest.cases), folder)
    return seconds + method.kernel_seconds <= CHEAP_SECONDS


def lean_modules(
    manifest: Manifest, folder: Path, kernel: bool, root: str | None = None
) -> dict[str, str]:
    """Each module's text, by its name below the module `root`. The last is `Theorem`."""
    method, question = manifest.method, manifest.method.question
    root = root or f"generated.{question.lean_name}"
    if not isinstance(method, ByCertificates):
        return {"Theorem": _library_module(method, manifest.result)}
    if manifest.result == "counterexample":
        instance = read_instance(folder / INSTANCE_FILE, arbitrary=method.allows_any_values)
        return found_modules(method.statement, instance, INSTANCE_FILE, root)
    terms, certificates = method.lean(kernel), _certificates(method, manifest.cases)
    always = method.statement.always()
    closing = render(
        "settled.lean.j2", certificates=certificates, settled=terms.settled, always=always
    )
    script = Script(
        title=str(question),
        origin=_ORIGIN,
        namespace=f"EFX.Generated.{question.lean_name}",
        imports=[*_imports(terms, kernel), *(f"{root}.{name}" for name in terms.modules)],
        opening=method.opening(terms),
        certificates=certificates,
        closing=closing.rstrip(),
        closing_imports=terms.imports,
    )
    return {**terms.modules, **proof_modules(script, folder, root, kernel)}


def library_modules(method: Method) -> set[str]:
    """All that a result of this method may import."""
    if not isinstance(method, ByCertificates):
        return set(imports_in(_library_module(method, library_result(method.question) or "")))
    modules = {KERNEL, *method.statement.found_imports}
    for kernel in (False, True):
        terms = method.lean(kernel)
        modules.update(_imports(terms, kernel), terms.imports)
    return modules


def _library_module(method: Method, result: str) -> str:
    values = method.statement.values()
    return render(f"library_{result}.lean.j2", **values, name=method.question.lean_name)


def _imports(terms: LeanTerms, kernel: bool) -> list[str]:
    names = ["Encoding", *["Quick"] * (kernel and terms.is_quick)]
    return [f"EFX.{terms.folder}.{name}" for name in names]


def _certificates(method: ByCertificates, cases: Sequence[Case]) -> list[Claim]:
    weight = method.lean(kernel=True).rule_weight
    return [
        Claim(
            f"case{number}",
            "encoding",
            case_term(blocks_of(case.shape), case.cube),
            case_file(case, "rules") if "rules" in method.kinds else None,
            case_file(case, "lrat"),
            rule_weight=weight,
        )
        for number, case in enumerate(cases, 1)
    ]


def check_result(manifest: Manifest, folder: Path, lean: Lean, kernel: bool) -> Theorem:
    """Build and audit the modules of `lean_modules`, with the certificates in `folder`."""
    modules = lean_modules(manifest, folder, kernel)
    question, certified = manifest.method.question, bool(manifest.cases) and not kernel
    try:
        return audit_result(question, manifest.result, folder, modules, lean, certified)
    except Rejection as error:
        failed = "".join([*error.refuted(), *error.faults()])
        cases = [
            x for x in manifest.cases if f"{x.name}.lrat" in failed or f"{x.name}.rules" in failed
        ]
        raise Rejected(cases, error.faults()) if cases else error from None


def audit_result(
    question: Question,
    result: str,
    folder: Path,
    modules: Mapping[str, str],
    lean: Lean,
    certified: bool = False,
) -> Theorem:
    """Lean gets these texts, never the folder's own Lean files."""
    name = question.lean_name
    lean.roots[f"generated.{name}"] = folder
    lean.texts |= {f"generated.{name}.{module}": text for module, text in modules.items()}
    top = f"generated.{name}.Theorem"
    theorem = f"EFX.Generated.{name}.{'not_always' if result == 'counterexample' else 'always'}"
    try:
        return audit_in_place(lean, top, [theorem], [theorem] * certified)[0]
    except Rejection as error:
        failed = {source.split()[1] for source in error.refuted()}
        if failed and failed <= {"settled"}:
            raise CheckFailed("Lean finds that a shape or a cube is missing") from None
        raise
