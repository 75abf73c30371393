"""A case of a proof, and the two ways in which it ends: a certificate, or a split."""

from dataclasses import dataclass
from itertools import product

from efx.encodings.extremal.allocations import Sizes, shape_name


@dataclass(frozen=True)
class Case:
    shape: Sizes
    """Empty unless the encoding is the extremal one."""
    cube: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        """Such as `shape-2-2-2`, or `shape-2-2-2.cube-10` with the signs of the cube."""
        stem = shape_name(self.shape)
        signs = "".join(str(int(literal > 0)) for literal in self.cube)
        return f"{stem}.cube-{signs}" if signs else stem


@dataclass(frozen=True)
class Certificate:
    rules: bytes | None
    """None for the paper's encoding, whose whole formula Lean builds."""
    proof: bytes


@dataclass(frozen=True)
class Split:
    variables: list[int]


def children(case: Case, split: Split) -> list[Case]:
    signs = product(*((variable, -variable) for variable in split.variables))
    return [Case(case.shape, case.cube + literals) for literals in signs]
