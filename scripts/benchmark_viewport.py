"""Playback in the real viewport, against Blender's GPU subdivision without lines."""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import build_zip
import models
from benchmark_speed import faster
from driver import Blender
from timing import LEVEL, Subject

# The real Blender may be older than the wheel and unable to open its files, so meshes go as arrays.
_LOAD = """
import pickle, time
bpy.data.batch_remove(bpy.data.objects[:])
parts = pickle.loads((FOLDER / "parts").read_bytes())
for points, faces, creases, location in parts:
    mesh = bpy.data.meshes.new("Part")
    mesh.from_pydata(points, [], faces, shade_flat=False)
    mesh.attributes.new("crease_edge", "FLOAT", "EDGE").data.foreach_set("value", [creases.get(e.key, 0) for e in mesh.edges])
    obj = bpy.data.objects.new("Part", mesh)
    bpy.context.collection.objects.link(obj)
    obj.location = location
    if len(parts) == 1:
        obj.shape_key_add()
        key, rest = obj.shape_key_add(), np.array(points)
        key.data.foreach_set("co", (rest + 0.02 * np.sin(rest[:, ::-1] * 9)).ravel())
    for frame in (1, 50):
        owner, name = (key, "value") if len(parts) == 1 else (obj, "rotation_euler")
        setattr(owner, name, frame / 50 if len(parts) == 1 else (frame / 20, 0, 0))
        owner.keyframe_insert(name, frame=frame)
    obj.modifiers.new("Subdivision", "SUBSURF").levels = LEVEL
bpy.context.preferences.system.use_gpu_subdivision = True
view.view_distance, view.view_rotation = 1.3, Euler((1.19, 0, 0.5)).to_quaternion()

def play():
    times = []
    for frame in range(2, 11):
        start = time.perf_counter()
        bpy.context.scene.frame_set(frame)
        bpy.ops.wm.redraw_timer(type="DRAW_SWAP", iterations=1)
        times.append(time.perf_counter() - start)
    return float(np.median(times))
"""


def playback(subjects: Mapping[str, models.Model], executable: str) -> Iterator[Sequence[str]]:
    yield "Playback", "Faster than GPU subdivision"
    with tempfile.TemporaryDirectory() as folder:
        blender = Blender(executable, Path(folder))
        try:
            blender.install(build_zip.build(Path(folder)))
            for name, model in subjects.items():
                parts = []
                for obj in Subject(model).objects:
                    mesh, creases = obj.data, obj.data.attributes.get("crease_edge")
                    tags = {e.key: creases.data[e.index].value for e in mesh.edges} if creases else {}
                    faces = [face.vertices[:] for face in mesh.polygons]
                    parts.append((models.points(mesh).tolist(), faces, tags, obj.location[:]))
                Path(folder, "parts").write_bytes(pickle.dumps(parts))
                blender.run(f"LEVEL = {LEVEL}\n{_LOAD}")
                theirs = blender.value("play()")
                blender.run("for obj in bpy.data.objects: obj.limitline.enabled = True")
                yield name, faster(blender.value("play()"), theirs)
        finally:
            blender.close()
