"""The folder of a run. Each finished case is a file, so a run resumes from what it finds."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import product
from pathlib import Path

from filelock import FileLock, Timeout

from efx.encodings.extremal.allocations import shapes
from efx.errors import InputError
from efx.files import write_atomically
from efx.machine import cache_folder
from efx.pipeline.proving.cases import Certificate, Split, Task
from efx.pipeline.proving.manifest import FILE, Manifest, Plan, read_manifest

INSTANCE_FILE = "instance.json"


def case_file(task: Task, kind: str) -> str:
    return f"certificates/{task.name}.{kind}"


def stored_files(manifest: Manifest) -> list[str]:
    """What Lean needs from the folder."""
    if manifest.result == "counterexample" and manifest.plan.method != "library":
        return [INSTANCE_FILE]
    kinds = ("rules", "lrat") if manifest.plan.method == "extremal" else ("lrat",)
    return [case_file(task, kind) for task in manifest.cases for kind in kinds]


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def children(task: Task, split: Split) -> list[Task]:
    signs = product(*((variable, -variable) for variable in split.variables))
    return [Task(task.shape, task.cube + literals) for literals in signs]


class Run:
    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self.plan = folder, plan
        self.settled = False

    def leaves(self) -> Iterator[Task]:
        """The cases that have not been split, finished or not."""
        if self.plan.method == "extremal":
            for shape in shapes(self.plan.question):
                yield from self._leaves(Task(shape))
        elif self.plan.method == "paper":
            yield from self._leaves(Task(()))

    def unfinished(self) -> list[Task]:
        return [task for task in self.leaves() if not self._path(task, "lrat").exists()]

    def record(self, task: Task, outcome: Certificate | Split) -> None:
        if isinstance(outcome, Split):
            write_atomically(self._path(task, "split"), json.dumps(outcome.variables) + "\n")
            return
        if outcome.rules is not None:
            write_atomically(self._path(task, "rules"), outcome.rules)
        write_atomically(self._path(task, "lrat"), outcome.proof)  # last: it marks the case done

    def forget(self, task: Task) -> None:
        self._path(task, "lrat").unlink(missing_ok=True)

    def manifest(self, result: str) -> Manifest:
        draft = Manifest(self.plan, result, tuple(self.leaves()) if result == "exists" else ())
        hashes = tuple((name, sha256(self.folder / name)) for name in stored_files(draft))
        return Manifest(self.plan, result, draft.cases, hashes)

    def _path(self, task: Task, kind: str) -> Path:
        return self.folder / case_file(task, kind)

    def _leaves(self, task: Task) -> Iterator[Task]:
        path = self._path(task, "split")
        if not path.exists():
            yield task
            return
        try:
            variables = json.loads(path.read_bytes())
        except ValueError:
            variables = None
        if not isinstance(variables, list) or not 0 < len(variables) <= 10:
            raise InputError(f"{path}: expected a short list of variables")
        if any(type(variable) is not int or variable <= 0 for variable in variables):
            raise InputError(f"{path}: a variable is not a positive integer")
        for child in children(task, Split(variables)):
            yield from self._leaves(child)


@contextmanager
def open_run(plan: Plan, folder: Path | None, solver: str) -> Iterator[Run]:
    """Start or resume a run. Without a folder it lives in the cache until it is settled."""
    with ExitStack() as stack:
        place = folder or _cache_place(plan, solver)
        _check_folder(place, plan)
        place.mkdir(parents=True, exist_ok=True)
        try:
            stack.enter_context(FileLock(place / ".lock", timeout=0))
        except Timeout:
            if folder:
                raise InputError(f"{folder} is in use by another run of efx") from None
            place = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        _check_folder(place, plan)  # another run may have come and gone before the lock
        for partial in place.glob("certificates/.*.partial"):  # left by a killed run
            partial.unlink()
        if not (place / FILE).exists():
            Manifest(plan).write(place)
        run = Run(place, plan)
        yield run
        if run.settled and not folder:
            shutil.rmtree(place)


def _cache_place(plan: Plan, solver: str) -> Path:
    tag = hashlib.sha256(f"{plan} {solver}".encode()).hexdigest()[:12]
    return cache_folder() / "runs" / tag


def _check_folder(folder: Path, plan: Plan) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    if (folder / FILE).exists():
        if (other := read_manifest(folder).plan) != plan:
            raise InputError(f"{folder} holds another problem's run: {other}")
        return
    ours = (
        "certificates",
        INSTANCE_FILE,
        "Theorem.lean",
        "Cases.lean",
        "Formula.lean",
        "Part1.lean",
    )
    for name in ours:
        if (folder / name).exists():
            raise InputError(f"{folder} already holds {name}, and no run of `efx prove`")
