"""The formula of a core: the agents with two or more goods, whatever the number of the others.

Mirrors lean/EFX/ManyAgents/Rules.lean, and docs/many-agents.md has the argument. Bundles are
bitmasks, and literals are DIMACS numbers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, permutations, product

from efx.instances.bundles import bundle_of, goods_in

Rule = tuple[str, tuple[int, ...]]
"""Its kind and its numbers."""


@dataclass(frozen=True)
class Core:
    extra: int
    """How many more goods there are than agents."""
    sizes: tuple[int, ...]

    @property
    def name(self) -> str:
        return f"plus{self.extra}_{'_'.join(map(str, self.sizes))}"

    @property
    def agents(self) -> range:
        return range(len(self.sizes))

    @property
    def goods(self) -> int:
        return len(self.sizes) + self.extra

    @property
    def variables(self) -> int:
        return len(self.sizes) << 2 * self.goods

    @property
    def owners(self) -> list[int]:
        """For each good. The number after the last agent's stands for nobody."""
        sizes = (*self.sizes, self.goods - sum(self.sizes))
        return [agent for agent, size in enumerate(sizes) for _ in range(size)]

    @cached_property
    def bundles(self) -> list[int]:
        ends = zip(accumulate(self.sizes), self.sizes, strict=True)
        return [bundle_of(range(end - size, end)) for end, size in ends]

    def rules(self) -> Iterator[Rule]:
        """All but those for transitivity."""
        for s, j in product(self.agents, repeat=2):
            for good in goods_in(self.bundles[j]):
                yield "stable", (s, j, good)
                yield "unwanted", (s, j, good)
        for owners in product(range(len(self.sizes) + 1), repeat=self.goods):
            dealt = [bundle_of(g for g, x in enumerate(owners) if x == s) for s in self.agents]
            for passing in range(1 << len(dealt)) if all(dealt) else ():
                changed = [
                    s for s in self.agents if passing >> s & 1 or dealt[s] != self.bundles[s]
                ]
                if changed:
                    yield "move", (changed[0], passing, *dealt)

    def triangles(self) -> Iterator[Rule]:
        """Each way round for any three bundles, from the least bitmask."""
        for a, b, c in permutations(range(1 << self.goods), 3):
            if a < min(b, c):
                yield from (("acyclic", (s, a, b, c)) for s in self.agents)

    def clause(self, rule: Rule) -> list[int]:
        match rule:
            case "stable", (s, j, good):
                return self._below(s, self.bundles[j] ^ 1 << good, self.bundles[s])
            case "unwanted", (s, j, good):
                return [-x for x in self._wants(s, self.bundles[j] ^ 1 << good)]
            case "acyclic", (s, a, b, c):
                return [*self._below(s, a, b), *self._below(s, b, c), *self._below(s, c, a)]
            case "move", (first, passing, *dealt):
                return self._move(first, goods_in(passing), dealt)
        raise ValueError(rule)

    def _move(self, first: int, passers: list[int], dealt: list[int]) -> list[int]:
        clause = [-x for s in passers for x in self._wants(s, dealt[s])]
        for rest in (bundle ^ 1 << good for bundle in dealt for good in goods_in(bundle)):
            for t in self.agents:
                held = self.bundles[t] if t in passers else dealt[t]
                clause += [*self._wants(t, rest), *self._below(t, held, rest)]
        if first not in passers:
            clause += self._below(first, dealt[first], self.bundles[first])
        return clause

    def _below(self, agent: int, a: int, b: int) -> list[int]:
        if b & a == b:
            return []
        return [self._variable(agent, a, b) if a < b else -self._variable(agent, b, a)]

    def _wants(self, agent: int, bundle: int) -> list[int]:
        return [self._variable(agent, bundle, bundle)] if bundle else []

    def _variable(self, agent: int, a: int, b: int) -> int:
        return ((agent << self.goods | a) << self.goods | b) + 1


def cores(extra: int) -> list[Core]:
    """Every bundle has two goods or more, and a good is over."""
    return [
        Core(extra, sizes)
        for agents in range(1, extra)
        for sizes in product(range(extra, 1, -1), repeat=agents)
        if sum(sizes) < agents + extra
    ]
