"""Reading DIMACS CNF and iCNF files.

The file is read in blocks. A block of nothing but valid literals goes to numpy whole. Any other
is read line by line, which is where every error is found.
"""

import operator
import re
from array import array
from collections.abc import Callable, Iterable
from typing import NoReturn

import numpy as np

from efx.errors import InputError
from efx.solving.formula import Clauses, Formula
from efx.streams import open_text

MAX_VARIABLES = 50_000_000
MAX_LITERALS = 1_000_000_000
MAX_LINE = 1 << 26
BLOCK = 1 << 17

_HEADER = re.compile(r"p\s+(?:cnf\s+([0-9]{1,18})\s+([0-9]{1,18})|inccnf(?:\s+[0-9]+){0,2})")
_LITERAL = re.compile(r"\+?[0-9]+|-0*[1-9][0-9]*")
_COMMENT = re.compile(r"^\s*c.*|(?<=[0-9])\s+c.*")
_COMMENT_LINE = re.compile(r"\nc.*")
_END_MARKS = ("%", "\x1a")  # SATLIB's and DOS's


def read_formula(path: str, watch: Callable[[int], None] = lambda size: None) -> Formula:
    """Read a file. `watch` is told the bytes held after each block, and may raise to stop."""
    reader = _Reader(path)
    with open_text(path) as stream:
        while block := stream.read(BLOCK):
            rest = stream.readline(MAX_LINE)
            if len(rest) == MAX_LINE:
                line = reader.line + block.count("\n") + 1
                reader.fail(f"a line is limited to {MAX_LINE:,} characters", line)
            reader.read_block(block + rest)
            watch(len(reader.literals) * reader.literals.itemsize)
    return reader.finish()


def formula_of(clauses: Iterable[Iterable[int]]) -> Formula:
    """Clauses as Python values, such as python-sat's."""
    try:
        lists = [[operator.index(literal) for literal in clause] for clause in clauses]
    except TypeError:
        raise InputError("a formula is a path, or a list of clauses: lists of integers") from None
    for number, clause in enumerate(lists, 1):
        if not all(0 < abs(literal) <= MAX_VARIABLES for literal in clause):
            raise InputError(f"clause {number}: variables go from 1 to {MAX_VARIABLES:,}")
    found = Clauses.of(lists)
    return Formula(found.largest_variable(), found, [])


class _Reader:
    def __init__(self, path: str) -> None:
        self.path = path
        self.line = 0  # the last line read
        self.literals = array("i")
        self._cubes: list[list[int]] = []
        self._header_line = 0
        self._variables = MAX_VARIABLES
        self._declared_clauses: int | None = None  # iCNF declares nothing
        self._last_literal_line = 0
        self._ended = False

    def fail(self, cause: str, line: int | None = None) -> NoReturn:
        raise InputError(f"{self.path}: line {line or max(self.line, 1)}: {cause}")

    def read_block(self, block: str) -> None:
        if not (self._header_line and not self._ended and self._read_plain_block(block)):
            for line in block.removesuffix("\n").split("\n"):
                self.line += 1
                self._read_line(_COMMENT.sub("", line).strip())
        if len(self.literals) > MAX_LITERALS:
            self.fail(f"a formula is limited to {MAX_LITERALS:,} literals")

    def finish(self) -> Formula:
        if not self._header_line:
            self.fail("there is no header such as 'p cnf 3 2'")
        if self._in_clause():
            self.fail("the last clause has no closing 0", self._last_literal_line)
        clauses = Clauses(np.frombuffer(self.literals, np.int32))
        if self._declared_clauses is None:
            largest = max(clauses.largest_variable(), Clauses.of(self._cubes).largest_variable())
            return Formula(largest, clauses, self._cubes)
        if len(clauses) != self._declared_clauses:
            declared = f"{self._declared_clauses} clause{'s' * (self._declared_clauses != 1)}"
            cause = f"the header declares {declared}, but the file has {len(clauses)}"
            self.fail(cause, self._header_line)
        return Formula(self._variables, clauses, [])

    def _read_plain_block(self, block: str) -> bool:
        """Take a block of valid literals and comment lines. Leave any other untouched."""
        text = "\n" + block
        data = (_COMMENT_LINE.sub("\n", text) if "c" in text else text).rstrip(" \t\n").encode()
        if not data or data.translate(None, b"0123456789- \t\n") or data.endswith(b"-"):
            return False
        characters = np.frombuffer(data, np.uint8)
        signs = np.flatnonzero(characters == ord("-"))
        if (characters[signs - 1] > ord(" ")).any() or (characters[signs + 1] < ord("1")).any():
            return False
        numbers = np.fromstring(data, np.int64, sep=" ")  # too large a number saturates
        if numbers.max() > self._variables or numbers.min() < -self._variables:
            return False
        self.literals.frombytes(numbers.astype(np.int32).tobytes())
        if self._in_clause():
            self._last_literal_line = self.line + data.count(b"\n")
        self.line += block.count("\n") + (not block.endswith("\n"))
        return True

    def _read_line(self, line: str) -> None:
        if not line or (self._ended and line in ("0", *_END_MARKS)):
            return
        if self._ended:
            self.fail("there is more after the end mark")
        if line[0] == "p" or not self._header_line:
            self._read_header(line)
        elif line in _END_MARKS:
            self._ended = True
        elif line[0] == "a":
            self._read_cube(line[1:])
        else:
            self.literals.extend(map(self._literal, line.split()))
            self._last_literal_line = self.line

    def _read_header(self, line: str) -> None:
        if self._header_line:
            self.fail(f"a second header; the first is on line {self._header_line}")
        if not (header := _HEADER.fullmatch(line)):
            self.fail(f"expected 'p cnf VARIABLES CLAUSES' or 'p inccnf', found {line[:40]!r}")
        self._header_line = self.line
        if header[1]:
            self._variables, self._declared_clauses = int(header[1]), int(header[2])
        if self._variables > MAX_VARIABLES:
            self.fail(f"a formula is limited to {MAX_VARIABLES:,} variables")

    def _read_cube(self, text: str) -> None:
        if self._declared_clauses is not None:
            self.fail("a cube ('a' line) needs the header 'p inccnf'")
        if self._in_clause():
            self.fail("the clause before this cube has no closing 0")
        literals = [self._literal(word) for word in text.split()]
        if literals[-1:] != [0] or 0 in literals[:-1]:
            self.fail("a cube is one line of literals with one 0, at its end")
        self._cubes.append(literals[:-1])

    def _literal(self, word: str) -> int:
        if len(word) > 40 or not _LITERAL.fullmatch(word):
            self.fail(f"expected a literal, found {word[:40]!r}")
        literal = int(word)
        if abs(literal) > self._variables:
            bound = "limit" if self._declared_clauses is None else "header's count"
            self.fail(f"variable {abs(literal)} is past the {bound} of {self._variables}")
        return literal

    def _in_clause(self) -> bool:
        return bool(self.literals and self.literals[-1])
