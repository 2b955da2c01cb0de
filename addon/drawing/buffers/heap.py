"""One texture that holds all geometry, so that a pass over a whole scene is one call.

Python cannot update a texture, but a compute pass can copy a new one into part of it.
"""

from __future__ import annotations

import bisect

import numpy as np
from gpu.types import GPUTexture

from ...arrays import Array
from ...errors import LimitlineError
from ...surface import limits
from ..device import ROW, Device, data_texture, largest_texture, pad
from ..programs import STAGED, Program, computing
from ..scratch import Scratch

COPY_IN = computing(("texel_lib", "copy_comp"), ("source",))

COPY_FEW_IN = computing(("texel_lib", "copy_comp"), (), blocks=("staged",), defines=("STAGED",))

_LEAST, _MOST_KEPT = 16 * ROW, 256 * ROW  # texels


class Block:
    """Some texels of the heap. They are free again when this object goes."""

    def __init__(self, start: int, size: int, freed: list[tuple[int, int]]) -> None:
        self.start, self.size, self._freed = start, size, freed
        self.address = start >> 2  # as texel_lib.glsl reads it; never 0

    def __del__(self) -> None:
        self._freed.append((self.start, self.start + self.size))


def most_texels() -> int:
    return min(limits.TEXTURE_BYTES // 16, ROW * largest_texture())


def check_room(size: int, used: int = 0) -> None:
    if used + size > (most := most_texels()):
        raise LimitlineError(
            f"it needs another {size >> 16:,} MB on the GPU; a scene may take {most >> 16:,} MB"
        )


class Heap:
    def __init__(self, device: Device) -> None:
        self.texture = data_texture(_LEAST)
        self.scratch = Scratch(device)
        self.turn = False  # which of two textures `derived` last wrote
        self._top = 4
        self._gaps: list[tuple[int, int]] = []  # below the top, in order
        self._freed: list[tuple[int, int]] = []  # the collector may add to this at any moment

    def _gather(self) -> None:
        while self._freed:
            start, end = self._freed.pop()
            place = bisect.bisect(self._gaps, (start, end))
            if place < len(self._gaps) and self._gaps[place][0] == end:
                end = self._gaps.pop(place)[1]
            if place and self._gaps[place - 1][1] == start:
                start = self._gaps.pop(place := place - 1)[0]
            if end == self._top:
                self._top = start
            else:
                self._gaps.insert(place, (start, end))

    def allocate(self, device: Device, texels: int) -> Block:
        size = max(-(-texels // 4) * 4, 4)
        self._gather()
        for place, (start, end) in enumerate(self._gaps):
            if end - start >= size:
                self._gaps[place : place + 1] = [(start + size, end)] * (end - start > size)
                return Block(start, size, self._freed)
        check_room(size, self._top)
        start, self._top = self._top, self._top + size
        room = ROW * self.texture.height
        if self._top > room or room > max(8 * self._top, _LEAST):
            wanted = max(min(self._top * 3 // 2, most_texels()), _LEAST)
            old, self.texture = self.texture, data_texture(wanted)
            device.dispatch(COPY_IN, start, source=old, target=self.texture, range=(start, 0, 0, 0))
        return Block(start, size, self._freed)


def of(device: Device) -> Heap:
    return device.keep(None, "heap", lambda: Heap(device))


def copy_in(device: Device, source: GPUTexture, count: int, start: int) -> None:
    target = of(device).texture
    device.dispatch(COPY_IN, count, source=source, target=target, range=(count, start, 0, 0))


def _stage(device: Device, texels: Array, where: tuple[int, ...], w: float = 0) -> None:
    """`where` is the `range` of copy_comp.glsl."""
    own = of(device)
    if len(texels) > STAGED:
        source = device.data(texels, w)
        device.dispatch(COPY_IN, where[0], source=source, target=own.texture, range=where)
        return
    # Making a texture would take longer than all the rest.
    staged = np.empty((STAGED, 4), np.float32)
    pad(texels, staged, w)
    device.count_upload(staged[: len(texels)])
    block = own.scratch.uniforms("staged", staged.data)
    device.dispatch(COPY_FEW_IN, where[0], staged=block, target=own.texture, range=where)


def upload(device: Device, texels: Array, spare: int = 0, w: float = 0) -> Block:
    """A block of texels, as `Device.data` takes them, with room for more after them."""
    block = of(device).allocate(device, len(texels) + spare)
    _stage(device, texels, (len(texels), block.start, 0, 0), w)
    return block


def overwrite(device: Device, starts: Array, texels: Array) -> None:
    """Write (n, size, 4) values at n ascending places. Those and `size` are multiples of four."""
    count = texels.size // 4
    if starts[-1] - starts[0] == count - texels.shape[1]:  # they follow one another
        _stage(device, texels.reshape(-1, 4), (count, int(starts[0]), 0, 0))
        return
    addresses = ((starts[:, None] + np.arange(0, texels.shape[1], 4)) >> 2).ravel()
    staged = np.concatenate([texels.ravel(), addresses, np.zeros(-len(addresses) % 4)])
    _stage(device, staged.reshape(-1, 4), (count, 0, count, 0))


def derived(
    device: Device, program: Program, count: int, size: int, **values: object
) -> GPUTexture:
    """Run a pass that reads the heap, and writes `size` texels for each of `count` items.

    The result is good for the next such pass only.
    """
    own = of(device)
    own.turn = not own.turn
    is_kept = count * size <= _MOST_KEPT
    target = (
        own.scratch.sized(f"derived {own.turn}", count * size)
        if is_kept
        else data_texture(count * size)
    )
    device.dispatch(program, count, heap=own.texture, target=target, **values)
    return target


def derive(device: Device, program: Program, count: int, size: int, **values: object) -> Block:
    """Like `derived`, into a new block."""
    block = of(device).allocate(device, count * size)
    copy_in(device, derived(device, program, count, size, **values), count * size, block.start)
    return block
