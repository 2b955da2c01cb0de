"""Draws every surface and occluder into colour and depth."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import gpu
import numpy as np
from gpu.types import GPUBatch, GPUTexture

from ..arrays import Array
from ..scene.detail import PatchLevels
from ..scene.instances import Instances
from ..scene.packs import Instancing
from ..scene.polygons import Triangles
from ..scene.view import Placements
from ..surface.grid import grid
from . import primvars, surface_programs
from .device import Device, blank, state, target
from .look import Look, Maps, Palette, Picture
from .programs import Program
from .surface_programs import Variant

_BLOCK_SAMPLES = 1024
_NOTHING = 1e30  # the depth of the background


@dataclass(frozen=True, eq=False)
class Targets:
    colour: GPUTexture  # premultiplied and linear
    depths: GPUTexture  # see depth_lib.glsl
    test: GPUTexture  # for the depth test alone, so ink may use it afterwards

    @classmethod
    def sized(cls, width: int, height: int) -> Targets:
        return cls(*(blank(width, height, f) for f in ("RGBA16F", "R32F", "DEPTH_COMPONENT32F")))


@dataclass(frozen=True, eq=False)
class _Call:
    program: Program
    batch: GPUBatch
    copies: int
    items: Array  # (n, 4) as surface_vert.glsl reads them
    block: tuple[int, int]  # patches per block, and the steps of their grid
    maps: int
    textures: dict[str, GPUTexture]


def lens(placed: Placements, maps: int = 0) -> tuple[float, ...]:
    return 1 / placed.farthest, 1 / placed.view.focal, placed.view.perspective, maps


def _texture(device: Device, picture: Picture) -> GPUTexture:
    fetched = picture.fetch()
    if isinstance(fetched, np.ndarray):
        return device.keep(picture, "texture", lambda: device.image(fetched, "16F"))
    return fetched


def _shading(
    device: Device, look: Look, maps: Maps, corners: int, has_colours: bool, sift: bool
) -> tuple[Program, dict[str, GPUTexture]]:
    image, bump = maps
    variant = Variant(
        corners,
        look.name,
        look.normals,
        has_colours,
        image is not None,
        bump is not None,
        sift or look.cull_back_faces,
        look.show_levels and corners > 0,
        look.lamps_source,
    )
    pictures = {"image": image, "bump": bump, "matcap": look.matcap}
    textures = {name: _texture(device, each) for name, each in pictures.items() if each}
    return surface_programs.surface(variant), textures


def _patch_calls(
    device: Device, patch_levels: PatchLevels, palette: Palette, look: Look
) -> list[_Call]:
    """One call per grid and pair of images, however many patch types and instances there are."""
    pack, patch = patch_levels.instancing.pack, patch_levels.patch
    tiling = pack.surface.patches.tiling
    instance, depth = patch_levels.instancing.instance[patch_levels.row], tiling.depth[patch]
    items = np.zeros((4, len(patch)), np.float32)
    items[0], items[1] = patch, instance
    items[2] = patch_levels.level.astype(np.int16) << 12
    for side, level in enumerate(patch_levels.side_level - depth):
        items[2] += level.astype(np.int16) << 3 * side
    if palette.count.max() > 1:
        items[3] = pack.labels.material[tiling.face[patch]]
    group = (patch_levels.level - depth).astype(np.int64)
    if len(palette.maps) > 1:
        slot = np.minimum(items[3].astype(np.int64), palette.count[instance] - 1)
        group += 8 * palette.maps_index[palette.first[instance] + slot]

    textures = primvars.textures(device, pack.surface.positions)
    for channel in pack.surface.channels:
        textures |= primvars.textures(
            device, channel, "uv_" if len(channel.points) == 2 else "colour_"
        )
    calls = []
    for each in np.flatnonzero(np.bincount(group)).tolist():
        maps, steps = divmod(each, 8)
        samples, own = grid(tiling.corners, steps), items[:, group == each].T
        copies = max(_BLOCK_SAMPLES // samples.size, 1)
        batch = device.block(samples, samples.ij, samples.triangles, copies)
        has_colours = "colour_tables" in textures
        program, images = _shading(
            device, look, palette.maps[maps], tiling.corners, has_colours, False
        )
        blocks = -(-len(own) // copies)
        calls.append(_Call(program, batch, blocks, own, (copies, steps), maps, textures | images))
    return calls


def _mesh_batch(device: Device, mesh: Triangles) -> GPUBatch:
    attributes = {"place": mesh.points, "uv": mesh.uv, "colour": mesh.colour}
    if mesh.normals is not None and mesh.material is not None:
        attributes["normal_slot"] = np.column_stack([mesh.normals, mesh.material])
    return device.batch(mesh.triangles, **{k: v for k, v in attributes.items() if v is not None})


def _mesh_calls(
    device: Device, instancing: Instancing[Triangles], palette: Palette, look: Look
) -> list[_Call]:
    mesh, count = instancing.pack, len(instancing.instance)
    batch = device.keep(mesh, "batch", partial(_mesh_batch, device, mesh))
    items = np.zeros((count, 4), np.float32)
    items[:, 1] = instancing.instance
    if mesh.normals is None:
        return [_Call(surface_programs.OCCLUDER, batch, count, items, (0, 0), 0, {})]
    used = {0}
    if len(palette.maps) > 1:
        runs = zip(
            palette.first[instancing.instance], palette.count[instancing.instance], strict=True
        )
        used = {int(maps) for first, n in runs for maps in palette.maps_index[first : first + n]}
    calls = []
    for maps in sorted(used):
        has_colours = mesh.colour is not None
        program, images = _shading(device, look, palette.maps[maps], 0, has_colours, len(used) > 1)
        calls.append(_Call(program, batch, count, items, (0, 0), maps, images))
    return calls


def _instances(placed: Placements, palette: Palette) -> Array:
    count = len(placed.to_view)
    texels = placed.to_view.copy()
    mirrored = np.sign(np.linalg.det(placed.to_view))
    texels[:, 3] = np.column_stack(
        [4 * count + palette.first, palette.count, mirrored, palette.bump]
    )
    return np.vstack(
        [texels.reshape(-1, 4), np.column_stack([palette.colours, palette.maps_index])]
    )


def draw(
    device: Device,
    targets: Targets,
    instances: Instances,
    placed: Placements,
    all_levels: Sequence[PatchLevels],
    palette: Palette,
    look: Look,
) -> None:
    calls = [
        call
        for patch_levels in all_levels
        if len(patch_levels.patch)
        for call in _patch_calls(device, patch_levels, palette, look)
    ]
    for instancing in instances.solids:
        if (seen := placed.in_view[instancing.instance]).any():
            calls += _mesh_calls(device, instancing.only(seen), palette, look)

    with device.working():
        with target(targets.depths) as bound:
            bound.clear(color=(_NOTHING,) * 4)
        with target(targets.colour, depth=targets.test) as bound, state(write_depth=True):
            bound.clear(color=look.background, depth=1.0)
    if not calls:
        return
    types: Any = gpu.types
    shared = {
        "instances": device.data(_instances(placed, palette)),
        "items": device.data(np.concatenate([call.items for call in calls])),
        "look": types.GPUUniformBuf(look.block(placed.view).tobytes()),
        "projection": placed.view.projection.T.ravel().tolist(),
    }
    first = 0
    with target(targets.colour, targets.depths, depth=targets.test), state("NONE", "LESS", True):
        for call in calls:
            own = {"range": (first, len(call.items), *call.block), "lens": lens(placed, call.maps)}
            device.draw(call.program, call.batch, call.copies, **shared, **own, **call.textures)
            first += len(call.items)
    device.start()
