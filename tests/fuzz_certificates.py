"""Damage certificates at random and verify them: `python tests/fuzz_certificates.py SECONDS`.

It is no part of the test suite. Lean's own code reads these files, so each trial starts Lean. It
must accept or reject within half a minute, by compiled code and by the kernel in turn.
"""

import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import efx

QUESTIONS = [
    {"given": "ef1", "notion": "prop1", "valuations": "additive"},
    {"notion": "alpha-mms", "valuations": "additive"},
    {"notion": "eq1", "valuations": "additive"},
]
TOKENS = [
    "",
    "0",
    "-0",
    "-1",
    "1",
    "63",
    "64",
    "99999",
    f"{2**32}",
    f"-{2**64}",
    "9" * 40,
    "1/0",
    "x",
]


def damaged(text, chance):
    lines = text.split("\n")
    kinds = {}
    for k, line in enumerate(lines):
        kinds.setdefault(re.match(r"\D*", line)[0], []).append(k)
    at = chance.choice(chance.choice([*kinds.values()]))  # rare kinds of line as often as others
    words = lines[at].split(" ")
    k = chance.randrange(len(words))
    words[k] = chance.choice([*TOKENS, f"{words[k]} {words[k]}", chance.choice(words)])
    changed = [[" ".join(words)]] * 6 + [[], [lines[at]] * 2, [lines[-1], lines[at]]]
    lines[at : at + 1] = chance.choice(changed)
    return "\n".join(lines)


def trial(path, is_kernel, chance):
    """What came of it."""
    whole = path.read_text()
    path.write_text(text := damaged(whole, chance))
    command = [sys.executable, "-m", "efx", "verify", path.parents[1], *["--kernel"] * is_kernel]
    try:
        done = subprocess.run(
            ["timeout", "30", *command], capture_output=True, text=True, check=False
        )
    finally:
        path.write_text(whole)
    if done.returncode > 1 or re.search("Traceback|PANIC", done.stderr):
        changed = set(text.split("\n")) - set(whole.split("\n"))
        print(f"{path.name}, kernel {is_kernel}, {changed}: {done.stderr[-300:]}", flush=True)
        return "broke down"
    return "rejected" if done.returncode else "accepted"


def main(seconds, seed=0):
    chance, outcomes = random.Random(seed), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for k, question in enumerate(QUESTIONS):
            efx.prove(2, 3, out=Path(scratch, str(k)), **question)
        paths = sorted(Path(scratch).glob("*/certificates/*.rules")) * 3
        paths += sorted(Path(scratch).glob("*/certificates/*.lrat"))
        end = time.monotonic() + float(seconds)
        while time.monotonic() < end:
            outcomes[trial(chance.choice(paths), outcomes.total() % 2, chance)] += 1
    print(dict(outcomes))
    sys.exit(outcomes["broke down"] > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
