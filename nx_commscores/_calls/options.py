"""Check the options that several functions share."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from networkx.utils import create_py_random_state

from .._core.runtime.cores import available_cores
from .._core.runtime.threads import SPAN_WORK, ThreadPool


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def read_names(scores: Any, default: Iterable[str], choices: Collection[str]) -> list[str]:
    if scores is None:
        return list(default)
    is_one = isinstance(scores, str) or not isinstance(scores, Iterable)
    names = [scores] if is_one else list(scores)
    for name in names:
        check_choice("A score", name, choices)
    return list(dict.fromkeys(names))


def check_count(name: str, value: Any, minimum: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}.")
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value!r}.")
    return int(value)


def check_number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if not isinstance(value, (float, Real)):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not (math.isfinite(value) and low <= float(value) <= high):
        raise ValueError(f"{name} must be a finite number from {low} to {high}, not {value!r}.")
    return float(value)


def draw_seed(seed: Any) -> int:
    """Return an integer from anything that NetworkX takes as a seed. None draws from `random`."""
    try:
        generator = create_py_random_state(int(seed) if isinstance(seed, Integral) else seed)
    except ValueError:
        raise ValueError(
            "seed must be None, an integer, or a random.Random, numpy.random.Generator or "
            f"RandomState, not {seed!r}."
        ) from None
    return int(generator.randint(0, 2**31 - 2))


def make_rng(seed: Any) -> np.random.Generator:
    return np.random.default_rng(draw_seed(seed))


def count_threads(n_jobs: Any, work: int) -> int:
    """Return the number of threads for a call that reads about `work` arcs."""
    if n_jobs is None:
        return available_cores() if work > SPAN_WORK else 1
    if isinstance(n_jobs, Integral) and int(n_jobs) < 0:  # as in joblib, -1 is every core
        return max(available_cores() + 1 + int(n_jobs), 1)
    return check_count("n_jobs", n_jobs)


def make_thread_pool(work: int, n_jobs: int | None = None) -> ThreadPool:
    return ThreadPool(count_threads(n_jobs, work))
