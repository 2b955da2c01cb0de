"""Seeing past what importers and booleans leave in a mesh. The mesh itself is never changed.

Lengths are relative to the size of a part, in the proportions that it has in the scene.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, classify, coincident, components, cross, length, scramble
from ..surface.mesh import Mesh

WELD = 1e-5
"""Border vertices this close are one vertex."""

_COLLAPSED = 1e-6  # so are the ends of an edge this short
_THIN, _NEEDLE = 1e-4, 2e-3  # a sliver's height: against its part, and against its length
_NOISY = 0.02  # or this, against its length, if its height is mostly rounding
_MOST_SLIVERS = 16  # side by side


def normalised(points: Array, starts: Array) -> tuple[Array, Array]:
    """(3, n) points with each part a unit across and apart from the rest, and the parts' sizes."""
    part = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    points = points.T.astype(np.float64)
    points -= (np.add.reduceat(points, starts[:-1], axis=1) / np.diff(starts))[:, part]
    size = np.maximum(2 * np.maximum.reduceat(length(points), starts[:-1]), 1e-30)
    points /= size[part]
    points[0] += 2 * part
    return points, size


def weld_map(mesh: Mesh, points: Array) -> Array:
    """For each vertex, the first that it counts as. Only open borders can be seams."""
    border = np.flatnonzero(mesh.count_at_vertices(mesh.edge_faces == 1))
    first, number = classify(coincident(points[:, border], WELD))
    a, b = mesh.edges.T
    collapsed = length(points.take(a, axis=1) - points.take(b, axis=1)) < _COLLAPSED
    links = np.hstack([[border, border[first][number]], mesh.edges[collapsed].T])
    links = links[:, links[0] != links[1]]
    if not links.size:
        return np.arange(mesh.vertex_count)
    first, number = classify(components(mesh.vertex_count, *links))
    return first[number]


def distinct_faces(mesh: Mesh, target: Array) -> Array:
    """Flag the first face on each set of welded vertices."""
    keys = np.add.reduceat(scramble(target[mesh.corner_vertex] + 1), mesh.face_starts[:-1])
    flags = np.zeros(mesh.face_count, bool)
    flags[np.unique(keys, return_index=True)[1]] = True
    return flags


def normal_sources(corners: Array, neighbours: Array, rounding: Array) -> Array:
    """For each of (3, n, 3) triangles, the one whose normal it takes.

    That is itself, unless it is a sliver. A sliver joins the face across its longest side, which
    leaves the angle of a real edge to its other two.
    """
    sides = np.roll(corners, -1, 2) - corners
    lengths = length(sides)
    longest = np.maximum(lengths.max(1), 1e-300)
    height = length(cross(sides[..., 0], sides[..., 1])) / longest
    thin = (height < _THIN) & (height < _NEEDLE * longest)
    waiting = np.flatnonzero(thin | ((height < 10 * rounding) & (height < _NOISY * longest)))

    source, settled = np.arange(len(height)), np.ones(len(height) + 1, bool)
    settled[waiting] = settled[-1] = False
    for _ in range(_MOST_SLIVERS):
        across = neighbours[waiting, lengths[waiting].argmax(1)]
        if not (ready := settled[across]).any():
            break
        source[waiting[ready]], settled[waiting[ready]] = source[across[ready]], True
        waiting = waiting[~ready]
    return source
