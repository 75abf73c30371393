"""A bound on the steps that a text really takes, since the estimate beforehand can be too low."""

from dataclasses import dataclass
from math import inf

from efx.errors import InputError

MARGIN = 3
"""An honest text can take this many times its estimate, and is let through."""


@dataclass
class Budget:
    limit: float = inf
    name: str = ""
    spent: int = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > MARGIN * self.limit:
            raise InputError(
                f"{self.name} is too large at this size: it was stopped after "
                f"{self.spent:,} steps, and the limit is {self.limit:,}"
            )
