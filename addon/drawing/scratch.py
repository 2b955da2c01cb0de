"""What passes reuse from one frame to the next."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from gpu.types import GPUTexture, GPUUniformBuf

from . import recording
from .device import ROW, Device, blank, data_texture

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class _Recording:
    key: Hashable
    calls: recording.Calls
    result: Any
    draws: int
    dispatches: int


class Scratch:
    """Each is known by its name."""

    def __init__(self, device: Device) -> None:
        self.device = device
        self._textures: dict[str, GPUTexture] = {}
        self._pictures: dict[str, GPUTexture] = {}
        self._blocks: dict[str, GPUUniformBuf] = {}
        self._recordings: dict[str, _Recording] = {}

    def picture(self, name: str, size: tuple[int, int], layout: str) -> GPUTexture:
        found = self._pictures.get(name)
        if found is None or (found.width, found.height) != size:
            found = self._pictures[name] = blank(*size, layout)
        return found

    def sized(self, name: str, texels: int) -> GPUTexture:
        """A data texture."""
        found, rows = self._textures.get(name), -(-texels // ROW)
        if found is None or rows > (height := found.height) or 256 < height > 8 * rows:
            found = self._textures[name] = data_texture(texels * 5 // 4)
        return found

    @property
    def bytes(self) -> dict[str, int]:
        return {name: 16 * ROW * each.height for name, each in self._textures.items()}

    def uniforms(self, name: str, contents: memoryview) -> GPUUniformBuf:
        """The contents must always be of one size."""
        if name in self._blocks:
            self._blocks[name].update(contents)
        else:
            self._blocks[name] = self.device.uniforms(contents)
        return self._blocks[name]

    def forget_calls(self) -> None:
        """They hold on to the textures that they name."""
        self._recordings.clear()

    def repeat(self, name: str, key: Hashable, passes: Callable[[], Result]) -> Result:
        """Run `passes`, or if `key` is as it last was, just the calls that they made then.

        The key must hold all that decides those calls. With None, nothing is recorded.
        """
        counts, last = self.device.counts, self._recordings.pop(name, None)
        if key is None:
            return passes()
        if last and last.key == key:
            recording.replay(last.calls)
            counts.draws += last.draws
            counts.dispatches += last.dispatches
        else:
            uploads, draws, dispatches = counts.uploads, counts.draws, counts.dispatches
            with recording.recorded() as calls:
                made = passes()
            if counts.uploads != uploads:  # which must not be done a second time
                return made
            last = _Recording(
                key, calls, made, counts.draws - draws, counts.dispatches - dispatches
            )
        self._recordings[name] = last
        result: Result = last.result
        return result
