"""fairpyx's iterated maximum matching, from matrices on standard input to bundles, both as JSON.

fairpyx needs NumPy 1, so this runs in an environment of its own.
"""

import json
import sys

from fairpyx import divide
from fairpyx.algorithms import iterated_maximum_matching


def bundles(weights: list[list[int]]) -> list[list[int]]:
    valuations = {
        f"a{agent}": {f"g{good}": value for good, value in enumerate(row)}
        for agent, row in enumerate(weights)
    }
    found = divide(iterated_maximum_matching, valuations=valuations)
    return [[int(good[1:]) for good in found[agent]] for agent in valuations]


print(json.dumps([bundles(weights) for weights in json.load(sys.stdin)]))
