"""Surface and Curve objects against Blender's own tessellation and closed forms."""

from itertools import product

import bpy
import numpy as np
import pytest
import scenes
from mathutils.geometry import interpolate_bezier

import limitline
from limitline.host.interface.import_patches import surface_object


def net(rows=4, columns=4, x=0.0):
    """Flat, and one unit square."""
    along, across = np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows))
    return np.dstack([along + x, across, 0 * along, 1 + 0 * along])


def bumpy(rows, columns):
    points, random = net(rows, columns), np.random.default_rng(1)
    points[..., 2], points[..., 3] = (
        random.uniform(-0.3, 0.3, (rows, columns)),
        random.uniform(0.5, 2, (rows, columns)),
    )
    return points


def off_surface(points, surface):
    """Distances to the surface's tangent plane at the nearest sample, which must be close."""
    index, distance = scenes.nearest(points, surface.positions)
    assert distance.max() < 0.03
    return np.abs(((points - surface.positions[index]) * surface.normals[index]).sum(1))


@pytest.mark.parametrize("order", [2, 3, 4, 5])
@pytest.mark.parametrize(("cyclic", "endpoint", "bezier"), list(product([False, True], repeat=3)))
def test_nurbs_equal_blenders_tessellation(order, cyclic, endpoint, bezier):
    columns = (
        (order - 1) * (4 if order < 4 else 2)
        + (not cyclic)
        + (2 if not (cyclic or endpoint) else 0)
    )
    obj = surface_object("Surface", [bumpy(columns, 5)])
    spline = obj.data.splines[0]
    spline.order_u, spline.order_v, spline.use_endpoint_v = order, 3, False
    spline.use_cyclic_u, spline.use_endpoint_u, spline.use_bezier_u = cyclic, endpoint, bezier
    theirs = scenes.column(scenes.evaluated(obj).vertices, "co", 3)
    ours = limitline.evaluate(obj, 6)

    # Blender spreads its samples evenly over the whole range, so they lie between ours.
    assert np.percentile(off_surface(theirs, ours), 90) < 3e-4
    assert np.abs(np.ptp(theirs, axis=0) - np.ptp(ours.positions, axis=0)).max() < 0.06


def test_nurbs_equal_blenders_samples_where_they_coincide():
    obj = surface_object("Surface", [bumpy(7, 7)])
    spline = obj.data.splines[0]
    spline.order_u = spline.order_v = 4
    spline.use_cyclic_u = spline.use_cyclic_v = True
    spline.use_endpoint_u = spline.use_endpoint_v = False
    spline.resolution_u = spline.resolution_v = 8
    theirs = scenes.column(scenes.evaluated(obj).vertices, "co", 3)
    assert scenes.apart(theirs, limitline.evaluate(obj, 3).positions) < 2e-5


@pytest.mark.parametrize("device", ["GPU", "CPU"])
def test_a_rational_sphere_is_round_with_true_normals_at_its_poles(device):
    surface = limitline.evaluate(scenes.ball(), 5, device)
    assert np.abs(np.linalg.norm(surface.positions, axis=1) - 1).max() < 1e-5
    assert np.abs(surface.positions[:, 2]).max() > 0.99999
    outward = np.sign((surface.normals * surface.positions).sum())
    assert scenes.degrees_between(surface.normals * outward, surface.positions).max() < 0.01


@pytest.mark.parametrize("view", [(0, 0), (0, 90), (33, 21)])
def test_a_sphere_has_one_closed_stroke_and_no_seams(view):
    scenes.ball()
    scenes.aim(*view, ortho=3)
    (stroke,) = scenes.strokes()
    assert (stroke.kind, stroke.visible, stroke.closed) == ("SILHOUETTE", True, True)
    assert np.abs(np.linalg.norm(scenes.pixels(stroke.points) - 200, axis=1) - 400 / 3).max() < 0.05


@pytest.mark.parametrize("second", ["alike", "flipped", "in two halves"])
def test_touching_patches_draw_only_their_outer_boundary(second):
    other = net(x=1)
    halves = [other * (1, 0.5, 1, 1), other * (1, 0.5, 1, 1) + (0, 0.5, 0, 0)]
    others = {"alike": [other], "flipped": [other[::-1]], "in two halves": halves}[second]
    scenes.enable(surface_object("Surface", [net(), *others]))
    scenes.aim(target=(1, 0.5, 0))
    points = scenes.along(scenes.strokes())
    assert {stroke.kind for stroke in scenes.strokes()} == {"BOUNDARY"}
    assert np.abs((points[:, :2] - (1, 0.5)) / (1, 0.5)).max(1).min() > 0.999
    assert len(points) * 0.005 == pytest.approx(6, rel=0.02)


def test_a_surface_follows_its_points_in_edit_mode():
    obj = scenes.enable(surface_object("Surface", [net()]))
    scenes.aim()
    scenes.strokes()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.transform.translate(value=(0, 0, 0.5))
    assert np.allclose(scenes.along(scenes.strokes())[:, 2], 0.5, atol=1e-5)
    assert np.allclose(limitline.evaluate(obj).positions[:, 2], 0.5, atol=1e-5)
    assert obj.display_type == "BOUNDS"  # Wire would draw Blender's tessellation over it


def test_a_surface_with_a_modifier_is_inked_as_blender_makes_it():
    obj = scenes.enable(surface_object("Surface", [net()]))
    obj.modifiers.new("Array", "ARRAY").relative_offset_displace = 1.5, 0, 0
    scenes.aim(distance=12)
    assert [stroke.kind for stroke in scenes.strokes()] == ["BOUNDARY"] * 2
    assert obj.display_type == "TEXTURED"


def test_a_rational_circle_is_round_and_hidden_behind_a_ball():
    scenes.ball(0.8, enabled=False)
    bpy.ops.curve.primitive_nurbs_circle_add(radius=1.2)
    curve = scenes.enable()
    radius = np.linalg.norm(scenes.column(scenes.evaluated(curve).vertices, "co", 3), axis=1).mean()
    scenes.aim(0, 15)
    strokes = scenes.strokes()
    assert sorted((s.kind, s.visible) for s in strokes) == [("MARKED", False), ("MARKED", True)]
    points = np.vstack([stroke.points[1:-1] for stroke in strokes])
    assert np.abs(np.linalg.norm(points, axis=1) - radius).max() < 1e-5


def test_a_bezier_curve_equals_blenders_interpolation():
    bpy.ops.curve.primitive_bezier_curve_add()
    a, b = scenes.enable(level=3).data.splines[0].bezier_points
    scenes.aim(0, 70, distance=12)
    expected = np.array(interpolate_bezier(a.co, a.handle_right, b.handle_left, b.co, 33))
    (stroke,) = scenes.strokes()
    assert np.abs(stroke.points - expected).max() < 1e-5


def test_a_bevelled_curve_is_inked_as_a_mesh():
    bpy.ops.curve.primitive_bezier_circle_add()
    scenes.enable().data.bevel_depth = 0.3
    scenes.aim(0, 90)
    assert [(s.kind, s.closed) for s in scenes.strokes()] == [("SILHOUETTE", True)] * 2
