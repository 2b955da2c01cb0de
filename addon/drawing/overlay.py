"""A frame laid into Blender's viewport."""

from __future__ import annotations

from typing import Any

import gpu
from gpu.types import GPUTexture

from ..scene.view import View
from .binding import state
from .frame import GUARD, Frame, RenderScene
from .programs import COPY, covering

SHOW_SURFACE = covering(
    ("show_surface_frag",),
    (("VEC4", "out_colour"),),
    ("layer", "planes"),
    constants=(("VEC4", "canvas"), ("VEC4", "to_clip"), ("FLOAT", "opacity")),
    writes_depth=True,
)
SHOW_CUT = covering(
    ("show_cut_frag",),
    (("VEC4", "out_colour"),),
    ("windings", "planes"),
    constants=(("VEC4", "canvas"), ("VEC4", "background"), ("VEC2", "lens")),
)


def draw(
    frame: Frame,
    render_scene: RenderScene,
    view: View,
    opacity: float,
    on_top: bool,
    *,
    moving: bool = False,
    inked: bool = True,
    background: tuple[float, ...] = (0.0, 0.0, 0.0),
) -> GPUTexture:
    """Returns the surfaces' layer. `opacity` is theirs: less than 1 for X-ray, and 0 for none.

    `background` is the viewport's, to cover what Blender has drawn and a section cuts away.
    """
    device, moving = frame.device, moving and frame.can_move
    layer = frame.ink_layer(render_scene, view, moving) if inked or not frame.can_move else None
    prepared = frame.prepared(render_scene, view, moving)
    targets = frame.surface(render_scene, prepared, (0, 0, view.width, view.height))
    canvas = view.width, view.height, GUARD, GUARD
    buffers = prepared.geometry.buffers
    own = prepared.placed.view
    (scale, offset), lens = own.projection[2, 2:], (1 / own.focal, own.perspective)
    if opacity == 1 and frame.windings:
        on_top = True
        with state():
            values = {"canvas": canvas, "background": (*background, 1), "lens": lens}
            device.cover(SHOW_CUT, windings=frame.windings, planes=targets.planes, **values)
    if opacity > 0 and buffers.any_shaded:
        with state("ALPHA_PREMULT", "ALWAYS" if on_top else "LESS_EQUAL", opacity == 1):
            device.cover(
                SHOW_SURFACE,
                layer=targets.colour,
                planes=targets.planes,
                canvas=canvas,
                to_clip=(*((offset, -scale) if own.perspective else (scale, offset)), *lens),
                opacity=opacity,
            )
    if inked:
        with state("ALPHA_PREMULT"):
            device.cover(COPY, layer=layer, canvas=canvas)
    return targets.colour


def clear(colour: tuple[float, ...]) -> None:
    """Fill the bound viewport."""
    current: Any = gpu.state
    current.active_framebuffer_get().clear(color=colour, depth=1.0)
