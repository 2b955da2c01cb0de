"""Catmull-Clark, under Blender's rules and with Biermann, Levin and Zorin's extension."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..mesh import Mesh
from ..stencil import Stencil, Step, keep
from . import creases, sectors, splitting
from .scheme import Scheme

# Where the face diagonally across each corner of a quad lies in the 4 x 4 grid of control points.
_GRID_PLACES = np.array([[5, 4, 0, 1], [6, 2, 3, 7], [10, 11, 15, 14], [9, 13, 12, 8]])


class CatmullClark(Scheme):
    corners = 4

    def refine(self, mesh: Mesh) -> tuple[Mesh, Step]:
        child = splitting.into_quads(mesh)
        vertices, faces = np.arange(mesh.vertex_count), np.arange(mesh.face_count)
        vertex, edge = mesh.corner_vertex, mesh.corner_edge

        # Face points come first, so that a face of n corners costs n weights and not n².
        centre = mesh.vertex_count + mesh.corner_face
        known = mesh.vertex_count + mesh.face_count
        mean = (centre, vertex, 1 / mesh.face_sizes[mesh.corner_face])
        centres = Stencil.of(known, mesh.vertex_count, [keep(mesh.vertex_count), mean])

        terms, smooth_vertex, smooth_edge = creases.sharp_terms(mesh)
        valence = np.maximum(mesh.vertex_faces, 1)
        ring = (smooth_vertex / valence**2)[vertex]
        lean = smooth_edge * sectors.lean(mesh, self.regular_angle)
        terms += [
            (vertices, vertices, smooth_vertex * (valence - 2) / valence),
            (vertex, vertex[mesh.next], ring),
            (vertex, centre, ring),
            *creases.edge_terms(mesh, smooth_edge / 4, lean),
            (mesh.vertex_count + edge, centre, smooth_edge[edge] / 4),
            (mesh.vertex_count + len(mesh.edges) + faces, mesh.vertex_count + faces, 1.0),
        ]
        points = Stencil.of(child.vertex_count, known, terms)
        return child, (centres, points, *sectors.flattening(child, self.corners))

    def regular_faces(self, mesh: Mesh) -> tuple[Array, Array]:
        special = (mesh.vertex_faces != 4) | (mesh.vertex_sharpness > 0)
        special |= mesh.count_at_vertices((mesh.edge_sharpness > 0) | ~mesh.manifold) > 0
        wedged = np.bincount(mesh.corner_face, mesh.wedge != 0, mesh.face_count) > 0
        special |= mesh.vertices_of((mesh.face_sizes != 4) | wedged)
        faces = np.flatnonzero(~mesh.faces_at(special))

        corner = mesh.turn[mesh.turn[mesh.face_starts[faces, None] + np.arange(4)]]
        controls = np.empty((len(faces), 16), np.int64)
        for places in _GRID_PLACES.T:
            controls[:, places] = mesh.corner_vertex[corner]
            corner = mesh.next[corner]
        return faces, controls


class Extended(CatmullClark):
    uses_sectors = True
