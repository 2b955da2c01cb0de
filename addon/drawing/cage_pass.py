"""Redraws the cage of Edit Mode over the surface.

Blender draws the cage's edges before any add-on draws, and without depth, so the surface covers
them. Its vertices have depth and stay.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import gpu
import numpy as np

from ..surface.arrays import Array
from ..surface.view import View
from .device import Device, state

_LIFT = 3.0  # pixels towards the eye, so that a cage lying in its surface shows


@dataclass(frozen=True, eq=False)
class Coloured:
    """Loose lines or triangles in one sRGB colour."""

    points: Array  # (n, 2 or 3, 3) in object space
    colour: tuple[float, ...]
    width: float = 1.0


def _batch(shape: Coloured) -> Any:
    types: Any = gpu.types
    layout = types.GPUVertFormat()
    layout.attr_add(id="pos", comp_type="F32", len=3, fetch_mode="FLOAT")
    vertices = types.GPUVertBuf(layout, shape.points.size // 3)
    vertices.attr_fill("pos", np.ascontiguousarray(shape.points.reshape(-1, 3), np.float32))
    return types.GPUBatch(type="LINES" if shape.points.shape[1] == 2 else "TRIS", buf=vertices)


def draw(device: Device, view: View, to_world: Array, shapes: list[Coloured]) -> None:
    to_view = view.to_view @ to_world
    if view.perspective:
        to_view[:3] *= 1 - _LIFT / view.focal
    else:
        to_view[2, 3] += _LIFT / view.focal
    matrices: Any = gpu.matrix
    with matrices.push_pop(), state("ALPHA", "LESS_EQUAL"):
        matrices.load_matrix(type(matrices.get_model_view_matrix())(to_view.tolist()))
        for shape in shapes:
            is_lines = shape.points.shape[1] == 2
            shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR" if is_lines else "UNIFORM_COLOR")
            shader.uniform_float("color", shape.colour)
            if is_lines:
                shader.uniform_float("viewportSize", (view.width, view.height))
                shader.uniform_float("lineWidth", shape.width * view.line_scale)
            device.keep(shape, "batch", lambda shape=shape: _batch(shape)).draw(shader)  # type: ignore[misc]
