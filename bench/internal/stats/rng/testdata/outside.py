"""Print what NumPy and CPython draw: python outside.py > outside.json"""

import json
import random
import zlib

import numpy as np

SEEDS = [0, 1, 42, 12345, 4_256_657, 2**32 - 1, 2**32, 2**53 + 1, 2**63, 2**64 - 1]
SHAPES = [
    (1, 1),
    (12, 4),
    (12, 12),
    (21, 5),
    (22, 5),
    (85, 6),
    (86, 6),
    (300, 21),
    (900, 700),
]


def normals(seed: int) -> dict[str, object]:
    draws = np.random.default_rng(seed).standard_normal(100_000)
    return {
        "seed": seed,
        "first": draws[:4].tolist(),
        "crc": zlib.crc32(draws.tobytes()),
    }


def sample(seed: int, n: int, k: int) -> dict[str, object]:
    chosen = set(random.Random(42 + 1009 * seed).sample(range(n), k))
    return {
        "seed": seed,
        "n": n,
        "k": k,
        "crc": zlib.crc32(bytes(t in chosen for t in range(n))),
    }


if __name__ == "__main__":
    samples = [sample(s, n, k) for s in SEEDS for n, k in SHAPES]
    print(json.dumps({"normals": [normals(s) for s in SEEDS], "samples": samples}))
