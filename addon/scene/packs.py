"""Packs: the geometry of several objects in one set of arrays.

Each object's mesh is one *part* of a pack. Small parts share a pack so that 500 of them cost about
as many NumPy calls and draw calls as one. An `Instancing` places parts in the scene.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from ..arrays import Array, dot, spread
from ..surface.limit_surface import LimitSurface
from ..surface.mesh import Mesh
from . import bounds


@dataclass(frozen=True, eq=False)
class Labels:
    """What a cage carries that does not shape its surface."""

    part: Array  # (faces,) ascending
    edge_part: Array  # (edges,)
    material: Array  # (faces,)
    marked: Array  # (edges,)
    part_count: int


def winding(mesh: Mesh, face: Array, volume: Array) -> Array:
    """Per face: 1 on a closed shell whose normals point out, -1 if they point in, 0 if it is open.

    `volume` holds signed shares of the enclosed volume, each on its `face`.
    """
    shell, closed = mesh.shells
    sign = np.sign(np.bincount(shell[face], volume, len(closed))) * closed
    return sign[shell].astype(np.float32)


@dataclass(frozen=True, eq=False)
class PatchPack:
    surface: LimitSurface
    labels: Labels

    @cached_property
    def bounds(self) -> bounds.Bounds:
        return bounds.measure(self.surface.positions)

    @cached_property
    def part_starts(self) -> Array:
        """Into the patches."""
        part = self.labels.part[self.surface.patches.tiling.face]
        return np.searchsorted(part, np.arange(self.labels.part_count + 1))

    @cached_property
    def winding(self) -> Array:
        tiling, limits = self.surface.patches.tiling, self.bounds
        shell, _ = tiling.mesh.shells
        # Measured from a point of each shell, so that the estimate holds far from the origin.
        anchor = np.zeros((3, shell.max() + 1), np.float32)
        anchor[:, shell[tiling.face]] = limits.centre
        height = dot(limits.centre - anchor.take(shell[tiling.face], axis=1), limits.cone[0])
        return winding(tiling.mesh, tiling.face, height * limits.area)

    @cached_property
    def sag(self) -> Array:
        """How far each patch strays from one cell. Sideways counts where an edge can show it."""
        patches = self.surface.patches
        mesh = patches.tiling.mesh
        shows = np.pad(patches.split | ~mesh.manifold, (0, len(mesh.corner_vertex)))
        return self.bounds.sag + self.bounds.bow * shows[patches.tiling.side_edge].any(0)


Pack = TypeVar("Pack", covariant=True)


@dataclass(frozen=True, eq=False)
class Instancing(Generic[Pack]):
    """Which parts of a pack the scene's instances show."""

    pack: Pack
    part: Array
    instance: Array

    def only(self, chosen: Array) -> Instancing[Pack]:
        return Instancing(self.pack, self.part[chosen], self.instance[chosen])

    def elements(self, part_starts: Array) -> tuple[Array, Array]:
        """For each element of each instance: its row here, and its index in the pack."""
        return spread(part_starts[self.part], np.diff(part_starts)[self.part])
