"""Packs of patches in the heap."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...scene.patch_packs import PatchPack, PatchTopology
from ...surface.tiling import Tiling
from ..device import Device
from ..layout import BOUNDS_SIZE, FOLDS_SHIFT, Patch, PatchFlag, Record
from ..programs import computing
from . import heap, primvars

BOUNDS = computing(("texel_lib", "patch_lib", "quarters_lib", "bounds_comp"), ("heap",))


def _sides(tiling: Tiling) -> Array:
    """(corners, 4, patches): a texel for each side.

    It has the patches across the side's two halves, or -1; a byte for each of those, as
    across_lib.glsl reads it; and the side's ends along its edge, in two bits each.
    """
    start, end = tiling.side_span
    halves = 2 * tiling.side_edge + np.where(start < end, [start, end - 1], [start - 1, end])
    other = tiling.sides_across(halves)

    their_start, their_end = start.ravel()[other], end.ravel()[other]
    first, last = (2 * (at - their_start) // (their_end - their_start) + 2 for at in (start, end))
    side, patch = np.divmod(other, tiling.count)
    codes = side | first << 2 | last << 5
    return np.stack(
        [*np.where(other == tiling.sides, -1, patch), codes[0] | codes[1] << 8, start | end << 2], 1
    )


def _topology(topology: PatchTopology) -> Array:
    patches, edges = topology.patches, topology.edges
    tiling, corners, first = patches.drawn, patches.drawn.corners, patches.first_of_drawn
    texels = np.zeros((Patch.PATCH_SIZE, 4, tiling.count), np.float32)
    texels[:corners] = _sides(tiling)
    texels[corners:4, :2] = -1
    for field, sides in enumerate(tiling.neighbouring_sides, Patch.PATCH_NEIGHBOURS):
        side, patch = np.divmod(sides, tiling.count)
        texels[field], texels[field, :corners] = 2 * np.arange(tiling.count), 2 * patch + side % 2

    def by_axis(of_sides: Array) -> Array:
        """The most along u and along v."""
        return (
            np.maximum(of_sides[:2], of_sides[2:])
            if corners == 4
            else np.tile(of_sides.max(0), (2, 1))
        )

    def at_sides(edge_flags: Array) -> Array:
        return np.pad(edge_flags, (0, len(tiling.mesh.corner_vertex)))[tiling.side_edge]

    edged = by_axis(
        at_sides(topology.folds | (edges.sharpness > 0) | edges.marked | edges.material)
    )
    least = np.minimum(by_axis(patches.least_level) - tiling.depth, 7)
    folds = (at_sides(topology.folds) << np.arange(corners)[:, None]).sum(0)
    flags = tiling.depth * int(PatchFlag.CHILD) | folds << FOLDS_SHIFT
    flags |= edged[0] * int(PatchFlag.EDGED_U) | edged[1] * int(PatchFlag.EDGED_V)
    flags |= (corners == 3) * int(PatchFlag.TRIANGULAR) | topology.closed[first] * int(
        PatchFlag.CLOSED
    )
    texels[Patch.PATCH_FACTS] = (
        flags,
        least[0] | least[1] << 3,
        topology.material[first],
        topology.shell[first],
    )
    texels[Patch.PATCH_BASIS, 0] = 2 * first + patches.tiling.depth[first] - tiling.depth
    return texels.transpose(2, 0, 1).reshape(-1, 4)


def record(device: Device, pack: PatchPack) -> Array:
    """Upload what is new of a pack. Returns the fields of a record that say where it is."""
    topology, surface = pack.topology, pack.surface
    tables, points = primvars.blocks(device, surface.positions)
    sides = device.keep(topology, "sides", lambda: heap.upload(device, _topology(topology)))
    count = surface.patches.drawn.count
    measuring = (count, tables.start, points.start, sides.start)
    bounds = device.keep(
        pack, "bounds", lambda: heap.derive(device, BOUNDS, count, BOUNDS_SIZE, range=measuring)
    )

    fields = np.zeros((Record.RECORD_SIZE, 4), np.float32)
    fields[Record.GEOMETRY, :2] = sides.address, points.address
    fields[Record.PATCHES, :3] = tables.address, bounds.address, surface.patches.level
    for channel in surface.channels:
        own = slice(0, 2) if channel.values.shape[1] == 2 else slice(2, 4)
        fields[Record.CHANNELS, own] = [block.address for block in primvars.blocks(device, channel)]
    return fields
