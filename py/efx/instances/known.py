"""Published instances with three agents, eight goods and no EFX allocation."""

from importlib.resources import files
from itertools import combinations

from efx.instances.bundles import goods_in
from efx.instances.model import Instance


def paper_counterexample() -> Instance:
    """The three rankings of Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach.

    The ranks are those in the appendix of their paper (arXiv 2604.18216v3).
    """
    lines = (files("efx") / "data" / "paper_counterexample.txt").read_text().splitlines()
    tables = [[0] * 256 for _ in range(3)]
    for number, line in enumerate(lines):
        bundle, _, rank = line.split()
        tables[number // 256][int(bundle)] = int(rank)
    return Instance.from_tables(tables)


def symmetric_counterexample() -> Instance:
    """A counterexample with values from 0 to 7, after Mackenzie and Suzuki (arXiv 2605.06451).

    There are two goods of each type A, B and C, and two more, x and y. Each agent owns a type.
    """
    kinds = "AABBCCxy"
    tables = []
    for own_first in ("ABC", "BCA", "CAB"):
        roles = kinds.translate(str.maketrans(own_first, "TUV"))
        bundles = (sorted(roles[good] for good in goods_in(bundle)) for bundle in range(256))
        tables.append([_symmetric_value(bundle) for bundle in bundles])
    names = ["A1", "A2", "B1", "B2", "C1", "C2", "x", "y"]
    return Instance.from_tables(tables, good_names=names)


_PAIR_VALUES = {"Ty": 6, "UV": 5, "Tx": 4, "Uy": 3, "Vy": 3, "TU": 2, "TV": 2}


def _symmetric_value(roles: list[str]) -> int:
    """`roles` is sorted; T is the agent's own type, and U and V are the other two."""
    if {"U", "V", "x"} <= set(roles):
        return 7
    pairs = (_PAIR_VALUES.get(a + b, 1) for a, b in combinations(roles, 2))
    return max(pairs, default=len(roles))
