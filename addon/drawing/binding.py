"""What a draw goes into, and how. Each is put back as it was found, and can be recorded."""

from __future__ import annotations

from typing import Any

import gpu
from gpu.types import GPUTexture

from .recording import call


class state:
    def __init__(self, blend: Any = "NONE", depth: Any = "NONE", write_depth: bool = False) -> None:
        self._other = blend, depth, write_depth

    def _swap(self) -> None:
        current: Any = gpu.state
        blend, depth, write_depth = self._other
        self._other = current.blend_get(), current.depth_test_get(), current.depth_mask_get()
        current.blend_set(blend)
        current.depth_test_set(depth)
        current.depth_mask_set(write_depth)

    def __enter__(self, *_: object) -> None:
        call(self._swap)

    __exit__ = __enter__


class thin_lines:
    def __init__(self) -> None:
        self._other = 1.0

    def _swap(self) -> None:
        current: Any = gpu.state
        width, self._other = self._other, current.line_width_get()
        current.line_width_set(width)

    def __enter__(self, *_: object) -> None:
        call(self._swap)

    __exit__ = __enter__


class target:
    """Draw into textures. A framebuffer dies with its window, so none is kept."""

    def __init__(self, *colours: GPUTexture, depth: GPUTexture | None = None) -> None:
        self._colours, self._depth = colours, depth
        self._framebuffer: Any = None
        self._binding: Any = None

    def _bind(self) -> None:
        types: Any = gpu.types
        self._framebuffer = types.GPUFrameBuffer(color_slots=self._colours, depth_slot=self._depth)
        self._binding = self._framebuffer.bind()
        self._binding.__enter__()

    def _unbind(self) -> None:
        self._binding.__exit__(None, None, None)
        self._framebuffer = self._binding = None

    def __enter__(self) -> target:
        call(self._bind)
        return self

    def __exit__(self, *_: object) -> None:
        call(self._unbind)

    def clear(self, **values: object) -> None:
        call(lambda: self._framebuffer.clear(**values))

    def read_color(self, *area_and_layout: object, data: object) -> None:
        self._framebuffer.read_color(*area_and_layout, data=data)
