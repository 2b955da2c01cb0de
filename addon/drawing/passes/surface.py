"""Draws every surface and occluder: its colour, and what visibility needs to know of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from gpu.types import GPUTexture, GPUUniformBuf

from ...scene.view import View
from ..binding import state, target
from ..device import Device, blank
from ..layout import CHUNK, Shows
from ..look import Look, Picture
from ..programs import Program
from ..scratch import Scratch
from . import surface_programs
from .geometry import Geometry
from .surface_programs import Purpose, Variant

_BLOCK = 128  # cells or chunks
_NOTHING = -1e30  # the nearness of the background
_LAYOUTS = "RGBA16F", "RGBA32F", "RG32F", "DEPTH_COMPONENT32F"
_UNLIT = Look(ambient=(1, 1, 1))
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
        return cls(*(blank(width, height, layout) for layout in _LAYOUTS))

    @classmethod
    def spare(cls, scratch: Scratch, name: str, size: tuple[int, int]) -> Targets:
        return cls(*(scratch.picture(f"{name} {layout}", size, layout) for layout in _LAYOUTS))


def _texture(device: Device, picture: Picture) -> GPUTexture:
    fetched = picture.fetch()
    if isinstance(fetched, np.ndarray):
        return device.keep(picture, "texture", lambda: device.image(fetched, "16F"))
    return fetched


def _shading(
    device: Device, geometry: Geometry, look: Look, maps: int, patches: bool, shadows: bool
) -> tuple[Program, dict[str, GPUTexture]]:
    buffers, albedo = geometry.buffers, look is _UNLIT
    shows, tables = buffers.items_show if patches else buffers.chunks_show, buffers.tables
    if Shows.SHADED not in shows and not albedo:
        return surface_programs.unshaded(
            patches, tables.palette.culls, tables.is_cut, Purpose.PAPER
        ), {}
    image, bump = tables.palette.maps[maps]
    variant = Variant(
        patches=patches,
        look=look.name,
        normals=look.normals,
        colours=patches and Shows.COLOURED in shows,
        image=image is not None,
        bump=bump is not None,
        culls=tables.palette.culls,
        cut=tables.is_cut,
        shadows=shadows,
        albedo=albedo,
        show_levels=look.show_levels and patches,
        lamps=look.lamps_source,
    )
    pictures = {"image": image, "bump": bump, "matcap": look.matcap}
    textures = {name: _texture(device, each) for name, each in pictures.items() if each}
    return surface_programs.surface(variant), textures


def canvas(view: View, origin: tuple[float, float], texture: GPUTexture) -> tuple[float, ...]:
    """The scale and offset from the view's clip space to that of a target at `origin`."""
    width, height = texture.width, texture.height
    offset = (view.width - 2 * origin[0]) / width - 1, (view.height - 2 * origin[1]) / height - 1
    return view.width / width, view.height / height, *offset


def _draw(
    device: Device, program: Program, patches: bool, span: range, maps: int, values: dict[str, Any]
) -> None:
    points, triangles = _CELL if patches else _CHUNK
    batch = device.block(("surface", patches), points, triangles, _BLOCK)
    device.draw(
        program,
        batch,
        -(-len(span) // _BLOCK),
        range=(span.start, span.stop, _BLOCK, maps),
        **values,
    )


def draw_unshaded(
    device: Device, geometry: Geometry, purpose: Purpose, culls: bool, **values: Any
) -> None:
    """Everything, into the bound target."""
    buffers, cells = geometry.buffers, geometry.cells.capacity if geometry.cells else 0
    for patches, count in ((True, cells), (False, buffers.chunk_count)):
        if count:
            program = surface_programs.unshaded(patches, culls, buffers.tables.is_cut, purpose)
            _draw(device, program, patches, range(count), -1, geometry.bound | values)


def _clear(targets: Targets) -> None:
    with target(targets.planes, depth=targets.test) as bound, state(write_depth=True):
        bound.clear(color=(_NOTHING, 0, 0, 0), depth=1.0)


def draw_planes(
    device: Device,
    targets: Targets,
    geometry: Geometry,
    origin: tuple[float, float] | None,
    peeled: GPUTexture | None = None,
    culls: bool = True,
) -> None:
    """Like `draw`, without colour. With no `origin` the whole view is fitted to the targets.

    With `peeled`, only the surfaces behind those planes are drawn.
    """
    _clear(targets)
    fit = canvas(geometry.view, origin, targets.planes) if origin else (1, 1, 0, 0)
    purpose, culls = (
        Purpose.PEEL if peeled else Purpose.PLANES,
        culls and geometry.buffers.tables.palette.culls,
    )
    with target(targets.planes, targets.sources, depth=targets.test), state("NONE", "LESS", True):
        draw_unshaded(device, geometry, purpose, culls, canvas=fit, peeled=peeled)


def draw(
    device: Device,
    targets: Targets,
    geometry: Geometry,
    origin: tuple[float, float],
    look: Look,
    block: GPUUniformBuf,
    shadows: GPUTexture | None = None,
) -> None:
    """`origin` is where in the view the targets' first pixel is, and `block` is the look's.

    It takes one call for limit surfaces and one for polygons, for each pair of images.
    """
    buffers, cells = geometry.buffers, geometry.cells.capacity if geometry.cells else 0
    work = [(maps, True, range(cells)) for maps in buffers.patch_maps if cells]
    work += [(maps, False, span) for maps, span in buffers.chunk_spans.items()]
    shading = [
        _shading(device, geometry, look, maps, patches, bool(shadows)) for maps, patches, _ in work
    ]

    _clear(targets)
    with target(targets.colour) as bound:
        bound.clear(color=look.background)
    shared = geometry.bound | {
        "look": block,
        "canvas": canvas(geometry.view, origin, targets.colour),
        "shadows": shadows,
    }
    layers = targets.colour, targets.planes, targets.sources
    with target(*layers, depth=targets.test), state("NONE", "LESS", True):
        for (maps, patches, span), (program, images) in zip(work, shading, strict=True):
            _draw(device, program, patches, span, maps, shared | images)


def unlit_block(device: Device) -> GPUUniformBuf:
    return device.keep(None, "unlit", lambda: device.uniforms(_UNLIT.fixed_block.data))


def draw_albedo(
    device: Device, targets: Targets, geometry: Geometry, origin: tuple[float, float]
) -> None:
    draw(device, targets, geometry, origin, _UNLIT, unlit_block(device))
