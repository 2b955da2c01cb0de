"""A frame laid into Blender's viewport."""

from __future__ import annotations

from typing import Any

import gpu
from gpu.types import GPUTexture

from ..scene.view import View
from . import ink_pass
from .device import blank, state, target
from .frame import GUARD, Frame, RenderScene
from .programs import COPY, covering

SHOW_SURFACE = covering(
    ("show_surface_frag",),
    (("VEC4", "out_colour"),),
    ("layer", "depths"),
    constants=(("VEC4", "canvas"), ("VEC4", "to_clip"), ("FLOAT", "opacity")),
    writes_depth=True,
)


def draw(
    frame: Frame, render_scene: RenderScene, view: View, opacity: float, on_top: bool
) -> GPUTexture:
    """Returns the surfaces' layer. `opacity` is theirs: less than 1 for X-ray, and 0 for none."""
    device, strokes, styles = frame.device, frame.strokes(render_scene, view), render_scene.styles
    targets = frame.surface(render_scene, view, (0, 0, view.width, view.height))
    size = targets.colour.width, targets.colour.height
    layer: GPUTexture = frame.remember("ink layer", size, lambda: blank(*size, "RGBA16F"))

    def ink() -> None:
        with target(layer) as bound:
            bound.clear(color=(0, 0, 0, 0))
        ink_pass.draw(device, layer, targets.test, (0, 0), strokes.ribbons(styles))

    frame.remember("ink", (strokes, styles), ink)
    canvas = view.width, view.height, GUARD, GUARD
    if opacity > 0 and render_scene.instances.surfaces:
        projection = strokes.placed.view.projection
        to_clip = (*-projection[2:, 2], *projection[2:, 3])
        with state("ALPHA_PREMULT", "ALWAYS" if on_top else "LESS_EQUAL", opacity == 1):
            device.cover(
                SHOW_SURFACE,
                layer=targets.colour,
                depths=targets.depths,
                canvas=canvas,
                to_clip=to_clip,
                opacity=opacity,
            )
    with state("ALPHA_PREMULT"):
        device.cover(COPY, layer=layer, canvas=canvas)
    return targets.colour


def clear(colour: tuple[float, ...]) -> None:
    """Fill the bound viewport."""
    current: Any = gpu.state
    current.active_framebuffer_get().clear(color=colour, depth=1.0)
