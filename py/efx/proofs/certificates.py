"""Spreading the check of certificates over Lean modules, for compiled code or for the kernel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import TypeVar

from efx.errors import CheckFailed
from efx.templates import render

T = TypeVar("T")

# Each module costs a start of Lean, should fit into 2 GB, and can run beside the others.
# These numbers decide the files of a result folder, so they are part of its format.
PARTS, SMALLEST_PART, LARGEST_PART, MOST_CASES = 2, 2 << 20, 48 << 20, 40
SHARE_SECONDS = 30
# The kernel's time for a case, for a byte of its rules and for a byte of its proof.
CASE_SECONDS, RULE_SECONDS, STEP_SECONDS = 0.05, 1.5e-4, 1e-5

KERNEL = "EFX.Certificate.Kernel"
CHEAP_SECONDS = 1.2
"""What the kernel's check may cost for efx to choose it unasked."""


@dataclass(frozen=True)
class Claim:
    """It gives the theorem `name`, that `encoding` refutes `case`. These are Lean terms."""

    name: str
    encoding: str
    case: str
    rules: str | None
    steps: str
    """The two files, from the modules' folder."""
    packing: str | None = None
    """An encoding with the same clauses, where `encoding` itself cannot be compiled."""
    rule_weight: int = 1


@dataclass(frozen=True)
class Script:
    """Lean text before the certificates and after them."""

    title: str
    origin: str
    namespace: str
    imports: Sequence[str]
    opening: str
    certificates: Sequence[Claim]
    closing: str
    closing_imports: Sequence[str] = ()


@dataclass(frozen=True)
class _Part:
    """What one module holds."""

    imports: Sequence[str] = ()
    """Other modules of this proof."""
    opens: bool = False
    native: Sequence[Claim] = ()
    packed: Sequence[Claim] = ()
    replayed: Sequence[tuple[Claim, str]] = ()
    """Each with a share such as `2 / 8 `, or with none for the rest and the theorem."""
    closes: bool = False


def case_term(shape: Sequence[int], cube: Sequence[int]) -> str:
    return f"⟨{list(shape)}, {cube_term(cube)}⟩"


def cube_term(cube: Sequence[int]) -> str:
    return f"[{', '.join(f'({abs(x) - 1}, {str(x > 0).lower()})' for x in cube)}]"


def proof_modules(script: Script, folder: Path, root: str, kernel: bool) -> dict[str, str]:
    """Each module's text, by its name below the module `root`. The last is `Theorem`."""
    if not script.certificates:
        raise CheckFailed("the manifest lists no case")
    parts = (_for_kernel if kernel else _for_compiler)(script.certificates, folder)
    if len(parts) <= 1:
        return {"Theorem": single_module(script, kernel)}
    last = _Part(list(parts), replayed=_whole(script.certificates) * kernel, closes=True)
    parts = {"Formula": _Part(opens=True), **parts, "Theorem": last}
    return {name: _module(script, part, root, kernel) for name, part in parts.items()}


def single_module(script: Script, kernel: bool) -> str:
    every = script.certificates
    if kernel:
        part = _Part(opens=True, packed=every, replayed=_whole(every), closes=True)
    else:
        part = _Part(opens=True, native=every, closes=True)
    return _module(script, part, "", kernel)


def case_seconds(rule_bytes: int, step_bytes: int) -> float:
    """A guess at the kernel's time for one certificate."""
    return CASE_SECONDS + RULE_SECONDS * rule_bytes + STEP_SECONDS * step_bytes


def kernel_seconds(certificates: Sequence[Claim], folder: Path) -> float:
    return sum(
        case_seconds(x.rule_weight * _size(folder, x.rules), _size(folder, x.steps))
        for x in certificates
    )


def deal(items: Sequence[T], size: Callable[[T], int], parts: int = PARTS) -> list[list[T]]:
    """Deal the items, the largest first, to the group that is smallest so far.

    There are up to `parts` groups for the sake of speed, and more where memory needs them.
    """
    sizes = {item: size(item) for item in items}
    total = sum(sizes.values())
    wanted = max(
        min(parts, total // SMALLEST_PART), total // LARGEST_PART, len(items) // MOST_CASES
    )
    groups: list[list[T]] = [[] for _ in range(max(1, wanted))]
    for item in sorted(items, key=lambda item: -sizes[item]):
        min(groups, key=lambda group: sum(sizes[x] + (1 << 16) for x in group)).append(item)
    return [group for group in groups if group]


def _for_compiler(certificates: Sequence[Claim], folder: Path) -> dict[str, _Part]:
    groups = deal(certificates, lambda x: _size(folder, x.steps))
    return {f"Part{number}": _Part(native=group) for number, group in enumerate(groups, 1)}


def _for_kernel(certificates: Sequence[Claim], folder: Path) -> dict[str, _Part]:
    """One module packs a group of certificates, and several share its blocks."""
    if kernel_seconds(certificates, folder) <= SHARE_SECONDS:
        return {}
    packs: dict[str, _Part] = {}
    parts: list[_Part] = []
    for number, group in enumerate(deal(certificates, lambda x: _size(folder, x.steps), 1), 1):
        packs[f"Packed{number}"] = _Part(packed=group)
        shares = ceil(kernel_seconds(group, folder) / SHARE_SECONDS)
        for share in range(shares):
            # In turn, or else the first share would get all the small certificates.
            turns = [(x, f"{(share + k) % shares + 1} / {shares} ") for k, x in enumerate(group)]
            parts.append(_Part([f"Packed{number}"], replayed=turns))
    return packs | {f"Part{number}": part for number, part in enumerate(parts, 1)}


def _whole(certificates: Sequence[Claim]) -> list[tuple[Claim, str]]:
    return [(x, "") for x in certificates]


def _module(script: Script, part: _Part, root: str, kernel: bool) -> str:
    imports = [*script.imports, *[KERNEL] * kernel] if part.opens else [f"{root}.Formula"]
    own = [f"{root}.{name}" for name in part.imports]
    # The lemmas of a share speak of the packed certificates, so it imports those in public.
    public, private = (own, []) if kernel and not part.closes else ([], own)
    return render(
        "certified.lean.j2",
        script=script,
        part=part,
        imports=imports + public,
        private_imports=[*private, *script.closing_imports] if part.closes else private,
    )


def _size(folder: Path, file: str | None) -> int:
    return (folder / file).stat().st_size if file else 0
