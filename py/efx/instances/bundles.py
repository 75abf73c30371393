"""Bundles as bitmasks: good g is bit g."""

from collections.abc import Iterable, Sequence

from efx.instances.names import show_name


def goods_in(bundle: int) -> list[int]:
    goods = []
    while bundle:
        goods.append(bundle.bit_length() - 1)
        bundle ^= 1 << goods[-1]
    return goods[::-1]


def singles(bundle: int) -> list[int]:
    return [1 << good for good in goods_in(bundle)]


def bundle_of(goods: Iterable[int]) -> int:
    return sum(1 << good for good in set(goods))


def show_bundle(bundle: int, good_names: Sequence[str]) -> str:
    return "{" + ", ".join(show_name(good_names[good]) for good in goods_in(bundle)) + "}"
