"""Reading rankings from a SAT solver's model of the paper's encoding."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from efx.encodings.variables import less_table, show_bundle, show_literal, variable_count
from efx.errors import CheckFailed, InputError
from efx.solving.dimacs import MAX_LINE
from efx.solving.streams import open_text

_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")
_NO_MODEL = ("UNSAT", "UNSATISFIABLE", "UNKNOWN", "INDET", "INDETERMINATE")


def read_rankings(path: Path, agents: int, goods: int, auxiliary: bool) -> list[list[int]]:
    """Each agent's rank table. With `auxiliary`, variables past the comparisons are skipped."""
    signs = _read_signs(path, agents, goods, auxiliary)
    rankings = []
    for agent in range(agents):
        literals = less_table(goods, agent)
        less = signs[abs(literals)] * literals > 0
        ranks = less.sum(axis=0)
        # In a linear order a lower bundle has fewer below it. Otherwise there is a triangle.
        for a, b in np.argwhere(less & (ranks[:, None] >= ranks))[:1].tolist():
            c = int(np.argmax(less[b] & less[:, a]))
            cycle = " < ".join(map(show_bundle, (a, b, c, a)))
            raise CheckFailed(f"{path}: the model is no order: agent {agent} has {cycle}")
        rankings.append(ranks.tolist())
    return rankings


def _read_signs(path: Path, agents: int, goods: int, auxiliary: bool) -> NDArray[np.int8]:
    count = variable_count(agents, goods)
    size = f"the paper's encoding for {agents} agents and {goods} goods has {count:,} variables"
    signs = [0] * (count + 1)
    for line, literal in _literals(path):
        variable, sign = abs(literal), 1 if literal > 0 else -1
        if variable > count:
            if auxiliary:
                continue
            raise InputError(f"{path}: line {line}: variable {variable} is too large: {size}")
        if signs[variable] == -sign:
            raise InputError(f"{path}: line {line}: variable {variable} is both true and false")
        signs[variable] = sign
    if count and not any(signs):
        raise InputError(f"{path}: there is no model: expected lines such as 'v 1 -2 3 0'")
    if 0 in signs[1:]:
        missing = signs.index(0, 1)
        raise InputError(
            f"{path}: variable {missing} ({show_literal(goods, missing)}) has no value: {size}"
        )
    return np.array(signs, np.int8)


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
