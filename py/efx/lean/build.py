"""Builds Lean modules in import order, in parallel, with a cache keyed by content."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from graphlib import TopologicalSorter
from pathlib import Path
from typing import IO

from filelock import FileLock

from efx.errors import CheckFailed
from efx.lean.modules import Module, load_modules
from efx.lean.toolchain import PROJECT, TRACE_LINE, find_toolchain
from efx.machine import cache_folder, cores
from efx.progress import progress

# `sorry` is only a warning to Lean. lakefile.lean sets the same options.
OPTIONS = ("-DwarningAsError=true", "-DautoImplicit=false")
MAX_PARALLEL = 8  # each process may take 2 GB
KEEP_DAYS = 30


class Lean:
    """Lean with the library (`EFX.…`), the shipped results (`generated.…`) and further `roots`."""

    def __init__(self, choice: str = "auto", roots: Mapping[str, Path] | None = None) -> None:
        self.toolchain = find_toolchain(choice)
        self.roots = {"EFX": PROJECT / "lean" / "EFX", "generated": PROJECT / "generated"}
        self.roots |= {name: folder.resolve() for name, folder in (roots or {}).items()}
        self._cache = cache_folder().resolve() / "modules"
        self._running: set[subprocess.Popen[bytes]] = set()
        self._stopping = False

    def modules(self, *names: str) -> dict[str, Module]:
        return load_modules(names, self.roots, f"{self.toolchain.name}{OPTIONS}")

    def build(self, *names: str) -> list[str]:
        """Build the named modules and their imports. Return the named modules' info messages."""
        modules = self.modules(*names)
        missing = {name for name, module in modules.items() if not self._is_built(module)}
        if missing:
            self._drop_unused()
            self._build_missing(modules, missing)
        logs = (self._cache / modules[name].key / "messages.json" for name in names)
        return [text for log in logs for text in json.loads(log.read_bytes())]

    def check(self, source: str) -> list[str]:
        """Check the text of one module. Return its info messages."""
        with self.scratch_module("Scratch", source) as name:
            return self.build(name)

    @contextmanager
    def run(self, source: str, arguments: Sequence[str] = ()) -> Iterator[IO[bytes]]:
        """Run a program's `main`, which must end in `IO.Process.exit`, and yield its output."""
        with self.scratch_module("Scratch", source) as name:
            *imports, program = self.modules(name).values()
            self.build(*program.imports)
            run = ["--run", _relative_source(program), *arguments]
            with self._start(program, imports, run) as (process, errors):
                assert process.stdout
                yield process.stdout
                unread = process.stdout.read(4000)
                if not unread and process.wait():
                    raise CheckFailed(f"the Lean program failed:\n{_untraced(errors)}")

    @contextmanager
    def scratch_module(self, root: str, source: str) -> Iterator[str]:
        """Make `source` a module for the length of the block, and yield its name."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "Main.lean").write_text(source, "utf-8")
            self.roots[root] = Path(folder).resolve()
            yield f"{root}.Main"

    def _is_built(self, module: Module) -> bool:
        folder = self._cache / module.key
        with suppress(OSError):
            os.utime(folder)
        return folder.exists()

    def _drop_unused(self) -> None:
        self._cache.mkdir(parents=True, exist_ok=True)
        for entry in self._cache.iterdir():
            with suppress(OSError):
                if entry.stat().st_mtime < time.time() - KEEP_DAYS * 86400:
                    shutil.rmtree(entry) if entry.is_dir() else entry.unlink()

    def _build_missing(self, modules: dict[str, Module], missing: set[str]) -> None:
        order = TopologicalSorter({name: missing & set(modules[name].imports) for name in missing})
        order.prepare()
        jobs: dict[Future[None], str] = {}
        label = f"Lean: checking {len(missing)} module{'s' * (len(missing) > 1)}"
        self._stopping = False
        with (
            progress(label, len(missing)) as advance,
            ThreadPoolExecutor(min(cores(), MAX_PARALLEL)) as pool,
        ):
            try:
                while order.is_active():
                    for name in sorted(order.get_ready()):
                        jobs[pool.submit(self._compile, modules[name], modules)] = name
                    for job in wait(jobs, return_when=FIRST_COMPLETED).done:
                        job.result()
                        order.done(jobs.pop(job))
                        advance(1)
            finally:
                self._stopping = True
                for process in list(self._running):
                    process.kill()
        self._stopping = False

    def _compile(self, module: Module, modules: dict[str, Module]) -> None:
        target = self._cache / module.key
        with FileLock(f"{target}.lock"), tempfile.TemporaryDirectory(dir=self._cache) as scratch:
            if target.exists() or self._stopping:  # another process may have built it meanwhile
                return
            output = Path(scratch, "output")
            output.mkdir()
            arguments = ["--json", "-o", str(output / "module.olean"), _relative_source(module)]
            with self._start(module, _imports_of(module, modules), arguments) as (process, errors):
                infos, problems = _messages(process.communicate()[0], module.path)
                if problems or process.returncode or not (output / "module.olean").exists():
                    crash = f"{module.path}: exit code {process.returncode}\n{_untraced(errors)}"
                    details = "\n".join(problems) or crash
                    raise CheckFailed(f"Lean rejected {module.name}:\n{details}")
            (output / "messages.json").write_text(json.dumps(infos))
            output.rename(target)

    @contextmanager
    def _start(
        self, module: Module, imports: Sequence[Module], arguments: Sequence[str]
    ) -> Iterator[tuple[subprocess.Popen[bytes], IO[bytes]]]:
        """Start Lean in a folder that shows it the module's source and compiled imports alone."""
        self._cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._cache) as name, tempfile.TemporaryFile() as log:
            folder = Path(name)
            for imported in imports:
                stem = folder.joinpath("lib", *imported.name.split("."))
                stem.parent.mkdir(parents=True, exist_ok=True)
                for part in (self._cache / imported.key).glob("module.*"):
                    os.link(part, f"{stem}{part.name.removeprefix('module')}")
            # Lean takes a module's name from its path below the working folder.
            source = folder / "src" / _relative_source(module)
            for file in (module.path, *module.includes):
                copy = source.parent / file.relative_to(module.path.parent)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy)
            process = subprocess.Popen(
                [*self.toolchain.command(), *OPTIONS, *arguments],
                cwd=folder / "src",
                env=self.toolchain.environment(folder / "lib"),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
            )
            self._running.add(process)
            with process:
                try:
                    if self._stopping:
                        process.kill()
                    yield process, log
                finally:
                    process.kill()
                    self._running.discard(process)


def _relative_source(module: Module) -> str:
    return f"./{module.name.replace('.', '/')}.lean"  # `include_str` needs a folder in the path


def _imports_of(module: Module, modules: dict[str, Module]) -> list[Module]:
    names = set(module.imports)
    for other in reversed(modules.values()):
        if other.name in names:
            names.update(other.imports)
    return [modules[name] for name in names]


def _messages(output: bytes, path: Path) -> tuple[list[str], list[str]]:
    """Split Lean's messages into infos and problems. Problems name their file and line."""
    infos, problems = [], []
    for line in output.splitlines():
        if not line.startswith(b"{"):
            continue
        message = json.loads(line)
        text = "\n".join(x for x in message["data"].split("\n") if not TRACE_LINE.match(x))
        place = f"{path}:{message['pos']['line']}:{message['pos']['column']}"
        if message["severity"] == "information":
            infos.append(text)
        else:
            # A message may quote a whole certificate.
            brief = text if len(text) <= 4000 else f"{text[:1500]}\n[…]\n{text[-500:]}"
            problems.append(f"{place}: {message['severity']}: {brief}")
    return infos, problems


def _untraced(log: IO[bytes]) -> str:
    log.seek(0)
    lines = log.read().decode(errors="replace").splitlines()
    return "\n".join([line[:300] for line in lines if not TRACE_LINE.match(line)][-20:])
