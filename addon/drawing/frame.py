"""One view of a scene, from surfaces to strokes. Each step is redone only if its inputs change."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..arrays import Array, digest
from ..ink.strokes import Strokes
from ..ink.style import Style
from ..lines import finder, halo, visibility
from ..lines.kinds import intersections, wires
from ..lines.polylines import Polylines
from ..lines.selection import Kind, Selection
from ..scene.detail import Detail, PatchLevels, patch_levels
from ..scene.instances import Instances
from ..scene.view import Placements, View
from . import probe_pass, surface_pass
from .device import Device, largest_texture
from .look import Look, Palette
from .surface_pass import Targets

GUARD = 16
"""Pixels drawn round a picture, so that lines just outside it are judged and inked rightly."""

Result = TypeVar("Result")
Area = tuple[int, int, int, int]


@dataclass(frozen=True, eq=False)
class RenderScene:
    """Everything that decides a picture, but the view."""

    instances: Instances
    styles: tuple[Style, ...]
    palette: Palette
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

    def _levels(
        self, render_scene: RenderScene, view: View
    ) -> tuple[Hashable, Placements, list[PatchLevels]]:
        """Levels are chosen for the whole view, so that tiles agree."""
        instances = render_scene.instances
        detail = replace(
            render_scene.detail,
            cull=render_scene.detail.cull and not render_scene.look.cull_back_faces,
        )

        def make() -> tuple[Placements, list[PatchLevels]]:
            placed = Placements.of(
                _guarded(view, (0, 0, view.width, view.height)),
                instances.to_world,
                instances.radius,
            )
            return placed, [
                patch_levels(instancing, placed, detail) for instancing in instances.surfaces
            ]

        key = instances.key, view.key, detail
        return key, *self.remember("survey", key, make)

    def surface(
        self,
        render_scene: RenderScene,
        view: View,
        tile: Area,
        jitter: tuple[float, float] = (0.0, 0.0),
    ) -> Targets:
        """Draw the surfaces in one tile and its guard band."""
        key, placed, all_levels = self._levels(render_scene, view)
        x, y, width, height = tile
        window = _guarded(
            placed.view, (x + GUARD + jitter[0], y + GUARD + jitter[1], width, height)
        )
        size = window.width, window.height
        targets = self.remember("targets", size, lambda: Targets.sized(*size))
        self.remember(
            "surface",
            (key, tile, jitter, render_scene.palette.key, render_scene.look),
            lambda: surface_pass.draw(
                self.device,
                targets,
                render_scene.instances,
                placed.seen_by(window),
                all_levels,
                render_scene.palette,
                render_scene.look,
            ),
        )
        return targets

    def strokes(self, render_scene: RenderScene, view: View) -> Strokes:
        """Their pixels count from the corner of the guard band."""
        instances = render_scene.instances
        key, placed, all_levels = self._levels(render_scene, view)
        tiles = self.tiles(view)

        def probe(pixels: Array, depths: Array) -> Array:
            if len(tiles) == 1:
                targets = self.surface(render_scene, view, tiles[0])
                return probe_pass.probe(self.device, targets, placed, pixels, depths)
            masks = np.zeros(depths.shape[1], np.int64)
            middle = np.clip(pixels.mean(1).T - GUARD, 0, (view.width - 1, view.height - 1)).T
            for tile in tiles:
                corner, size = np.reshape(tile, (2, 2, 1))
                if (own := ((middle >= corner) & (middle < corner + size)).all(0)).any():
                    targets = self.surface(render_scene, view, tile)
                    local = pixels[..., own] - corner[..., None]
                    masks[own] = probe_pass.probe(
                        self.device, targets, placed, local, depths[:, own]
                    )
            return masks

        def make() -> Strokes:
            if len(tiles) == 1:
                self.surface(render_scene, view, tiles[0])  # the GPU draws it while lines are found
            selections = [style.selection for style in render_scene.styles]
            found = finder.find(instances, selections, placed, all_levels)
            found += self._intersections(instances, selections, placed)
            lines = visibility.clip(Polylines.join(found), placed.view)
            strokes = Strokes(
                visibility.resolve(lines, placed.view, probe), placed, instances.style
            )
            halos = np.array([gap for style in render_scene.styles for gap in style.halos])
            gaps = halos[strokes.pen_numbers(render_scene.styles)] * view.line_scale
            return replace(strokes, lines=halo.cut(strokes.lines, placed.view, gaps))

        choices = tuple((style.selection, style.halos) for style in render_scene.styles)
        return self.remember("strokes", (key, choices, digest(instances.style)), make)

    def _intersections(
        self, instances: Instances, selections: list[Selection], placed: Placements
    ) -> list[Polylines]:
        asks = [Kind.INTERSECTION in selection.kinds for selection in selections]
        wanted = np.array([*asks, False])[instances.style]
        if not wanted.any():
            self.forget("intersections")
            return []
        key = instances.key, digest(wanted)
        found, instance = self.remember(
            "intersections", key, lambda: intersections.find(instances, wanted)
        )
        return [wires.in_world(found, instance, Kind.INTERSECTION, placed)]


def _guarded(view: View, area: tuple[float, float, int, int]) -> View:
    x, y, width, height = area
    return view.window(x - GUARD, y - GUARD, width + 2 * GUARD, height + 2 * GUARD)
