"""Draws ribbons. The method is described in ink_vert.glsl."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import gpu
import numpy as np
from gpu.types import GPUTexture

from ...ink import widths
from ...ink.ribbons import Ribbons
from ...ink.style import PATTERNS, Pen
from ...lines.polylines import CUT, JOINED, Trait
from ..binding import state, target
from ..buffers import heap
from ..buffers.heap import Block
from ..device import Device
from ..programs import Program

INK = Program(
    ("texel_lib", "thinning_lib", "ink_vert"),
    ("texel_lib", "pen_lib", "ink_frag"),
    (("VEC4", "out_colour"),),
    ("segments",),
    (
        ("IVEC4", "range"),
        *(("VEC4", name) for name in ("canvas", "pen", "colour", "dashes")),
        ("FLOAT", "crowding"),
    ),
    smooth=(("VEC2", "v_local"),),
    flat=(("VEC4", "v_values"), ("VEC4", "v_joints"), ("VEC3", "v_turn"), ("VEC4", "v_colour")),
    writes_depth=True,
)
BRUSH_INK = replace(
    INK,
    samplers=("segments", "heap"),
    constants=(*INK.constants, ("VEC4", "brush")),
    defines=("BRUSH",),
)

BLOCK = 256  # segments
_RANKS = 31  # pens that the depth buffer can tell apart between clears
_QUAD = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), np.array([(0, 1, 2), (0, 2, 3)])


def _segments(device: Device, ribbons: Ribbons) -> GPUTexture:
    lines = ribbons.lines
    heads = lines.heads
    last = np.cumsum(lines.segments) - 1
    first = last + 1 - lines.segments
    step = ribbons.pixels[:, heads + 1] - ribbons.pixels[:, heads]
    heading = np.arctan2(step[1], step[0])
    following = np.arange(1, len(heads) + 1)
    following[last] = first

    texels = np.zeros((16, len(heads)), np.float32)
    texels[0:2], texels[2:4] = ribbons.pixels[:, heads], ribbons.pixels[:, heads + 1]
    texels[4:6] = ribbons.width[heads], ribbons.width[heads + 1]
    texels[6:8] = ribbons.phases - np.floor(ribbons.phases[0])  # small enough for float32
    texels[8] = (heading[following] - heading + np.pi) % (2 * np.pi) - np.pi
    tips = np.where((lines.tips == JOINED) | (lines.tips == CUT), 2, 1) * ~lines.closed
    texels[9, first], texels[10, last] = tips
    texels[12:14] = widths.crowd_of(lines)[[heads, heads + 1]]
    texels[14], texels[15] = widths.LEAST[lines.kind[lines.line[heads]]], ribbons.line_scale
    if len(colours := lines.traits[Trait.RED :]):
        roots = np.sqrt((colours[:, heads] + colours[:, heads + 1]) / 2) * 255 + 0.5
        texels[11] = (roots.astype(np.int64) << np.array([[0], [8], [16]])).sum(0)
    return device.data(texels.T.reshape(-1, 4))


def nib(device: Device, pen: Pen) -> tuple[int, int, int]:
    """The address, width and height of the pen's brush, or zeros."""
    if not pen.brush:
        return 0, 0, 0
    pixels = pen.brush.pixels

    def upload() -> Block:
        return heap.upload(device, np.pad(pixels.ravel(), (0, -pixels.size % 4)).reshape(-1, 4))

    return device.keep(pen.brush, "nib", upload).address, pixels.shape[1], pixels.shape[0]


def dashes(pen: Pen) -> tuple[float, ...]:
    if not (inked := PATTERNS[pen.pattern]):
        return (0, 0, -1, -1)
    (a, b), (c, d) = inked[0], inked[-1]
    return (a + b) / 2, (c + d) / 2, (b - a) / 2, (d - c) / 2


def draw(
    device: Device,
    layer: GPUTexture,
    test: GPUTexture,
    origin: tuple[float, float],
    strokes: Iterable[tuple[Pen, Ribbons]],
    clear: bool,
) -> None:
    """Ink over `layer`, whose lower left corner is at the ribbons' pixel `origin`."""
    batch = device.block("segments", *_QUAD, BLOCK)
    x, y = 2 / layer.width, 2 / layer.height
    with target(layer, depth=test) as bound:
        if clear:
            bound.clear(color=(0, 0, 0, 0))
        rank = 0
        for pen, thinned in strokes:
            ribbons = thinned.uncrowded or thinned  # the shader thins them, for any width of pen
            count = len(ribbons.lines.heads)
            values = {
                "segments": device.keep(ribbons, "segments", partial(_segments, device, ribbons)),
                "range": (count, BLOCK, rank % _RANKS, 0),
                "canvas": (x, y, -1 - origin[0] * x, -1 - origin[1] * y),
                "pen": (
                    pen.width,
                    pen.mitre_limit,
                    pen.round_caps,
                    -1 if pen.tint is None else pen.tint,
                ),
                "colour": (*pen.colour, pen.opacity),
                "crowding": widths.CROWDING * pen.crowding,
                "dashes": dashes(pen),
            }
            if pen.brush:
                values["brush"] = (*nib(device, pen), 0)
                values["heap"] = heap.of(device).texture
            ink = partial(device.draw, BRUSH_INK if pen.brush else INK, batch, -(-count // BLOCK))
            if pen.opacity == 1 and not pen.brush:  # overlaps cannot show
                with state("ALPHA_PREMULT"):
                    ink(**values)
                continue
            with state("NONE", "LESS", write_depth=True):
                if rank % _RANKS == 0:
                    bound.clear(depth=1.0)
                gpu.state.color_mask_set(False, False, False, False)
                try:
                    ink(**values)
                finally:
                    gpu.state.color_mask_set(True, True, True, True)
            with state("ALPHA_PREMULT", "EQUAL"):
                ink(**values)
            rank += 1
