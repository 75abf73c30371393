"""Linear forms. Mirrors lean/EFX/Linear/Form.lean. The unknown 0 stands for the constant 1."""

from fractions import Fraction
from math import gcd, lcm

from efx.notions.tree import Constant

Form = dict[int, Constant]
"""Each unknown's coefficient, unless that is 0."""
Atom = tuple[tuple[int, int], ...]
"""A form up to a positive factor: its unknowns in order, with whole coefficients."""


def add_multiple(c: Constant, form: Form, rest: Form) -> Form:
    total = dict(rest)
    for unknown, coefficient in form.items():
        if value := total.pop(unknown, 0) + c * coefficient:
            total[unknown] = value
    return total


def atom_of(form: Form) -> Atom:
    scale = lcm(*(c.denominator for c in form.values()))
    whole = sorted((u, c.numerator * (scale // c.denominator)) for u, c in form.items())
    divisor = gcd(*(c for _, c in whole))
    return tuple((u, c // divisor) for u, c in whole)


def lead(atom: Atom) -> int:
    """Lean's form is the atom divided by this."""
    return abs(atom[0][1])


def encoded(atom: Atom) -> list[int]:
    numbers = []
    for unknown, coefficient in atom:
        k, denominator = Fraction(coefficient, lead(atom)).as_integer_ratio()
        numbers += [unknown, 2 * k if k >= 0 else -2 * k - 1, denominator]
    return numbers
