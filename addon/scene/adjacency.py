"""Which triangles meet at each side. Side k of triangle t is number 3t + k, and leaves corner k."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, classify, cross, dot, length, spread, unit
from . import overlap

_FLAT = np.cos(np.radians(140))  # two faces at least this far apart continue one another
_CROWDED = 8  # faces at an edge, beyond which none are paired


def ends(triangles: Array) -> Array:
    """(2, sides): the vertices that each side runs from and to."""
    return np.array([triangles.ravel(), triangles[:, [1, 2, 0]].ravel()])


def bundles(triangles: Array, sides: Array) -> tuple[Array, Array, Array]:
    """These sides sorted by edge, with where each edge's start and how many it has."""
    a, b = ends(triangles)[:, sides].astype(np.int64)
    keys = np.minimum(a, b) << 32 | np.maximum(a, b)
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return sides[order], first, np.diff(first, append=len(order))


def twins(size: int, sides: Array, first: Array, count: Array) -> Array:
    """For each of `size` sides, the only other on its edge, or -1."""
    twin = np.full(size, -1)
    a, b = sides[first[count == 2]], sides[first[count == 2] + 1]
    twin[a], twin[b] = b, a
    return twin


def _inward(corners: Array, sides: Array) -> Array:
    """Unit vectors from sides into their triangles, which are (3, n, 3) corners."""
    start, end, apex = (corners[:, sides // 3, (sides + k) % 3] for k in range(3))
    direction = unit(end - start)
    return unit(apex - start - direction * dot(apex - start, direction))


def continuations(corners: Array, sides: Array, first: Array, count: Array) -> tuple[Array, Array]:
    """At each edge of three faces or more, the two sides whose faces carry on flat, if any do."""
    tangled = (count > 2) & (count <= _CROWDED)
    first, count = first[tangled], count[tangled]
    edge, pair = spread(0, count**2)
    a, b = (sides[first[edge] + place] for place in np.divmod(pair, count[edge]))
    cosine = dot(_inward(corners, a), _inward(corners, b))
    order = np.lexsort((cosine.round(6), edge))
    best = order[classify(edge[order])[0]]
    best = best[cosine[best] < _FLAT]
    return a[best], b[best]


def cracks(corners: Array, border: Array, tolerance: float) -> tuple[Array, Array]:
    """The border sides that others lie all along, as at T-junctions, and one such for each."""
    start, end = (corners[:, border // 3, (border + k) % 3] for k in range(2))
    size, direction = length(end - start), unit(end - start)
    covered, widest = np.zeros((2, len(border)))
    partner = np.full(len(border), -1)
    low, high = np.minimum(start, end) - tolerance, np.maximum(start, end) + tolerance
    for a, b in overlap.pairs(low, high):
        longer, shorter = np.where(size[a] >= size[b], [a, b], [b, a])
        offsets = np.stack([start[:, shorter], end[:, shorter]], 1) - start[:, None, longer]
        along = dot(offsets, direction[:, None, longer])
        aside = length(cross(offsets, direction[:, None, longer])).max(0)
        shared = np.minimum(along.max(0), size[longer]) - np.maximum(along.min(0), 0)
        meets = (aside < tolerance) & (shared > 2 * tolerance) & (border[a] // 3 != border[b] // 3)
        own, other = np.r_[a[meets], b[meets]], np.r_[b[meets], a[meets]]
        shared = np.tile(shared[meets], 2)
        np.add.at(covered, own, shared)
        np.maximum.at(widest, own, shared)
        partner[own[shared == widest[own]]] = other[shared == widest[own]]
    sealed = (partner >= 0) & (covered >= size - 4 * tolerance)
    return border[sealed], border[partner[sealed]]
