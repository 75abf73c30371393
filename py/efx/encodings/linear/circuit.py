"""The clauses that say "the valuations are a counterexample". Mirrors lean/EFX/Linear/Rules.lean.

Each key has a variable: an atom, which says that a form is positive; a gate, which implies a claim;
or an unknown, whose variable is in no clause.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

from efx.encodings.linear.forms import Atom, Form, add_multiple, atom_of
from efx.encodings.linear.ground import Claim, Ground, Join
from efx.encodings.linear.problem import Problem
from efx.errors import InputError
from efx.instances.bundles import goods_in
from efx.notions.budget import Budget
from efx.notions.interpreter import Codes, Interpreter

ATOM, GATE, UNKNOWN = range(3)
MAX_LITERALS = 20_000_000

Numbers = tuple[int, ...]
"""A key, a claim's name, or a path with its last branch first."""


class Circuit:
    def __init__(self, problem: Problem) -> None:
        question = self._question = problem.question
        self._additive = problem.additive
        n, m = question.agents, question.goods
        self.comparisons, self.first_unknown = n << 2 * m, 1 + (n << m)
        self.keys: list[Numbers] = []
        """Of the variables after the comparisons. An atom's form is in `atoms`, not in its key."""
        self.atoms: dict[int, Atom] = {}
        self.rules: list[Numbers] = []
        self.clauses: list[list[int]] = []
        self.heads: list[int] = []
        """For each clause, the gate that implies the rest of it, or 0."""
        self._variables: dict[Numbers | Atom, int] = {}
        self._branches: dict[int, Claim] = {}
        self._seen: set[object] = set()
        self._literals = 0
        self.worth = cache(self._worth)

        interpreter = Interpreter(n, m)
        interpreter.budget = Budget(2 * MAX_LITERALS, str(self._question))
        self._ground = ground = Ground(interpreter, self)
        self._parts = {
            x.number: x for tree in problem.with_parts for x in tree.walk() if x.op == "part"
        }
        self._part_claim = cache(self._compiled)
        assumed, goal = problem.with_parts
        claims = ground.claim(assumed, True, [])(()), ground.claim(goal, False, [])(())
        self._waiting: list[tuple[int, Numbers, Numbers, Claim]] = [
            (0, (), (), Join(True, 3, (*claims, self._sorted()).__getitem__))
        ]
        while self._waiting:
            self._unfold(*self._waiting.pop())

    def _worth(self, agent: int, bundle: int) -> Form:
        first = 1 + ((0 if self._question.identical else agent) << self._question.goods)
        if agent in self._additive:
            return {first + (1 << good): 1 for good in goods_in(bundle)}
        return {first + bundle: 1}

    def unknown(self, part: int, codes: Codes) -> int:
        return self.first_unknown + self._variable((UNKNOWN, part, *codes)) - self.comparisons - 1

    def shared(self, holds: bool, part: int, codes: Codes) -> int:
        return self._variable((GATE, 0, int(holds), part, *codes))

    def atom(self, form: Form) -> int:
        atom = atom_of(form)
        self.atoms[variable := self._variable((ATOM,), atom)] = atom
        return variable

    def _variable(self, key: Numbers, atom: Atom | None = None) -> int:
        variable = self._variables.setdefault(atom or key, self.comparisons + len(self.keys) + 1)
        if variable > self.comparisons + len(self.keys):
            self.keys.append(key)
        return variable

    def _sorted(self) -> Claim:
        def in_order(g: int, h: int) -> Claim:
            gain = add_multiple(-1, self.worth(0, 1 << g), self.worth(0, 1 << h))
            return self._ground.positive(False, gain)

        goods = 0 if self._question.texts.names_goods else self._question.goods
        return Join(True, goods, lambda h: Join(True, h, lambda g: in_order(g, h)))

    def _compiled(self, holds: bool, number: int) -> Callable[[Codes], Claim]:
        """A value is at least its unknown, or else at most."""
        *arguments, body = self._parts[number].args
        if body.kind == "claim":
            return self._ground.claim(body, holds, arguments)
        bound, c = self._ground.bound(body, arguments), 1 if holds else -1
        at_least_zero = partial(self._ground.positive, False)
        return lambda codes: bound(codes, c, at_least_zero)({self.unknown(number, codes): -c})

    def _unfold(self, head: int, name: Numbers, start: Numbers, claim: Claim) -> None:
        found = []
        for path, leaf in _conjuncts(claim, start):
            clause: list[int] = []
            if not self._collect(leaf, name, path, clause):
                if not clause:  # it makes the others needless
                    found = [(path, clause)]
                    break
                found.append((path, clause))
        for path, clause in found:
            literals = frozenset([-head, *clause])
            if any(-x in literals for x in clause):
                continue
            for literal in clause:
                self._require(literal, name)
            if literals not in self._seen:
                self._seen.add(literals)
                self.rules.append((len(path) - len(start), len(path), *path, *name))
                self.clauses.append([-head, *clause] if head else clause)
                self.heads.append(head)

    def _collect(self, claim: Claim, name: Numbers, path: Numbers, clause: list[int]) -> bool:
        """Add the claim's literals. Return whether it holds anyway."""
        self._literals += 1
        if isinstance(claim, bool):
            return claim
        if isinstance(claim, int):
            clause.append(claim)
        elif claim.all:
            clause.append(gate := self._variable((GATE, len(path), *path, *name)))
            self._branches[gate] = claim
        else:
            if self._literals > MAX_LITERALS:  # the estimate guesses how often a guard holds
                raise InputError(f"{self._question} is too large: over {MAX_LITERALS:,} literals")
            branches = range(claim.size)
            return any(self._collect(claim.branch(k), name, (k, *path), clause) for k in branches)
        return False

    def _require(self, literal: int, within: Numbers) -> None:
        """Queue the claims that give a literal its meaning."""
        if atom := self.atoms.get(abs(literal)):
            for unknown, coefficient in reversed(atom):
                if unknown < self.first_unknown:
                    break
                key = self.keys[unknown - self.first_unknown][1:]
                if key != within[1:]:  # an unknown that helps the literal must not exceed its value
                    self._queue(0, (), (int(coefficient * literal > 0), *key))
        elif literal not in self._seen:
            self._seen.add(literal)
            _, length, *rest = self.keys[literal - self.comparisons - 1]
            self._queue(literal, tuple(rest[:length]), tuple(rest[length:]))

    def _queue(self, head: int, path: Numbers, name: Numbers) -> None:
        if path:
            self._waiting.append((head, name, path, self._branches.pop(head)))
        elif name not in self._seen:
            self._seen.add(name)
            self._waiting.append(
                (head, name, (), self._part_claim(bool(name[0]), name[1])(name[2:]))
            )


def _conjuncts(claim: Claim, path: Numbers) -> Iterator[tuple[Numbers, Claim]]:
    if isinstance(claim, Join) and claim.all:
        for k in range(claim.size):
            yield from _conjuncts(claim.branch(k), (k, *path))
    else:
        yield path, claim
