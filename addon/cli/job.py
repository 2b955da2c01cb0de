"""One run of `limitline render`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import bpy
from bpy.types import Mesh, Object, Scene

from .. import files, register
from ..errors import LimitlineError
from ..host import gpu_context
from ..host.outputs import engine, export_svg, scene_output
from ..host.outputs.offline import OFFLINE
from ..host.problems import Problems, blender_errors, naming
from ..host.reading import as_rendered, read_mesh
from ..host.reading.scene_reader import INKABLE
from ..host.settings import presets, stored, takeover
from . import framing, loading
from .arguments import VIEWS

_SIZE = (1280, 720)


def _is_cage(obj: Object, from_blend: bool) -> bool:
    """A bare mesh in a .blend, or a mesh of triangles, is the finished shape already."""
    if obj.type != "MESH" or takeover.trailing_subdivision(obj):
        return True
    mesh = cast(Mesh, obj.data)
    tags = (("crease_edge", "EDGE"), ("crease_vert", "POINT"))
    if any(read_mesh.attribute(mesh, *tag, "FLOAT").any() for tag in tags):
        return True
    return not from_blend and len(mesh.loops) > 3 * len(mesh.polygons)


def _configure(scene: Scene, options: Namespace) -> None:
    from_blend = options.input.suffix.lower() == ".blend"
    objects = [obj for obj in bpy.data.objects if obj.type in INKABLE]
    if not any(stored.of_object(obj).enabled for obj in objects):
        for obj in objects:
            own = stored.of_object(obj)
            own.scheme = "CATMULL_CLARK" if _is_cage(obj, from_blend) else "NONE"
            own.enabled = True
            own.level = max(own.level, 4)
    for own in (stored.of_object(obj) for obj in objects if stored.of_object(obj).enabled):
        own.scheme = (options.scheme or own.scheme).upper().replace("-", "_")
        own.level = options.level or own.level
    if options.preset:
        presets.apply(options.preset.title())

    render: Any = scene.render  # the stubs know neither our engine nor the view transforms
    if options.size or not from_blend:
        render.resolution_x, render.resolution_y = options.size or _SIZE
        render.resolution_percentage, render.use_border = 100, False
    render.engine = engine.NAME
    scene_output.show_as_drawn(scene)
    scene_output.use_png(scene)


def _write(scene: Scene, path: Path, problems: Problems) -> None:
    if path.suffix.lower() == ".svg":
        path.write_bytes(export_svg.document(*OFFLINE.through_camera(scene, problems)))
        return
    path.touch()  # to fail with the system's own reason
    with blender_errors(), engine.reporting_to(problems):
        bpy.ops.render.render()
        result = next(image for image in bpy.data.images if image.type == "RENDER_RESULT")
        result.save_render(str(path.resolve()), scene=scene)


def run(options: Namespace, progress: Callable[[int, int], None]) -> Problems:
    """Returns the warnings."""
    register()
    loading.load(options.input, options.up)
    scene = bpy.context.scene
    _configure(scene, options)
    frames = list(options.frames or [scene.frame_current])
    count = options.turntable or len(frames)
    scene.frame_set(frames[0])

    problems, poses = Problems(), None
    gpu_context.ensure()
    render_scene = as_rendered.evaluate(scene, lambda graph: OFFLINE.read(graph, problems))
    with naming(str(options.input)):
        if list(problems) and not (render_scene.instances.style >= 0).any():
            raise LimitlineError(next(iter(problems)))
        points = framing.inked_points(render_scene)
    if options.view or options.turntable or not scene.camera:
        around, up = VIEWS.get(options.view, framing.THREE_QUARTER)
        turns = options.turntable or 1
        angles = [(around + 360 * step / turns, up) for step in range(turns)]
        poses = framing.cameras(scene, points, angles, orthographic=bool(options.view))

    for step in range(count):
        progress(step, count)
        frame = frames[step % len(frames)]
        scene.frame_set(frame)
        if poses:
            scene.camera.matrix_world = poses[step % len(poses)]
        path = options.output
        if count > 1 or "#" in path.stem:
            path = files.numbered(path, step + 1 if options.turntable else frame)
        with files.all_or_nothing() as draft:
            _write(scene, draft(path), problems)
    progress(count, count)
    return problems
