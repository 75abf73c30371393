"""A result's statement in a Lean file of its own, and the file that links it to the proof.

The proof's modules repeat the definitions, so that they build without these two files.
"""

from collections.abc import Sequence

from efx.encodings.question import Question
from efx.templates import render

STATEMENT, CHECK = "Statement", "Check"
FROM_MANIFEST = "`efx prove`; do not edit. `efx verify` makes this file anew from manifest.json."


def stated_modules(
    question: Question,
    definitions: Sequence[str],
    proposition: str,
    theorem: str,
    root: str,
    origin: str = FROM_MANIFEST,
    top: str = "Theorem",
) -> dict[str, str]:
    """The module `top` proves the `proposition`, under the name `theorem`."""
    values = {"question": question, "definitions": definitions, "proposition": proposition}
    values |= {"theorem": theorem, "root": root, "origin": origin, "top": top}
    return {STATEMENT: render("stated.lean.j2", **values), CHECK: render("check.lean.j2", **values)}
