"""Lines where surfaces pass through each other or themselves."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, cross, dot, length, unit
from ...scene.instances import Instances
from ...scene.packs import Instancing, PatchPack
from ...scene.view import transform
from ...scene.wires import Wires
from .. import chaining, overlap

_ROUGH_CELLS = 40_000  # past this, a coarse search first picks the patches to look at
_PARALLEL = np.cos(np.radians(1))  # planes nearer than this have no line worth the name
_TOUCH = 1e-6  # of the scene's size: corners this near are one
_NUDGE = np.array([1.3, 1.9, 2.9])[:, None, None] * _TOUCH


@dataclass(frozen=True, eq=False)
class Soup:
    """Triangles in world space."""

    corners: Array  # (3, 3, n): axis, corner, triangle
    instance: Array  # (n,)
    wanted: Array  # (n,) whether its object asks for intersection lines


def _slice(corners: Array, height: Array) -> Array:
    """(3, 2, n): where triangles whose corners are at these heights pass through height 0."""
    above = height > 0
    lone = np.argmax(above != (above.sum(0) > 1), axis=0)
    column = np.arange(len(lone))
    others = (lone + np.array([[1], [2]])) % 3
    t = height[lone, column] / (height[lone, column] - height[others, column])
    apex = corners[:, None, lone, column]
    return apex + (corners[:, others, column] - apex) * t


def _cuts(a: Array, b: Array) -> tuple[Array, Array]:
    """The pairs of triangles that cut each other, and the (3, 2, n) segments they share."""
    normal_a, normal_b = (unit(cross(t[:, 1] - t[:, 0], t[:, 2] - t[:, 0])) for t in (a, b))
    over_b = dot(a - b[:, :1], normal_b[:, None])
    over_a = dot(b - a[:, :1], normal_a[:, None])
    straddles = np.all([(h > 0).any(0) & (h <= 0).any(0) for h in (over_a, over_b)], 0)
    hit = np.flatnonzero(straddles & (np.abs(dot(normal_a, normal_b)) < _PARALLEL))
    line = unit(cross(normal_a[:, hit], normal_b[:, hit]))
    ends = np.hstack([_slice(a[..., hit], over_b[:, hit]), _slice(b[..., hit], over_a[:, hit])])
    t = dot(ends, line[:, None])
    shared = np.minimum(t[:2].max(0), t[2:].max(0)) - np.maximum(t[:2].min(0), t[2:].min(0))
    middle = np.take_along_axis(ends, np.argsort(t, axis=0)[None, 1:3], axis=1)
    return hit[shared > 0], middle[..., shared > 0]


def _search(soup: Soup) -> tuple[Wires, Array, Array]:
    """Lines in world space, the instance that each belongs to, and which triangles were cut."""
    corners = soup.corners
    low, high = corners.min(1), corners.max(1)
    size = float(length(high.max(1, initial=-np.inf) - low.min(1, initial=np.inf)))
    origin = corners[:, :1, :1]
    marks = (corners - origin)[:2] + (corners - origin)[2] * np.array([np.e, np.pi])[
        :, None, None
    ] / 4
    cut = np.zeros(len(soup.instance), bool)
    pieces, owners, groups = [np.empty((3, 2, 0))], [soup.instance[:0]], [soup.instance[:0]]
    for a, b in overlap.pairs(low, high):
        a, b = (each[soup.wanted[a] | soup.wanted[b]] for each in (a, b))
        # Triangles of one surface that share a corner are neighbours, not a crossing.
        shared, others = np.zeros(len(a), bool), marks.take(b, axis=2)
        for mark in marks.take(a, axis=2).swapaxes(0, 1):
            shared |= (np.abs(mark[:, None] - others) <= _TOUCH * size).all(0).any(0)
        apart = ~shared | (soup.instance[a] != soup.instance[b])
        a, b = a[apart], b[apart]
        # Models often cross exactly along edges. Nudging one side makes every such case ordinary.
        nudge = _NUDGE * size * np.sign(soup.instance[b] - soup.instance[a])
        hit, ends = _cuts(
            corners[..., a] - origin - nudge / 2, corners[..., b] - origin + nudge / 2
        )
        both = soup.instance[[a[hit], b[hit]]]
        cut[a[hit]] = cut[b[hit]] = True
        pieces.append(ends)
        owners.append(np.where(soup.wanted[[a[hit], b[hit]]], both, both.max(0, initial=0)).min(0))
        groups.append(both.min(0) << 32 | both.max(0))
    ends = np.concatenate(pieces, -1)
    chains = chaining.by_place(ends, np.concatenate(groups), np.array(_TOUCH * size * 200))
    owner = np.concatenate(owners)[chains.segment[chains.starts[:-1]]]
    points = chains.points(ends)
    points = points + origin[:, 0] if points.size else points
    return Wires(points, chains.starts, chains.closed), owner, cut


def _patch_triangles(
    instances: Instances, instancing: Instancing[PatchPack], row: Array, patch: Array, level: int
) -> tuple[Array, Array]:
    """Triangles in world space, and the place of each one's patch in the request."""
    corners, places = [np.empty((3, 3, 0))], [row[:0]]
    for samples in instancing.pack.surface.samples(patch, level):
        instance = instancing.instance[row[samples.places]]
        points = transform(
            instances.to_world[:, :3], instance, samples.positions.astype(np.float64)
        )
        corners.append(points[:, samples.grid.triangles.T].reshape(3, 3, -1))
        places.append(np.tile(samples.places, len(samples.grid.triangles)))
    return np.concatenate(corners, -1), np.concatenate(places)


def _soup(pieces: list[tuple[Array, Array]], wanted: Array) -> Soup:
    corners = np.concatenate([np.empty((3, 3, 0)), *(corners for corners, _ in pieces)], -1)
    instance = np.concatenate([np.empty(0, np.int64), *(instance for _, instance in pieces)])
    return Soup(corners, instance, wanted[instance])


def find(instances: Instances, wanted: Array) -> tuple[Wires, Array]:
    """Lines in world space and their instances. `wanted` flags the instances that ask for them."""
    meshes = []
    for solid in instances.solids:
        points = solid.pack.points[solid.pack.triangles].T.astype(np.float64)
        for instance in solid.instance:
            owner = np.full(points.shape[2], instance)
            meshes.append((transform(instances.to_world[:, :3], owner, points), owner))

    chosen = [instancing.elements(instancing.pack.part_starts) for instancing in instances.surfaces]
    levels = [instancing.pack.surface.patches.level for instancing in instances.surfaces]

    def soup(most_level: int) -> tuple[Soup, list[Array]]:
        pieces, places = [], []
        for instancing, (row, patch), level in zip(instances.surfaces, chosen, levels, strict=True):
            corners, place = _patch_triangles(
                instances, instancing, row, patch, min(level, most_level)
            )
            pieces.append((corners, instancing.instance[row[place]]))
            places.append(place)
        return _soup(pieces + meshes, wanted), places

    count = max(sum(len(patch) for _, patch in chosen), 1)
    rough = max(1, int(np.log2(max(_ROUGH_CELLS / count, 1)) / 2))
    if rough < max(levels, default=0):
        coarse, places = soup(rough)
        cuts = np.split(_search(coarse)[2], np.cumsum([len(place) for place in places]))
        for i, (instancing, place, cut) in enumerate(
            zip(instances.surfaces, places, cuts, strict=False)
        ):
            row, patch = chosen[i]
            near = np.bincount(place[cut], minlength=len(patch)) > 0
            # The finer line may stray into the patches next door.
            neighbours = np.vstack(instancing.pack.surface.patches.tiling.neighbours)[:, patch]
            for _ in range(2):
                near[(np.arange(len(patch)) + neighbours - patch)[:, near]] = True
            chosen[i] = row[near], patch[near]
    return _search(soup(max(levels, default=0))[0])[:2]
