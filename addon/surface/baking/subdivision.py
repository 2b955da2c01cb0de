"""From a tagged mesh to patches, for any subdivision scheme."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...arrays import Array, batches, classify, spread
from .. import limits
from ..basis import Basis, Group
from ..cage import Cage, sharpen
from ..grid import grid
from ..mesh import INFINITE, Mesh
from ..patches import Patches
from ..schemes import Scheme, sectors
from ..splines import bspline
from ..tiling import Tiling, tile
from . import bake, neighbourhood

SPLIT_FROM = 0.5
"""Sharpness left at the last level that makes a fillet too small for the samples to show.

Drawing treats such an edge as sharp: its true normal, halfway between the two sides, would smear
over a whole cell and put a second silhouette beside the crease.
"""

_SEARCH = 1 << 20  # corners searched for neighbourhoods at once


@dataclass(frozen=True)
class Rules:
    scheme: Scheme
    level: int
    keep_corners: bool = False
    split_from: float = SPLIT_FROM


@lru_cache(maxsize=32)
def _corners(cage: Cage, keep_corners: bool) -> sectors.Corners:
    return sectors.Corners.of(sharpen(cage, keep_corners))


def settle_corners(cage: Cage, points: Array, rules: Rules) -> Cage:
    """Give every corner the angle that the scheme needs, if it needs any."""
    if not rules.scheme.uses_sectors:
        return cage
    angles = _corners(cage, rules.keep_corners).settle(cage.corner_angle, points)
    return replace(cage, corner_angle=angles)


def tagged_mesh(cage: Cage, rules: Rules) -> Mesh:
    mesh = sharpen(cage, rules.keep_corners)
    if rules.scheme.uses_sectors:
        return sectors.with_wedges(mesh, cage.corner_angle, rules.scheme.regular_angle)
    return mesh


def build(mesh: Mesh, rules: Rules, channels: Sequence[Mesh] = ()) -> Patches:
    """`channels` have the same faces as `mesh`. The level is lowered if it is past a limit."""
    meshes = [mesh, *channels]
    regular = [rules.scheme.regular_faces(each) for each in meshes]
    votes = np.bincount(np.concatenate([faces for faces, _ in regular]), minlength=mesh.face_count)
    whole = votes == len(meshes)
    tiling = tile(mesh, rules.scheme.corners, whole)
    plans = [
        _plan(rules.scheme, each, tiling, controls[whole[faces]])
        for each, (faces, controls) in zip(meshes, regular, strict=True)
    ]
    weights = sum(int(search.sizes.sum()) for plan in plans for search in plan.searches)
    level = limits.affordable_level(rules.level, len(mesh.corner_vertex), weights)
    basis, *others = (_bake(plan, replace(rules, level=level)) for plan in plans)
    split = mesh.edge_sharpness >= min(level + rules.split_from, INFINITE)
    return Patches(tiling, basis, level, split, tuple(others))


@dataclass(frozen=True, eq=False)
class _Search:
    """Irregular patches, sorted into types."""

    patches: Array
    found: neighbourhood.Neighbourhoods
    first: Array  # (types,) one patch of each
    types: Array  # (patches,)

    @property
    def sizes(self) -> Array:
        return self.found.sizes[self.first]


@dataclass(frozen=True, eq=False)
class _Plan:
    """A basis with all but its tables, whose size decides the level."""

    basis: Basis
    first_made: int  # the first control point that the step makes
    regular: list[tuple[int, Array, Array]]  # depth, patches and their control points
    searches: list[_Search]


def _plan(scheme: Scheme, mesh: Mesh, tiling: Tiling, whole_controls: Array) -> _Plan:
    regular = [(0, np.flatnonzero(tiling.depth == 0), whole_controls)]
    children = np.flatnonzero(tiling.depth)
    if not len(children):
        return _Plan(Basis(()), mesh.vertex_count, regular, [])

    # Only the surroundings of irregular faces take the first step.
    near = bake.reach(scheme, mesh, tiling.face[children])
    crop = mesh.crop(near)
    child, step = scheme.refine(crop.mesh)
    is_split = np.zeros(mesh.face_count, bool)
    is_split[tiling.face[children]] = True
    faces = np.flatnonzero(np.repeat(is_split[near], crop.mesh.face_sizes + (scheme.corners == 3)))
    patch_of = np.full(child.face_count, -1)
    patch_of[faces] = children

    plain, controls = scheme.regular_faces(child)
    wanted = patch_of[plain] >= 0
    regular.append((1, patch_of[plain[wanted]], controls[wanted] + mesh.vertex_count))
    patch_of[plain] = -1

    faces = np.flatnonzero(patch_of >= 0)
    seeds = faces[:, None] * scheme.corners + np.arange(scheme.corners)
    searches = []
    for some in batches(child.vertex_faces[child.corner_vertex[seeds]].sum(1), _SEARCH):
        found = neighbourhood.find(scheme, child, seeds[some])
        searches.append(_Search(patch_of[faces[some]], found, *classify(found.keys)))
    limits.check_bake([search.sizes for search in searches])
    return _Plan(Basis((), crop.vertices, step), mesh.vertex_count, regular, searches)


def _bake(plan: _Plan, rules: Rules) -> Basis:
    groups = [
        Group(
            grid(4, rules.level - depth),
            bspline.bicubic_table(rules.level - depth)[None],
            patches,
            np.zeros(len(patches), np.int64),
            controls,
        )
        for depth, patches, controls in plan.regular
        if len(patches)
    ]
    samples = grid(rules.scheme.corners, rules.level - 1)
    for search in plan.searches:
        found, sizes = search.found, search.sizes
        tables = bake.tables(rules.scheme, found, search.first, samples, rules.split_from)
        padded = bake.padded_width(sizes)
        for alike in (padded == width for width in np.unique(padded)):
            stacked = np.zeros((alike.sum(), 3, samples.size, sizes[alike].max()), np.float32)
            for table, kind in zip(stacked, np.flatnonzero(alike), strict=True):
                table[..., : sizes[kind]] = tables[kind]
            rows = np.flatnonzero(alike[search.types])
            controls = np.repeat(found.vertex_starts[rows, None], stacked.shape[-1], 1)
            row, place = spread(0, found.sizes[rows])
            controls[row, place] += place
            types = (np.cumsum(alike) - 1)[search.types[rows]]
            controls = found.vertices[controls] + plan.first_made
            groups.append(Group(samples, stacked, search.patches[rows], types, controls))
    return replace(plan.basis, groups=tuple(groups))
