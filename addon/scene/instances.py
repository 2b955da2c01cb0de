"""A scene at one moment, as plain data that any view can be drawn from."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from ..arrays import Array, digest
from .packs import Instancing, PatchPack
from .polygons import PolygonPack, Triangles
from .wires import Wires


@dataclass(frozen=True, eq=False)
class Instances:
    names: tuple[str, ...]  # (instances,) the object behind each
    to_world: Array  # (instances, 4, 4)
    radius: Array  # (instances,) of a sphere round the origin of object space that holds it all
    style: Array  # (instances,) into the styles, or -1 for an object that only occludes
    surfaces: tuple[Instancing[PatchPack], ...]  # drawn and inked
    polygons: tuple[Instancing[PolygonPack], ...]  # inked
    wires: tuple[Instancing[Wires], ...]  # inked
    solids: tuple[Instancing[Triangles], ...]  # drawn, or only occluding

    @cached_property
    def key(self) -> Hashable:
        """Equal while no geometry has changed or moved. Styles do not count."""
        instancings: list[Instancing[object]] = [
            *self.surfaces,
            *self.polygons,
            *self.wires,
            *self.solids,
        ]
        arrays = (
            array for instancing in instancings for array in (instancing.part, instancing.instance)
        )
        return tuple(instancing.pack for instancing in instancings), digest(self.to_world, *arrays)
