"""A cage's own graph. For a dense cage it does as well as the surface's, at far less cost."""

from __future__ import annotations

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Array, cross, length, renumber, spread
from ..scene.instances import Pack
from ..scene.packing import PACK_CORNERS
from ..scene.patch_packs import PatchPack, PatchTopology
from ..surface.stencil import Term
from . import graph
from .graph import Graph, PatchGraph


@dataclass(frozen=True, eq=False)
class CageGraph(Graph):
    """Each face is a fan of quads, of which the last may have one corner twice."""

    fine: PatchGraph  # which has a cell for each corner of the cage, starting there
    corners: Array  # like `cells`
    vertex: Array  # of each node

    def placed(self, pack: Pack) -> tuple[Array, Array]:
        assert isinstance(pack, PatchPack)
        points = np.ascontiguousarray(pack.surface.positions.values.T).take(self.vertex, axis=1)
        a, b, c, d = (points.take(corner, axis=1) for corner in self.cells.T)
        areas, nodes = np.repeat(cross(c - a, d - b), 4, axis=1), self.cells.ravel()
        return points, np.array([np.bincount(nodes, each) for each in areas], np.float32)

    def terms(self, cell: Array, shares: Array) -> Term:
        corners, following = self.corners[cell], self.fine.patches.tiling.mesh.next
        nearest = np.take_along_axis(corners, shares.argmax(1)[:, None], 1)
        own, ahead, behind = (
            (shares * at).sum(1)
            for at in (
                corners == nearest,
                corners == following[nearest],
                following[corners] == nearest,
            )
        )
        u, v = (np.minimum(2 * other / (own + other), 1) for other in (ahead, behind))
        within = np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])
        return self.fine.terms(nearest[:, 0], within)


def _build(topology: PatchTopology, fine: PatchGraph) -> CageGraph:
    mesh = topology.patches.tiling.mesh
    face, rank = spread(0, (mesh.face_sizes - 1) // 2)
    steps = np.minimum(
        (2 * rank[:, None] + np.arange(4)) * (0, 1, 1, 1), mesh.face_sizes[face, None] - 1
    )
    corners = mesh.face_starts[face, None] + steps
    nodes, cells = renumber(fine.cells[corners, 0], len(fine.first_corner))
    vertex = np.empty(len(nodes), np.int64)
    vertex[cells] = mesh.corner_vertex[corners]
    edge = np.where(mesh.next[corners] == np.roll(corners, -1, 1), mesh.corner_edge[corners], -1)
    return CageGraph(
        cells=cells,
        element=fine.element[corners[:, 0]],
        side_edge=edge,
        is_hard=np.append(graph.hard_edges(topology), False)[edge],
        fine=fine,
        corners=corners,
        vertex=vertex,
    )


_graphs: WeakKeyDictionary[PatchTopology, CageGraph] = WeakKeyDictionary()


def coarsest(pack: Pack, longest: float) -> Graph:
    """The cage's if none of its edges is over this share of its size, and else the pack's own."""
    own = graph.of(pack)
    if not (isinstance(pack, PatchPack) and isinstance(own, PatchGraph)):
        return own
    patches = pack.topology.patches
    mesh, points = patches.tiling.mesh, np.ascontiguousarray(pack.edge_points.T)
    # Only a cage too big to share its pack counts, so that no other cage has a say.
    is_alone = pack.labels.part_count == 1 and len(mesh.next) > PACK_CORNERS // 4
    if not is_alone or patches.tiling.corners != 4 or patches.seamless is not None:
        return own
    edges = points.take(mesh.edges[:, 0], axis=1) - points.take(mesh.edges[:, 1], axis=1)
    if length(edges).max() > longest * 2 * length(points - points.mean(1, keepdims=True)).max():
        return own
    if pack.topology not in _graphs:
        _graphs[pack.topology] = _build(pack.topology, own)
    return _graphs[pack.topology]
