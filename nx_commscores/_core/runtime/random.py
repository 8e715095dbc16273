"""Random numbers that depend only on a key, so that threads can draw them in any order."""

import numpy as np

from .jit import helper, int64, uint64


def draw_salt(rng: np.random.Generator) -> int:
    return int(rng.integers(2**62))


@helper
def uniform(salt: int, first: int, second: int) -> float:
    """A number strictly between 0 and 1, by the SplitMix64 finaliser."""
    key = (uint64(first) << uint64(32)) + uint64(second)
    bits = uint64(salt) + key * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return (int64((bits ^ (bits >> uint64(31))) >> uint64(12)) + 0.5) / 2.0**52
