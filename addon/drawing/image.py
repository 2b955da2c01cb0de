"""A frame as arrays of pixels: tiled, supersampled and read back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..scene.view import View
from .binding import target
from .frame import GUARD, Area, Frame, RenderScene
from .passes import ink


@dataclass(frozen=True)
class Sampling:
    count: int = 1
    jittered: bool = False

    def offsets(self) -> list[tuple[float, float]]:
        """Places in a pixel, one in each of `count` equal cells. The same for every frame."""
        if self.count == 1:
            return [(0.0, 0.0)]
        rows = int(np.sqrt(self.count))
        columns = np.full(rows, self.count // rows) + (np.arange(rows) < self.count % rows)
        row = np.repeat(np.arange(rows), columns)
        below = (np.cumsum(columns) - columns)[row]
        within = np.full((2, self.count), 0.5)
        if self.jittered:
            within = np.random.RandomState(self.count).uniform(size=(2, self.count))
        x = (np.arange(self.count) - below + within[0]) / columns[row]
        y = (below + within[1] * columns[row]) / self.count
        return list(zip((x - x.mean()).tolist(), (y - y.mean()).tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Image:
    """(height, width, 4) float32: linear, premultiplied, and with the bottom row first."""

    combined: Array
    lines: Array | None


def render(
    frame: Frame,
    render_scene: RenderScene,
    view: View,
    sampling: Sampling,
    *,
    lines_pass: bool = False,
    area: Area | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Image:
    """`area` is the part of the view to return. `progress` may raise, to cancel."""
    left, bottom, width, height = area or (0, 0, view.width, view.height)
    device, offsets, tiles = frame.device, sampling.offsets(), frame.tiles(view)
    room = None
    if len(tiles) == 1:
        # The system takes long to hand over so much fresh memory, so it does while the GPU draws.
        # NumPy would ask for huge pages, which take a virtual machine three times as long.
        frame.surface(render_scene, frame.prepared(render_scene, view), tiles[0])
        device.flush()
        room = np.frombuffer(bytearray(16 * width * height), np.float32)
    ribbons = list(frame.strokes(render_scene, view).ribbons(render_scene.styles))

    def draw(tile: Area, inside: Area, report: Callable[[int], None]) -> tuple[Array, Array | None]:
        total = None
        for number, offset in enumerate(offsets):
            report(number)
            targets = frame.surface(render_scene, frame.prepared(render_scene, view), tile, offset)
            if len(offsets) > 1 or lines_pass:
                with target(targets.colour) as bound:
                    sample = device.read(bound, inside, 4)
                total = sample if total is None else np.add(total, sample, out=total)
        # Ink is anti-aliased exactly, so it is drawn once: over a lone sample, or on its own.
        frame.drawn.forget()
        ink.draw(device, targets.colour, targets.test, tile[:2], ribbons, total is not None)
        with target(targets.colour) as bound:
            inked = device.read(bound, inside, 4, room=room)
        if total is None:
            return inked, None
        total *= (1 - inked[..., 3:]) / len(offsets)
        return np.add(total, inked, out=total), inked

    rows: dict[int, list[tuple[Array, Array | None]]] = {}
    for index, (x, y, across, up) in enumerate(tiles):
        x0, x1 = max(x, left), min(x + across, left + width)
        y0, y1 = max(y, bottom), min(y + up, bottom + height)
        if x0 < x1 and y0 < y1:

            def report(sample: int, index: int = index) -> None:
                progress((index + sample / len(offsets)) / len(tiles))

            inside = x0 - x + GUARD, y0 - y + GUARD, x1 - x0, y1 - y0
            rows.setdefault(y, []).append(draw(tiles[index], inside, report))

    def joined(layer: int) -> Array:
        pieces = [[[np.asarray(tile[layer])] for tile in row] for row in rows.values()]
        return pieces[0][0][0] if len(tiles) == 1 else np.block(pieces)

    return Image(joined(0), joined(1) if lines_pass else None)
