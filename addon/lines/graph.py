"""A surface as a graph of *nodes*: vertices that are split wherever the surface has a sharp edge.

Curvature is measured on it. For polygons it is the mesh's own, and for a limit surface that of the
cage after one step.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Array, classify, components, cross, dot, renumber, spread, starts_of, unit
from ..scene.instances import Pack
from ..scene.patch_packs import PatchPack, PatchTopology
from ..scene.polygons import PolygonPack, Side, Triangulation
from ..surface.patches import Patches
from ..surface.schemes import splitting
from ..surface.stencil import Term
from ..surface.tiling import Tiling

_SQUARE = np.array([[(0, 0), (2, 0), (2, 2), (0, 2)]])


@dataclass(frozen=True, eq=False)
class Graph(ABC):
    cells: Array  # (n, 3 or 4) nodes, anticlockwise
    element: Array  # (n,) the triangle or patch that each cell lies in
    side_edge: Array  # like `cells`: the one of `Edges` that each side lies on, or -1
    is_hard: Array  # likewise: whether the surface ends there, or its normal jumps

    @cached_property
    def first_corner(self) -> Array:
        """For each node, a place in `cells` that holds it."""
        first = np.zeros(self.cells.max(initial=-1) + 1, np.int64)
        first[self.cells.ravel()[::-1]] = np.arange(self.cells.size)[::-1]
        return first

    @cached_property
    def node_element(self) -> Array:
        return self.element[self.first_corner // self.cells.shape[1]]

    @cached_property
    def fans(self) -> tuple[Array, Array]:
        """A ragged array: for each node, the places in `cells` that hold it."""
        nodes = self.cells.ravel()
        return np.argsort(nodes, kind="stable"), starts_of(np.bincount(nodes))

    @cached_property
    def links(self) -> tuple[Array, Array]:
        """(2, links) the pairs of nodes that sides join, and the link of each cell's sides."""
        ends = np.array([self.cells.ravel(), np.roll(self.cells, -1, 1).ravel()], np.int64)
        first, link = classify(ends.min(0) << 32 | ends.max(0))
        return ends[:, first], link.reshape(self.cells.shape)

    @abstractmethod
    def placed(self, pack: Pack) -> tuple[Array, Array]:
        """(3, nodes) positions and normals in object space. The normals are not of unit length."""

    @abstractmethod
    def terms(self, cell: Array, shares: Array) -> Term:
        """Points with (n, corners) shares of cells' corners, as sums of control points."""


@dataclass(frozen=True, eq=False)
class PolygonGraph(Graph):
    vertices: Array  # like `cells`

    @cached_property
    def vertex(self) -> Array:
        """Of each node."""
        return self.vertices.ravel()[self.first_corner]

    def placed(self, pack: Pack) -> tuple[Array, Array]:
        """Weighted as in nodes_comp.glsl."""
        assert isinstance(pack, PolygonPack)
        points = np.ascontiguousarray(pack.points.T).take(self.vertex, axis=1)
        corners = points.take(self.cells.T, axis=1).astype(np.float64)
        sides = np.roll(corners, -1, 1) - corners
        areas, sides = cross(sides[:, 0], sides[:, 1]), unit(sides)
        angles = np.arccos(np.clip(-dot(sides, np.roll(sides, 1, 1)), -1, 1))
        nodes = self.cells.T.ravel()
        return points, np.array([np.bincount(nodes, (angles * each).ravel()) for each in areas])

    def terms(self, cell: Array, shares: Array) -> Term:
        return np.repeat(np.arange(len(cell)), 3), self.vertices[cell].ravel(), shares.ravel()


def _of_polygons(topology: Triangulation) -> PolygonGraph:
    assert topology.edges and topology.twin is not None and topology.nodes is not None
    twin, nodes = topology.twin, topology.nodes.ravel()
    used = np.flatnonzero(topology.alive)
    tags, sides = np.ravel(topology.tags), np.arange(len(twin))
    is_hard = (tags & Side.HARD > 0) & np.repeat(topology.alive, 3)
    edge = topology.edges.sides[:, :3].ravel()
    edge = np.where((edge < 0) & (twin >= 0), edge[twin], edge)

    # Only vertices on a hard edge are split: into the fans that soft edges hold together.
    ahead = sides - sides % 3 + (sides + 1) % 3
    is_split = np.zeros(nodes.max() + 1, bool)
    is_split[nodes[is_hard]] = is_split[nodes[ahead[is_hard]]] = True
    corners = np.flatnonzero(is_split[nodes])
    soft = corners[~is_hard[corners] & (twin[corners] >= 0)]
    soft = soft[nodes[ahead[twin[soft]]] == nodes[soft]]
    fans = components(len(corners), *np.searchsorted(corners, [soft, ahead[twin[soft]]]))
    split = nodes.copy()
    split[corners] = len(is_split) + fans
    cells = renumber(split.reshape(-1, 3)[used], split.max() + 1)[1]
    return PolygonGraph(
        cells=cells,
        element=used,
        side_edge=edge.reshape(-1, 3)[used],
        is_hard=is_hard.reshape(-1, 3)[used],
        vertices=topology.vertices[used],
    )


@dataclass(frozen=True, eq=False)
class PatchGraph(Graph):
    uv: Array  # (n, corners, 2) where each cell's corners are on its patch, in halves
    patches: Patches

    @cached_property
    def samples(self) -> tuple[Array, Array]:
        """The patch of each node, and its sample in that patch's table."""
        patch, patches = self.node_element, self.patches
        cuts = 1 << patches.level - patches.tiling.depth[patch].astype(np.int64)
        i, j = self.uv.reshape(-1, 2)[self.first_corner].T * cuts // 2
        return patch, j * (cuts + 1) + i

    def placed(self, pack: Pack) -> tuple[Array, Array]:
        assert isinstance(pack, PatchPack)
        needed, own = renumber(self.samples[0], self.patches.tiling.count)
        halves = self.uv.reshape(-1, 2).take(self.first_corner, axis=0).T
        found = list(pack.surface.samples(needed, 1))
        first, stride, cuts = np.empty((3, len(needed)), np.int64)
        start = 0
        for each in found:
            count = len(each.places)
            first[each.places], stride[each.places], cuts[each.places] = (
                start + np.arange(count),
                count,
                each.grid.cuts,
            )
            start += each.grid.size * count
        i, j = halves * cuts[own] >> 1
        place = first[own] + (j * (cuts[own] + 1) + i) * stride[own]
        points = np.hstack([each.positions.reshape(3, -1) for each in found])
        normals = np.hstack([each.normals.reshape(3, -1) for each in found])
        return points.take(place, axis=1), normals.take(place, axis=1)

    def terms(self, cell: Array, shares: Array) -> Term:
        return terms_on(self.patches, self.element[cell], self.uv[cell], shares)


def terms_on(patches: Patches, patch: Array, corners: Array, shares: Array) -> Term:
    """As `Graph.terms`, for cells with these corners on patches, from the four nearest samples."""
    basis, uv = patches.basis, (corners * shares[..., None]).sum(1) / 2
    numbers, rows = basis.places[:, patch]
    found = [(patch[:0], patch[:0], np.empty(0))]
    for number, group in enumerate(basis.groups):
        own = np.flatnonzero(numbers == number)
        types = group.types[rows[own]]
        at = np.clip(uv[own], 0, 1) * group.grid.cuts
        low = np.minimum(at.astype(np.int64), group.grid.cuts - 1)
        weights = np.zeros((len(own), group.controls.shape[1]))
        for corner in ((0, 0), (1, 0), (0, 1), (1, 1)):
            share = np.multiply(*np.where(corner, at - low, 1 - (at - low)).T)
            some = np.flatnonzero(share)
            sample = group.grid.index(low[some] + corner)
            weights[some] += share[some, None] * group.tables[types[some], 0, sample]
        points, _ = spread(0, np.full(len(own), weights.shape[1]))
        found.append((own[points], group.controls[rows[own]].ravel(), weights.ravel()))
    point, control, weight = (np.concatenate(each) for each in zip(*found, strict=True))
    return point, control, weight


def hard_edges(topology: PatchTopology) -> Array:
    patches = topology.patches
    # A spline's spans usually meet smoothly.
    return ~patches.tiling.mesh.manifold | (patches.split & (patches.seamless is None))


def cells_in(tiling: Tiling) -> tuple[Array, Array]:
    """For each face of the cage after one step: its patch, and a row of `cell_corners`."""
    is_whole = tiling.depth == 0
    patch, rank = spread(0, np.where(is_whole, 4, 1))
    return patch, np.where(is_whole[patch], rank, 4)


def cell_corners(tiling: Tiling) -> Array:
    """`PatchGraph.uv` for the four cells of a whole patch, and then for a child's one."""
    outline = _SQUARE if tiling.corners == 4 else _SQUARE[:, [0, 1, 3]]
    return np.concatenate([splitting.child_corners(outline).astype(np.int64), outline])


def _of_patches(topology: PatchTopology) -> PatchGraph:
    tiling = topology.patches.tiling
    mesh, corners = tiling.mesh, tiling.corners
    child = (splitting.into_quads if corners == 4 else splitting.into_triangles)(mesh)
    patch, row = cells_in(tiling)

    # The halves of the cage's edges come first among the child's.
    edge = np.where(child.corner_edge < 2 * len(mesh.edges), child.corner_edge // 2, -1)
    is_hard = np.append(hard_edges(topology), False)[edge]
    split = np.zeros(len(child.edges), bool)
    split[child.corner_edge[is_hard]] = True
    return PatchGraph(
        cells=child.fans(split).fan.reshape(-1, corners),
        element=patch,
        side_edge=edge.reshape(-1, corners),
        is_hard=is_hard.reshape(-1, corners),
        uv=cell_corners(tiling)[row],
        patches=topology.patches,
    )


_graphs: WeakKeyDictionary[PatchTopology | Triangulation, Graph] = WeakKeyDictionary()


def of(pack: Pack) -> Graph:
    """The pack must be an inked surface."""
    topology = pack.topology
    if topology not in _graphs:
        _graphs[topology] = (
            _of_patches(topology) if isinstance(topology, PatchTopology) else _of_polygons(topology)
        )
    return _graphs[topology]
