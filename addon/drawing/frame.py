"""One view of a stage, from surfaces to strokes. Each step is redone only if its inputs change."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..lines import finder, halo, intersections, visibility, wires
from ..lines.polylines import Polylines
from ..lines.stage import Stage
from ..lines.strokes import Strokes
from ..lines.style import Kind
from ..surface.arrays import Array, digest
from ..surface.detail import Detail, Survey, survey
from ..surface.view import Placements, View
from . import probe_pass, surface_pass
from .device import Device, largest_texture
from .look import Look, Paints
from .surface_pass import Targets

GUARD = 16
"""Pixels drawn round a picture, so that lines just outside it are judged and inked rightly."""

Result = TypeVar("Result")
Area = tuple[int, int, int, int]


@dataclass(frozen=True, eq=False)
class Setup:
    """Everything that decides a picture, but the view."""

    stage: Stage
    paints: Paints
    look: Look
    detail: Detail


class Frame:
    """Holds the last results for one viewport or one series of renders."""

    largest_tile = 4096  # pixels; larger pictures are drawn in tiles

    def __init__(self, device: Device, tiled: bool = True) -> None:
        self.device, self._tiled = device, tiled
        self._last: dict[str, tuple[Hashable, Any]] = {}

    def remember(self, step: str, key: Hashable, make: Callable[[], Result]) -> Result:
        if step not in self._last or self._last[step][0] != key:
            self._last.pop(step, None)  # a step that fails must not pass for done
            self._last[step] = key, make()
        result: Result = self._last[step][1]
        return result

    def forget(self, step: str) -> None:
        self._last.pop(step, None)

    def tiles(self, view: View) -> list[Area]:
        """Equal areas that cover the view, and may reach past it."""
        if not self._tiled:
            return [(0, 0, view.width, view.height)]
        most = min(self.largest_tile, largest_texture()) - 2 * GUARD
        width, height = (-(-size // -(-size // most)) for size in (view.width, view.height))
        rows, columns = range(0, view.height, height), range(0, view.width, width)
        return [(x, y, width, height) for y in rows for x in columns]

    def _surveyed(self, setup: Setup, view: View) -> tuple[Hashable, Placements, list[Survey]]:
        """Levels are chosen for the whole view, so that tiles agree."""
        stage = setup.stage
        detail = replace(setup.detail, cull=setup.detail.cull and not setup.look.cull_back_faces)

        def make() -> tuple[Placements, list[Survey]]:
            placed = Placements.of(
                _guarded(view, (0, 0, view.width, view.height)), stage.to_world, stage.radius
            )
            return placed, [survey(cast, placed, detail) for cast in stage.surfaces]

        key = stage.key, view.key, detail
        return key, *self.remember("survey", key, make)

    def surface(
        self, setup: Setup, view: View, tile: Area, jitter: tuple[float, float] = (0.0, 0.0)
    ) -> Targets:
        """Draw the surfaces in one tile and its guard band."""
        key, placed, surveys = self._surveyed(setup, view)
        x, y, width, height = tile
        window = _guarded(
            placed.view, (x + GUARD + jitter[0], y + GUARD + jitter[1], width, height)
        )
        size = window.width, window.height
        targets = self.remember("targets", size, lambda: Targets.sized(*size))
        self.remember(
            "surface",
            (key, tile, jitter, setup.paints.key, setup.look),
            lambda: surface_pass.draw(
                self.device,
                targets,
                setup.stage,
                placed.seen_by(window),
                surveys,
                setup.paints,
                setup.look,
            ),
        )
        return targets

    def strokes(self, setup: Setup, view: View) -> Strokes:
        """Their pixels count from the corner of the guard band."""
        stage = setup.stage
        key, placed, surveys = self._surveyed(setup, view)
        tiles = self.tiles(view)

        def probe(pixels: Array, depths: Array) -> Array:
            if len(tiles) == 1:
                targets = self.surface(setup, view, tiles[0])
                return probe_pass.probe(self.device, targets, placed, pixels, depths)
            masks = np.zeros(depths.shape[1], np.int64)
            middle = np.clip(pixels.mean(1).T - GUARD, 0, (view.width - 1, view.height - 1)).T
            for tile in tiles:
                corner, size = np.reshape(tile, (2, 2, 1))
                if (own := ((middle >= corner) & (middle < corner + size)).all(0)).any():
                    targets = self.surface(setup, view, tile)
                    local = pixels[..., own] - corner[..., None]
                    masks[own] = probe_pass.probe(
                        self.device, targets, placed, local, depths[:, own]
                    )
            return masks

        def make() -> Strokes:
            if len(tiles) == 1:
                self.surface(setup, view, tiles[0])  # the GPU draws it while lines are found
            found = finder.find(stage, placed, surveys) + self._intersections(stage, placed)
            lines = visibility.clip(Polylines.join(found), placed.view)
            strokes = Strokes(visibility.resolve(lines, placed.view, probe), placed, stage.style)
            halos = np.array([gap for style in stage.styles for gap in style.halos])
            gaps = halos[strokes.pen_numbers(stage.styles)] * view.line_scale
            return replace(strokes, lines=halo.cut(strokes.lines, placed.view, gaps))

        choices = tuple((style.selection, style.halos) for style in stage.styles)
        return self.remember("strokes", (key, choices, digest(stage.style)), make)

    def _intersections(self, stage: Stage, placed: Placements) -> list[Polylines]:
        asks = [Kind.INTERSECTION in style.selection.kinds for style in stage.styles]
        wanted = np.array([*asks, False])[stage.style]
        if not wanted.any():
            self.forget("intersections")
            return []
        key = stage.key, digest(wanted)
        found, instance = self.remember(
            "intersections", key, lambda: intersections.find(stage, wanted)
        )
        return [wires.in_world(found, instance, Kind.INTERSECTION, placed)]


def _guarded(view: View, area: tuple[float, float, int, int]) -> View:
    x, y, width, height = area
    return view.window(x - GUARD, y - GUARD, width + 2 * GUARD, height + 2 * GUARD)
