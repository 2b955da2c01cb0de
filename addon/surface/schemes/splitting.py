"""The connectivity of one subdivision step, which all schemes share.

Children are numbered alike everywhere. Vertices: the old ones, then one per edge, then (for
quads) one per face. Edges: two halves per edge, then one inner edge per corner. Faces: the child
at an old corner has that corner first.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..mesh import INFINITE, Mesh


def worn(sharpness: Array) -> Array:
    """Sharpness one step later, under uniform creasing."""
    return np.where(sharpness >= INFINITE, sharpness, np.maximum(sharpness - 1, 0))


def _half(mesh: Mesh, edge: Array) -> Array:
    """The half of `edge` at each corner's vertex."""
    return 2 * edge + (mesh.edges[edge, 0] != mesh.corner_vertex)


def _child(mesh: Mesh, vertices: Array, edges: Array, inner: Array, wedge: Array) -> Mesh:
    middles = np.repeat(mesh.vertex_count + np.arange(len(mesh.edges)), 2)
    size = vertices.shape[-1]
    new_vertices = len(mesh.edges) + (mesh.face_count if size == 4 else 0)
    return Mesh(
        np.arange(0, vertices.size + 1, size),
        vertices.ravel(),
        edges.ravel(),
        np.concatenate([np.stack([mesh.edges.ravel(), middles], 1), inner]),
        np.concatenate([np.repeat(worn(mesh.edge_sharpness), 2), np.zeros(len(inner), np.float32)]),
        np.concatenate([worn(mesh.vertex_sharpness), np.zeros(new_vertices, np.float32)]),
        wedge.ravel(),
    )


def into_quads(mesh: Mesh) -> Mesh:
    """One quad per corner."""
    ahead, behind = mesh.corner_edge, mesh.corner_edge[mesh.previous]
    middle = mesh.vertex_count + ahead
    centre = mesh.vertex_count + len(mesh.edges) + mesh.corner_face
    spoke = 2 * len(mesh.edges) + np.arange(len(ahead))
    vertices = np.stack([mesh.corner_vertex, middle, centre, middle[mesh.previous]], 1)
    edges = np.stack([_half(mesh, ahead), spoke, spoke[mesh.previous], _half(mesh, behind)], 1)
    wedge = np.zeros(vertices.shape, np.float32)
    wedge[:, 0] = mesh.wedge
    return _child(mesh, vertices, edges, np.stack([middle, centre], 1), wedge)


def into_triangles(mesh: Mesh) -> Mesh:
    """Four triangles per triangle: one at each corner, then the middle one."""
    ahead, behind = mesh.corner_edge, mesh.corner_edge[mesh.previous]
    middle = mesh.vertex_count + ahead
    cut = 2 * len(mesh.edges) + np.arange(len(ahead))

    def faces(at_corners: list[Array], in_middle: Array) -> Array:
        outer = np.stack(at_corners, 1).reshape(-1, 3, 3)
        return np.concatenate([outer, in_middle.reshape(-1, 1, 3)], 1)

    vertices = faces([mesh.corner_vertex, middle, middle[mesh.previous]], middle)
    edges = faces([_half(mesh, ahead), cut, _half(mesh, behind)], cut[mesh.next])
    wedge = np.zeros(vertices.shape, np.float32)
    wedge[:, :3, 0] = mesh.wedge.reshape(-1, 3)
    return _child(mesh, vertices, edges, np.stack([middle, middle[mesh.previous]], 1), wedge)


def child_corners(values: Array) -> Array:
    """Interpolate (faces, corners, d) values linearly to the children's corners."""
    ahead = (values + np.roll(values, -1, 1)) / 2
    behind = np.roll(ahead, 1, 1)
    if values.shape[1] == 4:
        centre = np.broadcast_to(values.mean(1, keepdims=True), values.shape)
        children = np.stack([values, ahead, centre, behind], 2)
    else:
        children = np.concatenate([np.stack([values, ahead, behind], 2), ahead[:, None]], 1)
    return children.reshape(-1, *values.shape[1:])
