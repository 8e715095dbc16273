"""Place a disc for each community, near those that it is linked to. No two overlap."""

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._core.graph import Floats

Points = NDArray[np.complex128]

_MAX_IN_SPRING_LAYOUT = 150  # Any further communities go in rings round these.
_MAX_STRETCH = 1.6
_FILL = 0.7  # the share of the picture that the springs aim to cover
_DIRECTIONS = np.exp(2j * np.pi * np.arange(24) / 24)


def place_discs(radii: Floats, links: Any, seed: int, aspect: float) -> Points:
    """Return the centres, given falling radii and a sparse matrix of the weights between them."""
    # One that is linked to none would only be in the way.
    is_inner = (np.diff(links.indptr) > 0) | (radii > radii[0] / 4)
    inner = np.flatnonzero(is_inner)[:_MAX_IN_SPRING_LAYOUT]
    centres = np.zeros(len(radii), complex)
    preferred = _spring_layout(radii[inner], links[inner][:, inner].toarray(), seed)
    centres[inner] = _remove_overlaps(preferred, radii[inner])
    centres[inner] -= _middle(centres[inner], radii[inner])
    outer = np.setdiff1d(np.arange(len(radii)), inner)
    pulls = (links @ centres)[outer]
    bearings = np.where(pulls == 0, np.exp(2.4j * outer), pulls)
    centres[outer] = _place_in_rings((abs(centres) + radii)[inner].max(), radii[outer], bearings)
    # Pulling the centres apart fills the picture, and leaves room for the names.
    width, height = (np.ptp([side - radii, side + radii]) for side in (centres.real, centres.imag))
    wider, taller = np.clip([aspect * height / width, width / height / aspect], 1, _MAX_STRETCH)
    return wider * centres.real + 1j * taller * centres.imag


def _spring_layout(radii: Floats, links: Floats, seed: int) -> Points:
    volumes = np.sqrt(links.sum(axis=1))
    affinities = links / np.maximum(np.outer(volumes, volumes), np.finfo(float).tiny)
    # A weak pull between all keeps those that are not linked from drifting off.
    springs = nx.from_numpy_array(affinities + 0.02 / len(radii))
    points = np.array(list(nx.spring_layout(springs, iterations=200, seed=seed).values())) @ [1, 1j]
    areas = radii**2
    points -= np.average(points, weights=areas)
    points *= np.exp(-0.5j * np.angle(np.average(points**2, weights=areas)))  # lay it lengthwise
    spread = np.average(abs(points) ** 2, weights=areas)
    rim = np.sqrt(areas.sum() / _FILL)
    points *= np.sqrt((rim**2 - np.average(areas, weights=areas)) / 2 / spread) if spread else 0
    # Springs leave small discs far out, which would shrink the picture of all the others.
    return np.minimum(abs(points), rim - radii) * np.exp(1j * np.angle(points))


def _remove_overlaps(preferred: Points, radii: Floats) -> Points:
    """Move each disc in turn to the free place that is nearest to its preferred one."""
    centres = preferred.copy()
    for disc in range(1, len(radii)):
        placed, reaches = centres[:disc], radii[:disc] + radii[disc]
        beside = placed[:, None] + 1.001 * reaches[:, None] * _DIRECTIONS
        options = np.append(preferred[disc], beside)
        free = options[(abs(options[:, None] - placed) >= reaches).all(axis=1)]
        centres[disc] = free[abs(free - preferred[disc]).argmin()]
    return centres


def _middle(centres: Points, radii: Floats) -> complex:
    """Approximate the centre of the smallest circle round the discs, by Bădoiu and Clarkson."""
    middle = centres[0]
    for step in range(2, 200):
        far = (abs(centres - middle) + radii).argmax()
        outwards = np.exp(1j * np.angle(centres[far] - middle))
        middle += (centres[far] + radii[far] * outwards - middle) / step
    return middle


def _place_in_rings(clear: float, radii: Floats, bearings: Points) -> Points:
    """Place discs in rings outside the radius `clear`, each on the side of its bearing."""
    centres, start = np.empty(len(radii), complex), 0
    while start < len(radii):
        distance, clear = clear + radii[start], clear + 2 * radii[start]
        room = int(np.pi / np.arcsin(radii[start] / distance))
        ring = slice(start, start + room)
        angles = np.angle(bearings[ring])
        even = 2 * np.pi * angles.argsort().argsort() / len(angles)
        turn = np.angle(np.exp(1j * (angles - even)).sum())
        centres[ring], start = distance * np.exp(1j * (even + turn)), ring.stop
    return centres
