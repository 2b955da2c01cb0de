"""Ordinary meshes as triangles that know their neighbours. A wire is a triangle with no width."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntFlag

import numpy as np

from ..arrays import Array, components, cross, dot, length, starts_of, unit
from ..surface import cage as cages
from ..surface.mesh import Mesh
from ..surface.stencil import Stencil
from . import adjacency, edges, mending
from .edges import Edges
from .mesh_data import MeshData, Occluder, Stretch, VertexData, Wires, stretched
from .patch_packs import PatchPack

_SPLIT = np.cos(np.radians(2))  # shading normals further apart than this make an edge sharp
_HARD = np.radians([35, 75])  # the least bend of a hard edge, if it is shaded flat and if smooth


class Side(IntFlag):
    """The tags of a triangle's side."""

    OWNER = 1  # it draws the edge, and its twin does not
    DIAGONAL = 2  # it lies inside a face
    SMOOTH = 4  # it is shaded as if there were no edge
    OPPOSED = 8  # the triangle across it is wound the other way
    FOOT = 16  # its face stands on another surface, and shows the edge only from its own side
    HARD = 32  # the surface ends here, or is not to be taken for a smooth one


@dataclass(frozen=True, eq=False)
class Binding:
    """Holds wires on the surface of another pack, their *base*, while that deforms."""

    stencil: Stencil  # makes their points from the base's control points
    texels: Array  # (wires, 3, 4) for `on_crest` in polygon_lines_lib.glsl
    edge_points: Array  # as in `PolygonPack`, roughly, on the shape that they were found on


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Everything about a pack's triangles that holds while its points move."""

    part_starts: Array
    vertices: Array  # (n, 3)
    material: Array  # (n,)
    neighbours: Array  # (n, 3) triangles, or -1
    tags: Array | int = 0  # (n, 3) of `Side`
    inverted: Array | bool = False  # (n,) whether its shell is inside out
    normal_source: Array | None = None  # (n,) see `mending.normal_sources`
    shell: Array | int = 0  # (n,) counted within its part
    edges: Edges | None = None  # unless it only hides things
    welds: Array | None = None  # (2, n) vertices that count as one
    closed: Array | bool = False  # (n,) whether its shell is a solid
    twin: Array | None = None  # (3n,) as in `adjacency`, for an inked surface like the next two
    nodes: Array | None = None  # (n, 3) vertices after welding
    alive: Array | bool = True  # (n,) unless it has collapsed, or is there twice
    binding: Binding | None = None


@dataclass(frozen=True, eq=False)
class PolygonPack:
    topology: Triangulation
    points: Array  # (vertices, 3) float32
    edge_points: Array  # likewise, in the proportions that they have in the scene
    shading: Array | None = None  # (n, 3, 8) at each corner: normal, u, colour and v
    stretches: tuple[Stretch, ...] = (None,)  # of each part
    vertex_data: VertexData = field(default_factory=VertexData)
    base: PolygonPack | PatchPack | None = None  # see `Binding`

    @property
    def part_starts(self) -> Array:
        return self.topology.part_starts

    @property
    def control_weights(self) -> Array | None:
        return self.vertex_data.weights

    @property
    def inverted(self) -> Array:
        return np.asarray(self.topology.inverted)


def _joined(rows: Sequence[Array], counts: Sequence[int]) -> Array:
    """Indices of several parts, counted through them all."""
    shifts = np.repeat(starts_of(np.array(counts))[:-1], [len(own) for own in rows])
    return np.concatenate(rows) + shifts[:, None]


def of_occluders(parts: Sequence[Occluder]) -> Triangulation:
    vertices = _joined([part.triangles for part in parts], [len(part.points) for part in parts])
    twin = adjacency.twins(vertices.size, *adjacency.bundles(vertices, np.arange(vertices.size)))
    return Triangulation(
        part_starts=starts_of(np.array([len(part.triangles) for part in parts])),
        vertices=vertices,
        material=np.concatenate([part.material for part in parts]),
        neighbours=twin.reshape(-1, 3) // 3,
    )


def of_wires(wires: Wires) -> Triangulation:
    count = len(wires.edges)
    sides, none = np.full((count, 4), -1), np.zeros(count, bool)
    sides[:, 0] = np.arange(count)
    return Triangulation(
        part_starts=np.array([0, count]),
        vertices=wires.edges[:, [0, 1, 1]],
        material=np.zeros(count),
        neighbours=np.full((count, 3), -1),
        edges=Edges(
            sides=sides,
            part=np.zeros(count, np.int64),
            vertices=wires.edges.T,
            nodes=wires.edges.T,
            bend=np.zeros(count),
            smooth=none,
            sharpness=np.zeros(count),
            border=none,
            marked=none | (not wires.intersection),  # having no surface to be an edge of
            material=none,
            intersection=wires.intersection,
        ),
    )


def corners_of(parts: Sequence[MeshData]) -> Array:
    """(n, 3) the face corners of all the parts' triangles."""
    return _joined([np.asarray(part.triangles) for part in parts], [part.size for part in parts])


def _link(nodes: Array, corners: Array, used: Array) -> tuple[Array, Array]:
    """Each side's twin or -1, and its tags as far as they follow from how sides meet."""
    sides, first, count = adjacency.bundles(nodes, used)
    twin = adjacency.twins(nodes.size, sides, first, count)
    a, b = adjacency.continuations(corners, sides, first, count)
    twin[a], twin[b] = b, a
    tags = np.zeros(nodes.size, np.int64)
    tags[used[(twin[used] < 0) | (used < twin[used])]] = Side.OWNER
    tangled = sides[np.repeat(count > 2, count)]
    tags[tangled[twin[tangled] < 0]] |= Side.FOOT

    sealed, partner = adjacency.cracks(corners, sides[first[count == 1]], 2 * mending.WELD)
    twin[sealed] = partner
    return twin, tags


def _shaded_smooth(normals: Array, own: Array, other: Array, opposed: Array) -> Array:
    """Whether (2, n) face corners at the ends of some sides have the normals of their twins'."""
    other = np.where(opposed, other, other[::-1])
    return (np.abs(dot(normals.take(own, axis=1), normals.take(other, axis=1))) > _SPLIT).all(0)


def _shells(twin: Array, tags: Array, used: Array, corners: Array) -> tuple[Array, Array, Array]:
    """Each triangle's connected shell, whether that is closed, and whether it is inside out."""
    linked = used[(twin[used] >= 0) & (tags[used] & Side.OWNER > 0)]
    shell = components(corners.shape[1], linked // 3, twin[linked] // 3)
    leaks = used[(twin[used] < 0) | (tags[used] & Side.OPPOSED > 0)]
    closed = np.bincount(shell[leaks // 3], minlength=shell.max() + 1) == 0
    return shell, closed[shell], edges.inside_out(shell, closed, corners.swapaxes(1, 2))


def _edge_values(values: Array, mesh: Mesh, start: Array, sides: Array, twin: Array) -> Array:
    """The greater of an edge value on some sides and on their twins, which may be welded on."""
    other = np.where(twin[sides] < 0, sides, twin[sides])
    return np.maximum(*(values[mesh.corner_edge[start[each]]] for each in (sides, other)))


def of_meshes(parts: Sequence[MeshData]) -> Triangulation:
    """The parts must have faces, triangles and normals."""
    mesh = cages.join([part.cage for part in parts]).plain
    part_starts = starts_of(np.array([len(np.asarray(part.triangles)) for part in parts]))
    part = np.repeat(np.arange(len(parts)), np.diff(part_starts))
    points, size = mending.normalised(
        np.concatenate([stretched(each.points, each.stretch) for each in parts]),
        starts_of(np.array([len(each.points) for each in parts])),
    )
    triangles = corners_of(parts)
    vertices, face = mesh.corner_vertex[triangles], mesh.corner_face[triangles[:, 0]]
    corners = points.take(vertices, axis=1)

    # Triangles that welding collapses, and faces that are there twice, are drawn but join nothing.
    target = mending.weld_map(mesh, points)
    nodes = target[vertices]
    alive = (nodes != np.roll(nodes, 1, 1)).all(1) & mending.distinct_faces(mesh, target)[face]
    used = np.flatnonzero(np.repeat(alive, 3))
    twin, tags = _link(nodes, corners, used)

    loops = adjacency.ends(triangles)
    steps = (np.roll(corners, -1, 2) - corners).reshape(3, -1)
    paired = np.flatnonzero(twin >= 0)
    opposed = dot(steps.take(paired, axis=1), steps.take(twin[paired], axis=1)) > 0
    tags[paired[opposed]] |= Side.OPPOSED
    tags[mesh.next[loops[0]] != loops[1]] |= Side.DIAGONAL
    shell, closed, inverted = _shells(twin, tags, used, corners)
    neighbours = twin.reshape(-1, 3) // 3
    rounding = (np.array([each.rounding for each in parts]) / size)[part]
    source = mending.normal_sources(corners, neighbours, rounding)

    sides = np.flatnonzero(tags & (Side.OWNER | Side.DIAGONAL) == Side.OWNER)
    border, opposed = twin[sides] < 0, tags[sides] & Side.OPPOSED > 0
    other = np.where(border, sides, twin[sides])
    shaded = np.concatenate([np.asarray(each.normals) for each in parts]).T
    smooth = _shaded_smooth(shaded, loops[:, sides], loops[:, other], opposed) & ~border
    tags[sides[smooth]] |= Side.SMOOTH

    normals = unit(cross(steps[:, 0::3], steps[:, 1::3])).take(source, axis=1)
    left, right = normals.take(sides // 3, axis=1), normals.take(other // 3, axis=1)
    bend = edges.bend(left, np.where(opposed, -right, right), steps[:, sides], inverted[sides // 3])
    hard = border | opposed | (np.abs(bend) > _HARD[smooth.astype(int)])
    tags[np.r_[sides[hard], other[hard]]] |= Side.HARD
    material = np.concatenate([each.material for each in parts])[face]
    marked = np.concatenate([each.marked for each in parts])
    drawn_by = np.full((len(face), 4), -1, np.int32)
    drawn_by[sides // 3, sides % 3] = np.arange(len(sides))
    moved = np.flatnonzero(target != np.arange(len(target)))
    return Triangulation(
        part_starts=part_starts,
        vertices=vertices,
        material=material,
        neighbours=neighbours,
        tags=tags.reshape(-1, 3),
        inverted=inverted,
        normal_source=source,
        shell=shell - np.minimum.reduceat(shell, part_starts[:-1])[part],
        edges=Edges(
            sides=drawn_by,
            part=part[sides // 3],
            vertices=mesh.corner_vertex[loops[:, sides]],
            nodes=target[mesh.corner_vertex[loops[:, sides]]],
            bend=bend,
            smooth=smooth,
            sharpness=_edge_values(mesh.edge_sharpness, mesh, loops[0], sides, twin),
            border=border,
            marked=_edge_values(marked, mesh, loops[0], sides, twin),
            material=material[sides // 3] != material[other // 3],
        ),
        welds=np.array([moved, target[moved]]),
        closed=closed & alive,
        twin=twin,
        nodes=nodes,
        alive=alive,
    )


def welds_hold(topology: Triangulation, points: Array) -> bool:
    """Whether vertices that were welded are still together, now that the points have moved."""
    if topology.welds is None or not topology.welds.size:
        return True
    gaps = length(np.subtract(*points[topology.welds]).T)
    return bool(gaps.max() <= 20 * mending.WELD * np.abs(points).max())


def shading_of(parts: Sequence[MeshData]) -> Array:
    """See `PolygonPack.shading`."""
    values = np.zeros((sum(part.size for part in parts), 8), np.float32)
    own_values = np.split(values, np.cumsum([part.size for part in parts]))
    for part, own in zip(parts, own_values, strict=False):
        own[:, :3] = part.normals
        for channel in part.channels:
            own[:, [3, 7] if channel.shape[1] == 2 else [4, 5, 6]] = channel
    return values[corners_of(parts)]
