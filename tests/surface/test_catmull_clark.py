"""The default scheme against Blender's own modifier."""

from dataclasses import replace

import bpy
import cages
import numpy as np
import pytest
import recursive
import scenes
from cages import Cage
from hypothesis import given

import limitline

TOLERANCE = 2e-5


def error(cage, level=2, keep_corners=False):
    obj = scenes.add(cage, enabled=False, keep_corners=keep_corners)
    boundary = "PRESERVE_CORNERS" if keep_corners else "ALL"
    expected = scenes.face_points(scenes.subdivided(obj, level, boundary_smooth=boundary))
    surface = limitline.evaluate(obj, level=level)
    assert np.allclose(np.linalg.norm(surface.normals, axis=1), 1, atol=1e-5)
    return scenes.apart(surface.positions, expected) / cage.diagonal


def fin(length):
    """A wall standing on the middle of a grid, for `length` of its four edges."""
    cage = cages.grid(4, 2)
    tops = [(*cage.points[5 + i][:2], 1) for i in range(length + 1)]
    walls = [[5 + i, 6 + i, 16 + i, 15 + i] for i in range(length)]
    return Cage([*cage.points, *tops], cage.faces + walls)


def flipped(cage, *faces):
    return replace(cage, faces=[f[::-1] if i in faces else f for i, f in enumerate(cage.faces)])


def touching_cubes(shared):
    """Two cubes with one corner, or one edge, in common."""
    other = cages.cube()
    other.points = (other.points + np.array([2, 2, 2 if shared == 1 else 0])).tolist()
    both = cages.cube() + other
    same = [
        both.points.index(next(q for q in both.points if tuple(q) == tuple(p))) for p in both.points
    ]
    return both.with_faces([[same[i] for i in face] for face in both.faces])


CUBE = cages.cube()
VALENCE_TWO = Cage([*CUBE.points, (-1.3, 0, 0)], [[0, 1, 3, 8], [0, 8, 3, 2], *CUBE.faces[1:]])
CASES = {
    "cube": CUBE,
    "torus": cages.torus(),
    "smallest torus": cages.torus(3, 3),
    "one quad": cages.grid(1, 1),
    "one triangle": Cage([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [[0, 1, 2]]),
    "creased quad": cages.grid(1, 1).creased(3.5),
    "valence 2": VALENCE_TWO,
    "valence 2 on a crease": VALENCE_TWO.creased(1.5, (0, 8), (8, 3)),
    "valence 100": cages.cone(100),
    "sharp cube": CUBE.creased(10),
    "nearly sharp cube": CUBE.creased(8.5),
    "darts": cages.torus().creased(10, (0, 1)),
    "vertex creases": replace(CUBE, corners={0: 10, 7: 0.5, 3: 2.5}),
    "fin": fin(4),
    "short fin": fin(2),
    "shared vertex": touching_cubes(1),
    "shared edge": touching_cubes(2),
    "bow tie": cages.grid(2, 2).with_faces([cages.grid(2, 2).faces[i] for i in (0, 3)]),
    "flipped face": flipped(cages.grid(), 4),
    "flipped half": flipped(cages.grid(4, 2), 0, 1, 2, 3),
    "loose parts": CUBE + cages.grid(),
}


@pytest.mark.parametrize("keep_corners", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_equals_the_modifier(name, keep_corners):
    assert error(CASES[name].shaken(), keep_corners=keep_corners) < TOLERANCE


@pytest.mark.parametrize("level", range(1, 7))
def test_every_level(level):
    assert error(cages.random_cage(2), level) < TOLERANCE


@given(cages.seeds)
def test_random_cages(seed):
    """Where an infinite crease ends, the modifier itself is 2e-5 off. Recursion checks those."""
    cage = cages.random_cage(seed, sharpnesses=(0.3, 1, 1.7, 2.5, 4.2, 8))
    assert error(cage, 1 + seed % 3, bool(seed & 8)) < TOLERANCE


@given(cages.seeds)
def test_random_tangles(seed):
    """Faces on random vertices: non-manifold in every way."""
    random = np.random.default_rng(seed)
    faces = [random.choice(9, random.integers(3, 6), replace=False).tolist() for _ in range(6)]
    assert error(Cage(random.normal(size=(9, 3)).tolist(), []).with_faces(faces)) < TOLERANCE


def test_real_cages(cage_file):
    assert error(cages.read_obj(cage_file), 1) < TOLERANCE


def test_a_loose_edge_pins_its_vertex():
    obj = scenes.add(Cage([*CUBE.points, (3, 3, 3)], CUBE.faces), enabled=False)
    obj.data.edges.add(1)
    obj.data.edges[-1].vertices = 7, 8
    obj.data.update()
    expected = scenes.face_points(scenes.subdivided(obj, 2))
    assert scenes.apart(limitline.evaluate(obj, level=2).positions, expected) < 1e-5


@given(cages.seeds)
def test_the_cpu_and_plain_recursion_agree_with_the_gpu(seed):
    cage = cages.random_cage(seed)
    gpu, cpu = (limitline.evaluate(scenes.add(cage), 1, device) for device in ("GPU", "CPU"))
    assert np.array_equal(gpu.faces, cpu.faces)
    assert np.abs(gpu.positions - cpu.positions).max() < 2e-6
    assert scenes.degrees_between(gpu.normals, cpu.normals).max() < 0.01
    assert scenes.apart(gpu.positions, recursive.surface(cage, "CATMULL_CLARK", 1)) < 1e-5


@pytest.mark.parametrize(
    "cage", [CUBE, cages.cone(7), cages.grid(), cages.torus().creased(1.5, (0, 1), (1, 2))]
)
def test_normals_are_those_of_a_far_finer_mesh(cage):
    cage = cage.shaken()
    obj = scenes.add(cage, enabled=False)
    fine, surface = (
        scenes.subdivided(obj, 7 if len(cage.faces) < 10 else 6),
        limitline.evaluate(obj, 3),
    )
    index, _ = scenes.nearest(surface.positions, scenes.column(fine.vertices, "co", 3))
    expected = scenes.column(fine.vertex_normals, "vector", 3)[index]
    # The finer mesh's normals are poor at poles and, being one-sided, at borders.
    ordinary = np.bincount(surface.faces.ravel()) == 4
    assert scenes.degrees_between(surface.normals, expected)[ordinary].max() < 0.1


def test_the_normal_at_a_pole_is_that_of_the_closed_form():
    cage = cages.cone(11).shaken()
    net = recursive.step(recursive.start(cage, "CATMULL_CLARK"), "CATMULL_CLARK")
    ring, _ = net.sector(11, next(iter(net.spokes[11])), 10)
    edges = np.array([net.points[v] for v in ring])
    faces = np.array([net.points[net.face_of[11, v][2]] for v in ring])
    turn = 2 * np.pi / 11
    scale = 1 + np.cos(turn) + np.cos(turn / 2) * np.sqrt(2 * (9 + np.cos(turn)))
    t = np.arange(11) * turn
    tangents = [scale * f(t) @ edges + (f(t) + f(t + turn)) @ faces for f in (np.cos, np.sin)]
    surface = limitline.evaluate(scenes.add(cage), 2)
    pole = np.where(np.bincount(surface.faces.ravel()) == 11, surface.positions[:, 2], -9).argmax()
    assert scenes.degrees_between(surface.normals[pole], np.cross(*tangents)) < 0.01


def test_normals_split_at_sharp_creases():
    surface = limitline.evaluate(scenes.add(CUBE.creased(10)), 2)
    a, b, c, _ = surface.positions[surface.faces].swapaxes(0, 1)
    assert len(surface.positions) == 6 * 25
    assert (
        scenes.degrees_between(
            surface.normals[surface.faces], np.cross(b - a, c - a)[:, None]
        ).max()
        < 0.01
    )


@pytest.mark.parametrize("cage", [cages.cone(5), cages.torus().creased(2, (0, 1))])
def test_a_closed_cage_gives_a_watertight_mesh(cage):
    faces = limitline.evaluate(scenes.add(cage), 3).faces
    sides = set(zip(faces.ravel(), np.roll(faces, -1, 1).ravel(), strict=True))
    assert len(sides) == faces.size
    assert sides == {(b, a) for a, b in sides}


def test_the_cage_is_what_the_modifiers_make():
    obj = scenes.add(cages.grid().shaken(), enabled=False)
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[5].co.z, key.value = 1, 0.5
    obj.modifiers.new("Mirror", "MIRROR").use_axis = False, False, True
    rig = bpy.data.objects.new("Rig", bpy.data.armatures.new("Rig"))
    bpy.context.scene.collection.objects.link(rig)
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones.new("Bone").tail = 0, 1, 0
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.vertex_groups.new(name="Bone").add([0, 1, 2], 1, "REPLACE")
    obj.modifiers.new("Armature", "ARMATURE").object = rig
    for lift in (0, 0.7):
        rig.pose.bones[0].location.z = lift
        expected = scenes.face_points(scenes.subdivided(obj, 2))
        assert scenes.apart(limitline.evaluate(obj, 2).positions, expected) < 1e-5
