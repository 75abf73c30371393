"""Fair-division existence questions, settled with machine-checked proofs.

Each command of efx but `lean` is also a function of the same name, and an option such as
`--time-limit` is the argument `time_limit`. These arguments mean the same wherever they stand:

- `agents` and `goods` say how many there are. In results, both are numbered from 0.
- `notion` says which allocations are fair. It is a built-in name, the path of a file, source text,
  or a function whose source is read and never run.
- `valuations` is the class of the agents' valuations, given in the same ways. In `allocate` it is
  the values themselves.
- `given` is a second notion. With it, the question is whether it implies `notion`.
- `partial` lets an allocation leave goods out, and `identical` gives all agents one valuation.
- `parameters` sets the texts' parameters, as in `{"alpha": 0.7}`.
- `instance` is a path, a matrix, a dict of lists or of dicts, a pandas frame or an `Instance`.
- `out` is the folder or the file to write.
- `time_limit` is in seconds, `memory_limit` in megabytes for each solver, and `jobs` is the most
  processes at once.
- `lean` is the Lean to use: "auto", "native", or a path.

In results, a `Value` is an `int` or a `Fraction`, and `Rows` has a tuple of those for each agent. A
`Partition` or `Bundles` is an allocation: a tuple with each agent's goods. A `Key` is the name of
an agent or a good, or its number if it has none.

The names in `__all__` are the public interface. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from efx.allocation.fair import allocate as allocate
    from efx.allocation.outcome import FairAllocation as FairAllocation
    from efx.allocation.outcome import Step as Step
    from efx.errors import CheckFailed as CheckFailed
    from efx.errors import EfxError as EfxError
    from efx.errors import InputError as InputError
    from efx.fairness.properties import Properties as Properties
    from efx.fairness.verdicts import Envy as Envy
    from efx.fairness.verdicts import Verdict as Verdict
    from efx.instances.model import Instance as Instance
    from efx.instances.read import read_instance as read_instance
    from efx.lean.audit import Theorem as Theorem
    from efx.notions.judge import Witness as Witness
    from efx.pipeline.check import CheckResult as CheckResult
    from efx.pipeline.check import check as check
    from efx.pipeline.comparing.compare import compare as compare
    from efx.pipeline.comparing.result import CompareResult as CompareResult
    from efx.pipeline.comparing.result import Pair as Pair
    from efx.pipeline.crosscheck import CrosscheckResult as CrosscheckResult
    from efx.pipeline.crosscheck import crosscheck as crosscheck
    from efx.pipeline.export import export as export
    from efx.pipeline.extend import extend as extend
    from efx.pipeline.frontier import Cell as Cell
    from efx.pipeline.frontier import FrontierResult as FrontierResult
    from efx.pipeline.frontier import frontier as frontier
    from efx.pipeline.generate import GenerateResult as GenerateResult
    from efx.pipeline.generate import generate as generate
    from efx.pipeline.proving.estimate import Estimate as Estimate
    from efx.pipeline.proving.prove import ProveResult as ProveResult
    from efx.pipeline.proving.prove import prove as prove
    from efx.pipeline.proving.verify import verify as verify
    from efx.pipeline.report import report as report
    from efx.pipeline.search import SearchResult as SearchResult
    from efx.pipeline.search import search as search
    from efx.pipeline.simplifying.simplify import SimplifyResult as SimplifyResult
    from efx.pipeline.simplifying.simplify import simplify as simplify
    from efx.pipeline.smt import SmtResult as SmtResult
    from efx.pipeline.smt import smt as smt
    from efx.pipeline.solve import SolveResult as SolveResult
    from efx.pipeline.solve import solve as solve
    from efx.pipeline.threshold import Side as Side
    from efx.pipeline.threshold import Threshold as Threshold

__version__ = "0.1.0"

# Each name is imported on first use, which keeps the command line quick to start.
_HOME = {
    "FairAllocation": "allocation.outcome",
    "Step": "allocation.outcome",
    "allocate": "allocation.fair",
    "CheckFailed": "errors",
    "EfxError": "errors",
    "InputError": "errors",
    "Instance": "instances.model",
    "CheckResult": "pipeline.check",
    "Envy": "fairness.verdicts",
    "Properties": "fairness.properties",
    "Verdict": "fairness.verdicts",
    "check": "pipeline.check",
    "compare": "pipeline.comparing.compare",
    "CompareResult": "pipeline.comparing.result",
    "Pair": "pipeline.comparing.result",
    "CrosscheckResult": "pipeline.crosscheck",
    "crosscheck": "pipeline.crosscheck",
    "Cell": "pipeline.frontier",
    "FrontierResult": "pipeline.frontier",
    "frontier": "pipeline.frontier",
    "Side": "pipeline.threshold",
    "Threshold": "pipeline.threshold",
    "Witness": "notions.judge",
    "GenerateResult": "pipeline.generate",
    "generate": "pipeline.generate",
    "read_instance": "instances.read",
    "Estimate": "pipeline.proving.estimate",
    "ProveResult": "pipeline.proving.prove",
    "prove": "pipeline.proving.prove",
    "Theorem": "lean.audit",
    "verify": "pipeline.proving.verify",
    "report": "pipeline.report",
    "extend": "pipeline.extend",
    "SearchResult": "pipeline.search",
    "search": "pipeline.search",
    "SimplifyResult": "pipeline.simplifying.simplify",
    "simplify": "pipeline.simplifying.simplify",
    "export": "pipeline.export",
    "SmtResult": "pipeline.smt",
    "smt": "pipeline.smt",
    "SolveResult": "pipeline.solve",
    "solve": "pipeline.solve",
}

__all__ = list(_HOME)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'efx' has no attribute {name!r}")
    return getattr(import_module(f"efx.{_HOME[name]}"), name)
