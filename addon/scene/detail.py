"""For one view: which patches to draw, how finely, and which can hold a silhouette."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, classify
from ..surface.tiling import Tiling
from .packs import Instancing, PatchPack
from .view import Placements, each, to_eye, transform

# These bound an error along the normal, of which a patch that faces the eye shows little.
SURFACE_ERROR = 0.75  # pixels
CONTOUR_ERROR = 0.4  # pixels, for patches that can hold a silhouette
LINE_ERROR = 0.25  # pixels, for the grid that lines are found on
LINE_CELL = 20.0  # pixels; a coarser grid would misplace the ends of lines


@dataclass(frozen=True)
class Detail:
    adaptive: bool = True
    cull: bool = True  # whether the far side of closed shells may be left out


@dataclass(frozen=True, eq=False)
class PatchLevels:
    """Levels count from the cage, like the object's own."""

    instancing: Instancing[PatchPack]
    row: Array  # (n,) into the instancing, for each patch to draw
    patch: Array  # (n,)
    level: Array  # (n,)
    side_level: Array  # (corners, n) the lower of the levels that meet at each side
    contour_row: Array  # like `row` and `patch`, for those that can hold a silhouette
    contour_patch: Array
    contour_level: Array  # the grid to find lines on; the same all over a shell, so that they meet
    line_level: Array  # (rows of the instancing,) the finest that any of its patches needs


def _steps(ratio: Array) -> Array:
    """Each step quarters an error. How many bring `ratio` down to 1?"""
    return np.ceil(np.log2(np.maximum(ratio, 1)) / 2).astype(np.int8)


def _most_by_key(values: Array, keys: Array) -> Array:
    """For each value, the greatest of those with its key. Equal keys mostly come in runs."""
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    if not len(firsts):
        return values
    _, run = classify(keys[firsts])
    most = np.zeros(len(run), values.dtype)
    np.maximum.at(most, run, np.maximum.reduceat(values, firsts))
    return np.repeat(most[run], np.diff(firsts, append=len(keys)))


def patch_levels(
    instancing: Instancing[PatchPack], placed: Placements, detail: Detail
) -> PatchLevels:
    instancing = instancing.only(placed.in_view[instancing.instance])
    pack, view = instancing.pack, placed.view
    tiling, top, bounds = pack.surface.patches.tiling, pack.surface.patches.level, pack.bounds
    row, patch = instancing.elements(pack.part_starts)
    instance = instancing.instance[row]
    centre, radius = bounds.centre.take(patch, axis=1), bounds.radius[patch]
    scale = each(placed.scale.astype(np.float32), instance)

    if (placed.clearance < placed.radius)[instancing.instance].any():
        inside = transform(view.planes @ placed.to_view, instance, centre).min(0) >= -radius * scale
        row, patch, instance = row[inside], patch[inside], instance[inside]
        centre, radius = centre[:, inside], radius[inside]
        scale = each(placed.scale.astype(np.float32), instance)

    # In object space the cone test is exact under any scale or mirror.
    facing, slack = bounds.facing(
        patch, to_eye(each(placed.eye, instance), centre), view.perspective
    )
    contour = np.abs(facing) <= slack

    depth = transform(-placed.to_view[:, 2:3], instance, centre)[0] - radius * scale
    density = view.density(depth) * scale
    error, halved = pack.sag[patch] * density, tiling.depth[patch]
    level, line_level = np.full(len(patch), top, np.int8), np.full(len(instancing.part), top)
    contour_level = level[contour]
    if detail.adaptive:
        level = _steps(error / np.where(contour, CONTOUR_ERROR, SURFACE_ERROR)) + halved
        level = np.minimum(np.maximum(level, pack.surface.patches.least_level[patch]), top)
        cells = np.square(2 * radius * density / LINE_CELL) * contour
        wanted = np.clip(_steps(np.maximum(cells, error / LINE_ERROR)) + halved, 1, top)
        firsts = np.flatnonzero(np.diff(row, prepend=-1))
        if len(firsts):
            line_level[row[firsts]] = np.maximum.reduceat(wanted, firsts)
        shell, closed = tiling.mesh.shells
        shell = row[contour] * len(closed) + shell[tiling.face[patch[contour]]]
        contour_level = _most_by_key(wanted[contour], shell)

    drawn: Array | slice = slice(None)
    if detail.adaptive and detail.cull:
        away = facing * pack.winding[tiling.face[patch]] < -slack
        drawn = np.flatnonzero(~(away & each(placed.from_outside, instance)))
    sides = _stitch(
        tiling, pack.part_starts, instancing.part, row[drawn], patch[drawn], level[drawn]
    )
    return PatchLevels(
        instancing,
        row[drawn],
        patch[drawn],
        level[drawn],
        sides,
        row[contour],
        patch[contour],
        contour_level,
        line_level,
    )


def _stitch(
    tiling: Tiling, part_starts: Array, part: Array, row: Array, patch: Array, level: Array
) -> Array:
    """The level of each side: the lower of its patch's and its neighbours'."""
    # Lay out the levels of every instance's patches, and look the neighbours up there.
    sizes = np.diff(part_starts)[part]
    shift = (np.cumsum(sizes) - sizes - part_starts[part])[row]
    levels = np.full(sizes.sum(), np.iinfo(np.int8).max, np.int8)
    levels[patch + shift] = level
    sides = np.broadcast_to(level, (tiling.corners, len(level)))
    for neighbours in tiling.neighbours:
        sides = np.minimum(sides, levels[neighbours.take(patch, axis=1) + shift])
    return sides
