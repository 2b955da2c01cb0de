"""Crests as wires whose points are sums of their surface's control points."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Array, cross, dot, unit
from ....scene import polygons
from ....scene.graph import Graph
from ....scene.instances import Pack
from ....scene.mesh_data import Wires
from ....scene.patch_packs import PatchPack
from ....scene.polygons import Binding, Triangulation
from ....surface.stencil import Stencil
from . import corners
from .corners import Crests, Joints
from .marching import SAG, Points, place


def _frames(nodes: Array, own: Graph, points: Points) -> Array:
    """(3, 2, n) the flanks' normals in a frame that the first three corners of their cell make."""
    origin, first, second = nodes[:, own.cells[points.cell].T[:3]].swapaxes(0, 1)
    x = unit(first - origin)
    z = unit(cross(x, unit(second - origin)))
    return np.array([dot(points.flanks, axis[:, None]) for axis in (x, cross(z, x), z)])


def _stencil(
    pack: Pack, own: Graph, starts: Points, ends: Points, loose: Array, corner: Array
) -> Stencil:
    """Five points for each segment: its ends, and its frame. Then the middle of each corner."""
    count, sides = len(starts.cell), own.cells.shape[1]
    frame = np.broadcast_to(np.eye(sides)[:3, :, None], (3, sides, count))
    shares = (
        np.concatenate([[starts.shares, ends.shares], frame]).transpose(2, 0, 1).reshape(-1, sides)
    )
    again = 5 * (loose >> 1) + (loose & 1)
    cells = np.repeat(starts.cell, 5)
    point, control, weight = own.terms(
        np.r_[cells, cells[again]], np.vstack([shares, shares[again]])
    )
    if isinstance(pack, PatchPack) and (rational := pack.surface.positions.weights) is not None:
        weight = weight * rational[control]
    row = np.r_[np.arange(5 * count), 5 * count + corner][point]
    weight = weight / np.bincount(row, weight)[row]
    return Stencil.of(
        5 * count + len(np.unique(corner)), int(control.max()) + 1, [(row, control, weight)]
    )


def _led_in(crests: Crests, joints: Joints, starts: Points, ends: Points) -> tuple[Points, Array]:
    """The starts, and (2, n) strengths. On a corner the flanks lean over and are not flat, so it
    goes by the crests that lead to it."""
    upright = corners.clear_of(crests, np.flatnonzero(crests.valence != 2))
    leading = corners.clear_of(crests, np.r_[joints.tips, np.flatnonzero(crests.valence > 2)])
    strength = np.array([starts.strength, ends.strength])
    strength = np.where(leading == np.arange(len(leading)), strength, strength.max(0)[leading])
    return replace(starts, flanks=starts.flanks[..., upright]), strength


def _run_on(crests: Crests, joints: Joints, point: Array) -> tuple[Array, Array]:
    """(2, n) points and names of all segments, with one more for each tip that runs on."""
    middle, name = 5 * len(point) // 2 + joints.corner, crests.names.max() + 1 + joints.corner
    ends, names = (
        np.hstack([each.reshape(-1, 2).T, [each[joints.tips], np.r_[new, each[joints.targets]]]])
        for each, new in ((point, middle), (crests.names, name))
    )
    return ends, names


def bind(
    pack: Pack, own: Graph, nodes: Array, size: Array, starts: Points, ends: Points, names: Array
) -> Triangulation | None:
    """From `marching.segments`. `size` is that of each node's part."""
    part = np.searchsorted(pack.part_starts, own.element[starts.cell], "right") - 1
    places = np.stack([place(nodes, own, each) for each in (starts, ends)], 2).reshape(3, -1)
    crests = Crests(names.T.ravel(), places, np.repeat(starts.width, 2), np.repeat(part, 2))
    if not (count := len(kept := corners.untangled(crests))):
        return None
    crests, ends = crests.only(kept), ends.take(kept)
    joints = Joints.of(crests)
    starts, strength = _led_in(crests, joints, starts.take(kept), ends)
    stencil = _stencil(pack, own, starts, ends, joints.loose, joints.corner)
    point = (5 * np.arange(count)[:, None] + (0, 1)).ravel()
    vertices, names = _run_on(crests, joints, point)
    points = np.zeros((stencil.size, 3))
    points[point], points[5 * count + joints.corner] = (
        crests.places.T,
        crests.places.T[joints.loose],
    )

    # For each segment: the points of its frame and how far it is lifted, and then each flank's
    # normal with the strength at one end.
    source = np.r_[np.arange(count), joints.tips >> 1]
    sag = 2 * SAG * size[own.cells[starts.cell, 0]] * isinstance(pack, PatchPack)
    texels = np.empty((3, 4, len(source)))
    texels[0, :3] = 5 * source + np.arange(2, 5)[:, None]
    texels[0, 3] = np.r_[sag, 0.3 * crests.widths[joints.tips]]
    texels[1:, :3] = _frames(nodes, own, starts)[..., source].swapaxes(0, 1)
    texels[1:, 3] = np.hstack([strength, np.tile(strength.T.ravel()[joints.tips], (2, 1))])
    if (painted := pack.control_weights) is not None:
        texels[1:, 3] *= stencil.apply(painted[:, None].astype(float))[vertices, 0]

    order = np.argsort(part[kept][source], kind="stable")
    binding = Binding(stencil, texels[..., order].transpose(2, 0, 1), points)
    element, convex = own.element[starts.cell][source[order]], starts.convex[source[order]]
    return _wires(pack, binding, vertices[:, order], names[:, order], element, convex)


def _wires(
    pack: Pack, binding: Binding, vertices: Array, names: Array, element: Array, convex: Array
) -> Triangulation:
    """Wires that lie on these elements of a pack. Their bend makes them ridges or valleys."""
    part = np.searchsorted(pack.part_starts, element, "right") - 1
    wires = polygons.of_wires(Wires(binding.edge_points, vertices.T))
    assert wires.edges
    bend, unmarked = np.where(convex, np.pi, -np.pi), np.zeros(len(part), bool)
    return replace(
        wires,
        part_starts=np.searchsorted(part, np.arange(len(pack.part_starts))),
        material=pack.topology.material[element],
        shell=np.asarray(pack.topology.shell)[element],
        edges=replace(wires.edges, part=part, nodes=names, bend=bend, marked=unmarked),
        binding=binding,
    )
