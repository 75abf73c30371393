"""Which fair allocations an instance has, or how fair one allocation is."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from efx.errors import InputError
from efx.fairness.census import QUICK_WORK, can_count, take_census
from efx.fairness.properties import Properties, properties_of
from efx.fairness.verdicts import Partition, Verdict, as_partition, judge
from efx.files import protect
from efx.instances.allocations import AllocationLike, as_bundles
from efx.instances.read import InstanceLike, as_instance

if TYPE_CHECKING:
    from efx.lean.audit import Theorem


@dataclass(frozen=True)
class CheckResult:
    """The dicts' keys are "ef", "efx", "tefx", "ef1", "eefx" and "ef1_eefx"."""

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
    ignore_worthless: bool = False,
    certify: bool = False,
    proof: str | os.PathLike[str] | None = None,
    lean: str = "auto",
) -> CheckResult:
    """Count the fair allocations, with an example of each kind, and judge `allocation` if given.

    With an allocation, instances of any size are accepted, and counted only if that is quick.
    `ignore_worthless` makes EFX, tEFX and EEFX remove only goods that can add value.
    `certify` has Lean prove the EFX verdict; `proof` does so too, and saves the module there.
    """
    protect([instance], [proof])
    instance = as_instance(instance)
    bundles = None if allocation is None else as_bundles(allocation, instance)
    certify = certify or proof is not None
    if certify:
        from efx.pipeline.certify import prove_verdict, require_certifiable

        if ignore_worthless:
            raise InputError("Lean's EFX removes worthless goods too, so the variant has no proof")
        require_certifiable(instance)

    counts = examples = theorem = None
    subject: Sequence[int] | None = bundles
    if bundles is None or can_count(instance, QUICK_WORK):
        census = take_census(instance, ignore_worthless)
        counts = census.counts
        examples = {key: as_partition(x) if x else None for key, x in census.examples.items()}
        subject = bundles or census.examples["efx"]
    if certify:
        theorem = prove_verdict(instance, subject, lean, None if proof is None else Path(proof))
    return CheckResult(
        agents=instance.agents,
        goods=instance.goods,
        counts=counts,
        examples=examples,
        properties=tuple(properties_of(instance, agent) for agent in range(instance.agents)),
        verdicts=None if bundles is None else judge(instance, bundles, ignore_worthless),
        theorem=theorem,
    )
