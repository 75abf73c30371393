"""Judging one allocation straight from the definitions. Additive valuations need no table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from efx.fairness.eefx import Undecided, find_certificate
from efx.fairness.standard import removable_goods
from efx.instances.bundles import goods_in
from efx.instances.model import Instance
from efx.instances.values import Value
from efx.progress import steps_with_progress

if TYPE_CHECKING:
    from efx.notions.judge import Witness

Partition = tuple[tuple[int, ...], ...]
"""For each agent, the numbers of her goods."""


@dataclass(frozen=True)
class Envy:
    """`agent` values her side at `own_value`, and what `envied` is left with at `other_value`."""

    agent: int
    envied: int
    good: int | None
    """The good removed (for tEFX, moved). For EF1 it is the one whose removal helps most."""
    own_value: Value
    other_value: Value


@dataclass(frozen=True)
class Verdict:
    """Whether one allocation meets one notion, with the reason."""

    holds: bool | None
    """None if the bounded search for an EEFX certificate ended without an answer."""
    envy: Envy | None = None
    """Why EF, EFX, tEFX or EF1 fails."""
    agent: int | None = None
    """The agent for whom EEFX fails or is undecided."""
    certificates: tuple[Partition, ...] | None = None
    """Why EEFX holds: for each agent, an allocation with her own bundle that is EFX for her."""
    witness: "Witness | None" = None
    """Why a notion fails that was judged from its text."""


def as_partition(bundles: Sequence[int]) -> Partition:
    return tuple(tuple(goods_in(bundle)) for bundle in bundles)


def judge(
    instance: Instance, bundles: Sequence[int], ignore_worthless: bool = False
) -> dict[str, Verdict]:
    """A verdict for each notion. `bundles` are bitmasks that partition the goods."""
    removable = [removable_goods(instance, i, ignore_worthless) for i in range(instance.agents)]
    verdicts = {}
    for notion in ("ef", "efx", "tefx", "ef1"):
        cases = (envies(instance, bundles, i, notion, goods) for i, goods in enumerate(removable))
        envy = next((envy for of_agent in cases for envy in of_agent), None)
        verdicts[notion] = Verdict(envy is None, envy)
    verdicts["eefx"] = _judge_eefx(instance, bundles, removable)
    verdicts["ef1_eefx"] = verdicts["eefx" if verdicts["ef1"].holds else "ef1"]
    return verdicts


def envies(
    instance: Instance, bundles: Sequence[int], agent: int, notion: str, removable: int = -1
) -> Iterator[Envy]:
    """Every condition of "ef", "efx", "tefx" or "ef1" that fails for the agent."""
    own = instance.value(agent, bundles[agent])
    for other, bundle in enumerate(bundles):
        whole = instance.value(agent, bundle)
        if whole <= own:  # by monotonicity, no removal can bring envy
            continue
        if notion == "ef":
            yield Envy(agent, other, None, own, whole)
            continue
        weights = instance.weights and instance.weights[agent]
        left = {
            good: whole - weights[good] if weights else instance.value(agent, bundle ^ 1 << good)
            for good in goods_in(bundle)
        }
        removed = (
            [min(left, key=left.__getitem__)] if notion == "ef1" else goods_in(bundle & removable)
        )
        for good in removed:
            mine = instance.value(agent, bundles[agent] | 1 << good) if notion == "tefx" else own
            if left[good] > mine:
                yield Envy(agent, other, good, mine, left[good])


def _judge_eefx(instance: Instance, bundles: Sequence[int], removable: list[int]) -> Verdict:
    certificates, undecided, given = [], [], as_partition(bundles)
    is_slow = instance.agents**2 * instance.goods > 100_000
    for agent in steps_with_progress(len(bundles), "Looking for EEFX certificates", is_slow):
        own = bundles[agent]
        if not any(envies(instance, bundles, agent, "efx", removable[agent])):
            certificates.append(given)
            continue
        try:
            parts = find_certificate(instance, agent, own, removable[agent])
        except Undecided:
            undecided.append(agent)
            continue
        if parts is None:
            return Verdict(False, agent=agent)
        certificates.append(as_partition([*parts[:agent], own, *parts[agent:]]))
    if undecided:
        return Verdict(None, agent=undecided[0])
    return Verdict(True, certificates=tuple(certificates))
