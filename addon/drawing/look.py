"""How surfaces are shaded."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np
from gpu.types import GPUTexture

from ..arrays import Array
from ..scene.view import View
from .layout import MAPS_SHIFT, Paint
from .programs import MOST_LAMPS

Colour = tuple[float, float, float]
Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Picture:
    """An image that is fetched only when it is drawn. Equal keys mean equal pixels."""

    key: Hashable
    fetch: Callable[[], GPUTexture | Array] = field(compare=False)


@dataclass(frozen=True)
class Lamp:
    place: Vector  # towards the lamp if it is `distant`
    diffuse: Colour
    specular: Colour
    wrap: float = 0.0
    distant: bool = True
    follows_view: bool = False  # in view space, and otherwise in world space
    axis: Vector = (0.0, 0.0, 0.0)
    cone: float = -1.0  # the cosine of a spot's half angle

    def vectors(self, to_view: Array) -> Array:
        """(4, 4) place, diffuse, specular and cone, as light_lib.glsl takes them."""
        place, axis = to_view @ (*self.place, not self.distant), to_view[:3, :3] @ self.axis
        colours = (*self.diffuse, self.wrap), (*self.specular, 0)
        return np.array([place, *colours, (*axis, self.cone)])


@dataclass(frozen=True)
class Look:
    name: str = "PHONG"  # with `normals`, it names a shader library
    normals: str = "PHONG"
    paper: Colour = (1.0, 1.0, 1.0)
    transparent: bool = False  # whether the paper is left out around the surfaces
    ambient: Colour = (0.0, 0.0, 0.0)
    lamps: tuple[Lamp, ...] = ()
    matcap: Picture | None = None
    bands: int = 3
    stripe_axis: Vector = (0.0, 1.0, 0.0)  # in view space
    stripes: float = 12.0
    curvature_radius: float = 1.0
    show_levels: bool = False

    @property
    def background(self) -> tuple[float, ...]:
        return (0.0,) * 4 if self.transparent else (*self.paper, 1.0)

    @cached_property
    def lamps_source(self) -> str:
        """The lamps in GLSL. Those that follow the view never change, so they are constants.

        That makes shading four times as fast on Mesa, where reading a uniform is slow.
        """
        calls = []
        for number, lamp in enumerate(self.lamps):
            vectors = [
                f"look.{name}[{number}]" for name in ("place", "diffuse", "specular", "cone")
            ]
            if lamp.follows_view:
                vectors = [f"vec4{tuple(row)}" for row in lamp.vectors(np.eye(4)).round(6).tolist()]
            calls.append(f"LAMP({', '.join(vectors)})")
        return " ".join(calls) + ";"

    @cached_property
    def fixed_block(self) -> Array:
        block = np.zeros((5 + 4 * MOST_LAMPS, 4), np.float32)
        block[:5] = [
            self.background,
            (*self.paper, 1),
            (*self.ambient, 0),
            (*self.stripe_axis, self.stripes),
            (self.bands, self.curvature_radius, self.name == "PAPER", 0),
        ]
        return block

    def block(self, view: View) -> memoryview:
        """The contents of the look's block: see `programs.BLOCKS`."""
        block = self.fixed_block.copy()
        for number, lamp in enumerate(self.lamps):
            if not lamp.follows_view:
                block[5 + number :: MOST_LAMPS] = lamp.vectors(view.to_view)
        return block.data


Maps = tuple[Picture | None, Picture | None]
"""A colour image and a height image."""


@dataclass(frozen=True)
class Material:
    colour: Colour = (0.8, 0.8, 0.8)
    maps: Maps = (None, None)
    culls_back: bool = False
    see_through: bool = False  # it hides nothing, and is not shaded
    has_lines: bool = True


@dataclass(frozen=True)
class Materials:
    """Those of one object, slot by slot."""

    slots: tuple[Material, ...] = (Material(),)
    bump: float = 0.0  # the height of white


@dataclass(frozen=True, eq=False)
class Palette:
    """The distinct sets of materials in a scene. Each has a run of entries, one per slot."""

    sets: tuple[Materials, ...]

    @cached_property
    def _numbers(self) -> dict[Maps, int]:
        distinct = dict.fromkeys(slot.maps for each in self.sets for slot in each.slots)
        return {maps: number for number, maps in enumerate(distinct)}

    @cached_property
    def maps(self) -> tuple[Maps, ...]:
        return tuple(self._numbers)

    @cached_property
    def culls(self) -> bool:
        return any(slot.culls_back for each in self.sets for slot in each.slots)

    @cached_property
    def runs(self) -> list[tuple[int, int, float]]:
        """Each set's first entry, its number of them, and its bump."""
        firsts = accumulate((len(each.slots) for each in self.sets), initial=0)
        return [(at, len(own.slots), own.bump) for own, at in zip(self.sets, firsts, strict=False)]

    @property
    def entries(self) -> Array:
        """(entries, 4) as `palette_entry` in instance_lib.glsl returns them."""

        def code(slot: Material) -> int:
            flags = slot.culls_back * Paint.CULLS_BACK + slot.see_through * Paint.SEE_THROUGH
            flags += (not slot.has_lines) * Paint.NO_LINES
            return self._numbers[slot.maps] << MAPS_SHIFT | flags

        rows = [(*slot.colour, code(slot)) for each in self.sets for slot in each.slots]
        return np.reshape(rows, (-1, 4))

    def users(self) -> dict[int, list[int]]:
        """For each pair of images, the sets that have it."""
        found: dict[int, list[int]] = {}
        for number, each in enumerate(self.sets):
            for slot in each.slots:
                found.setdefault(self._numbers[slot.maps], []).append(number)
        return found
