"""How few values a counterexample to EFX at 3×8 can have, for docs/results.md."""

from collections import Counter

from efx.encodings.groups import Group, portfolio
from efx.encodings.question import ask
from efx.instances.known import symmetric_counterexample
from efx.jobs.queue import Limits, run_all
from efx.jobs.workers import Workers
from efx.pipeline.simplifying.descent import attempt

CONFLICTS = 300_000


def outcomes(groups: list[Group], values: int) -> dict[str, int]:
    calls = ((ask(3, 8), symmetric_counterexample(), x, values - 1, CONFLICTS) for x in groups)
    with Workers() as workers:
        done = [x for _, x in run_all(attempt, calls, workers, Limits(3600, 4000))]
    return dict(
        Counter("enough" if x.found else "too few" if x.is_exhausted else "open" for x in done)
    )


if __name__ == "__main__":
    print("2 values, without symmetry:", outcomes([Group(3, 8, ())], 2))
    print("6 values, by symmetry:", outcomes(portfolio(3, 8), 6))
