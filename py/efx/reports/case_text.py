"""A case analysis in words."""

from collections.abc import Iterator
from itertools import count

from efx.document import Block, Code, Table
from efx.encodings.groups import Generator, cycles_of
from efx.instances.bundles import bundle_of, show_bundle
from efx.instances.model import Instance
from efx.instances.names import show_name
from efx.instances.show import labels
from efx.instances.values import show_value
from efx.notions.tree import Notion
from efx.reports.cases import Case, Cases, Owners
from efx.reports.text import show_variables


def case_blocks(analysis: Cases, instance: Instance, notion: Notion, thing: str) -> list[Block]:
    """The symmetries, and then a table for each condition. `thing` is the word for a good."""
    total = len(analysis.cases)
    place = f"one of the {total:,} cases below" if total > 1 else "the case below"
    blocks: list[Block] = [f"Every allocation is in {place}."]
    if analysis.symmetries:
        blocks = [
            "Each of these renamings leaves all values as they are, and the notion too.",
            Table(["agents", f"{thing}s"], [[*_moves(x, instance)] for x in analysis.symmetries]),
            f"Up to these renamings, every allocation is in {place}.",
        ]
    groups: dict[str, list[Case]] = {}
    for case in analysis.cases:
        groups.setdefault(case.witness.condition, []).append(case)
    numbers, allocation = count(1), f"in the allocation {notion.function.parameter.name}"
    for condition, cases in groups.items():
        header = ["case", allocation, "it fails for", *["where it compares"] * bool(cases[0].sides)]
        rows = [
            [str(next(numbers)), *_row(case, analysis, instance)][: len(header)] for case in cases
        ]
        table = Table(header, rows, numbers=[0], prose=[1, 2])
        blocks += [f"{notion.title} asks for this:", Code(condition), table]
    return blocks


def _moves(renaming: Generator, instance: Instance) -> Iterator[str]:
    pairs = (renaming.agents, instance.agent_names), (renaming.goods, instance.good_names)
    for permutation, names in pairs:
        cycles = ([show_name(names[k]) for k in cycle] for cycle in cycles_of(permutation))
        shown = (" → ".join([*x, x[0]]) if x[2:] else " ↔ ".join(x) for x in cycles)
        yield ", ".join(shown) or "unchanged"


def _row(case: Case, analysis: Cases, instance: Instance) -> list[str]:
    spans = (
        show_value(low) if low == high else f"({show_value(low)} to {show_value(high)})"
        for low, high in case.sides
    )
    who = (
        "; ".join(_who_gets(case.owners, analysis.is_partial, instance)) or "anybody gets anything"
    )
    return [who, show_variables(instance, case.witness), " > ".join(spans)]


def _who_gets(owners: Owners, is_partial: bool, instance: Instance) -> Iterator[str]:
    """What is left out is told as if one more agent got it."""
    for k, who in enumerate([*labels(instance.agent_names, "agent"), *["the pile"] * is_partial]):
        certain = bundle_of(g for g, some in enumerate(owners) if some == (k,))
        barred = bundle_of(g for g, some in enumerate(owners) if some[1:] and k not in some)
        has, lacks = (show_bundle(x, instance.good_names) for x in (certain, barred))
        verb = "gets" if k < instance.agents else "that is left out has"
        if not any(some[1:] and k in some for some in owners):
            yield f"{who} {verb} {f'exactly {has}' if certain else 'nothing'}"
        elif certain or barred:
            phrases = [f"at least {has}"] * (certain > 0) + [f"none of {lacks}"] * (barred > 0)
            yield f"{who} {verb} {' and '.join(phrases)}"
