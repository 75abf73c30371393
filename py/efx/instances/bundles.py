"""Bundles as bitmasks: good g is bit g."""

from collections.abc import Iterable, Sequence


def goods_in(bundle: int) -> list[int]:
    return [good for good in range(bundle.bit_length()) if bundle >> good & 1]


def singles(bundle: int) -> list[int]:
    return [1 << good for good in goods_in(bundle)]


def bundle_of(goods: Iterable[int]) -> int:
    return sum(1 << good for good in set(goods))


def show_bundle(bundle: int, good_names: Sequence[str]) -> str:
    return "{" + ", ".join(good_names[good] for good in goods_in(bundle)) + "}"
