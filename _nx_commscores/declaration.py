"""Define what is known of a stand-in before its code is loaded."""

from typing import NamedTuple

# The parameters that a stand-in may add to NetworkX's, as its documentation shows them.
KEYWORDS = {
    "initial": ("initial : communities, optional", "A partition to start from."),
    "n_jobs": ("n_jobs : int, optional", "Threads. The result is the same for any number."),
}


class Declaration(NamedTuple):
    """A Declaration holds the arguments of `@stand_in` that NetworkX and the policy need."""

    # How it differs from NetworkX's function, whose docstring shows this.
    differences: str
    # The setting that says from how many edges the priority takes a call. A score has none and is
    # never taken: it reads each edge once, and so does converting.
    setting: str | None = None
    # Which of the KEYWORDS it adds.
    keywords: tuple[str, ...] = ()
    # A parameter that takes a function, and so must be None.
    callback: str | None = None
    # What NetworkX's very result depends on. `fidelity.py` checks that we can follow it.
    ties_by_labels: bool = False
    ties_by_sums: bool = False
    adds_as_floats: bool = False
