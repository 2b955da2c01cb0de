"""Inks lines straight from the GPU's pieces, for a view in motion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from gpu.types import GPUTexture

from ...ink import ribbons, widths
from ...ink.style import Style
from ...lines.selection import PRECEDENCE, Kind
from ..binding import state, target
from ..device import Device
from ..layout import PEN_SIZE
from ..programs import RANGE, SCENE_LIBS, SCENE_SAMPLERS, Program
from . import ink
from .geometry import Geometry
from .lines import Found

_ROUND_A_SQUARE = np.array([(-0.5, 0), (1.5, 0), (0.5, 2)]), np.array([(0, 1, 2)])


@cache
def program(brush: bool, wobble: bool) -> Program:
    return Program(
        vertex=(
            *SCENE_LIBS,
            "list_lib",
            "segment_lib",
            "state_lib",
            "thinning_lib",
            "live_ink_vert",
        ),
        fragment=(*SCENE_LIBS, "pen_lib", "live_ink_frag"),
        outputs=(("VEC4", "out_colour"),),
        samplers=(*SCENE_SAMPLERS, "starts", "pieces", "states", "pens"),
        constants=(*RANGE, ("VEC4", "depths")),
        smooth=(("VEC2", "v_local"),),
        flat=tuple(
            ("VEC4", f"v_{name}") for name in ("values", "piece", "colour", "dashes", "nib")
        ),
        defines=("BRUSH",) * brush + ("WOBBLE",) * wobble,
        writes_depth=True,
        blocks=("view",),
    )


@dataclass(frozen=True, eq=False)
class Pens:
    """Every style's pens, as live_ink_vert.glsl reads them, and then the waves of their wobbles."""

    texture: GPUTexture
    program: Program
    sides: tuple[int, ...]  # the states that have a pen: see live_ink_vert.glsl
    vary_with_depth: bool

    @classmethod
    def of(cls, device: Device, styles: Sequence[Style]) -> Pens:
        pens = [(slot, pen) for style in styles for slot, pen in enumerate(style.pens)]
        seeds = list({pen.modifiers.seed for _, pen in pens if pen and pen.modifiers.wobble})
        texels = np.zeros((len(pens), PEN_SIZE, 4))
        for own, (slot, pen) in zip(texels, pens, strict=True):
            if pen:
                does = pen.modifiers
                waves = texels.size // 4 + 12 * (seeds.index(does.seed) if does.wobble else 0)
                own[0] = pen.width, does.world_units, does.period, does.screen_mapping
                own[1] = does.depth, does.wobble, waves, pen.round_caps
                own[2], own[3] = (*pen.colour, pen.opacity), ink.dashes(pen)
                own[4] = *ink.nib(device, pen), PRECEDENCE[slot // 2]
                own[5, :3] = (
                    widths.BY_LIGHT * does.light,
                    widths.CROWDING * pen.crowding,
                    widths.LEAST[slot // 2],
                )
                own[5, 3] = -1 if pen.tint is None else pen.tint
        rows = [texels.reshape(-1, 4), *(ribbons.waves(seed).reshape(-1, 4) for seed in seeds)]
        return cls(
            texture=device.data(np.concatenate(rows)),
            program=program(any(pen and pen.brush for _, pen in pens), bool(seeds)),
            sides=tuple(
                sorted(
                    {2 if slot == 2 * Kind.OUTLINE + 1 else slot % 2 for slot, pen in pens if pen}
                )
            ),
            vary_with_depth=any(pen and pen.modifiers.depth for _, pen in pens),
        )


def draw(
    device: Device,
    layer: GPUTexture,
    test: GPUTexture,
    geometry: Geometry,
    found: Found,
    pens: Pens,
    depths: tuple[float, float],
) -> None:
    """`layer` is the size of the view, and is cleared first."""
    capacity, batch = found.listed.capacity, device.block("pieces", *_ROUND_A_SQUARE, ink.BLOCK)
    values = (
        geometry.bound
        | found.textures
        | {
            "pens": pens.texture,
            "depths": (*depths, geometry.view.line_scale, 0),
        }
    )
    with target(layer, depth=test) as bound, state("NONE", "LESS", write_depth=True):
        bound.clear(color=(0, 0, 0, 0), depth=1.0)
        for side in pens.sides:
            each_piece = (capacity, ink.BLOCK, side, 0)
            device.draw(pens.program, batch, -(-capacity // ink.BLOCK), range=each_piece, **values)
