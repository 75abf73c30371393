"""Reading rankings from a SAT solver's model of the paper's encoding."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from efx.encodings.variables import less_table, show_bundle, show_literal, variable_count
from efx.errors import CheckFailed, InputError
from efx.solving.dimacs import MAX_LINE
from efx.streams import open_text

_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")
_NO_MODEL = ("UNSAT", "UNSATISFIABLE", "UNKNOWN", "INDET", "INDETERMINATE")

Relation = NDArray[np.bool_]
"""Entry (a, b) says that bundle a is worth less than bundle b."""


def read_rankings(path: Path, agents: int, goods: int) -> list[list[int]]:
    """Each agent's rank table. Variables past the comparisons are auxiliary, and skipped."""
    count = variable_count(agents, goods)
    signs, largest = _read_signs(path, count)
    size = f"for {agents} agents and {goods} goods, {count:,} variables are comparisons"
    rankings = []
    for agent in range(agents):
        literals = less_table(goods, agent)
        less = signs[abs(literals)] * literals > 0
        less = _with_levels_ordered(less)
        if not _is_linear(less):
            if len(missing := literals[~(less | less.T) & (literals > 0)]):
                literal = f"{missing[0]} ({show_literal(goods, int(missing[0]))})"
                raise InputError(f"{path}: variable {literal} has no value; {size}")
            cause = f"{path}: the model is no order: agent {agent} has {_cycle(less)}"
            if largest > count:
                hint = f"Is it for another size? It has {largest:,} variables; {size}"
                raise InputError(f"{cause}. {hint}")
            raise CheckFailed(cause)
        rankings.append(less.sum(axis=0).tolist())
    return rankings


def _is_linear(less: Relation) -> bool:
    ranks = less.sum(axis=0)
    return len(set(ranks.tolist())) == len(ranks)


def _with_levels_ordered(less: Relation) -> Relation:
    """Order by bitmask within any top level that a simplified encoding has left open."""
    masks = np.arange(len(less))
    sizes = np.bitwise_count(masks)
    less = less.copy()
    for size in range(int(sizes[-1]), 0, -1):
        if not less[np.ix_(sizes < size, sizes == size)].all():
            break
        level = masks[sizes == size]
        if not _is_linear(less[np.ix_(level, level)]):
            less[np.ix_(level, level)] = level[:, None] < level
    return less


def _cycle(less: Relation) -> str:
    """A triangle in a complete relation that is not transitive."""
    ranks = less.sum(axis=0)
    a, b = np.argwhere(less & (ranks[:, None] >= ranks))[0].tolist()
    c = int(np.argmax(less[b] & less[:, a]))
    return " < ".join(map(show_bundle, (a, b, c, a)))


def _read_signs(path: Path, count: int) -> tuple[NDArray[np.int8], int]:
    """1, -1 or 0 for each variable up to `count`, and the largest variable in the file."""
    signs, largest = [0] * (count + 1), 0
    for line, literal in _literals(path):
        variable, sign = abs(literal), 1 if literal > 0 else -1
        largest = max(largest, variable)
        if variable <= count:
            if signs[variable] == -sign:
                raise InputError(f"{path}: line {line}: variable {variable} is true and false")
            signs[variable] = sign
    if not largest:
        raise InputError(f"{path}: there is no model: expected lines such as 'v 1 -2 3 0'")
    return np.array(signs, np.int8), largest


def _literals(path: Path) -> Iterator[tuple[int, int]]:
    """Each literal with its line: from `v` lines, or from bare lines as MiniSat writes them.

    Other lines are a solver's log. A model that lacks some of its lines is noticed by the caller.
    """
    with open_text(str(path)) as stream:
        for line, text in enumerate(iter(lambda: stream.readline(MAX_LINE), ""), 1):
            if len(text) == MAX_LINE:
                raise InputError(f"{path}: line {line}: a line is limited to {MAX_LINE:,} bytes")
            words = text.replace("\x1a", "").split()
            answer = " ".join(words[:3]).removeprefix("s ")
            if answer in _NO_MODEL:
                raise InputError(f"{path}: line {line}: the solver found no model ({answer})")
            if words[:1] == ["p"]:
                raise InputError(f"{path}: line {line}: this is a formula, not a solver's model")
            if words[:1] == ["v"] or all(map(_LITERAL.fullmatch, words)):
                for word in words[words[:1] == ["v"] :]:
                    if not _LITERAL.fullmatch(word):
                        cause = f"expected a literal, found {word[:40]!r}"
                        raise InputError(f"{path}: line {line}: {cause}")
                    if literal := int(word):
                        yield line, literal
