"""Print truth paths and schedules from NumPy and CPython: python outside.py > outside.json"""

import json
import random

import numpy as np

CASES = [
    (12, 0.5, 0.02, 4, 42, 0),
    (30, 0.05, 0.1, 5, 7, 2**64 - 1),
    (90, 0.97, 0.05, 9, 0, 2**40 + 3),
    (5, 0.3, 0.5, 5, 2**63, 2**63 + 11),
]


def case(
    horizon: int, m0: float, sigma: float, k: int, base: int, seed: int
) -> dict[str, object]:
    rng, truth = np.random.default_rng(seed), [m0]
    for _ in range(horizon):
        truth.append(float(np.clip(truth[-1] + rng.normal(0, sigma), 0, 1)))
    schedule, guess = (
        sorted(random.Random(base + offset + 1009 * seed).sample(range(horizon), k))
        for offset in (0, 100)
    )
    settings = {"m0": m0, "sigma": sigma, "base": base, "seed": seed}
    return settings | {"truth": truth[1:], "schedule": schedule, "guess": guess}


if __name__ == "__main__":
    print(json.dumps([case(*c) for c in CASES]))
