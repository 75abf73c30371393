"""`efx check`, start-up included, beside a plain Python count of the EFX allocations alone."""

import json
import random
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

from efx import Instance, read_instance

ROOT = Path(__file__).parent.parent
PAPER = ROOT / "py/efx/data/paper_counterexample.txt"
FIFTY = ROOT / "examples/fifty_goods.tsv"


def timed_check(*arguments: object, repeats: int = 3) -> tuple[float, str]:
    """The best wall time, and the output."""
    command = [sys.executable, "-m", "efx", "check", "--json", *map(str, arguments)]
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        times.append(time.perf_counter() - start)
    return min(times), output


def plain_efx_count(instance: Instance) -> int:
    tables = [instance.table(agent) for agent in range(instance.agents)]
    count = 0
    for owners in product(range(instance.agents), repeat=instance.goods):
        bundles = [0] * instance.agents
        for good, owner in enumerate(owners):
            bundles[owner] |= 1 << good
        count += all(
            table[bundles[owner] ^ 1 << good] <= table[own]
            for table, own in zip(tables, bundles, strict=True)
            for good, owner in enumerate(owners)
        )
    return count


def beside_baseline(path: Path) -> str:
    seconds, output = timed_check(path)
    start = time.perf_counter()
    expected = plain_efx_count(read_instance(path))
    baseline = time.perf_counter() - start
    if json.loads(output)["counts"]["efx"] != expected:
        raise AssertionError(f"the two counts for {path} differ")
    return f"{seconds:.2f} s (a Python loop for EFX alone, without start-up: {baseline:.2f} s)"


def random_instance(folder: str, agents: int, goods: int) -> Path:
    chance = random.Random(0)
    weights = [[chance.randint(0, 1000) for _ in range(goods)] for _ in range(agents)]
    path = Path(folder, f"{agents}x{goods}.json")
    path.write_text(json.dumps(weights))
    return path


def measure() -> list[tuple[str, str]]:
    in_turns = json.dumps([list(range(agent, 50, 3)) for agent in range(3)])
    with tempfile.TemporaryDirectory() as folder:
        largest = timed_check(random_instance(folder, 4, 12), repeats=1)[0]
        one = timed_check(FIFTY, "--allocation", in_turns)[0]
        nine = random_instance(folder, 3, 9)
        shares = [f"{timed_check(nine, '--notion', name)[0]:.1f} s" for name in ("mms", "pmms")]
        without = timed_check(nine)[0]
        return [
            ("`efx check`, the paper's 3×8", beside_baseline(PAPER)),
            ("`efx check`, additive 4×10", beside_baseline(random_instance(folder, 4, 10))),
            ("`efx check`, additive 4×12, near the limit", f"{largest:.1f} s"),
            ("`efx check --allocation`, additive 3×50", f"{one:.2f} s"),
            (
                "`efx check --notion mms`, and `pmms`, additive 3×9",
                f"{' and '.join(shares)} (without a further notion: {without:.2f} s)",
            ),
        ]


if __name__ == "__main__":
    for label, result in measure():
        print(f"{label}: {result}")
