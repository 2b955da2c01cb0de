"""Draws every surface and occluder: its colour, and what visibility needs to know of it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from gpu.types import GPUTexture

from ...scene.view import View
from ..device import Device, blank, state, target
from ..layout import CHUNK, Shows
from ..look import Look, Maps, Palette, Picture
from ..programs import Program
from . import surface_programs
from .geometry import Geometry
from .surface_programs import Variant

_BLOCK = 128  # cells or chunks
_NOTHING = -1e30  # the nearness of the background
_CELL = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), np.array([(0, 1, 3), (2, 3, 1)])
_CHUNK = np.argwhere(np.ones((CHUNK, 3))), np.arange(3 * CHUNK).reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Targets:
    colour: GPUTexture  # premultiplied and linear
    planes: GPUTexture  # see depth_lib.glsl
    sources: GPUTexture
    test: GPUTexture  # for the depth test alone, so ink may use it afterwards

    @classmethod
    def sized(cls, width: int, height: int) -> Targets:
        layouts = "RGBA16F", "RGBA32F", "RG32F", "DEPTH_COMPONENT32F"
        return cls(*(blank(width, height, layout) for layout in layouts))


def _texture(device: Device, picture: Picture) -> GPUTexture:
    fetched = picture.fetch()
    if isinstance(fetched, np.ndarray):
        return device.keep(picture, "texture", lambda: device.image(fetched, "16F"))
    return fetched


def _shading(
    device: Device, look: Look, maps: Maps, patches: bool, shows: Shows, culls: bool
) -> tuple[Program, dict[str, GPUTexture]]:
    if Shows.SHADED not in shows:
        return surface_programs.occluder(patches, culls), {}
    image, bump = maps
    variant = Variant(
        patches=patches,
        look=look.name,
        normals=look.normals,
        colours=patches and Shows.COLOURED in shows,
        image=image is not None,
        bump=bump is not None,
        culls=culls,
        show_levels=look.show_levels and patches,
        lamps=look.lamps_source,
    )
    pictures = {"image": image, "bump": bump, "matcap": look.matcap}
    textures = {name: _texture(device, each) for name, each in pictures.items() if each}
    return surface_programs.surface(variant), textures


def _canvas(view: View, origin: tuple[float, float], targets: Targets) -> tuple[float, ...]:
    """The scale and offset from the view's clip space to that of the targets."""
    width, height = targets.colour.width, targets.colour.height
    offset = (view.width - 2 * origin[0]) / width - 1, (view.height - 2 * origin[1]) / height - 1
    return view.width / width, view.height / height, *offset


def draw(
    device: Device,
    targets: Targets,
    geometry: Geometry,
    origin: tuple[float, float],
    palette: Palette,
    look: Look,
) -> None:
    """`origin` is where in the view the targets' first pixel is.

    It takes one call for limit surfaces and one for polygons, for each pair of images.
    """
    buffers, cells = geometry.buffers, geometry.cells.capacity if geometry.cells else 0
    work = [(maps, True, range(cells)) for maps in buffers.patch_maps if cells]
    work += [(maps, False, span) for maps, span in buffers.chunk_spans.items()]
    calls = []
    for maps, patches, span in work:
        shows = buffers.items_show if patches else buffers.chunks_show
        points, triangles = _CELL if patches else _CHUNK
        batch = device.block(("surface", patches), points, triangles, _BLOCK)
        program, images = _shading(device, look, palette.maps[maps], patches, shows, palette.culls)
        values = images | {"range": (span.start, span.stop, _BLOCK, maps)}
        calls.append((program, batch, -(-len(span) // _BLOCK), values))

    with target(targets.planes) as bound:
        bound.clear(color=(_NOTHING, 0, 0, 0))
    with target(targets.colour, depth=targets.test) as bound, state(write_depth=True):
        bound.clear(color=look.background, depth=1.0)
    shared = geometry.bound(device) | {
        "look": device.uniforms(look.block(geometry.view).tobytes()),
        "canvas": _canvas(geometry.view, origin, targets),
    }
    layers = targets.colour, targets.planes, targets.sources
    with target(*layers, depth=targets.test), state("NONE", "LESS", True):
        for program, batch, copies, values in calls:
            device.draw(program, batch, copies, **shared, **values)
