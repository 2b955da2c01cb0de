"""How surfaces are shaded."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from gpu.types import GPUTexture

from ..surface.arrays import Array, digest
from ..surface.view import View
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
    shininess: float
    wrap: float = 0.0
    distant: bool = True
    follows_view: bool = False  # in view space, and otherwise in world space
    axis: Vector = (0.0, 0.0, 0.0)
    cone: float = -1.0  # the cosine of a spot's half angle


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
    cull_back_faces: bool = False
    show_levels: bool = False

    @property
    def background(self) -> tuple[float, ...]:
        return (0.0,) * 4 if self.transparent else (*self.paper, 1.0)

    def block(self, view: View) -> Array:
        """The contents of `programs.LOOK_BLOCK`."""
        lamps = np.zeros((4, MOST_LAMPS, 4))
        for row, lamp in zip(lamps.swapaxes(0, 1), self.lamps, strict=False):
            matrix = np.eye(4) if lamp.follows_view else view.to_view
            row[0] = matrix @ (*lamp.place, not lamp.distant)
            row[1:3] = (*lamp.diffuse, lamp.wrap), (*lamp.specular, lamp.shininess)
            row[3] = (*matrix[:3, :3] @ lamp.axis, lamp.cone)
        count = min(len(self.lamps), MOST_LAMPS)
        head = [
            self.background,
            (*self.paper, 1),
            (*self.ambient, 0),
            (*self.stripe_axis, self.stripes),
            (count, self.bands, self.curvature_radius, self.cull_back_faces),
        ]
        return np.concatenate([head, lamps.reshape(-1, 4)]).astype(np.float32)


Maps = tuple[Picture | None, Picture | None]
"""A colour image and a height image."""


@dataclass(frozen=True, eq=False)
class Paints:
    """Each instance has a run of palette entries, one per material slot."""

    first: Array  # (instances,)
    count: Array  # (instances,)
    bump: Array  # (instances,) the height of white
    colours: Array  # (entries, 3)
    maps_index: Array  # (entries,)
    maps: tuple[Maps, ...]

    @cached_property
    def key(self) -> Hashable:
        return digest(self.first, self.count, self.bump, self.colours, self.maps_index), self.maps
