"""Loop's scheme, with the weights and sector rules of Biermann, Levin and Zorin."""

from __future__ import annotations

import numpy as np

from ..mesh import Mesh
from ..stencil import Stencil, Step
from . import creases, sectors, splitting
from .scheme import Scheme


class Loop(Scheme):
    corners = 3
    uses_sectors = True

    def refine(self, mesh: Mesh) -> tuple[Mesh, Step]:
        child = splitting.into_triangles(mesh)
        vertices = np.arange(mesh.vertex_count)
        vertex, edge = mesh.corner_vertex, mesh.corner_edge

        terms, smooth_vertex, smooth_edge = creases.sharp_terms(mesh)
        valence = np.maximum(mesh.vertex_faces, 1)
        ring = np.where(valence == 3, 9 / 16, 3 / 8)
        lean = smooth_edge * sectors.lean(mesh, self.regular_angle)
        terms += [
            (vertices, vertices, smooth_vertex * (1 - ring)),
            (vertex, vertex[mesh.next], (smooth_vertex * ring / valence)[vertex]),
            *creases.edge_terms(mesh, smooth_edge * 3 / 8, lean),
            (mesh.vertex_count + edge, vertex[mesh.previous], smooth_edge[edge] / 8),
        ]
        points = Stencil.of(child.vertex_count, mesh.vertex_count, terms)
        return child, (points, *sectors.flattening(child, self.corners))
