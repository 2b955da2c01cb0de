"""Every call that moves data or draws goes through a `Device`, which counts them."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import gpu
import numpy as np
from gpu.types import GPUBatch, GPUShader, GPUTexture

from ..arrays import Array
from ..errors import LimitlineError
from ..surface import limits
from . import programs
from .programs import Program

ROW = 4096
"""Texels per row of a data texture; see texel_lib.glsl."""

Resource = TypeVar("Resource")

_FORMATS = {1: "R32F", 2: "RG32F", 4: "RGBA32F"}


@dataclass
class Counts:
    uploads: int = 0
    uploaded_bytes: int = 0
    draws: int = 0
    readbacks: int = 0
    compiles: int = 0
    gpu_seconds: float = 0.0  # processor time in calls that draw, clear or read


class Device:
    """The shaders and buffers of one thread's drawing."""

    def __init__(self) -> None:
        self.counts = Counts()
        self._shaders: dict[Program, GPUShader | str] = {}
        self._shared: dict[Hashable, Any] = {}
        self._owned: WeakKeyDictionary[object, dict[Hashable, Any]] = WeakKeyDictionary()

    def release(self) -> None:
        self._shaders.clear()
        self._shared.clear()
        self._owned.clear()

    @property
    def resources(self) -> int:
        """How many buffers are held for data that is still alive."""
        return sum(len(held) for held in self._owned.values())

    def keep(self, owner: object, key: Hashable, make: Callable[[], Resource]) -> Resource:
        """Make a resource once. It lives as long as `owner`, or as the device if that is None."""
        held = self._shared if owner is None else self._owned.setdefault(owner, {})
        if key not in held:
            held[key] = make()
        resource: Resource = held[key]
        return resource

    def shader(self, program: Program) -> GPUShader:
        if program not in self._shaders:
            self.counts.compiles += 1
            try:
                self._shaders[program] = programs.build(program)
            except LimitlineError as failure:
                self._shaders[program] = str(failure)  # so that it is not tried on every frame
        if isinstance(shader := self._shaders[program], str):
            raise LimitlineError(shader)
        return shader

    def _count_upload(self, *arrays: Array) -> None:
        self.counts.uploads += 1
        self.counts.uploaded_bytes += sum(array.nbytes for array in arrays)

    def image(self, pixels: Array, precision: str = "32F") -> GPUTexture:
        """A texture from (height, width, 1, 2 or 4) values."""
        pixels = np.ascontiguousarray(pixels, np.float32)
        self._count_upload(pixels)
        types: Any = gpu.types
        data = types.Buffer("FLOAT", pixels.size, pixels.ravel())
        layout = _FORMATS[pixels.shape[2]].replace("32F", precision)
        texture: GPUTexture = types.GPUTexture(pixels.shape[1::-1], format=layout, data=data)
        return texture

    def data(self, texels: Array) -> GPUTexture:
        """A data texture from (n, 4) values."""
        check_texels(len(texels))
        width = min(max(len(texels), 1), ROW)
        folded = np.zeros((max(-(-len(texels) // width), 1), width, 4), np.float32)
        folded.reshape(-1, 4)[: len(texels)] = texels
        return self.image(folded)

    def batch(self, triangles: Array, **attributes: Array) -> GPUBatch:
        types: Any = gpu.types
        layout = types.GPUVertFormat()
        for name, values in attributes.items():
            layout.attr_add(id=name, comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
        vertices = types.GPUVertBuf(layout, len(attributes["place"]))
        for name, values in attributes.items():
            vertices.attr_fill(name, np.ascontiguousarray(values, np.float32))
        triangles = np.ascontiguousarray(triangles, np.int32)
        self._count_upload(triangles, *attributes.values())
        indices = types.GPUIndexBuf(type="TRIS", seq=triangles)
        batch: GPUBatch = types.GPUBatch(type="TRIS", buf=vertices, elem=indices)
        return batch

    def block(self, key: Hashable, points: Array, triangles: Array, copies: int) -> GPUBatch:
        """Copies of a small mesh, as `place` = (copy, x, y).

        Drawing blocks of these is far quicker than instancing the small mesh itself.
        """

        def make() -> GPUBatch:
            copy = np.arange(copies)
            place = np.column_stack([np.repeat(copy, len(points)), np.tile(points, (copies, 1))])
            indices = triangles + len(points) * copy[:, None, None]
            return self.batch(indices.reshape(-1, 3), place=place)

        return self.keep(None, (key, copies), make)

    @contextmanager
    def working(self) -> Iterator[None]:
        start = time.thread_time()
        yield
        self.counts.gpu_seconds += time.thread_time() - start

    def draw(self, program: Program, batch: GPUBatch, instances: int = 1, /, **values: Any) -> None:
        """`values` holds the program's textures, constants and look by name, and may hold more."""
        shader: Any = self.shader(program)
        shader.bind()
        declared = [("SAMPLER", name) for name in program.samplers] + list(program.constants)
        for kind, name in declared + [("BLOCK", "look")] * program.has_look:
            setter = {
                "SAMPLER": shader.uniform_sampler,
                "BLOCK": shader.uniform_block,
                "IVEC4": shader.uniform_int,
            }.get(kind, shader.uniform_float)
            try:
                setter(name, values[name])
            except ValueError as failure:
                # A driver drops whatever a variant of a shader turns out not to use.
                if "not found" not in str(failure):
                    raise
        self.counts.draws += 1
        with self.working():
            batch.draw_instanced(shader, instance_count=instances)
        # Blender 5 binds the last shader again after work of its own, even if it has been freed.
        gpu.shader.unbind()

    def start(self) -> None:
        """Have the driver begin what is queued. Python has no flush, but a new target does that."""
        with self.working(), target(self.keep(None, "dot", lambda: blank(1, 1, "RGBA8"))) as bound:
            bound.clear(color=(0, 0, 0, 0))

    def cover(self, program: Program, **values: Any) -> None:
        corners = np.array([(-1, -1, 0), (3, -1, 0), (-1, 3, 0)])
        batch = self.keep(None, "cover", lambda: self.batch(np.array([(0, 1, 2)]), place=corners))
        self.draw(program, batch, **values)

    def read(self, target: Any, area: Sequence[int], channels: int, slot: int = 0) -> Array:
        """(height, width, channels) values from (x, y, width, height) of the bound target."""
        pixels = np.empty(area[3] * area[2] * channels, np.float32)
        types: Any = gpu.types
        self.counts.readbacks += 1
        with self.working():
            # The buffer shares the array's memory. It is flat as Blender 4 scrambles other shapes.
            buffer = types.Buffer("FLOAT", pixels.size, pixels)
            target.read_color(*area, channels, slot, "FLOAT", data=buffer)
        return pixels.reshape(area[3], area[2], channels)


def check_texels(count: int) -> None:
    most = min(limits.TEXTURE_BYTES // 16, ROW * largest_texture())
    if count > most:
        raise LimitlineError(
            f"it needs a {count >> 16:,} MB texture on the GPU; the limit is {most >> 16:,} MB"
        )


def largest_texture() -> int:
    return gpu.capabilities.max_texture_size_get()


def blank(width: int, height: int, layout: str) -> GPUTexture:
    types: Any = gpu.types
    texture: GPUTexture = types.GPUTexture((width, height), format=layout)
    return texture


@contextmanager
def state(blend: Any = "NONE", depth: Any = "NONE", write_depth: bool = False) -> Iterator[None]:
    """Set the drawing state, and leave it as it was found."""
    current: Any = gpu.state
    setters = current.blend_set, current.depth_test_set, current.depth_mask_set
    found = current.blend_get(), current.depth_test_get(), current.depth_mask_get()

    def apply(values: Sequence[Any]) -> None:
        for setter, value in zip(setters, values, strict=True):
            setter(value)

    apply((blend, depth, write_depth))
    try:
        yield
    finally:
        apply(found)


@contextmanager
def target(*colours: GPUTexture, depth: GPUTexture | None = None) -> Iterator[Any]:
    """Draw into textures. A framebuffer dies with its window, so none is kept."""
    types: Any = gpu.types
    framebuffer = types.GPUFrameBuffer(color_slots=colours, depth_slot=depth)
    with framebuffer.bind():
        yield framebuffer


def description() -> dict[str, str]:
    return {
        "Back end": gpu.platform.backend_type_get(),
        "Vendor": gpu.platform.vendor_get(),
        "Renderer": gpu.platform.renderer_get(),
        "Driver": gpu.platform.version_get(),
        "Largest texture": str(largest_texture()),
    }


def image_texture(image: Any) -> GPUTexture:
    return gpu.texture.from_image(image)


def texture_pixels(texture: GPUTexture) -> Array:
    """(height, width, 4) values of any texture."""
    size = texture.width, texture.height
    device = Device()
    with target(blank(*size, "RGBA32F")) as bound, state():
        device.cover(programs.COPY, layer=texture, canvas=(*size, 0, 0))
        return device.read(bound, (0, 0, *size), 4)


def has_context() -> bool:
    try:
        blank(1, 1, "RGBA8")
    except (SystemError, RuntimeError):
        return False
    return True


def start_context() -> None:
    """Blender 5.2 and later make one on request."""
    if start := getattr(gpu, "init", None):
        start()
