"""The benchmark's tables of accuracy and steadiness."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import bpy
import models
import numpy as np
import steadiness
from timing import OURS, Subject, timed

import limitline

Table = Iterator[Sequence[str]]
ops: Any = bpy.ops

_TURN = math.radians(0.25)  # per frame
_FRAMES = 24


def _ball() -> list[Any]:
    ops.surface.primitive_nurbs_surface_sphere_add(radius=1)
    return [bpy.context.object]


def normals() -> Table:
    """Three suns along the axes, one per channel, make a pixel's colour its normal."""
    subject = Subject(_ball)
    scene = subject.scene
    models.enable(subject.objects, level=5)
    scene.limitline.style.silhouette.show, scene.limitline.lighting = False, "SCENE"
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 4
    for colour, turn in zip(np.eye(3), ((0, math.pi / 2, 0), (-math.pi / 2, 0, 0), (0, 0, 0)), strict=True):
        sun: Any = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
        sun.data.color, sun.data.energy, sun.data.specular_factor = colour, math.pi, 0
        sun.rotation_euler = turn
        scene.collection.objects.link(sun)
    y, x = (np.mgrid[:720, :1280] + 0.5 - np.array([360, 640])[:, None, None]) / 320
    exact = np.dstack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 0))])
    lit = (exact > 0.15).all(2)

    yield "Normals", "Mean error", "Largest error", "Frame time over Phong's"
    rows = {}
    for scene.limitline.normals in ("FLAT", "GOURAUD", "PHONG", "SPHERICAL", "TANGENTS"):
        models.aim(0, 5, math.pi / 2)
        found = limitline.render(scene, models.SIZE)[lit, :3]
        error = np.degrees(np.arcsin(np.linalg.norm(np.cross(found, exact[lit]), axis=1) / np.linalg.norm(found, axis=1)))
        rows[scene.limitline.normals.title()] = error, timed(OURS, subject.orbit, subject.draw).seconds
    for name, (error, seconds) in rows.items():
        yield name, f"{error.mean():.3f}°", f"{error.max():.3f}°", f"{seconds / rows['Phong'][1]:.1f}×"


def turntables(cages: Mapping[str, models.Model]) -> Table:
    def turn(step: int) -> None:
        models.aim(0.5 + step * _TURN)

    yield "Model", "Visibility flicker", "Ink with no cause in the motion"
    for name, model in cages.items():
        subject = Subject(model)
        models.enable(subject.objects)
        subject.scene.limitline.look = "PAPER"
        measures = steadiness.flicker, steadiness.unexplained
        yield name, *(f"{measure(subject.scene, turn, _FRAMES, models.SIZE):.2%}" for measure in measures)
