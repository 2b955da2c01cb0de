"""Playback in the real viewport, against Blender's GPU subdivision without lines."""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import build_zip
import models
from driver import Blender
from tables import Table

from benchmarks.speed import faster
from benchmarks.timing import LEVEL, Subject
from limitline.host.reading.meshes import read_mesh

# The real Blender may be older than the wheel and unable to open its files, so meshes go as arrays.
_LOAD = """
import pickle
bpy.data.batch_remove(bpy.data.objects[:])
parts = pickle.loads((FOLDER / "parts").read_bytes())
for points, faces, creases, location, flat in parts:
    mesh = bpy.data.meshes.new("Part")
    mesh.from_pydata(points, [], faces, shade_flat=flat)
    values = [creases.get(edge.key, 0) for edge in mesh.edges]
    mesh.attributes.new("crease_edge", "FLOAT", "EDGE").data.foreach_set("value", values)
    obj = bpy.data.objects.new("Part", mesh)
    bpy.context.collection.objects.link(obj)
    obj.location = location
    if LEVEL:
        obj.modifiers.new("Subdivision", "SUBSURF").levels = LEVEL
space.overlay.show_overlays = False
"""
_ANIMATE = """
import time
for obj, (points, *_) in zip(bpy.data.objects, parts):
    if len(parts) == 1:
        obj.shape_key_add()
        key, rest = obj.shape_key_add(), np.array(points)
        key.data.foreach_set("co", (rest + 0.02 * np.sin(rest[:, ::-1] * 9)).ravel())
    for frame in (1, 50):
        owner, name = (key, "value") if len(parts) == 1 else (obj, "rotation_euler")
        setattr(owner, name, frame / 50 if len(parts) == 1 else (frame / 20, 0, 0))
        owner.keyframe_insert(name, frame=frame)
bpy.context.preferences.system.use_gpu_subdivision = True
view.view_perspective = "PERSP"
view.view_distance, view.view_rotation = 1.3, Euler((1.19, 0, 0.5)).to_quaternion()

bpy.context.scene.render.fps, bpy.context.scene.frame_end = 1000, 50
"""
_PLAY = """
times = []
note = lambda: times.append(time.perf_counter())
handle = bpy.types.SpaceView3D.draw_handler_add(note, (), "WINDOW", "POST_PIXEL")
bpy.ops.screen.animation_play()
"""
_STOP = """
bpy.ops.screen.animation_cancel()
bpy.types.SpaceView3D.draw_handler_remove(handle, "WINDOW")
result = float(np.median(np.diff(times[2:])))
"""


def _frame_time(blender: Blender) -> float:
    blender.run(_PLAY)
    while blender.value("len(times)") < 12:
        pass
    return float(blender.run(_STOP))


@contextmanager
def running(executable: str) -> Iterator[Blender]:
    """With the add-on installed."""
    with tempfile.TemporaryDirectory() as folder:
        blender = Blender(executable, Path(folder))
        try:
            blender.install(build_zip.build(Path(folder)))
            yield blender
        finally:
            blender.close()


def load(blender: Blender, model: models.Model, level: int) -> None:
    """`level` is that of a Subdivision Surface modifier, or 0 for none."""
    parts = []
    for obj in Subject(model).objects:
        mesh, creases = obj.data, obj.data.attributes.get("crease_edge")
        tags = {e.key: creases.data[e.index].value for e in mesh.edges} if creases else {}
        faces, flat = [face.vertices[:] for face in mesh.polygons], not mesh.polygons[0].use_smooth
        parts.append((read_mesh.points(mesh).tolist(), faces, tags, obj.location[:], flat))
    (blender.folder / "parts").write_bytes(pickle.dumps(parts))
    blender.run(f"LEVEL = {level}\n{_LOAD}")


def playback(subjects: Mapping[str, models.Model], executable: str) -> Table:
    yield "Playback", "Faster than GPU subdivision"
    with running(executable) as blender:
        for name, model in subjects.items():
            load(blender, model, LEVEL)
            blender.run(_ANIMATE)
            theirs = _frame_time(blender)
            blender.run("for obj in bpy.data.objects: obj.limitline.enabled = True")
            yield name, faster(_frame_time(blender), theirs)
        blender.run("for obj in bpy.data.objects[1:]: bpy.data.objects.remove(obj)")
        blender.run("bpy.data.objects[0].limitline.enabled = False")
        yield "The window with one small part in it", f"{_frame_time(blender) * 1e3:.0f} ms"
