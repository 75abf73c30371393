"""The rules to try first for additive chore-EFX. Any choice is sound.

Agent 0 has the chores in order, so chore 0 is her cheapest. With three agents, it has been enough
to look at the allocations that give it to her. She is then content if she envies nobody without it,
so what is left is a question about one chore fewer.
"""

from collections.abc import Iterator

import numpy as np

from efx.encodings.cancelling import MOST_GOODS, all_triangles
from efx.encodings.direct import DirectEncoding
from efx.encodings.encoding import Rules
from efx.encodings.question import Question
from efx.encodings.triangles import distinct_rules
from efx.notions.catalogue import named


def suits(question: Question) -> bool:
    is_small = question.agents == 3 and question.goods <= MOST_GOODS
    return is_small and question.additive and question.notion == named("efx-chores")


def rules_with_cheapest(encoding: DirectEncoding) -> Iterator[Rules]:
    agents = encoding.question.agents
    for rules in encoding.first():
        yield rules[rules.rows[:, 0] % agents == 0] if rules.kind == "unfair" else rules
    for agent in encoding.speakers:
        yield all_triangles(encoding, agent, first_good=1)
        yield _links(encoding, agent)


def _links(encoding: DirectEncoding, agent: int) -> Rules:
    """From each comparison with chore 0 to one without. For agent 0, another chore replaces it."""
    goods = encoding.question.goods
    a, b = np.indices((1 << goods, 1 << goods))
    a, b = np.nonzero((a & b == 0) & ((a | b) & 1 == 0) & (a != b))
    corners = [np.column_stack([a, b, a | 1])]
    for good in range(1, goods) if agent == 0 else ():
        corners.append(np.column_stack([a, b, b ^ 1 << good | 1])[b >> good & 1 == 1])
    return distinct_rules(encoding, np.insert(np.concatenate(corners), 0, agent, axis=1))
