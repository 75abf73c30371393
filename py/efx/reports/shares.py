"""One allocation, explained to the people who get it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from efx.instances.bundles import bundle_of
from efx.instances.model import Instance
from efx.instances.values import Value, show_value

_GUARANTEES = {
    "efx": "EFX: nobody envies a bundle once any one good is taken out of it.",
    "tefx": "tEFX: nobody envies a bundle once any one good is moved from it to their own.",
    "ef1_eefx": "EF1 and EEFX: nobody envies a bundle once some one good is taken out of it,\n"
    "and for each agent the others' goods can be dealt anew so that EFX holds for her.",
    "ef1": "EF1: nobody envies a bundle once some one good is taken out of it.",
}
_SEARCH_ENDS = {
    "no EFX exists": "No EFX allocation exists: all allocations were tried.",
    "no EFX found": "A bounded search found no EFX allocation. One may still exist.",
}
_OPTIMAL = (
    "Of all allocations that are as fair, this has the best Nash welfare: "
    "the highest product of values."
)


def promises(guarantee: str, optimal: bool, last_rule: str) -> list[str]:
    lines = [_GUARANTEES[guarantee], _SEARCH_ENDS.get(last_rule), _OPTIMAL if optimal else None]
    return [line for line in lines if line]


@dataclass(frozen=True)
class Share:
    """What one person gets."""

    name: str
    goods: list[str]
    values: list[Value]
    """Hers, for everybody's bundle."""
    percent: int | None
    """Of her value for all goods, unless that is 0."""
    why_fair: str


def shares_of(instance: Instance, bundles: Sequence[Sequence[int]], guarantee: str) -> list[Share]:
    """For additive valuations."""
    shares = []
    for agent, name in enumerate(instance.agent_names):
        values = [instance.value(agent, bundle_of(goods)) for goods in bundles]
        percent = round(100 * values[agent] / Fraction(sum(values))) if any(values) else None
        goods = [instance.good_names[good] for good in bundles[agent]]
        why = _why_fair(instance, bundles, guarantee, agent, values)
        shares.append(Share(name, goods, values, percent, why))
    return shares


def _why_fair(
    instance: Instance,
    bundles: Sequence[Sequence[int]],
    guarantee: str,
    agent: int,
    values: list[Value],
) -> str:
    """By the bundle that comes closest to breaking the guarantee."""
    name, own = instance.agent_names[agent], values[agent]
    envied = [other for other, value in enumerate(values) if value > own]
    if not envied:
        return f"{name} would not swap with anybody."
    assert instance.weights is not None
    weights = instance.weights[agent]
    pick = max if guarantee == "ef1" else min
    taken = {other: pick(bundles[other], key=weights.__getitem__) for other in envied}
    moved = {other: weights[good] * (guarantee == "tefx") for other, good in taken.items()}
    other = max(envied, key=lambda j: values[j] - weights[taken[j]] - moved[j])
    good, left = instance.good_names[taken[other]], values[other] - weights[taken[other]]
    least = ", the least of its goods," * (guarantee != "ef1" and len(bundles[other]) > 1)
    change = f"with {good}{least} moved over" if guarantee == "tefx" else f"without {good}{least}"
    others = " Any other envy ends in the same way." * (len(envied) > 1)
    return (
        f"{name} would prefer the bundle of {instance.agent_names[other]} "
        f"({show_value(values[other])} against {show_value(own)}). "
        f"But {change} it is worth {show_value(left)} against {show_value(own + moved[other])}."
        f"{others}"
    )
