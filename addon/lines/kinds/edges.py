"""The edges that lines can run along, as segments with the surface on both sides of each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, cross, dot, length, unit
from ...scene.packs import Labels, PatchPack
from ...scene.polygons import PolygonPack
from ...surface.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Edges:
    """In object space, and in the order of their parts. At a border both sides are the same."""

    part: Array  # (n,)
    ends: Array  # (3, 2, n)
    nodes: Array  # (2, n) equal where segments meet
    normals: Array  # (3, 2 sides, 2 ends, n) unit, as shaded
    anchors: Array  # like `normals`: where facing is judged
    bend: Array  # (n,) the angle between the sides; positive on a ridge
    sharpness: Array
    border: Array
    marked: Array
    material: Array  # whether the sides differ in material
    winding: Array  # see `pack.winding`


def _bend(normals: Array, direction: Array, winding: Array) -> Array:
    """From (3, 2 sides, n) normals, of which the first is to the left of `direction`."""
    left, right = normals[:, 0], normals[:, 1]
    axis = cross(left, right)
    convex = (dot(axis, direction) >= 0) == (winding >= 0)
    return np.arctan2(length(axis), dot(left, right)) * np.where(convex, 1, -1)


def _material_borders(mesh: Mesh, labels: Labels) -> Array:
    left, right = np.append(labels.material[mesh.corner_face], 0)[mesh.edge_corners]
    return left != right


def _opposed(mesh: Mesh) -> Array:
    """-1 where an edge's two faces are wound against each other, else 1."""
    return np.where((mesh.edge_faces == 2) & ~mesh.manifold, -1, 1).astype(np.float32)


def of_patches(pack: PatchPack, level: int) -> Edges:
    patches, labels = pack.surface.patches, pack.labels
    tiling, cuts = patches.tiling, 1 << level
    mesh = tiling.mesh
    material = _material_borders(mesh, labels)
    border = mesh.edge_faces == 1
    wanted = patches.split | (mesh.edge_sharpness > 0) | labels.marked | material
    if patches.seamless is not None:
        wanted &= ~patches.seamless
    edge = np.flatnonzero(wanted & (mesh.edge_faces > 0))
    corners = mesh.edge_corners[:, edge]

    # Sample every side that lies on one of these edges, in the direction of its own corner.
    slot = np.full(len(mesh.corner_vertex) + 1, -1)
    slot[corners] = np.arange(corners.size).reshape(corners.shape)
    values = np.empty((2, 3, corners.size, cuts + 1), np.float32)
    for side, side_corner in enumerate(tiling.side_corner):
        patch = np.flatnonzero(slot[side_corner] >= 0)
        for samples in pack.surface.along_sides(patch, side, level):
            own = patch[samples.places]
            first = (tiling.depth[own] * (side > 0)).astype(np.int64) * cuts // 2
            places = first + np.arange(samples.grid.cuts + 1)[:, None]
            values[:, :, slot[side_corner[own]], places] = samples.positions, samples.normals
    points, left = values[:, :, slot[corners[0]]]
    right = values[1][:, slot[corners[1]]]
    opposite = mesh.corner_vertex[corners[0]] != mesh.corner_vertex[corners[1]]
    right = np.where(opposite[:, None], right[..., ::-1], right) * _opposed(mesh)[edge, None]

    def segments(along: Array) -> Array:
        """(..., edges, cuts + 1) to (..., 2, segments)."""
        both = np.stack([along[..., :-1], along[..., 1:]], -3)
        return both.reshape(*both.shape[:-2], -1)

    nodes = mesh.vertex_count + np.arange(len(edge) * (cuts + 1)).reshape(-1, cuts + 1)
    nodes[:, 0], nodes[:, -1] = mesh.corner_vertex[[corners[0], mesh.next[corners[0]]]]
    ends, normals = segments(points), segments(unit(np.stack([left, right], 1)))
    winding = np.repeat(pack.winding[mesh.corner_face[corners[0]]], cuts)
    edge = np.repeat(edge, cuts)
    return Edges(
        labels.edge_part[edge],
        ends,
        segments(nodes),
        normals,
        np.broadcast_to(ends[:, None], normals.shape),
        _bend(normals.sum(2), ends[:, 1] - ends[:, 0], winding),
        mesh.edge_sharpness[edge],
        border[edge],
        labels.marked[edge],
        material[edge],
        winding,
    )


def of_polygons(pack: PolygonPack) -> Edges:
    mesh, labels = pack.mesh, pack.labels
    edge = np.flatnonzero((mesh.edge_faces > 0) & (mesh.edges[:, 0] != mesh.edges[:, 1]))
    left, right = mesh.edge_corners[:, edge]
    opposite = mesh.corner_vertex[left] != mesh.corner_vertex[right]
    across = np.where(opposite, [mesh.next[right], right], [right, mesh.next[right]])
    corners = np.array([[left, mesh.next[left]], across])
    nodes = mesh.corner_vertex[corners[0]]
    ends, normals = pack.points.take(nodes, axis=1), pack.normals.take(corners, axis=1)
    face_normals = pack.face_normals.take(mesh.corner_face[[left, right]], axis=1)
    for both in (normals, face_normals):
        both[:, 1] *= _opposed(mesh)[edge]
    winding = pack.winding[mesh.corner_face[left]]
    return Edges(
        labels.edge_part[edge],
        ends,
        nodes,
        normals,
        pack.anchors.take(corners, axis=1),
        _bend(face_normals, ends[:, 1] - ends[:, 0], winding),
        mesh.edge_sharpness[edge],
        mesh.edge_faces[edge] != 2,
        labels.marked[edge],
        _material_borders(mesh, labels)[edge],
        winding,
    )
