"""From the meshes and splines of single objects to packs, reusing whatever has not changed.

Caches are keyed by content and hold their values weakly. So linked duplicates and plain copies
share everything, nothing can go stale, and a result lives as long as some frame draws it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from ..arrays import Array, digest, length, starts_of
from ..errors import LimitlineError
from ..surface import cage as cages
from ..surface import channels, limit_surface, limits
from ..surface.baking import subdivision
from ..surface.baking.subdivision import Rules
from ..surface.cage import Cage
from ..surface.patches import Patches
from ..surface.splines import nurbs
from . import polygons
from .packs import Labels, PatchPack
from .polygons import PolygonPack, Triangles

PACK_CORNERS = 32_000
"""Parts share a pack up to this size. Deforming one part redoes the bounds of them all."""

Shared = TypeVar("Shared")
_alive: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def shared(key: Hashable, make: Callable[[], Shared]) -> Shared:
    found: Shared | None = _alive.get(key)
    if found is None:
        found = _alive[key] = make()
    return found


def centred(points: Array) -> tuple[Array, Array, float]:
    """Points about their own middle, that middle, and a radius that holds their surface."""
    if not np.isfinite(points).all():
        raise LimitlineError("some of its coordinates are not numbers (NaN or infinite)")
    columns = np.ascontiguousarray(points.T)
    low, high = columns[:3].min(1).astype(np.float64), columns[:3].max(1).astype(np.float64)
    if (high - low).max() > limits.MOST_EXTENT:
        raise LimitlineError(f"its points are too far apart; the limit is {limits.MOST_EXTENT:g}")
    centre = ((low + high) / 2).astype(np.float32)
    columns[:3] -= centre[:, None]
    # An interpolating surface bulges past its points.
    return np.ascontiguousarray(columns.T), centre, 0.65 * float(length(high - low))


@dataclass(frozen=True, eq=False)
class MeshData:
    """One object's mesh. The optional arrays are read only if something uses them."""

    cage: Cage
    points: Array  # (vertices, 3)
    material: Array  # (faces,)
    marked: Array  # (edges,)
    triangles: Array | None = None  # (n, 3) corners
    normals: Array | None = None  # (corners, 3)
    channels: tuple[Array, ...] = ()  # (corners, 2) for UVs and (corners, 3) for colours

    @cached_property
    def key(self) -> bytes:
        arrays = self.points, self.material, self.marked, self.triangles, self.normals
        return self.cage.key + digest(*arrays, *self.channels)


def prepare(part: MeshData, rules: Rules) -> MeshData:
    """Check a part against the limits, and put it in the form that its scheme needs."""
    limits.check_valence(part.cage.plain)
    if rules.scheme.corners == 3:
        cage, source = part.cage.triangulated
        part = MeshData(
            cage,
            part.points,
            part.material[part.cage.plain.corner_face[source[::3]]],
            np.pad(part.marked, (0, len(cage.edges) - len(part.marked))),
            channels=tuple(values[source] for values in part.channels),
        )
    return replace(part, cage=subdivision.settle_corners(part.cage, part.points, rules))


def groups(parts: Sequence[MeshData]) -> list[list[int]]:
    """Sort parts into packs, in order. A big part goes alone."""
    sorted_parts: list[list[int]] = []
    small: list[int] = []
    room = 0
    for index, part in enumerate(parts):
        size = len(part.cage.corner_vertex)
        if size > PACK_CORNERS // 4:
            sorted_parts.append([index])
            continue
        if size > room:
            sorted_parts.append(small := [])
            room = PACK_CORNERS
        small.append(index)
        room -= size
    return sorted_parts


def _labels(parts: Sequence[MeshData]) -> Labels:
    numbers = np.arange(len(parts))
    return Labels(
        np.repeat(numbers, [len(part.material) for part in parts]),
        np.repeat(numbers, [len(part.marked) for part in parts]),
        np.concatenate([part.material for part in parts]),
        np.concatenate([part.marked for part in parts]),
        len(parts),
    )


def surface(parts: Sequence[MeshData], rules: Rules) -> PatchPack:
    """The parts must be prepared, and have the same channels."""

    def make() -> PatchPack:
        key = rules, tuple(part.cage.key for part in parts)
        seams = []
        if parts[0].channels:
            vertex = cages.join([part.cage for part in parts]).corner_vertex
            by_channel = zip(*(part.channels for part in parts), strict=True)
            seams = [channels.seams(vertex, np.concatenate(values)) for values in by_channel]

        def build() -> Patches:
            mesh = subdivision.tagged_mesh(cages.join([part.cage for part in parts]), rules)
            return subdivision.build(mesh, rules, [channels.cut(mesh, index) for _, index in seams])

        patches = shared((key, digest(*(index for _, index in seams))), build)
        points = np.concatenate([part.points for part in parts])
        placed = limit_surface.place(patches, points, tuple(values for values, _ in seams))
        return PatchPack(placed, _labels(parts))

    return shared((rules, tuple(part.key for part in parts)), make)


def polygon_pack(parts: Sequence[MeshData]) -> PolygonPack:
    """The parts must have faces, triangles and normals."""

    def make() -> PolygonPack:
        keys = tuple(part.cage.key for part in parts)
        whole = shared(("joined", keys), lambda: cages.join([part.cage for part in parts]))
        firsts = starts_of(np.array([len(part.points) for part in parts]))
        maps = [polygons.weld_map(part.cage.plain, part.points) for part in parts]
        target = np.concatenate([own + first for own, first in zip(maps, firsts, strict=False)])
        welded = shared(("welded", keys, digest(target)), lambda: polygons.weld(whole, target))

        labels = _labels(parts)
        edge_part = np.empty(len(welded.cage.edges), np.int64)
        edge_part[welded.edge] = labels.edge_part
        marked = np.bincount(welded.edge, labels.marked, len(edge_part)) > 0
        corners = starts_of(np.array([len(part.cage.corner_vertex) for part in parts]))
        triangles = [
            np.add(np.asarray(p.triangles), c) for p, c in zip(parts, corners, strict=False)
        ]
        return PolygonPack(
            welded,
            replace(labels, edge_part=edge_part, marked=marked),
            np.concatenate([part.points.T for part in parts], 1).take(target, axis=1),
            np.ascontiguousarray(np.concatenate([np.asarray(part.normals) for part in parts]).T),
            np.ascontiguousarray(np.concatenate(triangles).T),
        )

    return shared(("polygons", tuple(part.key for part in parts)), make)


def occluder(points: Array, triangles: Array) -> Triangles:
    return shared(("occluder", digest(points, triangles)), lambda: Triangles(points, triangles))


def shaded(part: MeshData) -> Triangles:
    """A polygon mesh with one vertex per corner, so that each can have its own normal."""
    mesh, by_width = part.cage.plain, {values.shape[1]: values for values in part.channels}
    return shared(
        ("shaded", part.key),
        lambda: Triangles(
            part.points[mesh.corner_vertex],
            np.asarray(part.triangles),
            part.normals,
            part.material[mesh.corner_face],
            by_width.get(2),
            by_width.get(3),
        ),
    )


def spline_surface(
    splined: Sequence[nurbs.Spline], points: Array, material: Array, level: int
) -> PatchPack:
    """`points` is (n, 4), with weights, and `material` has an entry per spline."""

    def make() -> PatchPack:
        layout = nurbs.lay_out(splined, points)
        if layout is None:
            raise LimitlineError("its splines have too few points for their order")
        allowed = limits.affordable_level(level, len(layout.corner_vertex), layout.weights)
        patches = shared((layout.key, allowed), lambda: layout.patches(allowed))
        counts = [len(u.spans()[0]) * len(v.spans()[0]) for u, v in splined]
        edges = np.zeros(len(layout.seamless), np.int64)
        labels = Labels(
            np.zeros(sum(counts), np.int64), edges, np.repeat(material, counts), edges > 0, 1
        )
        return PatchPack(limit_surface.place(patches, points), labels)

    return shared((tuple(splined), digest(points, material), level), make)
