"""Read the arguments of `track_communities`, and search its snapshots."""

from typing import Any

from .._convert.change.snapshots import Snapshots
from .._convert.warn import warn
from .._core.change.tracking import track_partitions
from .._core.graph import Indices
from ..exceptions import NoCommunitiesWarning
from .detector_options import DetectorOptions
from .options import check_number, draw_seed


def track(
    snapshots: Snapshots, memory: Any, resolution: Any, options: DetectorOptions
) -> list[Indices]:
    """Return the labels of each step's nodes."""
    memory, seed = check_number("memory", memory, 0, 1), draw_seed(options.seed)
    resolution = None if resolution is None else check_number("resolution", resolution, 0)
    steps = snapshots.steps
    work = max((step.graph.n_arcs for step in steps), default=0)
    # The bar counts snapshots, so the searches get a plain pool, which adds no tasks to it.
    with options.make_pool(work) as whole, whole.split(1) as pool:
        whole.progress.expect(len(steps), "snapshot")
        found, is_like_chance = track_partitions(
            steps, memory, resolution, seed, pool, whole.progress.finish_task
        )
    if is_like_chance:
        warn(
            "A sample of the snapshots shows no communities beyond chance, so each connected "
            "component is one community. If only a few snapshots have some, pass resolution=1.",
            NoCommunitiesWarning,
        )
    return found
