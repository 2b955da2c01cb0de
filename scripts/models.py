"""Scenes for the benchmark and the pictures."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Euler, Matrix, Vector
from numpy.typing import ArrayLike

from limitline.arrays import Array
from limitline.cli import obj_tags
from limitline.host.interface.import_patches import surface_object
from limitline.host.outputs import write_mesh
from limitline.host.reading.meshes import read_mesh
from limitline.host.settings import stored

ROOT = Path(__file__).resolve().parents[1]
HYDRANT = ROOT / "docs" / "hydrant.obj"
SIZE = (1280, 720)

Model = Callable[[], list[Any]]
"""Adds objects, which together have a diagonal of about 1."""

ops = bpy.ops
context: Any = bpy.context


def reset() -> Any:
    ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = context.scene
    scene.render.resolution_x, scene.render.resolution_y = SIZE
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    aim(0.5)
    return scene


def aim(turn: float, distance: float = 2.26, up: float = 0.38) -> None:
    pose = Euler((math.pi / 2 - up, 0, turn))
    context.scene.camera.rotation_euler = pose
    context.scene.camera.location = pose.to_matrix() @ Vector((0, 0, distance))
    context.view_layer.update()


def move(mesh: Mesh, places: Array) -> None:
    write_mesh.attribute(mesh, "position", "POINT", "FLOAT_VECTOR", places)
    mesh.update()


def crease(mesh: Mesh, values: ArrayLike) -> None:
    write_mesh.attribute(mesh, "crease_edge", "EDGE", "FLOAT", values)


def _fitted(obj: Object) -> list[Object]:
    mesh = cast(Mesh, obj.data)
    mesh.transform(obj.matrix_basis)
    obj.matrix_basis = Matrix()
    places = read_mesh.points(mesh)
    low, high = places.min(0), places.max(0)
    move(mesh, (places - (low + high) / 2) / np.linalg.norm(high - low))
    mesh.shade_smooth()
    return [obj]


def suzanne(steps: int = 2) -> list[Object]:
    """Two steps give 7,872 faces."""
    ops.mesh.primitive_monkey_add()
    if steps:
        context.object.modifiers.new("Steps", "SUBSURF").levels = steps
        ops.object.modifier_apply(modifier="Steps")
    return _fitted(context.object)


def torus(around: int, across: int) -> list[Any]:
    """Blender's own stops at 256 segments."""
    i, j = np.divmod(np.arange(around * across), across)
    ring = (1 + 0.4 * np.cos(j * math.tau / across)) * np.exp(1j * i * math.tau / around)
    corners = [
        (i + a) % around * across + (j + b) % across for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))
    ]
    mesh = bpy.data.meshes.new("Torus")
    places = np.column_stack([ring.real, ring.imag, 0.4 * np.sin(j * math.tau / across)])
    write_mesh.faces(mesh, places, np.column_stack(corners))
    context.scene.collection.objects.link(obj := bpy.data.objects.new("Torus", mesh))
    context.view_layer.objects.active = obj
    return _fitted(obj)


def from_obj(path: Path) -> list[Object]:
    ops.wm.obj_import(filepath=str(path.resolve()), use_split_objects=False)
    obj_tags.apply(path, [context.object.data])
    return _fitted(context.object)


def hydrant() -> list[Object]:
    return from_obj(HYDRANT)


def assembly(count: int = 500) -> list[Object]:
    """Creased rings in a block, each with a mesh of its own."""
    random, shapes = np.random.default_rng(0), []
    for around in range(6, 11):
        (ring,) = torus(around, 6)
        mesh = cast(Mesh, ring.data)
        crease(mesh, [all(i % 6 == 1 for i in edge.vertices) for edge in mesh.edges])
        shapes.append(mesh)
        bpy.data.objects.remove(ring)
    parts = []
    for index in range(count):
        mesh = shapes[index % len(shapes)].copy()
        move(mesh, read_mesh.points(mesh) * random.uniform(0.06, 0.09, 3))
        parts.append(part := bpy.data.objects.new("Part", mesh))
        part.location = (
            np.array([index % 10, index // 10 % 10, index // 100]) - (4.5, 4.5, 2)
        ) * 0.07
        part.rotation_euler = random.uniform(0, math.pi, 3).tolist()
        context.scene.collection.objects.link(part)
    return parts


def pegs(count: int) -> list[Any]:
    """Flat-shaded cylinders on a board, each with a mesh of its own."""
    ops.mesh.primitive_cylinder_add(vertices=12, radius=0.008, depth=0.03)
    objects, row = [bpy.context.object], int(count**0.5)
    for index in range(1, count):
        mesh = cast(Mesh, objects[0].data).copy()
        mesh.vertices[0].co.z += 1e-6 * index
        objects.append(peg := bpy.data.objects.new("Peg", mesh))
        peg.location = (index % row - row / 2) * 0.022, (index // row - row / 2) * 0.022, 0
        bpy.context.scene.collection.objects.link(peg)
    return objects


def creased_character() -> list[Any]:
    """Suzanne with a semi-sharp crease on a fifth of her 15,744 edges."""
    (obj,) = suzanne()
    random, mesh = np.random.default_rng(0), cast(Mesh, obj.data)
    count = len(mesh.edges)
    crease(mesh, random.choice([0.35, 0.45, 0.55], count) * (random.random(count) < 0.2))
    return [obj]


def nurbs_torus() -> list[Object]:
    ops.surface.primitive_nurbs_surface_torus_add(radius=0.3)
    return [context.object]


def bezier_vase() -> list[Object]:
    """Eight bicubic patches, four of which meet in a point."""
    arc = np.array([1, 1 + 0.5523j, 0.5523 + 1j, 1j])
    profile = np.array(
        [
            (0, -0.35),
            (0.3, -0.35),
            (0.34, -0.1),
            (0.2, 0.05),
            (0.06, 0.2),
            (0.08, 0.3),
            (0.16, 0.35),
        ]
    )
    nets = []
    for turn in 1j ** np.arange(4):
        for radius, height in (profile[:4].T, profile[3:].T):
            ring = np.outer(arc * turn, radius)
            nets.append(np.dstack([ring.real, ring.imag, np.tile(height, (4, 1)), np.ones((4, 4))]))
    return [surface_object("Vase", nets)]


def enable(objects: list[Object], **settings: object) -> None:
    for obj in objects:
        for name, value in {"enabled": True, **settings}.items():
            setattr(stored.of_object(obj), name, value)
