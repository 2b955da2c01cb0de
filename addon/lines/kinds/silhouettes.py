"""Silhouettes: the zeros of n·(eye - p), found cell by cell."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, cross, dot, length, unit
from ...scene.packs import Instancing
from ...scene.polygons import PolygonPack
from ...scene.view import Placements, each, to_eye, transform
from ...surface.limit_surface import LimitSurface
from .. import chaining
from ..polylines import Polylines
from ..selection import Kind

CLEAR = 0.5
"""Pixels to step off a silhouette before testing it, so that its own surface cannot hide it."""

_ROUND_ENOUGH = 0.5  # the cosine of the widest turn between normals that still means an arc


@dataclass(frozen=True, eq=False)
class Segments:
    """Loose pieces of silhouette, in object space."""

    instance: Array  # (n,)
    ends: Array  # (3, 2, n)
    outward: Array  # (3, n) a unit vector off the surface, or zero
    slack: Array  # (n,) how far the drawn cell may stand out from the true surface
    reach: Array  # (n,) and how far along the line of sight it may do so


def on_arc(points: Array, normals: Array, t: Array) -> Array:
    """The point `t` of the way along the arc that (3, 2, n) end points and unit normals imply."""
    chord, turn = points[:, 1] - points[:, 0], normals[:, 1] - normals[:, 0]
    rise = t * (1 - t) * dot(chord, turn) / 2 * (dot(*normals.swapaxes(0, 1)) > _ROUND_ENOUGH)
    return points[:, 0] + chord * t + (normals[:, 0] + turn * t) * rise


def _march(instance: Array, points: Array, normals: Array, front: Array, eye: Array) -> Segments:
    """Cells have (3, corners, n) points and normals, and corners that are `front` or not."""
    corners, normals = len(front), unit(normals)
    cell, side = np.nonzero((front != np.roll(front, -1, 0)).T)
    # Go from the front corner to the back one, so that the next cell gets the very same point.
    leaving, ahead = front[side, cell], (side + 1) % corners
    pair = np.where(leaving, [side, ahead], [ahead, side]) * front.shape[1] + cell
    p, n = points.reshape(3, -1).take(pair, axis=1), normals.reshape(3, -1).take(pair, axis=1)
    eye = each(eye, instance[cell])
    high, low = np.abs(dot(n, to_eye(eye, p)))
    t = high / np.maximum(high + low, 1e-30)
    crossings = on_arc(p, n, t)

    # A cell has two crossings, or four. Order each pair so that the front lies to its left.
    first = np.arange(0, len(cell), 2)
    ends = crossings.take(np.where(leaving[first], [first, first + 1], [first + 1, first]), axis=1)
    normal = unit((n[:, 0] + (n[:, 1] - n[:, 0]) * t)[:, first])
    sight = to_eye(eye if eye.shape[1] == 1 else eye[:, first], ends[:, 0])
    convex = dot(cross(normal, ends[:, 1] - ends[:, 0]), sight) >= 0
    sides, cell = np.roll(points, 1, 1) - points, cell[first]
    slack = np.abs(dot(sides, np.roll(normals, 1, 1) - normals)).max(0)[cell] / 8
    reach = np.sqrt(dot(sides, sides).max(0))[cell] * convex
    return Segments(instance[cell], ends, np.where(convex, normal, -normal), slack, reach)


def of_patches(
    surface: LimitSurface, instance: Array, patch: Array, level: int, placed: Placements
) -> Iterator[Segments]:
    for samples in surface.samples(patch, level):
        owner, cells = instance[samples.places], samples.grid.cells.T
        front = dot(samples.normals, to_eye(each(placed.eye, owner), samples.positions)) > 0
        mixed = np.flatnonzero(front.any(0) & ~front.all(0))
        corners = front[:, mixed][cells]
        cell, column = np.nonzero(corners.any(0) & ~corners.all(0))
        index = cells[:, cell] * len(owner) + mixed[column]
        yield _march(
            owner[mixed[column]],
            samples.positions.reshape(3, -1).take(index, axis=1),
            samples.normals.reshape(3, -1).take(index, axis=1),
            front.take(index),
            placed.eye,
        )


def of_polygons(instancing: Instancing[PolygonPack], placed: Placements) -> Segments:
    triangles, starts, planes = instancing.pack.smooth_triangles
    row, triangle = instancing.elements(starts)
    instance = instancing.instance[row]
    if len(instancing.part) > 1 or len(triangle) < planes.shape[2]:
        planes = planes.take(triangle, axis=2)
    eye = each(placed.eye, instance)
    front = dot(planes, eye) + planes[3] * eye[3] > 0
    mixed = np.flatnonzero(front.any(0) & ~front.all(0))
    corners = triangles[:, triangle[mixed]]
    points, normals = (
        a.take(corners, axis=1) for a in (instancing.pack.corner_points, instancing.pack.normals)
    )
    return _march(instance[mixed], points, normals, front[:, mixed], placed.eye)


def chained(pieces: Sequence[Segments], placed: Placements) -> Polylines:
    instance = np.concatenate([piece.instance for piece in pieces])
    ends = np.concatenate([piece.ends for piece in pieces], -1).astype(np.float64)
    # The size of a pixel in object space, but no smaller than float32 can tell apart.
    pixel = 1 / placed.view.density(placed.depth - placed.radius)
    pixel = np.clip(pixel, 2e-4 * placed.radius, 2e-2 * placed.radius) / placed.scale
    chains = chaining.by_place(ends, instance, each(pixel, instance))

    instance = instance[chains.segment]
    points = transform(placed.to_view[:, :3], instance, chains.points(ends))
    outward = np.concatenate([piece.outward for piece in pieces], -1)[:, chains.segment]
    slack = np.concatenate([piece.slack for piece in pieces])[chains.segment]
    rise = length(transform(placed.to_view[:, :3], instance, outward * slack, 0))
    normal = transform(placed.to_object.transpose(0, 2, 1)[:, :3], instance, outward, 0)
    density = placed.view.density(-points[2])
    probe = unit(normal) * (CLEAR / density + rise)
    if (coarse := np.clip(rise * density / CLEAR - 0.5, 0, 1)).any():
        # Coarse cells hide their own smooth silhouette in places. Step in front of them too.
        reach = np.concatenate([piece.reach for piece in pieces])[chains.segment]
        towards = -unit(points) if placed.view.perspective else np.array([[0], [0], [1]])
        probe += towards * coarse * reach * each(placed.scale, instance)
    owner = instance[chains.starts[:-1]]
    return Polylines.new(
        points, chains.starts, chains.closed, owner, Kind.SILHOUETTE, probe=probe, joined=True
    )
