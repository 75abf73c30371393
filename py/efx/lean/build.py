"""Builds Lean modules in import order, in parallel, with a cache keyed by content."""

import json
import os
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from graphlib import TopologicalSorter
from pathlib import Path
from typing import IO

from efx import cache
from efx.errors import CheckFailed, EfxError, InputError
from efx.files import locked, require_space
from efx.lean.modules import Module, load_modules
from efx.lean.outcome import accepted_infos, crash, require_whole_output
from efx.lean.process import neutral_environment, started
from efx.lean.toolchain import PROJECT, find_toolchain
from efx.machine import cores, limits_addresses, room_for
from efx.progress import progress

RUNNER_VERSION = 3  # raise it when a change to this package could change a verdict
MAX_PARALLEL = 8
GIGABYTES_EACH = 2
THREADS = 2  # each may hold a certificate of its own


class Lean:
    """Lean with the library (`EFX.…`), the shipped results (`generated.…`) and further `roots`.

    At most `jobs` processes run at once. Compiled modules are kept in the cache, or in the
    workspace `store`.
    """

    def __init__(
        self,
        choice: str = "auto",
        roots: Mapping[str, Path] | None = None,
        *,
        jobs: int | None = None,
        store: Path | None = None,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"the number of jobs must be at least 1, not {jobs}")
        self.toolchain = find_toolchain(choice, recheck=store is not None)
        self.roots = {"EFX": PROJECT / "lean" / "EFX", "generated": PROJECT / "generated"}
        self.roots |= roots or {}
        self.texts: dict[str, str] = {}
        """Modules that efx has made. They take the place of any file of their name."""
        self.checked: list[str] = []
        """The modules whose verdict did not come from the cache."""
        # As in lakefile.lean. A later Lean may warn of a name that the tried one still needs.
        strict = str(self.toolchain.is_tried).lower()
        self._options = (f"-DwarningAsError={strict}", "-DautoImplicit=false")
        self._jobs = jobs or MAX_PARALLEL
        self.at_once = min(self._jobs, room_for(GIGABYTES_EACH))
        self._store = store or cache.cache_folder() / "modules"
        self._running: set[subprocess.Popen[bytes]] = set()
        self._stopping = False

    def modules(self, *names: str) -> dict[str, Module]:
        salt = f"{RUNNER_VERSION} {self.toolchain.name} {self._options}"
        return load_modules(names, self.roots, self.texts, salt)

    def build(self, *names: str) -> list[str]:
        """Build the named modules and their imports. Return the named modules' info messages."""
        modules = self.modules(*names)
        self._build(modules)
        logs = (self.entry(modules[name]) / "messages.json" for name in names)
        return [text for log in logs for text in json.loads(log.read_bytes())]

    def check(self, source: str) -> list[str]:
        """Check the text of one module. Return its info messages."""
        self.texts["Scratch.Main"] = source
        return self.build("Scratch.Main")

    @contextmanager
    def run(self, source: str, files: Sequence[Path] = ()) -> Iterator[IO[bytes]]:
        """Run a program's `main` on the files, and yield its output."""
        self.texts["Scratch.Main"] = source
        modules = self.modules("Scratch.Main")
        program = modules.pop("Scratch.Main")
        self._build(modules)
        arguments = ["--run", program.file, *(str(file.resolve()) for file in files)]
        with ExitStack() as stack:
            folder = stack.enter_context(cache.workspace())
            self._lay_out(folder, program, modules.values())
            process = stack.enter_context(self._start(folder, arguments, subprocess.PIPE))
            assert process.stdout
            yield process.stdout
            if not process.stdout.read(4000) and (code := process.wait()):
                require_space(folder)
                log = (folder / "log").read_bytes()
                _, thrown, error = log.decode(errors="replace").partition("uncaught exception: ")
                if code > 0 and thrown and "(error code: " not in error:
                    raise CheckFailed(f"the Lean program failed: {error.strip()[:300]}")
                raise crash(program, code, log)

    def entry(self, module: Module) -> Path:
        """Where the compiled module is kept."""
        return self._store / f"{module.name}-{module.key[:32]}"

    def _build(self, modules: dict[str, Module]) -> None:
        missing = {name for name, x in modules.items() if not cache.is_whole(self.entry(x))}
        if not missing:
            return
        self._store.mkdir(exist_ok=True)
        cache.drop_unused(self._store)
        # Not only direct imports: a module in between may be whole, while one below it is not.
        below = {name: {x.name for x in _imports_of(modules[name], modules)} for name in missing}
        order = TopologicalSorter({name: missing & below[name] for name in missing})
        order.prepare()
        waiting, ready = _longest_chains(modules), list[str]()
        jobs: dict[Future[None], str] = {}
        label = f"Lean: checking {len(missing)} module{'s' * (len(missing) > 1)}"
        if kept := len(modules) - len(missing):
            label += f", with {kept} more from the cache"
        try:
            with (
                progress(label, len(missing)) as advance,
                ThreadPoolExecutor(self.at_once) as pool,
            ):
                try:
                    while order.is_active():
                        ready = sorted([*ready, *order.get_ready()], key=waiting.__getitem__)
                        while ready and len(jobs) < self.at_once:
                            name = ready.pop()
                            jobs[pool.submit(self._compile, modules[name], modules)] = name
                        for job in wait(jobs, return_when=FIRST_COMPLETED).done:
                            job.result()
                            order.done(jobs.pop(job))
                            advance(1)
                finally:
                    self._stopping = True
                    for process in list(self._running):
                        process.kill()
        finally:
            self._stopping = False

    def _compile(self, module: Module, modules: dict[str, Module]) -> None:
        entry = self.entry(module)
        with locked(Path(f"{entry}.lock")), cache.workspace() as folder:
            if self._stopping or cache.is_whole(entry):  # another process may have built it
                return
            output = folder / "output"
            output.mkdir()
            self._lay_out(folder, module, _imports_of(module, modules))
            arguments = ["--json", "-o", str(output / "module.olean"), module.file]
            try:
                with (
                    (folder / "printed").open("wb") as stream,
                    self._start(folder, arguments, stream) as process,
                ):
                    code = process.wait()
                printed, log = ((folder / name).read_bytes() for name in ("printed", "log"))
                infos = accepted_infos(module, code, printed, log)
                if self.toolchain.is_tried:
                    require_whole_output(module, output)
                else:  # its files may have another layout
                    require_space(folder)
            except EfxError:
                require_space(folder)
                raise
            (output / "messages.json").write_text(json.dumps(infos))
            cache.publish(output, entry)
            self.checked.append(module.name)

    @contextmanager
    def _start(
        self, folder: Path, arguments: Sequence[str], output: IO[bytes] | int
    ) -> Iterator[subprocess.Popen[bytes]]:
        """Start Lean in a folder that `_lay_out` has filled."""
        limits = [f"--threads={min(self._jobs, cores(), THREADS)}"]
        if limits_addresses():  # by default, each thread reserves a gigabyte for its stack
            limits.append("--tstack=65536")
        command = [*self.toolchain.command, *limits, *self._options, *arguments]
        # A relative path, since a search path cannot hold a colon.
        environment = neutral_environment() | {"LEAN_PATH": "../lib"}
        with (
            (folder / "log").open("wb") as log,
            started(
                command, cwd=folder / "src", env=environment, stdout=output, stderr=log
            ) as lean,
        ):
            self._running.add(lean)
            try:
                if self._stopping:
                    lean.kill()
                yield lean
            finally:
                self._running.discard(lean)

    def _lay_out(self, folder: Path, module: Module, imports: Iterable[Module]) -> None:
        """Lean gets a folder with the module's source and its compiled imports alone."""
        for imported in imports:
            stem = folder.joinpath("lib", *imported.name.split("."))
            stem.parent.mkdir(parents=True, exist_ok=True)
            for part in self.entry(imported).glob("module.*"):
                os.link(part, f"{stem}{part.name.removeprefix('module')}")
        module.copy_to(folder / "src")


def _imports_of(module: Module, modules: dict[str, Module]) -> list[Module]:
    names = set(module.imports)
    for other in reversed(modules.values()):
        if other.name in names:
            names.update(other.imports)
    return [modules[name] for name in names]


def _longest_chains(modules: dict[str, Module]) -> dict[str, int]:
    """For each module, the work that must be done in sequence from it on, guessed from lengths."""
    above = dict.fromkeys(modules, 0)
    for module in reversed(modules.values()):
        above[module.name] += min(len(module.source), 20_000)
        for name in module.imports:
            above[name] = max(above[name], above[module.name])
    return above
