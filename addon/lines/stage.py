"""A scene at one moment, as plain data that any view can be drawn from."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from ..surface.arrays import Array, digest
from ..surface.body import Cast, PatchBody
from ..surface.polygons import PolygonBody, Triangles
from .style import Style
from .wires import Wires


@dataclass(frozen=True, eq=False)
class Stage:
    names: tuple[str, ...]  # (instances,) the object behind each
    to_world: Array  # (instances, 4, 4)
    radius: Array  # (instances,) of a sphere round the origin of object space that holds it all
    style: Array  # (instances,) into `styles`, or -1 for an object that only occludes
    styles: tuple[Style, ...]
    surfaces: tuple[Cast[PatchBody], ...]  # drawn and inked
    polygons: tuple[Cast[PolygonBody], ...]  # inked
    wires: tuple[Cast[Wires], ...]  # inked
    solids: tuple[Cast[Triangles], ...]  # drawn, or only occluding

    @cached_property
    def key(self) -> Hashable:
        """Equal while no geometry has changed or moved. Styles do not count."""
        casts: list[Cast[object]] = [*self.surfaces, *self.polygons, *self.wires, *self.solids]
        arrays = (array for cast in casts for array in (cast.part, cast.instance))
        return tuple(cast.body for cast in casts), digest(self.to_world, *arrays)
