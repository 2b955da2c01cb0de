import bpy
import cages
import numpy as np
import pytest
import scenes
from benchmarks import steadiness

from limitline.host.settings import presets


def test_dashes_on_a_crease_stay_on_the_object():
    scenes.add(cages.cube().creased(10))
    scenes.pens(pattern="DASHED", width=3, cap="FLAT")
    edge = np.linspace((1, -1, -0.9), (1, -1, 0.9), 300)
    patterns = []
    for view in ((30, 25, 8), (45, 10, 7.5), (60, 35, 8.5)):
        scenes.aim(*view)
        x, y = scenes.pixels(edge).astype(int).T
        patterns.append(scenes.ink()[y, x] > 0.5)
    assert 0.4 < patterns[0].mean() < 0.7
    assert max(np.mean(patterns[0] != other) for other in patterns[1:]) < 0.07


def test_dashes_on_a_loop_do_not_depend_on_where_it_starts():
    scenes.aim(20, 80)
    scenes.pens(pattern="DASHED", width=3)
    cage, starts, pictures = cages.torus().shaken(), [], []
    for first in (0, 2):
        scenes.clear()
        scenes.add(cages.Cage(cage.points, [face[first:] + face[:first] for face in cage.faces]))
        starts.append(scenes.strokes(closed=True)[0].points[0])
        pictures.append(scenes.ink())
    assert np.linalg.norm(starts[0] - starts[1]) > 0.5
    assert np.abs(pictures[0] - pictures[1]).max() < 0.25


def test_the_picture_does_not_depend_on_what_was_drawn_before():
    obj = scenes.add(cages.random_cage(4))
    presets.apply("Pencil")
    scenes.aim()
    first = scenes.render()
    for obj.limitline.scheme in ("LOOP", "NONE", "CATMULL_CLARK"):
        scenes.aim(200, distance=3)
        scenes.render((123, 77), samples=4)
    bpy.data.objects.remove(scenes.add(cages.cube()))
    scenes.aim()
    assert np.array_equal(scenes.render(), first)


def test_visibility_does_not_flicker_on_a_turntable(scene, cage_file):
    cage = cages.read_obj(cage_file)
    cage.points = ((cage.points - np.mean(cage.points, 0)) * 4 / cage.diagonal).tolist()
    scenes.add(cage)
    assert steadiness.flicker(scene, lambda step: scenes.aim(30 + step / 4), 12, (720, 720)) < 0.005


@pytest.mark.parametrize("kind", ["outline", "suggestive", "wire", "shadow", "hatch", "section"])
def test_the_kinds_that_describe_form_do_not_flicker(scene, kind):
    bpy.ops.mesh.primitive_monkey_add(size=3)
    scenes.enable()
    scenes.only(kind)
    scenes.lamp((-2, -1, 3))
    if kind == "section":
        scenes.section((1, 0, 0), (0.3, 0, 0))
    assert steadiness.flicker(scene, lambda step: scenes.aim(30 + step / 4), 8, (720, 720)) < 0.005
