"""The cut of a section plane and its caps, against closed forms."""

import bpy
import cages
import numpy as np
import pytest
import scenes
import solids
from solids import PIXEL, both_ways

NORMAL = np.array([0.3, -0.2, 1]) / np.linalg.norm([0.3, -0.2, 1])


def on_plane(points):
    """Moved along z to the plane through (0, 0, 0.2)."""
    return np.column_stack([points[:, :2], 0.2 - points[:, :2] @ NORMAL[:2] / NORMAL[2]])


@both_ways
@pytest.mark.parametrize("shape", ["ball", "tube", "box"])
@pytest.mark.parametrize("ortho", [4, None])
def test_the_cut_is_one_closed_line_and_its_cap_hides_the_inside(scene, exact, shape, ortho):
    getattr(solids, shape)(exact)
    scenes.ball(0.2).location.z = -0.4
    scenes.section(NORMAL, (0, 0, 0.2))
    style = scenes.only("section", "silhouette", "crease")
    style.caps = "PLAIN"
    scenes.aim(20, 50, 6, ortho)
    height = 0.2 * NORMAL[2]
    expected = {
        "ball": solids.circle(NORMAL, np.sqrt(1 - height**2), height * NORMAL),
        "tube": on_plane(solids.circle((0, 0, 1))),
        "box": on_plane(solids.through((1, 1, 0), (1, -1, 0), (-1, -1, 0), (-1, 1, 0), (1, 1, 0))),
    }[shape]
    assert [s.closed for s in scenes.strokes(kind="SECTION")] == [True]
    assert solids.pixels_apart(solids.drawn("SECTION"), expected) < 0.5
    points = scenes.along(scenes.strokes())
    assert (points @ NORMAL).max() < height + PIXEL / 2
    assert np.linalg.norm(points, axis=1).min() > 0.9


@both_ways
def test_holes_stay_holes(scene, exact):
    scenes.add(
        cages.torus(*((24, 12) if exact else (64, 24))), scheme="CATMULL_CLARK" if exact else "NONE"
    )
    scenes.section((0, 0, 1), (0, 0, 0.01))
    style = scenes.only("section")
    scenes.aim(0, 90, ortho=4)
    radii = np.hypot(*solids.drawn("HATCH")[:, :2].T)
    rims = np.hypot(*solids.drawn("SECTION")[:, :2].T)
    assert (radii.min(), radii.max()) == pytest.approx((rims.min(), rims.max()), abs=1.5 * PIXEL)
    style.caps = "FILLED"
    assert not scenes.strokes(kind="HATCH")
    assert scenes.ink()[200, [200, 300, 380]] == pytest.approx([0, 0.65, 0], abs=0.05)


@both_ways
def test_an_open_mesh_gets_the_line_alone(exact):
    solids.tube(exact, closed=False)
    scenes.section(NORMAL)
    scenes.only("section")
    scenes.aim(20, 50, ortho=4)
    assert [s.kind for s in scenes.strokes()] == ["SECTION"]


@pytest.mark.parametrize("joined", [False, True])
def test_neighbouring_parts_are_hatched_at_other_angles(joined):
    for x in (-1, 0, 1):
        part = solids.box(False)
        part.location.x, part.scale = x, (0.49, 1, 1)
    if joined:
        bpy.ops.object.join()
    scenes.section((0, 0, 1))
    scenes.only("section")
    scenes.aim(0, 90, ortho=4)
    angles = [set(), set(), set()]
    for stroke in scenes.strokes(kind="HATCH"):
        x, y, _ = stroke.points[-1] - stroke.points[0]
        angles[round(stroke.points[:, 0].mean()) + 1].add(round(np.degrees(np.arctan(y / x))))
    assert [len(each) for each in angles] == [1, 1, 1]
    assert angles[0] != angles[1] != angles[2]


def test_an_object_can_be_left_uncut_and_no_model_is_changed(scene):
    solids.box(False)
    shaft = scenes.ball(0.5)
    shaft.limitline.use_section = False
    scenes.section((0, 0, 1))
    scenes.only("section", "silhouette")
    scenes.aim(0, 30, ortho=4)
    assert solids.drawn("SILHOUETTE")[:, 2].max() == pytest.approx(
        0.5 * np.cos(np.pi / 6), abs=PIXEL
    )
    assert len(scenes.strokes(kind="SECTION")) == 1
    assert len(scenes.evaluated(bpy.data.objects["Cage"]).vertices) == 8


def test_what_is_cut_away_hides_nothing_and_the_plane_is_not_drawn(scene):
    scenes.ball(0.5)
    wall = scenes.add(cages.cube(), enabled=False)
    wall.location.y = -3
    plane = scenes.add(cages.grid(1, 1), scheme="NONE")
    plane.location.y, plane.rotation_euler.x = -1, np.pi / 2
    scene.limitline.section = plane
    scenes.aim(0, 0, ortho=4)
    assert [(s.kind, s.visible, s.closed) for s in scenes.strokes()] == [("SILHOUETTE", True, True)]


def test_a_plane_without_size_is_reported(scene):
    scenes.ball()
    scenes.section((0, 0, 1)).scale = 0, 0, 0
    scenes.aim()
    with pytest.warns(UserWarning, match="Plane: its scale is zero"):
        assert [s.kind for s in scenes.strokes()] == ["SILHOUETTE"]


def test_add_section_cuts_the_selection_towards_the_camera(scene):
    solids.box(False).location = 1, 2, 3
    scenes.aim(80, 10, target=(1, 2, 3))
    bpy.ops.limitline.add_section()
    assert scene.limitline.section == bpy.context.object
    assert scenes.along(scenes.strokes())[:, 0].max() == pytest.approx(1, abs=1e-4)
