"""Draw random numbers that depend only on a key, so that threads can draw them in any order."""

import numpy as np

from .jit import helper, int64, multiply_add, uint64


def draw_salt(rng: np.random.Generator) -> int:
    return int(rng.integers(2**62))


@helper
def uniform(salt: int, first: int, second: int) -> float:
    """Return a number strictly between 0 and 1, by the SplitMix64 finaliser."""
    key = (uint64(first) << uint64(32)) + uint64(second)
    bits = multiply_add(key, uint64(0x9E3779B97F4A7C15), uint64(salt))
    bits = multiply_add(bits ^ (bits >> uint64(30)), uint64(0xBF58476D1CE4E5B9), uint64(0))
    bits = multiply_add(bits ^ (bits >> uint64(27)), uint64(0x94D049BB133111EB), uint64(0))
    return (int64((bits ^ (bits >> uint64(31))) >> uint64(12)) + 0.5) / 2.0**52
