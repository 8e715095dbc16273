"""Random numbers that depend only on a key, so that threads can draw them in any order."""

import numpy as np

from .jit import helper


def draw_salt(rng: np.random.Generator) -> int:
    return int(rng.integers(2**62))


@helper
def uniform(salt: int, first: int, second: int) -> float:
    """A number strictly between 0 and 1, by the SplitMix64 finaliser."""
    key = (np.uint64(first) << np.uint64(32)) + np.uint64(second)
    bits = np.uint64(salt) + key * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52
