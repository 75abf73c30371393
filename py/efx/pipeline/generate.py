"""Writing a formula as DIMACS, with its Lean module and a manifest."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path
from typing import BinaryIO, Unpack

from efx import __version__
from efx.encodings.blocks import LazyFormula, dimacs_text
from efx.encodings.choice import choose_encoding
from efx.encodings.extremal.formulas import ExtremalEncoding
from efx.encodings.paper import PaperEncoding, PaperOptions
from efx.encodings.question import Question
from efx.encodings.variables import show_literal
from efx.errors import InputError
from efx.files import atomic_writer, write_atomically
from efx.progress import progress

MANIFEST_VERSION = 1


@dataclass(frozen=True)
class GenerateResult:
    variables: int
    clauses: int
    families: Mapping[str, int]
    """The number of clauses in each family, in the order of the file."""
    unsound_reason: str | None
    """Why a refutation of the formula is no proof that EFX exists, if it is none."""
    dimacs: Path | None
    """The file, or the folder of the shapes' files. None if the formula went to a stream."""
    lean_modules: Sequence[Path]
    manifest: Path


def generate(
    agents: int = 3,
    goods: int = 6,
    *,
    out: str | os.PathLike[str] = "generated",
    dimacs: str | os.PathLike[str] | BinaryIO | None = None,
    cubes: bool = False,
    encoding: str | None = None,
    valuations: str = "monotone",
    notion: str = "efx",
    shape: Sequence[int] | None = None,
    **options: Unpack[PaperOptions],
) -> GenerateResult:
    """Write a formula, the matching Lean and a manifest into the folder `out`.

    `dimacs` sends the formula to another file or a binary stream. With `cubes` it is iCNF, with
    the 128 cubes on the paper's seven comparisons. docs/paper-encoding.md lists the `options`.
    The extremal encoding has a formula for each shape, and its counts are their sums.
    """
    chosen = choose_encoding(Question(agents, goods, valuations, notion), encoding, shape, options)
    target = Path(dimacs) if isinstance(dimacs, str | os.PathLike) else dimacs
    if isinstance(chosen, PaperEncoding):
        return _generate_paper(chosen, Path(out), target, cubes)
    if cubes:
        raise InputError("the paper's cubes belong to the paper's encoding")
    return _generate_extremal(chosen, Path(out), target)


def _generate_paper(
    encoding: PaperEncoding, folder: Path, target: Path | BinaryIO | None, cubes: bool
) -> GenerateResult:
    splits = encoding.splits() if cubes else []
    formula = encoding.formula()
    folder.mkdir(parents=True, exist_ok=True)
    stem = encoding.lean_name + "Cubes" * cubes
    if target is None:
        target = folder / f"{stem}.{'icnf' if cubes else 'cnf'}"

    facts = _facts(encoding, formula)
    digest = write_dimacs(target, formula, facts, splits)
    modules = {} if encoding.unproved_options else encoding.lean_modules()
    for name, text in modules.items():
        write_atomically(folder / f"{name}.lean", text)
    manifest = {
        "version": MANIFEST_VERSION,
        **facts,
        "cubes": 2 ** len(splits) if cubes else 0,
        "sha256": digest,
        "lean_modules": list(modules),
    }
    write_atomically(folder / f"{stem}.json", json.dumps(manifest, indent=2) + "\n")
    return GenerateResult(
        formula.variables,
        formula.clause_count,
        {family.name: family.count for family in formula.families},
        encoding.unsound_reason,
        target if isinstance(target, Path) else None,
        [folder / f"{name}.lean" for name in modules],
        folder / f"{stem}.json",
    )


def _generate_extremal(
    encoding: ExtremalEncoding, folder: Path, target: Path | BinaryIO | None
) -> GenerateResult:
    if target is not None:
        encoding.require_one_shape()
    name = encoding.lean_name
    facts = {"generator": f"efx {__version__}", "encoding": "extremal", **asdict(encoding.question)}
    totals: Counter[str] = Counter()
    entries, variables = {}, 0
    for shape in encoding.formulas():
        with atomic_writer(folder / name / f"{shape.name}.rules") as stream:
            stream.writelines(shape.rule_text())
        families = {family.name: family.count for family in shape.formula.families}
        variables = shape.formula.variables
        entry = {
            "variables": variables,
            "clauses": shape.formula.clause_count,
            "families": families,
        }
        file = target or folder / name / f"{shape.name}.cnf"
        digest = write_dimacs(file, shape.formula, {**facts, "case": shape.name, **entry})
        entries[shape.name] = {**entry, "sha256": digest}
        totals.update(families)
    module, path = folder / f"{name}.lean", folder / f"{name}.json"
    write_atomically(module, encoding.lean_module())
    manifest = {"version": MANIFEST_VERSION, **facts, "shapes": entries, "lean_modules": [name]}
    write_atomically(path, json.dumps(manifest, indent=2) + "\n")
    place = folder / name if target is None else target if isinstance(target, Path) else None
    return GenerateResult(variables, totals.total(), dict(totals), None, place, [module], path)


def _facts(encoding: PaperEncoding, formula: LazyFormula) -> dict[str, object]:
    """What both the manifest and the DIMACS comments say."""
    parameters = asdict(encoding)
    parameters["assume"] = [show_literal(encoding.goods, x) for x in encoding.assumptions()]
    return {
        "generator": f"efx {__version__}",
        "encoding": "paper",
        "source": "Akrami, Mayorov, Mehlhorn, Srinivas, Weidenbach, arXiv 2604.18216",
        **parameters,
        "sound": encoding.unsound_reason is None,
        "unsound_reason": encoding.unsound_reason,
        "variables": formula.variables,
        "clauses": formula.clause_count,
        "families": {family.name: family.count for family in formula.families},
    }


def write_dimacs(
    target: Path | BinaryIO,
    formula: LazyFormula,
    facts: Mapping[str, object],
    splits: Sequence[int] = (),
) -> str:
    """Write `facts` as comments, then the formula: as iCNF if there are `splits`.

    Return the SHA-256 of all that was written.
    """
    digest = hashlib.sha256()
    with atomic_writer(target) if isinstance(target, Path) else nullcontext(target) as stream:
        for chunk in _chunks(formula, facts, splits):
            stream.write(chunk)
            digest.update(chunk)
        stream.flush()
    return digest.hexdigest()


def _chunks(
    formula: LazyFormula, facts: Mapping[str, object], splits: Sequence[int]
) -> Iterator[bytes]:
    for key, value in facts.items():
        yield f"c {key}: {value if isinstance(value, str) else json.dumps(value)}\n".encode()
    header = "inccnf" if splits else f"cnf {formula.variables} {formula.clause_count}"
    yield f"p {header}\n".encode()
    with progress(f"Writing {formula.clause_count:,} clauses", formula.clause_count) as advance:
        for lines, text in dimacs_text(formula.blocks(), formula.variables):
            yield text
            advance(lines)
    if splits:
        for cube in product(*((literal, -literal) for literal in splits)):
            yield f"a {' '.join(map(str, cube))} 0\n".encode()
