"""Sorting the geometry that has just been read into packs, and putting those on the GPU."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from ....drawing.buffers import scene
from ....drawing.device import Device
from ....errors import LimitlineError, ShaderError
from ....scene import packing
from ....scene.instances import Pack, Part
from ....scene.mesh_data import MeshData, Occluder
from ....scene.patch_packs import PatchPack
from .geometry import ObjectGeometry
from .read_options import ReadOptions

Build = Callable[[Sequence[Any]], Pack]


@dataclass(eq=False)
class Loaded:
    """An object's geometry, and what became of it."""

    when: int  # by the clock in `changes`
    options: ReadOptions
    geometry: ObjectGeometry | None = None
    problem: str = ""
    surface: Part | None = None
    wires: Part | None = None


@dataclass(eq=False)
class _Alike:
    """Meshes that can share a pack, by their contents."""

    build: Build
    meshes: dict[bytes, tuple[MeshData | Occluder, list[Loaded]]] = field(default_factory=dict)


def _recipe(
    loaded: Loaded, geometry: ObjectGeometry
) -> tuple[Hashable, Build, MeshData | Occluder] | None:
    if geometry.cage and geometry.rules:
        channels = tuple(values.shape[1] for values in geometry.cage.channels)
        return (
            (geometry.rules, channels),
            partial(packing.surface, rules=geometry.rules),
            geometry.cage,
        )
    if geometry.polygons:
        shaded, hasty = loaded.options.shaded or loaded.options.coloured, geometry.provisional
        return (
            (shaded, hasty),
            partial(packing.polygon_pack, shaded=shaded, hasty=hasty),
            geometry.polygons,
        )
    return ("occluder", packing.occluder_pack, geometry.occluder) if geometry.occluder else None


class Batcher:
    """Only what is new is packed, so an object that changes leaves its pack to the others."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._parts: WeakValueDictionary[Hashable, Part] = WeakValueDictionary()

    def _uploaded(self, pack: Pack) -> Pack:
        scene.upload(self._device, pack)
        return pack

    def _pack(self, kind: Hashable, alike: _Alike) -> None:
        keys, meshes = list(alike.meshes), list(alike.meshes.values())
        pending = packing.groups([mesh.size for mesh, _ in meshes])
        while pending:
            members = pending.pop()
            try:
                pack = self._uploaded(alike.build([meshes[index][0] for index in members]))
            except ShaderError:
                raise
            except LimitlineError as cause:
                if len(members) > 1:  # find the one at fault, and draw the rest
                    pending += [members[: len(members) // 2], members[len(members) // 2 :]]
                else:
                    for loaded in meshes[members[0]][1]:
                        loaded.problem = str(cause)
                continue
            for place, index in enumerate(members):
                part = self._parts[kind, keys[index]] = Part(pack, place)
                for loaded in meshes[index][1]:
                    loaded.surface = part

    def _alone(self, pack: Pack) -> Part:
        return self._parts.setdefault(pack, Part(self._uploaded(pack), 0))

    def place(self, fresh: Sequence[Loaded]) -> None:
        """Give each its parts, or the reason why it cannot be drawn."""
        kinds: dict[Hashable, _Alike] = {}
        for loaded in fresh:
            if not (geometry := loaded.geometry):
                continue
            try:
                if geometry.wires:
                    loaded.wires = self._alone(packing.wire_pack(geometry.wires))
                if geometry.splines:
                    loaded.surface = self._alone(geometry.splines)
            except ShaderError:
                raise
            except LimitlineError as cause:
                loaded.problem = str(cause)
            if recipe := _recipe(loaded, geometry):
                kind, build, mesh = recipe
                loaded.surface = self._parts.get((kind, mesh.key))
                if not loaded.surface:
                    alike = kinds.setdefault(kind, _Alike(build))
                    alike.meshes.setdefault(mesh.key, (mesh, []))[1].append(loaded)
        for kind, alike in kinds.items():
            self._pack(kind, alike)

        for loaded in fresh:
            if (
                loaded.geometry
                and loaded.surface
                and isinstance(pack := loaded.surface.pack, PatchPack)
            ):
                rules, level = loaded.geometry.rules, pack.surface.patches.level
                if level < (rules.level if rules else loaded.options.spline_level):
                    loaded.problem = f"drawn at level {level}, as more would pass the memory limit"
