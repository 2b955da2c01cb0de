"""Which lines there are, where, how they are chained, and what hides them."""

from collections import Counter
from dataclasses import replace

import bpy
import cages
import numpy as np
import pytest
import scenes
from mathutils.bvhtree import BVHTree

SHARP_CUBE = cages.cube().creased(10)


def census(**wanted):
    return Counter((stroke.kind, stroke.visible) for stroke in scenes.strokes(**wanted))


def test_a_smooth_ball_has_one_closed_stroke():
    scenes.add(cages.cube())
    for view in ((0, 0), (0, 90), scenes.ISOMETRIC, (17, -43)):
        for ortho in (None, 3):
            scenes.aim(*view, ortho=ortho)
            assert [(s.kind, s.visible, s.closed) for s in scenes.strokes()] == [
                ("SILHOUETTE", True, True)
            ]
            assert not np.allclose(*scenes.strokes()[0].points[[0, -1]])


@pytest.mark.parametrize("ortho", [None, 4])
@pytest.mark.parametrize("sharpness", [10, 6])
def test_a_creased_cube_has_nine_visible_edges_and_three_hidden(sharpness, ortho):
    scenes.add(cages.cube().creased(sharpness))
    scenes.aim(*scenes.ISOMETRIC, ortho=ortho)
    assert census() == {("CREASE", True): 9, ("CREASE", False): 3}


def test_a_cube_seen_square_on_is_not_drawn_twice():
    scenes.add(SHARP_CUBE)
    scenes.aim(0, 0, ortho=4)
    assert census() == {("CREASE", True): 4}


def test_a_flat_shaded_cube_has_an_outline_and_ridges():
    scenes.add(cages.cube(), smooth=False, scheme="NONE")
    scenes.aim(*scenes.ISOMETRIC)
    assert census() == {("SILHOUETTE", True): 6, ("RIDGE", True): 3, ("RIDGE", False): 3}


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "NONE"])
def test_without_other_kinds_the_outline_of_a_cube_is_one_silhouette(scene, scheme):
    scenes.add(SHARP_CUBE, smooth=False, scheme=scheme)
    scene.limitline.style.crease.show = scene.limitline.style.ridge.show = False
    scenes.aim()
    assert [(s.kind, s.visible, s.closed) for s in scenes.strokes()] == [("SILHOUETTE", True, True)]


def test_creases_are_inked_from_the_threshold(scene):
    scenes.add(cages.grid(4, 4).creased(2, (11, 12), (12, 13)))
    scenes.aim(up=60)
    for scene.limitline.style.crease_threshold, count in ((2, 1), (2.1, 0)):
        assert len(scenes.strokes(kind="CREASE")) == count


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "NONE"])
def test_ridges_and_valleys_have_their_own_angles(scene, scheme):
    cage = cages.grid(3, 1)
    cage.points = [(x, y, 2 / 3 * (x < 0)) for x, y, _ in cage.points]  # two bends of 45°
    scenes.add(
        replace(cage.creased(10), corners=dict.fromkeys(range(8), 10)), smooth=False, scheme=scheme
    )
    style = scene.limitline.style
    style.crease.show = False
    scenes.aim(60, 60)
    for ridge, valley in ((44, 46), (46, 44)):
        style.ridge_angle, style.valley_angle = np.radians([ridge, valley])
        (stroke,) = (s for s in scenes.strokes() if s.kind != "BOUNDARY")
        assert stroke.kind == ("RIDGE" if ridge < valley else "VALLEY")
        assert np.allclose(stroke.points[:, 0], -1 / 3 if ridge < valley else 1 / 3, atol=1e-5)


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "LOOP", "NONE"])
def test_an_edge_of_several_kinds_is_drawn_once_as_the_first_that_is_on(scene, scheme):
    obj = scenes.add(cages.grid(2, 2).creased(10, (1, 4), (4, 7)), scheme=scheme)
    obj.data.polygons[0].material_index = obj.data.polygons[2].material_index = 1
    scenes.mark(obj, (1, 4), (4, 7))
    scene.limitline.style.boundary.show = False
    scenes.aim(up=60)
    for kind in ("MARKED", "CREASE", "MATERIAL"):
        (stroke,) = scenes.strokes()
        assert stroke.kind == kind
        assert np.abs(stroke.points[:, 0]).max() < 1e-5
        getattr(scene.limitline.style, kind.lower()).show = False
    assert not scenes.strokes()


@pytest.mark.parametrize("smooth", [False, True])
def test_split_vertices_draw_no_seams(smooth):
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=4)
    mesh = bpy.context.object.data
    points = np.array([mesh.vertices[i].co for face in mesh.polygons for i in face.vertices])
    scenes.clear()
    soup = cages.Cage(points.tolist(), np.arange(len(points)).reshape(-1, 3).tolist()).shaken(
        amount=1e-6
    )
    obj = scenes.add(soup, smooth=smooth, scheme="NONE")
    if smooth:
        obj.data.normals_split_custom_set_from_vertices(points.tolist())
    scenes.aim(ortho=3)
    strokes = scenes.strokes()
    assert {stroke.kind for stroke in strokes} == {"SILHOUETTE"}
    assert len(obj.data.vertices) == len(points)
    assert [stroke.closed for stroke in strokes] == [True]
    edges = [
        np.linspace(a, b, 40)
        for a, b in points.reshape(-1, 3, 3)[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2, 3)
    ]
    assert scenes.nearest(scenes.along(strokes), np.vstack(edges))[1].max() < 3e-3


def test_two_balls_meet_in_a_circle(scene):
    for x in (-0.6, 0.6):
        scenes.ball().location.x = x
    scenes.aim()
    assert not scenes.strokes(kind="INTERSECTION")
    scene.limitline.style.intersection.show = True
    assert census(kind="INTERSECTION") == {("INTERSECTION", True): 1, ("INTERSECTION", False): 1}
    points = scenes.along(scenes.strokes(kind="INTERSECTION"))
    assert np.abs(points[:, 0]).max() < 2e-3
    assert np.abs(np.linalg.norm(points[:, 1:], axis=1) - 0.8).max() < 2e-3


@pytest.mark.parametrize(
    ("scheme", "level"), [("CATMULL_CLARK", 3), ("CATMULL_CLARK", 6), ("NONE", 1)]
)
def test_an_object_intersects_itself(scene, scheme, level):
    sheet = replace(cages.grid(), points=[(2 * x, 2 * y, 0.2) for x, y, _ in cages.grid().points])
    scenes.add(cages.torus() + sheet, scheme=scheme, level=level)
    scene.limitline.style.intersection.show = True
    scenes.aim(0, 90)
    strokes = scenes.strokes(kind="INTERSECTION")
    assert [stroke.closed for stroke in strokes] == [True, True]
    assert np.allclose(scenes.along(strokes)[:, 2], 0.2, atol=1e-4)


@pytest.mark.parametrize("ortho", [None, 4])
def test_visibility_agrees_with_rays(cage_file, ortho):
    cage = cages.read_obj(cage_file)
    cage.points = ((cage.points - np.mean(cage.points, 0)) * 4 / cage.diagonal).tolist()
    fine = scenes.subdivided(scenes.add(cage), 4 if len(cage.faces) < 2000 else 2, quality=6)
    tree = BVHTree.FromPolygons([v.co for v in fine.vertices], [f.vertices for f in fine.polygons])
    frame, size = np.array(scenes.aim(ortho=ortho).matrix_world), (800, 800)

    def blocked(points, aside, ahead):
        rays = np.broadcast_to(frame[:3, 2], points.shape) if ortho else frame[:3, 3] - points
        starts = points + rays / np.linalg.norm(rays, axis=1, keepdims=True) * ahead + aside
        return [
            tree.ray_cast(p, r)[0] is not None
            for p, r in zip(starts.tolist(), rays.tolist(), strict=True)
        ]

    asides = [sign * 0.012 * frame[:3, axis] for axis in (0, 1) for sign in (1, -1)]
    for visible in (True, False):
        points = scenes.along(scenes.strokes(size, visible=visible), 0.01)
        # A visible line may graze its own surface. A hidden one may lie just under a thin shell.
        ahead = 0.03 if visible else 0.001
        hits = np.array([blocked(points, aside, ahead) for aside in asides])
        assert len(points) > 200
        assert (hits.all(0) if visible else ~hits.any(0)).mean() < 0.005, visible


def test_an_object_that_is_not_enabled_hides_but_is_not_drawn(scene):
    scenes.ball()
    wall = scenes.add(cages.cube(), enabled=False)
    wall.location, wall.scale.z = (1, -3, 0), 2
    scenes.aim(0, 0, ortho=4)
    visible, hidden = (scenes.along(scenes.strokes(visible=state)) for state in (True, False))
    assert abs(visible[:, 0].max()) < 0.006
    assert abs(hidden[:, 0].min()) < 0.006
    scene.limitline.style.show_hidden = False
    assert census() == {("SILHOUETTE", True): 1}
    assert scenes.render()[:, 204:].min() == 1
    wall.hide_render = True
    assert scenes.strokes()[0].closed


def test_lines_are_clipped_at_the_near_plane():
    scenes.add(cages.grid(1, 1), scheme="NONE").scale = 0.02, 50, 1
    camera = scenes.aim(0, 0, distance=0, target=(0, 0, 0.02))
    camera.data.clip_start = 0.25
    (stroke,) = scenes.strokes()
    assert np.allclose(stroke.points[[0, -1], 1], 0.25, atol=1e-5)
    ink = scenes.ink()
    rows = np.flatnonzero(ink.max(1) > 0.3)
    assert abs(rows.min() - scenes.pixels([0.02, 0.25, 0])[0, 1]) < 2
    assert rows.max() <= 201


@pytest.mark.parametrize("ortho", [False, True])
@pytest.mark.parametrize(
    ("size", "place", "where"),
    [(1e-3, 0, ""), (1e3, 0, ""), (1, 4096, "object"), (1, 4096, "mesh")],
)
def test_any_size_and_place_draws_alike(size, place, where, ortho):
    cage = cages.torus().creased(10, (0, 1), (1, 2), (2, 3))
    cage.points = np.round(np.array(cage.points) * 64) / 64  # exact in float32 at any of the places

    def drawn(size, place, where):
        scenes.clear()
        obj = scenes.add(
            replace(cage, points=(cage.points * size + place * (where == "mesh")).tolist())
        )
        obj.location = [place * (where == "object")] * 3
        camera = scenes.aim(30, 25, 6 * size, ortho and 3.5 * size)
        camera.location = np.round(np.array(camera.location) / size * 64) / 64 * size + place
        camera.data.clip_start, camera.data.clip_end = size * 0.01, size * 1e5
        return census(), scenes.render()

    (expected, picture), (found, other) = drawn(1, 0, ""), drawn(size, place, where)
    assert found == expected
    assert np.mean(np.abs(picture - other).max(2) > 0.1) < 2e-3


def test_an_object_can_choose_its_own_kinds():
    scenes.add(SHARP_CUBE).location.x = -1.5
    other = scenes.add(SHARP_CUBE, use_style=True)
    other.location.x, other.limitline.style.show_hidden = 1.5, False
    scenes.aim(0, 30, 14)
    assert scenes.along(scenes.strokes(visible=False))[:, 0].max() < 0
    assert scenes.along(scenes.strokes(visible=True))[:, 0].max() > 2


def test_a_crease_runs_right_up_to_the_silhouette_that_takes_over():
    rims = [(6 * i + j, 6 * ((i + 1) % 8) + j) for i in range(8) for j in (1, 5)]
    scenes.add(cages.torus().creased(10, *rims), level=4).scale.z = 0.6
    for up in range(20, 80, 4):
        scenes.aim(up, up, distance=4)
        lines = [
            scenes.pixels(scenes.along([s], 0.001), (900, 900))
            for s in scenes.strokes((900, 900), visible=True)
        ]
        silhouettes = scenes.strokes((900, 900), visible=True, kind="SILHOUETTE", closed=False)
        for stroke in silhouettes:
            for end in stroke.points[[0, -1]]:
                if abs(end[2]) > 0.205:  # on a rim, and so no cusp
                    near = [
                        np.hypot(*(line - scenes.pixels([end], (900, 900))).T).min()
                        for line in lines
                    ]
                    assert sorted(near)[1] < 1
