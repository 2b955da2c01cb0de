"""Drawings of ordinary meshes, judged by casting rays."""

import bpy
import cages
import numpy as np
import pytest
import scenes
from benchmarks import assemblies, rays
from hypothesis import given, strategies

SIZE = (640, 480)
SQUARE_ON = [(0, 0), (90, 0), (0, 90), (180, -90), scenes.ISOMETRIC]
views = strategies.sampled_from(SQUARE_ON) | strategies.tuples(
    strategies.floats(0, 360), strategies.floats(-80, 80)
)


def assert_right(size=SIZE):
    verdict = rays.Judge(size, 1500).verdict(rays.visible_ink(size))
    assert max(vars(verdict).values()) < 0.005, verdict


@given(cages.seeds, views, strategies.booleans(), strategies.sampled_from([1e-3, 1, 1, 400]))
def test_random_assemblies(scene, seed, view, ortho, size):
    scenes.clear()
    assemblies.random_assembly(seed, size=size)
    scene.limitline.ink_all = True
    lens = scenes.aim(*view, 2.6 * size, ortho and 1.7 * size).data
    lens.clip_start, lens.clip_end = size / 1000, size * 100
    assert_right()


def test_the_judge_can_find_fault(scene):
    scenes.add(cages.cube(), smooth=False, scheme="NONE")
    scenes.aim()
    judge, ink = rays.Judge(SIZE), rays.visible_ink(SIZE)
    hidden = rays.segments_of([s.points for s in scenes.strokes(SIZE, visible=False)])
    assert judge.verdict(np.concatenate([ink, hidden])).leaking > 0.15
    assert judge.verdict(ink[::2]).bare_outline > 0.3
    assert judge.verdict(ink[::2]).bare_edges > 0.3
    assert judge.verdict(ink * 1.01).astray > 0.9


def test_a_cage_as_polygons(cage_file):
    cage = cages.read_obj(cage_file)
    cage.points = ((cage.points - np.mean(cage.points, 0)) * 4 / cage.diagonal).tolist()
    scenes.add(cage, scheme="NONE")
    for view in ((30, 25, 8), (0, 0, 8, 5)):
        scenes.aim(*view)
        assert_right()


@pytest.mark.parametrize("lean", [0, 0.8])
def test_an_outline_lies_on_the_polygons_and_is_one_stroke_whatever_the_normals(lean):
    bpy.ops.mesh.primitive_uv_sphere_add(segments=16, ring_count=8)
    mesh = scenes.enable(scheme="NONE").data
    mesh.shade_smooth()
    normals = scenes.column(mesh.vertices, "co", 3) + (0, -lean, 0)  # noqa: RUF005
    mesh.normals_split_custom_set_from_vertices(normals.tolist())
    scenes.aim(distance=5)
    assert_right()
    assert [(s.kind, s.closed) for s in scenes.strokes(SIZE)] == [("SILHOUETTE", True)]


@pytest.mark.parametrize("level", [1, 2, 4, 6])
def test_lines_only_lies_on_what_a_subdivision_modifier_makes(level):
    """From level 6 this takes the cage's patches, and not the modifier's polygons."""
    obj = scenes.add(cages.torus(6, 4).shaken().creased(6, (0, 4), (4, 8)), scheme="NONE")
    modifier = obj.modifiers.new("Subdivision", "SUBSURF")
    modifier.levels = modifier.render_levels = level
    scenes.aim(distance=2.5, target=(0.5, 0, 0))
    assert_right()
