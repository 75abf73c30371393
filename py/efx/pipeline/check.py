"""Which fair allocations an instance has, or how fair one allocation is."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from efx.errors import InputError
from efx.fairness.census import QUICK_WORK, Bundles, can_count, take_census
from efx.fairness.properties import Properties, properties_of
from efx.fairness.verdicts import Partition, Verdict, as_partition, judge
from efx.files import protect
from efx.instances.allocations import AllocationLike, as_bundles
from efx.instances.names import Key, by_name
from efx.instances.read import InstanceLike, as_instance

if TYPE_CHECKING:
    from efx.lean.audit import Theorem
    from efx.notions.catalogue import NotionLike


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
    agent_names: tuple[str, ...] = ()
    good_names: tuple[str, ...] = ()

    def example(self, notion: str) -> dict[Key, list[Key]] | None:
        """That of `examples`, with agents and goods by name."""
        found = (self.examples or {}).get(notion)
        return by_name(found, self.agent_names, self.good_names) if found else None


def check(
    instance: InstanceLike,
    allocation: AllocationLike | None = None,
    *,
    notion: "NotionLike | None" = None,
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
    protect([instance], [proof])
    instance = as_instance(instance, valuations == "arbitrary")
    bundles = None if allocation is None else as_bundles(allocation, instance)
    certify = certify or proof is not None
    if not instance.monotone and (certify or ignore_worthless):
        raise InputError("--certify and --ignore-worthless need monotone valuations")
    by_text = {}
    if notion is not None or not instance.monotone:
        from efx.fairness.texts import judge_by_texts
        from efx.notions.catalogue import file_of

        protect([file_of(notion)], [proof])
        by_text = judge_by_texts(instance, notion, bundles)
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
    for key, (count, verdict) in by_text.items():
        counts.pop(key, None)  # a standard notion's must not pass for the user's of that name
        found.pop(key, None)
        if count:
            counts[key], found[key] = count
        if verdict:
            verdicts[key] = verdict
    return CheckResult(
        agents=instance.agents,
        goods=instance.goods,
        counts=counts or None,
        examples={key: as_partition(x) if x else None for key, x in found.items()} or None,
        properties=tuple(properties_of(instance, agent) for agent in range(instance.agents)),
        verdicts=verdicts or None,
        theorem=theorem,
        agent_names=instance.agent_names,
        good_names=instance.good_names,
    )
