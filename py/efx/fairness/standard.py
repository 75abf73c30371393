"""The six notions that every check reports, and the goods that their definitions remove.

This package judges them faster than their texts could be, and at any size. The tests compare both.
"""

from efx.instances.model import Instance

NOTIONS = {"ef": "EF", "efx": "EFX", "tefx": "tEFX", "ef1": "EF1", "eefx": "EEFX"}
NOTIONS["ef1_eefx"] = "EF1 and EEFX"
"""Each one's key in results, and its title. Any other notion is shown by its key."""


def removable_goods(instance: Instance, agent: int, ignore_worthless: bool) -> int:
    """The goods that count as "any good" in EFX, tEFX and EEFX, for an envious agent.

    A good is worthless if it adds nothing to any bundle.
    """
    if not ignore_worthless:
        return (1 << instance.goods) - 1
    if instance.weights is not None:
        return sum(1 << good for good, weight in enumerate(instance.weights[agent]) if weight)
    table = instance.table(agent)
    bits = (1 << good for good in range(instance.goods))
    return sum(bit for bit in bits if any(table[b | bit] != table[b] for b in range(len(table))))
