"""Modified Butterfly: an interpolating scheme for triangles.

Each end of an edge proposes the edge's new point from its own sector. If just one end is
extraordinary its proposal wins; otherwise the two are averaged, which between ordinary vertices
gives the ten-point mask. Sharp edges follow the four-point curve rule.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Array
from ..mesh import Mesh
from ..stencil import Stencil, Step, Term, keep
from . import creases, splitting
from .scheme import Scheme

_SHARP_FROM = 0.5  # this scheme does not blend: a step is sharp or it is smooth


@lru_cache(maxsize=64)
def _ring_masks(faces: int, closed: bool, tension: float) -> Array:
    """Row i weighs the neighbours, less the centre, into the proposal for spoke i."""
    spokes = np.arange(faces if closed else faces + 1)
    if closed:
        angle = 2 * np.pi * spokes / faces
        mask = (0.25 + np.cos(angle) + np.cos(2 * angle) / 2) / faces
        if faces == 6:
            b, c = 1 / 8 + 2 * tension, -1 / 8 - 2 * tension
            mask = np.array([1 / 4 - 2 * tension, b, c, 2 * tension, c, b])
        elif faces <= 4:
            mask = np.array([[1], [3, -1], [10 / 3, -2 / 3, -2 / 3], [3, 0, -1, 0]][faces - 1]) / 8
        return mask[(spokes - spokes[:, None]) % faces]
    if faces == 3:
        # Complete an ordinary half ring with two parallelograms.
        whole = np.vstack([np.eye(4), [0, 0, -1, 1], [1, -1, 0, 0]])
        return _ring_masks(6, True, tension)[:4] @ whole
    # Halve the linear modes of a half disc and quarter the quadratic ones; drop the rest.
    angle = np.pi * spokes / faces
    first, last = np.eye(faces + 1)[[0, -1]]
    along = np.outer(np.cos(angle), first - last) / 2
    bend = np.outer(np.cos(angle) ** 2, first + last) / 2
    rest = np.eye(faces + 1) - along - bend
    waves = sum(np.outer(np.sin(m * angle), np.sin(m * angle)) / m for m in (1, 2)[: faces - 1])
    return along / 2 + bend / 4 + np.dot(waves, rest) / faces


@dataclass(frozen=True)
class Butterfly(Scheme):
    tension: float = 0.0
    corners = 3

    def far_reaching(self, mesh: Mesh) -> Array:
        return np.ones(mesh.vertex_count, bool)

    def refine(self, mesh: Mesh) -> tuple[Mesh, Step]:
        child = splitting.into_triangles(mesh)
        sharp = mesh.edge_sharpness >= _SHARP_FROM
        terms = [keep(mesh.vertex_count), *_sharp_terms(mesh, sharp)]
        terms += self._smooth_terms(mesh, sharp)
        return child, (Stencil.of(child.vertex_count, mesh.vertex_count, terms),)

    def _smooth_terms(self, mesh: Mesh, sharp: Array) -> list[Term]:
        # A dart's ring stays whole, so sectors end only at vertices of two sharp edges or more.
        fans = mesh.fans(sharp)
        vertex, edge = mesh.corner_vertex, mesh.corner_edge
        closed = fans.closed | (edge[fans.first] == edge[mesh.previous[fans.last]])
        odd = (fans.sizes != np.where(closed, 6, 3))[fans.fan]
        odd_ends = np.bincount(edge, odd, len(mesh.edges))[edge]
        share = np.where(odd_ends == 1, odd, 0.5) * ~sharp[edge]

        terms: list[Term] = []
        kinds = 2 * fans.sizes + closed
        for kind in np.unique(kinds).tolist():
            faces, is_closed = divmod(kind, 2)
            corners = fans.corners[fans.starts[:-1][kinds == kind, None] + np.arange(faces)]
            ring = mesh.next[corners]
            if not is_closed:
                ring = np.column_stack([ring, mesh.previous[corners[:, -1]]])
            masks = _ring_masks(faces, bool(is_closed), self.tension)[:faces]
            masks = np.column_stack([masks, 1 - masks.sum(1)])
            points = vertex[np.column_stack([ring, corners[:, 0]])]
            rows, columns, weights = np.broadcast_arrays(
                mesh.vertex_count + edge[corners, None],
                points[:, None],
                share[corners, None] * masks,
            )
            terms.append((rows.ravel(), columns.ravel(), weights.ravel()))
        return terms


def _sharp_terms(mesh: Mesh, sharp: Array) -> list[Term]:
    """The four-point rule. Where a crease ends, it is continued in a straight line."""
    rule = creases.vertex_rule(mesh, sharp, mesh.vertex_sharpness >= _SHARP_FROM)
    near, far = mesh.edges[sharp].ravel(), mesh.edges[sharp, ::-1].ravel()
    runs_on = rule[near] == creases.CREASE
    beyond = np.bincount(near, far, mesh.vertex_count).astype(np.int64)[near] - far
    child = mesh.vertex_count + np.repeat(np.flatnonzero(sharp), 2)
    return [
        (child, near, np.where(runs_on, 9 / 16, 7 / 16)),
        (child, np.where(runs_on, beyond, far), np.where(runs_on, -1 / 16, 1 / 16)),
    ]
