"""The user's word on how a file is to be read. Where it is None, efx decides, and says so."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from efx.errors import InputError


@dataclass(frozen=True)
class Reading:
    arbitrary: bool = False
    header: bool | None = None
    names: bool | None = None
    goods_in: Literal["columns", "rows"] | None = None
    decimal: Literal["point", "comma"] | None = None
    keep: Collection[str] = ()
    skip: Collection[str] = ()
    sheet: str | None = None
    by_bundle: bool = False

    def __post_init__(self) -> None:
        if self.goods_in not in (None, "columns", "rows"):
            raise InputError(f"goods are in 'columns' or in 'rows', not in {self.goods_in!r}")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark is 'point' or 'comma', not {self.decimal!r}")
        if isinstance(self.keep, str) or isinstance(self.skip, str):
            raise InputError("`keep` and `skip` take a list of names")

    @property
    def is_for_sheets(self) -> bool:
        said = (self.header, self.names, self.goods_in, self.decimal, self.sheet)
        return bool(self.keep or self.skip or any(word is not None for word in said))
