"""What `check` judges from notions' texts: a further notion, or any values."""

from collections.abc import Sequence

from efx.fairness.census import Bundles
from efx.fairness.standard import NOTIONS
from efx.fairness.verdicts import Verdict
from efx.instances.model import Instance
from efx.notions.catalogue import NotionLike, find_notion, named
from efx.notions.judge import MAX_STEPS, QUICK_STEPS, count_fair, find_witness
from efx.notions.size import require_size, steps
from efx.progress import note


def judge_by_texts(
    instance: Instance, notion: NotionLike | None, bundles: Sequence[int] | None
) -> dict[str, tuple[tuple[int, Bundles | None] | None, Verdict | None]]:
    """By key: the count with an example, if that is asked for or quick, and the verdict."""
    given = None if notion is None else find_notion(notion)
    size, one = (instance.agents, instance.goods), bundles is not None
    # The quick code for the six standard notions needs monotonicity.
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
    results = {}
    for key, text in texts.items():
        count = count_fair(text, instance) if not one or steps(text, *size) <= QUICK_STEPS else None
        witness = None if bundles is None else find_witness(text, instance, bundles)
        results[key] = count, Verdict(not witness, witness=witness) if one else None
    return results
