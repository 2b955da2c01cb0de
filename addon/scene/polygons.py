"""Ordinary polygon meshes: as occluders, and welded into packs for finding lines."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, classify, coincident, cross, dot, length, row_keys, unit
from ..surface.cage import Cage
from ..surface.mesh import Mesh
from .packs import Labels, winding

WELD = 1e-5
"""Border vertices this close, relative to an object's size, are one vertex to the line finder."""

# Where normals lean further from their face, a smooth silhouette would part from the drawn outline.
_CURVED = np.cos(np.radians(20))


@dataclass(frozen=True, eq=False)
class Triangles:
    """A mesh to draw as it is. Without `normals` it only occludes."""

    points: Array  # (vertices, 3) float32
    triangles: Array  # (n, 3) int32
    normals: Array | None = None  # (vertices, 3), like those below
    material: Array | None = None
    uv: Array | None = None
    colour: Array | None = None


def weld_map(mesh: Mesh, points: Array) -> Array:
    """For each vertex, the first that it coincides with. Only open borders can be seams."""
    target = np.arange(mesh.vertex_count)
    border = np.flatnonzero(mesh.count_at_vertices(mesh.edge_faces < 2))
    if len(border):
        size = float(length(np.ptp(points, axis=0)))
        first, number = classify(coincident(points[border].T, max(WELD * size, 1e-30)))
        target[border] = border[first][number]
    return target


@dataclass(frozen=True, eq=False)
class Welded:
    source: Cage
    cage: Cage
    edge: Array  # the new index of each edge of the source


def weld(cage: Cage, target: Array) -> Welded:
    """Join vertices as `weld_map` says, and then edges."""
    ends = target[cage.edges]
    first, edge = classify(row_keys(ends.min(1), ends.max(1)))
    crease = np.zeros(len(first), np.float32)
    np.maximum.at(crease, edge[cage.edge_crease > 0], cage.edge_crease[cage.edge_crease > 0])
    welded = replace(
        cage,
        corner_vertex=target[cage.corner_vertex],
        corner_edge=edge[cage.corner_edge],
        edges=ends[first],
        edge_crease=crease,
    )
    return Welded(cage, welded, edge)


@dataclass(frozen=True, eq=False)
class PolygonPack:
    welded: Welded
    labels: Labels
    points: Array  # (3, vertices) float32
    shaded_normals: Array  # (3, corners)
    triangles: Array  # (3, n) corners, in the order of their faces

    @property
    def mesh(self) -> Mesh:
        return self.welded.cage.plain

    @cached_property
    def corner_points(self) -> Array:
        return self.points.take(self.mesh.corner_vertex, axis=1)

    @cached_property
    def centres(self) -> Array:
        sums = np.add.reduceat(self.corner_points, self.mesh.face_starts[:-1], axis=1)
        return sums / self.mesh.face_sizes.astype(np.float32)

    @cached_property
    def areas(self) -> Array:
        """(3, faces) normals as long as twice the area, by Newell's method."""
        spokes = self.corner_points - self.centres.take(self.mesh.corner_face, axis=1)
        wedges = cross(spokes, spokes.take(self.mesh.next, axis=1))
        return np.add.reduceat(wedges, self.mesh.face_starts[:-1], axis=1)

    @cached_property
    def face_normals(self) -> Array:
        return unit(self.areas)

    @cached_property
    def flat(self) -> Array:
        """The faces that are shaded with one normal, or are too coarse to pass for curved."""
        normals, starts = self.shaded_normals, self.mesh.face_starts[:-1]
        steps = length(normals - normals.take(self.mesh.next, axis=1))
        upright = dot(normals, self.face_normals.take(self.mesh.corner_face, axis=1))
        coarse = (np.minimum.reduceat(upright, starts) < _CURVED) & self.face_normals.any(0)
        return coarse | (np.maximum.reduceat(steps, starts) < 1e-3)

    @cached_property
    def normals(self) -> Array:
        """(3, corners) the normals that silhouettes follow."""
        face = self.mesh.corner_face
        own = self.flat & self.face_normals.any(0)
        return np.where(own[face], self.face_normals.take(face, axis=1), self.shaded_normals)

    @cached_property
    def anchors(self) -> Array:
        """(3, corners) where to judge facing. A flat face is judged once, even if it is warped."""
        face = self.mesh.corner_face
        return np.where(self.flat[face], self.centres.take(face, axis=1), self.corner_points)

    @cached_property
    def smooth_triangles(self) -> tuple[Array, Array, Array]:
        """The triangles that a silhouette can cross, their part starts and (4, 3, n) planes."""
        face = self.mesh.corner_face[self.triangles[0]]
        triangles = self.triangles[:, ~self.flat[face]]
        part = self.labels.part[face[~self.flat[face]]]
        planes = np.vstack([self.normals, -dot(self.normals, self.corner_points)])
        starts = np.searchsorted(part, np.arange(self.labels.part_count + 1))
        return triangles, starts, planes.take(triangles, axis=1)

    @cached_property
    def winding(self) -> Array:
        return winding(self.mesh, np.arange(self.mesh.face_count), dot(self.centres, self.areas))
