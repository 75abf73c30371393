"""Which fair allocations an instance has, or how fair one allocation is."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from efx.errors import InputError
from efx.fairness.census import QUICK_WORK, Bundles, can_count, take_census
from efx.fairness.properties import Properties, properties_of
from efx.fairness.standard import NOTIONS
from efx.fairness.verdicts import Partition, Verdict, as_partition, judge
from efx.files import protect
from efx.instances.allocations import AllocationLike, as_bundles
from efx.instances.model import Instance
from efx.instances.read import InstanceLike, as_instance
from efx.notions.catalogue import NotionLike, file_of, find_notion, named
from efx.notions.judge import MAX_STEPS, QUICK_STEPS, count_fair, find_witness
from efx.notions.size import require_size, steps
from efx.notions.tree import Notion
from efx.progress import note

if TYPE_CHECKING:
    from efx.lean.audit import Theorem


@dataclass(frozen=True)
class CheckResult:
    """The dicts' keys are "ef", "efx", "tefx", "ef1", "eefx", "ef1_eefx" and a given notion's."""

    agents: int
    goods: int
    counts: dict[str, int] | None
    """How many of the n^m allocations meet each notion."""
    examples: dict[str, Partition | None] | None
    properties: tuple[Properties, ...]
    """Those of each agent's valuation."""
    verdicts: dict[str, Verdict] | None
    """For the given allocation."""
    theorem: "Theorem | None"


def check(
    instance: InstanceLike,
    allocation: AllocationLike | None = None,
    *,
    notion: NotionLike | None = None,
    valuations: str = "monotone",
    ignore_worthless: bool = False,
    certify: bool = False,
    proof: str | os.PathLike[str] | None = None,
    lean: str = "auto",
) -> CheckResult:
    """Count the fair allocations, with an example of each kind, and judge `allocation` if given.

    With an allocation, instances of any size are accepted, and counted only if that is quick.
    `notion` adds one to the six standard notions. `valuations="arbitrary"` allows any values.
    `ignore_worthless` makes EFX, tEFX and EEFX remove only goods that can add value.
    `certify` has Lean prove the EFX verdict; `proof` does so too, and saves the module there.
    """
    if valuations not in ("monotone", "arbitrary"):
        raise InputError(f"unknown valuations {valuations!r}: choose monotone or arbitrary")
    protect([instance, file_of(notion)], [proof])
    instance = as_instance(instance, valuations == "arbitrary")
    bundles = None if allocation is None else as_bundles(allocation, instance)
    certify = certify or proof is not None
    if not instance.monotone and (certify or ignore_worthless):
        raise InputError("--certify and --ignore-worthless need monotone valuations")
    texts = _from_texts(instance, None if notion is None else find_notion(notion), bundles)
    if certify:
        from efx.proofs.instance import prove_verdict, require_certifiable

        if ignore_worthless:
            raise InputError("Lean's EFX removes worthless goods too, so the variant has no proof")
        require_certifiable(instance)

    counts: dict[str, int] = {}
    found: dict[str, Bundles | None] = {}
    verdicts: dict[str, Verdict] = {}
    if instance.monotone and (bundles is None or can_count(instance, QUICK_WORK)):
        census = take_census(instance, ignore_worthless)
        counts, found = census.counts, census.examples
    if instance.monotone and bundles is not None:
        verdicts = judge(instance, bundles, ignore_worthless)
    theorem = None
    if certify:
        subject = bundles or found["efx"]
        theorem = prove_verdict(instance, subject, lean, None if proof is None else Path(proof))
    for text in texts:
        if bundles is None or steps(text, instance.agents, instance.goods) <= QUICK_STEPS:
            counts[text.key], found[text.key] = count_fair(text, instance)
        else:  # a standard notion's count must not pass for this one's
            counts.pop(text.key, None)
            found.pop(text.key, None)
        if bundles is not None:
            witness = find_witness(text, instance, bundles)
            verdicts[text.key] = Verdict(witness is None, witness=witness)
    return CheckResult(
        agents=instance.agents,
        goods=instance.goods,
        counts=counts or None,
        examples={key: as_partition(x) if x else None for key, x in found.items()} or None,
        properties=tuple(properties_of(instance, agent) for agent in range(instance.agents)),
        verdicts=verdicts or None,
        theorem=theorem,
    )


def _from_texts(
    instance: Instance, given: Notion | None, bundles: Sequence[int] | None
) -> list[Notion]:
    """The notions to judge from their texts. The quick code for the six needs monotonicity."""
    size, one = (instance.agents, instance.goods), bundles is not None
    standard = [] if instance.monotone else [named(key) for key in NOTIONS]
    texts = {x.key: x for x in standard if steps(x, *size, one_allocation=one) <= MAX_STEPS}
    if given and (standard or given.text or given.key not in NOTIONS):
        texts[given.key] = given
        if given.text and given.key in NOTIONS:
            note(f"Your {given.key} takes the place of the built-in one")
    for text in texts.values() or standard:
        require_size(text, *size, MAX_STEPS, "check", one_allocation=one)
    if left_out := [x.title for x in standard if x.key not in texts]:
        note(f"Too large without monotonicity, and left out: {', '.join(left_out)}")
    return list(texts.values())
