"""The fairness notions straight from their definitions, over sets, and valuations to try."""

from itertools import product

from efx.instances.bundles import bundle_of

# Inputs that reach each case of Theorem 3's algorithm.
# The steps after the first, the guarantee, agent 0's weights, and the other agents' listed sets.
BUILT = [
    ("hand out", "tefx", [1, 1, 1, 1, 1, 3], {"015": 5, "02": 2, "34": 5}, {"03": 2, "015": 5}),
    ("case 1, hand out", "tefx", [1, 1, 6, 1, 1, 1], {"1": 2, "023": 6, "0": 5}, {"0": 5, "35": 6}),
    ("case 1, trim, hand out", "efx", [0, 1, 1, 1, 1, 1], {"0": 6}, {"0": 5, "35": 6}),
    (
        "case 1, trim, plaut-roughgarden, hand out",
        "efx",
        [8, 5, 4, 0, 3, 2, 2],
        {"5": 5, "03": 6, "025": 9, "46": 4, "56": 6, "245": 2, "036": 4, "126": 9},
        {"5": 5, "03": 6, "0146": 6, "0123": 5, "0": 4, "236": 9, "35": 5},
    ),
    ("case 2", "tefx", [1] * 6, {"5": 5, "03": 6}, {"0": 5, "35": 6, "05": 9, "2": 1, "13": 2}),
    ("case 3, hand out", "tefx", [0, 1, 1, 1, 1, 1], {"03": 6, "25": 6}, {"0": 5, "35": 6}),
    (
        "case 3, trim, hand out",
        "tefx",
        [8, 8, 1, 0, 6, 3, 4],
        {"5": 6, "013": 6, "156": 7, "02": 9},
        {"5": 5, "03": 6, "25": 6, "06": 4, "012": 5, "024": 8},
    ),
    (
        "remaining case, hand out",
        "tefx",
        [0, 1, 1, 1, 1, 1],
        {"03": 6, "25": 6, "05": 5},
        {"0": 5, "35": 6, "1": 1},
    ),
    (
        "remaining case, trim, hand out",
        "tefx",
        [8, 9, 1, 0, 7, 2, 3],
        {"5": 5, "0123": 6, "1356": 3},
        {"0123": 5, "245": 6, "25": 5, "16": 1, "0": 4, "026": 4, "03": 6, "05": 1},
    ),
    (
        "remaining case, certificate",
        "ef1_eefx",
        [7, 8, 1, 0, 6, 1, 5],
        {"012": 9, "01": 3, "016": 5, "146": 4, "35": 5},
        {"0235": 1, "16": 1, "15": 6, "026": 4, "245": 6, "03": 6, "6": 3},
    ),
]


def functions_of(instance):
    return [lambda s, i=i: instance.value(i, bundle_of(s)) for i in range(instance.agents)]


def additive(weights):
    return lambda goods: sum(weights[good] for good in goods)


def best_of(values):
    """A bundle is worth the best listed set in it; "03" stands for the goods 0 and 3."""
    sets = [({int(good) for good in goods}, value) for goods, value in values.items()]
    return lambda goods: max((value for needed, value in sets if needed <= goods), default=0)


def random_table(random, goods):
    """Monotone, with anything from no ties to almost only ties."""
    spread, skew = random.choice([2, 3, 10, 1000]), random.choice([1, 3, 8])
    table = [0]
    for bundle in range(1, 1 << goods):
        below = max(table[bundle ^ 1 << good] for good in range(goods) if bundle >> good & 1)
        table.append(below + int(spread * random.random() ** skew))
    return table


def efx_for(v, own, bundles):
    return all(v(other - {g}) <= v(own) for other in bundles for g in other)


def tefx_for(v, own, bundles):
    return all(v(other - {g}) <= v(own | {g}) for other in bundles for g in other)


def ef1_for(v, own, bundles):
    return all(any(v(other - {g}) <= v(own) for g in other) for other in bundles if other)


def ef1_eefx_for(v, own, bundles):
    rest = frozenset().union(*bundles) - own
    deals = (
        [frozenset(g for g, k in zip(rest, owners, strict=True) if k == part) for part in (0, 1)]
        for owners in product((0, 1), repeat=len(rest))
    )
    return ef1_for(v, own, bundles) and any(efx_for(v, own, deal) for deal in deals)


def as_partition(bundles, goods):
    assert sorted(good for bundle in bundles for good in bundle) == list(range(goods))
    return [frozenset(bundle) for bundle in bundles]


def is_fair(notion, valuations, bundles):
    fair = {"efx": efx_for, "tefx": tefx_for, "ef1": ef1_for, "ef1_eefx": ef1_eefx_for}[notion]
    return all(fair(v, own, bundles) for v, own in zip(valuations, bundles, strict=True))


def assert_guarantee(result, valuations, goods):
    """The guarantee is true, and is EFX whenever the allocation is."""
    bundles = as_partition(result.bundles, goods)
    assert is_fair(result.guarantee, valuations, bundles)
    assert (result.guarantee == "efx") == is_fair("efx", valuations, bundles)
    assert (result.guarantee == "ef1_eefx") == (result.certificate is not None)
    if result.certificate:
        deal = as_partition(result.certificate, goods)
        assert deal[2] == bundles[2] and efx_for(valuations[2], deal[2], deal)
        assert all(efx_for(valuations[i], bundles[i], bundles) for i in (0, 1))
