"""One line along the crest of each rounded edge, and none on what is round all over."""

import bpy

import bmesh  # isort: skip
import cages
import numpy as np
import pytest
import scenes
import solids
from hypothesis import given, strategies
from mathutils.bvhtree import BVHTree
from solids import PIXEL

import limitline


def rounded(radius, segments=4, scheme="NONE", cage=None):
    obj = scenes.add(cage or cages.cube(), scheme=scheme)
    bevel = obj.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments = radius, segments
    return obj


def from_edges(points, half):
    """The distance to the nearest edge of a cube."""
    return np.hypot(*(np.sort(np.abs(points), axis=1)[:, 1:] - half).T)


@pytest.mark.parametrize("segments", [2, 3, 8])
@pytest.mark.parametrize("smooth", [False, True])
def test_the_crest_of_a_bevel_is_halfway_round_it(segments, smooth):
    obj = rounded(0.08, segments)
    obj.data.shade_smooth() if smooth else obj.data.shade_flat()
    scenes.only("silhouette", "ridge", "valley")
    scenes.aim(*scenes.ISOMETRIC, ortho=4)
    points = solids.drawn("RIDGE")
    along_edges = points[np.abs(points).min(1) < 0.9]
    assert from_edges(along_edges, 1 - 0.08 * (1 - 0.5**0.5)).max() < 0.5 * PIXEL
    assert scenes.length(scenes.strokes(kind="RIDGE")) == pytest.approx(3 * 1.92, rel=0.04)
    assert not scenes.strokes(kind="VALLEY")


def test_crests_of_support_loops_meet_at_a_corner():
    rounded(0.08, 2, "CATMULL_CLARK").modifiers[0].profile = 1
    scenes.only("silhouette", "ridge")
    scenes.aim(*scenes.ISOMETRIC, ortho=4)
    tips = np.array([s.points[[0, -1]] for s in scenes.strokes(kind="RIDGE")]).reshape(-1, 3)
    at_corner = scenes.pixels(tips)[np.hypot(*(scenes.pixels(tips) - 200).T) < 20]
    assert len(at_corner) == 3
    assert np.ptp(at_corner, axis=0).max() < 0.01
    assert np.abs(at_corner - 200).max() < 2.5  # the rounding is 8 pixels wide


def test_a_concave_fillet_is_a_valley():
    arc = np.linspace(0, np.pi / 2, 6)
    profile = [
        (1, 0),
        *zip(0.06 - 0.06 * np.sin(arc), 0.06 - 0.06 * np.cos(arc), strict=True),
        (0, 1),
    ]
    points = [(x, y, z) for x, z in profile for y in (-1, 1)]
    scenes.add(
        cages.Cage(points, [[i, i + 1, i + 3, i + 2] for i in range(0, 14, 2)]), scheme="NONE"
    )
    scenes.only("ridge", "valley")
    scenes.aim(80, 35, ortho=4)
    crest = 0.06 * (1 - 0.5**0.5)
    assert [s.kind for s in scenes.strokes()] == ["VALLEY"]
    assert (
        scenes.apart(solids.drawn("VALLEY"), solids.through((crest, -1, crest), (crest, 1, crest)))
        < PIXEL / 2
    )


def test_a_crest_does_not_double_the_silhouette():
    rounded(0.1)
    scenes.only("silhouette", "ridge")
    scenes.aim(0, 0, ortho=4)
    assert {s.kind for s in scenes.strokes()} == {"SILHOUETTE"}


def test_a_crest_fades_as_its_fillet_opens_out():
    scenes.only("ridge")
    scenes.aim(*scenes.ISOMETRIC, ortho=4)
    bevel = rounded(0.05, 6).modifiers[0]
    widths = []
    for bevel.width in (0.05, 0.135, 0.3):
        widths.append(scenes.ink()[270:290, 190:210].sum() + scenes.ink()[110:130, 190:210].sum())
    assert widths[0] > 1.2 * widths[1] > 0 == widths[2]


@pytest.mark.parametrize("scheme", ["NONE", "CATMULL_CLARK"])
def test_balls_tubes_and_limbs_get_none(scheme):
    for add, scale in (
        (bpy.ops.mesh.primitive_uv_sphere_add, (1, 1, 1)),
        (bpy.ops.mesh.primitive_uv_sphere_add, (0.04, 0.05, 1.5)),
        (lambda: bpy.ops.mesh.primitive_torus_add(minor_radius=0.03), (1.5, 1.5, 1.5)),
        (
            lambda: bpy.ops.mesh.primitive_cylinder_add(vertices=12, end_fill_type="NOTHING"),
            (0.03, 0.03, 2),
        ),
    ):
        add()
        scenes.enable(scheme=scheme).scale = scale
        bpy.context.object.data.shade_smooth()
    scenes.only("ridge", "valley").show_hidden = True
    scenes.aim()
    assert not scenes.strokes()


def test_they_can_be_switched_off_or_asked_to_turn_further(scene):
    rounded(0.08)
    style = scenes.only("ridge")
    scenes.aim()
    assert scenes.strokes()
    style.ridge_angle = np.radians(100)
    assert not scenes.strokes()
    style.ridge_angle, style.use_fillets = np.radians(40), False
    assert not scenes.strokes()


@pytest.mark.parametrize("triangles", [False, True])
def test_a_dense_cage_gets_the_same_crests(triangles):
    obj = scenes.add(cages.cube())
    mesh = bmesh.new()
    mesh.from_mesh(obj.data)
    bmesh.ops.subdivide_edges(mesh, edges=mesh.edges, cuts=19, use_grid_fill=True)
    for vertex in mesh.verts:  # the outermost loops become support loops
        vertex.co = [np.sign(x) * 0.96 if 0.85 < abs(x) < 0.95 else x for x in vertex.co]
    if triangles:
        bmesh.ops.triangulate(
            mesh, faces=[f for f in mesh.faces if sorted(map(abs, f.calc_center_median()))[1] < 0.8]
        )
    mesh.to_mesh(obj.data)
    scenes.only("silhouette", "ridge")
    scenes.aim(*scenes.ISOMETRIC, ortho=4)
    points = solids.drawn("RIDGE")
    assert from_edges(points[np.abs(points).min(1) < 0.85], 1 - 0.04 / 6).max() < 0.2 * PIXEL
    assert scenes.length(scenes.strokes(kind="RIDGE")) == pytest.approx(3 * 1.97, rel=0.03)


@given(
    halves=strategies.tuples(*[strategies.floats(0.4, 1)] * 3),
    radius=strategies.floats(0.015, 0.05),
    segments=strategies.integers(2, 9),
    scheme=strategies.sampled_from(["NONE", "CATMULL_CLARK"]),
)
def test_every_rounded_box_has_its_three_near_edges_once(halves, radius, segments, scheme):
    scenes.clear()
    cage = cages.cube()
    cage.points = (np.array(cage.points) * halves).tolist()
    rounded(radius, segments, scheme, cage)
    scenes.only("silhouette", "ridge", "valley").ridge_angle = np.radians(50)
    scenes.aim(40, 30, ortho=4)
    assert scenes.length(scenes.strokes(kind="RIDGE")) == pytest.approx(2 * sum(halves), rel=0.07)


def test_the_foot_of_a_rib_has_its_valley_round_the_mitres():
    base, rib = scenes.add(cages.cube(), scheme="NONE"), scenes.add(cages.cube(), enabled=False)
    rib.scale, rib.location.z, rib.hide_render = (0.3, 0.6, 0.5), 1, True
    rib.hide_set(True)
    union = base.modifiers.new("Rib", "BOOLEAN")
    union.object, union.operation = rib, "UNION"
    bevel = base.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments = 0.04, 3
    scenes.only("valley")
    scenes.aim(0, 90, ortho=4)
    x, y = 0.312, 0.612
    foot = solids.through((x, y, 1), (x, -y, 1), (-x, -y, 1), (-x, y, 1), (x, y, 1))
    assert scenes.nearest(scenes.pixels(foot), scenes.pixels(solids.drawn("VALLEY")))[1].max() < 1.5
    assert scenes.length(scenes.strokes()) == pytest.approx(4 * (x + y), rel=0.05)


def test_crests_on_an_organic_model_stay_on_it():
    bpy.ops.mesh.primitive_monkey_add(size=3)
    obj = scenes.enable()
    style = scenes.only("ridge", "valley")
    style.show_hidden = True
    scenes.aim(ortho=5)
    surface = limitline.evaluate(obj, 4, "CPU")
    tree = BVHTree.FromPolygons(surface.positions.tolist(), surface.faces.tolist())
    strays = [
        tree.find_nearest(point)[3] for point in scenes.along(scenes.strokes(), 0.02).tolist()
    ]
    assert len(strays) > 100
    assert np.quantile(strays, 0.95) < PIXEL
    assert max(strays) < 6 * PIXEL  # where crests cut across a corner
