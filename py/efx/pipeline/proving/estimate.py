"""How long the unfinished cases would take, from a sample of them."""

import random
import statistics
from dataclasses import dataclass

from efx.pipeline.proving.conquer import Conquest
from efx.progress import progress
from efx.proofs.case import Certificate, Split, children
from efx.proofs.folder import Run


@dataclass(frozen=True)
class Estimate:
    """How long a proof may take, from some `samples` of its `cases`."""

    seconds: float
    """Processor time for generating, solving and trimming. Lean's is not included."""
    standard_error: float
    samples: int
    cases: int


def estimate(run: Run, queue: Conquest, samples: int) -> Estimate | None:
    """Knuth's estimator: where a sampled case splits, one random cube stands for them all.

    Sampled cases that finish whole are kept. None if the limits ran out, since the samples
    that finished are the easy ones.
    """
    cases = run.unfinished()
    if not cases:
        return Estimate(0, 0, 0, 0)
    rng = random.Random(0)
    count = min(samples, len(cases))
    # The cases come hardest first, so even steps sample every degree of hardness.
    chosen = [cases[int((k + rng.random()) * len(cases) / count)] for k in range(count)]
    chosen = list(dict.fromkeys(chosen))
    totals = [0.0] * len(chosen)
    paths = {
        case: (sample, len(cases), random.Random(sample)) for sample, case in enumerate(chosen)
    }
    queue.add(chosen)
    with progress(f"Sampling {len(chosen)} of {len(cases)} cases", len(chosen)) as advance:
        for case, outcome, seconds in queue.outcomes():
            sample, weight, coin = paths[case]
            totals[sample] += weight * seconds.total()
            if isinstance(outcome, Split):
                cubes = children(case, outcome)
                cube = coin.choice(cubes)
                paths[cube] = sample, weight * len(cubes), coin
                queue.add([cube])
            else:
                if isinstance(outcome, Certificate) and case in chosen:
                    run.record(case, outcome)
                advance(1)
    if queue.gave_up:
        return None
    spread = statistics.stdev(totals) if len(totals) > 1 else totals[0]
    return Estimate(statistics.mean(totals), spread / len(totals) ** 0.5, len(totals), len(cases))
