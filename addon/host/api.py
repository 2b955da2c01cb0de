"""The functions that scripts call. See docs/python.md."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np

from ..drawing import fields, image
from ..drawing.frame import Setup
from ..lines.style import Kind
from ..surface import packing, tessellation
from ..surface.arrays import Array
from ..surface.body import PatchBody
from ..surface.errors import LimitlineError
from ..surface.mesh import INFINITE
from ..surface.schemes import CatmullClark
from ..surface.subdivision import Rules
from ..surface.tessellation import Tessellation
from ..surface.view import View
from . import cameras, gpu_context, offline, sources, staging, takeover
from .offline import STUDIO
from .problems import Problems, naming
from .sources import Request, Source


@dataclass(frozen=True, eq=False)
class Surface:
    """In object space. Vertices along an infinitely sharp crease are listed once for each side."""

    positions: Array  # (vertices, 3) float32
    normals: Array  # (vertices, 3) float32, of unit length
    faces: Array  # (faces, 4) int32; (faces, 3) for Loop and Butterfly


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Array  # (n, 3) in world space; a closed stroke does not repeat its first point
    kind: str
    visible: bool
    closed: bool


def exact_source(obj: Any, level: int) -> tuple[Source, Request, Any]:
    """An object's cage or splines, enabled or not, with the depsgraph that evaluated it."""
    if obj.type != "MESH" and not (obj.type == "SURFACE" and takeover.has_plain_splines(obj)):
        raise LimitlineError("only meshes, and Surface objects without modifiers, have a surface")
    scenes = obj.users_scene
    scene = bpy.context.scene if bpy.context.scene in scenes or not scenes else scenes[0]
    depsgraph = offline.depsgraph_of(scene)
    evaluated = obj.evaluated_get(depsgraph)
    request = staging.request_for(evaluated, level)
    if obj.type == "MESH":
        # Lines Only has no surface of its own, so it gets the default one.
        rules = request.rules or Rules(CatmullClark(), level)
        request = replace(request, rules=replace(rules, split_from=INFINITE))
    source = sources.read(gpu_context.DEVICE, evaluated, depsgraph, request)
    if source is None or not (source.cage or source.splines):
        raise LimitlineError("it has no faces")
    return source, request, depsgraph


def sampled(body: PatchBody, level: int) -> Tessellation:
    patches = body.shape.patches
    if patches.level < level:
        raise LimitlineError(f"level {level} would pass the memory limit; {patches.level} fits")
    found = packing.shared(("tessellation", patches), lambda: tessellation.tessellate(patches))
    STUDIO.kept = body, found
    return found


def evaluate(obj: Any, level: int = 3, device: str = "GPU") -> Surface:
    """The object's limit surface at a uniform level from 1 to 6, on the "GPU" or the "CPU"."""
    if device not in ("GPU", "CPU"):
        raise LimitlineError(f'device must be "GPU" or "CPU", not {device!r}')
    if level not in range(1, 7):
        raise LimitlineError(f"level must be a whole number from 1 to 6, not {level!r}")
    with naming(obj.name):
        source, request, _ = exact_source(obj, int(level))
        body = source.splines
        if source.cage and request.rules:
            body = packing.surface([source.cage], request.rules)
        assert body
        mesh = sampled(body, int(level))
        if device == "GPU":
            found = fields.evaluate(
                gpu_context.ensure(), body.shape.field, mesh.patch, mesh.sample, mesh
            )
        else:
            found = tessellation.evaluate(body.shape.field, mesh)
    positions, normals = found
    positions += source.centre
    return Surface(positions, normals, mesh.faces)


def _prepare(scene: Any, size: tuple[int, int]) -> tuple[Setup, View]:
    if len(size) != 2 or any(n < 1 or n != int(n) for n in size):
        raise LimitlineError(f"size must be a width and a height in whole pixels, not {size!r}")
    gpu_context.ensure()
    depsgraph, problems = offline.depsgraph_of(scene), Problems()
    view = cameras.of_scene(depsgraph, (int(size[0]), int(size[1])))
    setup = STUDIO.read(depsgraph, problems)
    for problem in problems:
        warnings.warn(problem, stacklevel=3)
    return setup, view


def strokes(scene: Any, size: tuple[int, int] = (1280, 720)) -> list[Stroke]:
    """The scene's lines through its camera, as far as they are switched on and near the frame."""
    setup, view = _prepare(scene, size)
    found = STUDIO.frame.strokes(setup, view)
    lines = found.lines
    pens = [pen for style in setup.stage.styles for pen in style.pens]
    points = np.split(found.placed.view.to_world(lines.points), lines.starts[1:-1])
    columns = (lines.kind, lines.visible, lines.closed, found.pen_numbers(setup.stage.styles))
    return [
        Stroke(own[:-1] if closed else own, Kind(kind).name, visible, closed)
        for own, kind, visible, closed, pen in zip(
            points, *(c.tolist() for c in columns), strict=False
        )
        if pens[pen]
    ]


def render(scene: Any, size: tuple[int, int] = (1280, 720), samples: int = 1) -> Array:
    """(height, width, 4) float32 pixels: linear, premultiplied, and with the bottom row first."""
    if samples not in range(1, 4097):
        raise LimitlineError(f"samples must be a whole number from 1 to 4096, not {samples!r}")
    setup, view = _prepare(scene, size)
    sampling = image.Sampling(int(samples), scene.limitline.sampling == "JITTERED")
    return image.render(STUDIO.frame, setup, view, sampling).combined
