"""The one formula for m = n + 4. Mirrors lean/EFX/Pairs/Encoding.lean.

Agents 0, 1 and 2 hold a pair each. The others hold single goods, in agent 0's order.
"""

import numpy as np
from numpy.typing import NDArray

from efx.encodings.blocks import Block
from efx.encodings.encoding import Encoding
from efx.encodings.extremal import allocations
from efx.encodings.extremal.allocations import Sizes
from efx.encodings.extremal.rules import ExtremalEncoding
from efx.encodings.question import LIBRARY_NOTIONS, Question
from efx.methods.method import ByRules, LeanTerms

LARGE = 3
"""How many agents hold a pair."""


class Pairs(ByRules):
    name = "pairs"
    scope = (
        "the encoding of three pairs is for n ≥ 3 agents, n + 4 goods and "
        f"{', '.join(LIBRARY_NOTIONS)}, without --identical or arbitrary valuations"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        allocations.check_size(self.question)

    @staticmethod
    def applies(question: Question) -> bool:
        n, m = question.agents, question.goods
        return bool(question.library_notion) and n >= LARGE and m == n + 4

    @property
    def shapes(self) -> list[Sizes]:
        return [(2,) * LARGE + (1,) * (self.question.agents - LARGE)]

    def encoding(self, shape: Sizes) -> Encoding:
        return PairsEncoding(self.question, shape)

    @property
    def is_large(self) -> bool:
        return allocations.are_many(self.question)

    def lean(self, kernel: bool) -> LeanTerms:
        module, cores = ("Four", "Plus4") if kernel else ("FourCompiled", "Plus4.Compiled")
        reduction = f"(ManyAgents.sizes_of_refuted {cores}.refuted)"
        settled = f"Pairs.settled excluded\n    {reduction} (by decide) rfl"
        imports = (f"generated.ManyAgents.{module}",)
        return LeanTerms("Pairs", "Pairs.encoding question", settled, imports)


class PairsEncoding(ExtremalEncoding):
    def in_one_block(self, g: int, h: int) -> bool:
        """The single goods are one block too."""
        return super().in_one_block(g, h) or (g >= 2 * LARGE and h < self.question.goods - 1)

    def losses(self, rows: NDArray[np.int64]) -> Block:
        """The first large agent who changes loses, or some small agent does."""
        worse = self.less[np.arange(self.question.agents), rows, self.best]
        first = (rows != self.best)[:, :LARGE].argmax(axis=1)
        return np.column_stack([worse[np.arange(len(rows)), first], worse[:, LARGE:]])
