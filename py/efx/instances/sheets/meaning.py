"""Numbers that are read as values, but may mean something else: costs, ranks, or a remark."""

from collections.abc import Sequence

from efx.instances.model import Instance
from efx.instances.names import show_name
from efx.instances.reading import Reading
from efx.instances.sheets.rows import Sheet
from efx.instances.sheets.words import is_id, means, mentions
from efx.instances.values import Value
from efx.progress import warn

_SAMPLE = 200


def captions_of(sheet: Sheet) -> list[str]:
    """What a sheet says of its numbers: in comments, in titles, and in its corner."""
    captions = [*sheet.captions]
    for row in sheet.rows[:_SAMPLE]:
        if row.has_number:
            break
        headings = row.cells[1:_SAMPLE]
        captions += [row.cells[0], *(x for x in headings if means(x, "cost") or means(x, "rank"))]
    return captions


def point_out_meaning(instance: Instance, captions: Sequence[str], reading: Reading) -> None:
    if instance.weights is None or not instance.monotone:
        return
    goods = instance.good_names[:_SAMPLE]
    for name in (*instance.agent_names[:_SAMPLE], *goods):
        is_other = is_id(name) or any(
            means(name, x) for x in ("remark", "total", "cost", "rank", "survey")
        )
        if is_other and name not in reading.keep:
            warn(f"Warning: {show_name(name)} is read as values. If it holds none, take it out.")
    if not reading.as_costs and (sign := _said(captions, goods, "cost", "chore")):
        warn(
            f"Warning: the numbers may be costs of chores, since {sign}. They are read as gains, "
            "so a chore goes to whoever minds it most. For costs, "
            "`efx check FILE --notion efx-chores` finds a fair allocation."
        )
    sign = _said(captions, goods, "rank")
    if (
        not sign
        and instance.goods > (2 if instance.agents < 3 else 1)
        and all(map(_is_ranking, instance.weights))
    ):
        sign = f"everybody's numbers count up to at most {instance.goods}"
    if sign and not reading.as_costs:
        top = max(map(max, instance.weights))
        warn(
            f"Warning: the numbers may be ranks, since {sign}. They are read as values, so {top} "
            f"is best. If the lowest is the first choice, write {top + 1} minus each rank."
        )


def _said(captions: Sequence[str], goods: Sequence[str], kind: str, *others: str) -> str | None:
    """One good with such a word in its name says little."""
    found = [x for x in captions if mentions(x, kind)]
    named = [x for x in goods if any(mentions(x, word) for word in (kind, *others))]
    found += named * (len(named) > 1)
    return f"the file says {found[0][:40]!r}" if found else None


def _is_ranking(row: Sequence[Value]) -> bool:
    """With 0 for the first or for those left out, and with ties as in 1, 2, 2, 4."""
    ranks = sorted(filter(None, row))
    if len(set(row)) < min(3, len(row)) or ranks[:1] != [1] or len(ranks) < min(3, len(row) - 1):
        return False
    return all(ranks[k] in (k + 1, ranks[k - 1]) for k in range(1, len(ranks)))
