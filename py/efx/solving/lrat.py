"""Trims an LRAT proof to the steps and input clauses that its empty clause needs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from efx.errors import CheckFailed

Ints = NDArray[np.int64]
Bytes = NDArray[np.uint8]
_CHUNK = 1 << 22  # bytes decoded at once
_LONGEST_NUMBER = 8  # in bytes
_MALFORMED = "the solver's proof has a malformed number"


@dataclass(frozen=True)
class Proof:
    """Steps as flat arrays. Input clauses have the ids 1 to `inputs`, and steps follow them."""

    inputs: int
    literals: Ints
    """Each step's clause, ended by 0."""
    hints: Ints
    """Each step's hints, ended by 0."""

    def used(self) -> Ints:
        """The positions of the input clauses that are used, the most used first."""
        uses = np.bincount(self.hints, minlength=self.inputs + 1)[1 : self.inputs + 1]
        return np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)]

    def on_inputs(self, positions: Ints) -> "Proof":
        """The same proof for a formula that holds just these input clauses, in this order."""
        steps = np.count_nonzero(self.hints == 0)
        ids = np.zeros(self.inputs + steps + 1, np.int64)
        ids[positions + 1] = 1 + np.arange(len(positions))
        ids[self.inputs + 1 :] = len(positions) + 1 + np.arange(steps)
        return Proof(len(positions), self.literals, ids[self.hints])

    def with_variables(self, names: Ints) -> "Proof":
        """The same proof with variable v called `names[v]`."""
        if abs(self.literals).max() >= len(names):
            raise CheckFailed("the solver's proof has a variable that the formula lacks")
        return Proof(self.inputs, np.sign(self.literals) * names[abs(self.literals)], self.hints)

    def text(self) -> bytes:
        steps = zip(_rows(self.literals), _rows(self.hints), strict=True)
        return b"".join(
            b"%d %s %s\n" % (number, clause, hints)
            for number, (clause, hints) in enumerate(steps, self.inputs + 1)
        )


def trim(proof: bytes | Bytes, inputs: int, *, shared_ids: bool = False) -> Proof:
    """Keep what the empty clause needs of a text or binary proof for `inputs` clauses.

    With `shared_ids`, the input clauses have the ids that no step defines, as in `Cadical.proof`.
    Nothing is verified here: that is Lean's job.
    """
    data = np.frombuffer(proof, np.uint8)
    if len(data) and data[0] not in b"ad":
        data = _binary(data.tobytes())
    starts, middles, ends = _find_steps(data)
    if not len(starts):
        raise CheckFailed("the solver's proof has no steps")
    ids, clause_starts = _step_ids(data, starts)
    if not shared_ids and ids.min() <= inputs:  # CaDiCaL before 1.9 writes a step's id unsigned
        ids = 2 * abs(ids) + (data[starts] & 1)
    empty = np.flatnonzero(clause_starts == middles)
    if not len(empty) or ids.min() < 1 or ids.max() > inputs + len(data):
        raise CheckFailed("the solver's proof does not derive the empty clause")
    step_of = np.full(max(ids.max(), inputs + len(ids)) + 1, -1)
    step_of[ids] = np.arange(len(ids))

    needed = np.zeros(len(ids), bool)
    frontier = empty[:1]
    while len(frontier):
        needed[frontier] = True
        hints = _decode(data, middles[frontier] + 1, ends[frontier])
        if hints.min() < 0 or hints.max() >= len(step_of):
            raise CheckFailed("the solver's proof has a RAT step or a hint for an unknown clause")
        reached = step_of[hints]
        reached = reached[reached >= 0]
        frontier = np.unique(reached[~needed[reached]])

    input_ids = np.flatnonzero(step_of < 0)[1:] if shared_ids else np.arange(1, inputs + 1)
    new_id = np.zeros(len(step_of), np.int64)
    new_id[input_ids[:inputs]] = 1 + np.arange(inputs)
    new_id[ids[needed]] = inputs + 1 + np.arange(np.count_nonzero(needed))
    hints = new_id[_decode(data, middles[needed] + 1, ends[needed])]
    if np.count_nonzero(hints == 0) != np.count_nonzero(needed):
        raise CheckFailed("the solver's proof has a hint for an unknown clause")
    return Proof(inputs, _decode(data, clause_starts[needed], middles[needed]), hints)


def recent_literals(proof: Bytes, steps: int) -> Ints:
    """The literals of the last clauses that a binary proof adds."""
    starts, middles, _ = (positions[-steps:] for positions in _find_steps(proof))
    return _decode(proof, _step_ids(proof, starts)[1], middles)


def _find_steps(data: Bytes) -> tuple[Ints, Ints, Ints]:
    """Where each added clause starts, where its literals end, and where its hints end.

    A zero byte only ever ends a list, and only a RAT hint could look like the letter `a`.
    """
    pieces = [np.flatnonzero(data[k : k + _CHUNK] == 0) + k for k in range(0, len(data), _CHUNK)]
    zeros = np.concatenate([[-1], *pieces]).astype(np.int64)
    added = np.flatnonzero(data[zeros[:-2] + 1] == ord("a"))
    return zeros[added] + 2, zeros[added + 1], zeros[added + 2]


def _step_ids(data: Bytes, starts: Ints) -> tuple[Ints, Ints]:
    """The number at each of `starts`, and the position after it."""
    last = starts.copy()
    while (more := data[last] >= 128).any():
        last += more
        if (last - starts).max() >= _LONGEST_NUMBER:
            raise CheckFailed(_MALFORMED)
    return _decode(data, starts, last), last + 1


def _decode(data: Bytes, first: Ints, last: Ints) -> Ints:
    """The signed numbers in the byte ranges `first[k]` to `last[k]`, inclusive."""
    lengths = last - first + 1
    cuts = np.flatnonzero(np.diff(np.cumsum(lengths) // _CHUNK)) + 1
    numbers = []
    for starts, sizes in zip(np.split(first, cuts), np.split(lengths, cuts), strict=True):
        raw = data[np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())]
        position = np.flatnonzero(raw < 128)  # a number's last byte is its most significant
        values = raw[position].astype(np.int64)
        widths = np.diff(position, prepend=-1)
        # Neither a padded number nor -0 may pass for the zero that ends a list.
        if ((widths > _LONGEST_NUMBER) | (values == (widths == 1))).any():
            raise CheckFailed(_MALFORMED)
        longer = np.arange(len(position))
        while len(longer := longer[raw[position[longer] - 1] >= 128]):
            position[longer] -= 1
            values[longer] = values[longer] << 7 | raw[position[longer]] & 127
        numbers.append(np.where(values & 1, -(values >> 1), values >> 1))
    return np.concatenate(numbers)


def _binary(text: bytes) -> Bytes:
    out = bytearray()
    for line in text.splitlines():
        words = line.split()
        if not words or words[0] == b"c" or words[1:2] == [b"d"]:
            continue
        try:
            numbers = [int(word) for word in words]
        except ValueError:
            numbers = []
        if numbers.count(0) != 2 or numbers[0] <= 0 or numbers[-1]:
            raise CheckFailed(f"the solver's proof has a malformed line: {line[:60]!r}")
        out.append(ord("a"))
        for number in numbers:
            value = 2 * abs(number) + (number < 0)
            while value > 127:
                out.append(value & 127 | 128)
                value >>= 7
            out.append(value)
    return np.frombuffer(out, np.uint8)


def _rows(numbers: Ints) -> list[bytes]:
    ends = np.flatnonzero(numbers == 0) + 1
    return [" ".join(map(str, row.tolist())).encode() for row in np.split(numbers, ends[:-1])]
