"""Extended Catmull-Clark, Loop and Butterfly, and what all schemes share."""

from dataclasses import replace

import bpy
import cages
import numpy as np
import pytest
import recursive
import scenes
from hypothesis import given, settings

import limitline
from limitline.host.outputs import api
from limitline.scene import packing

OTHERS = ["EXTENDED", "LOOP", "BUTTERFLY"]
ALL = ["CATMULL_CLARK", *OTHERS]


def error(cage, scheme, level, tension=0.0):
    surface = limitline.evaluate(scenes.add(cage, scheme=scheme, tension=tension), level)
    expected = recursive.surface(cage, scheme, level, tension)
    return scenes.apart(surface.positions, expected) / cage.diagonal


@pytest.mark.parametrize("scheme", OTHERS)
@settings(max_examples=settings().max_examples // 2)
@given(seed=cages.seeds)
def test_random_cages_equal_plain_recursion(scheme, seed):
    level = 3 if scheme == "BUTTERFLY" else 1 + seed % 2
    assert error(cages.random_cage(seed), scheme, level, tension=seed % 3 / 64) < 2e-5


@pytest.mark.parametrize("scheme", OTHERS)
def test_real_cages_equal_plain_recursion(scheme, cage_file):
    cage = cages.read_obj(cage_file)
    # Plain recursion is slow, so take the faces round one place.
    distance = [
        np.linalg.norm(np.subtract(cage.points[face[0]], cage.points[-1])) for face in cage.faces
    ]
    net = recursive.Net(None, cage.faces, {}, {}, {}).near(cage.faces[np.argmin(distance)][0], 4)
    used = sorted(net.spokes)
    piece = cage.with_faces(net.faces)
    piece.creases = {
        frozenset(map(used.index, e)): s for e, s in cage.creases.items() if e <= set(used)
    }
    assert error(piece, scheme, 1) < 2e-5


@pytest.mark.parametrize("scheme", OTHERS)
def test_a_concave_corner_equals_plain_recursion(scheme):
    assert error(cages.l_plate().shaken(amount=0.05), scheme, 2) < 2e-5


@pytest.mark.parametrize("scheme", ALL)
@given(seed=cages.seeds)
def test_weights_sum_to_one(scheme, seed):
    source, request, _ = api.exact_geometry(scenes.add(cages.random_cage(seed), scheme=scheme), 2)
    basis = packing.surface([source.cage], request.rules).surface.positions.basis
    assert np.allclose(basis.control_points(np.ones((len(source.cage.points), 1))), 1, atol=1e-6)
    for group in basis.groups:
        assert np.allclose(group.tables.sum(3), [[1], [0], [0]], atol=2e-5)


@pytest.mark.parametrize("scheme", ALL)
@settings(max_examples=settings().max_examples // 3)
@given(seed=cages.seeds)
def test_surfaces_are_affine_invariant(scheme, seed):
    obj = scenes.add(cages.random_cage(seed), scheme=scheme)
    creases = scenes.column(obj.data.attributes["crease_vert"].data, "value", 1)
    # Marking fixes the corners' angles, which would otherwise follow the shape.
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.limitline.mark_corner()
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.data.attributes["crease_vert"].data.foreach_set("value", creases.ravel())
    obj.data.update()
    before = limitline.evaluate(obj, 2).positions
    matrix = np.vstack([np.random.default_rng(seed).normal(size=(3, 4)), [0, 0, 0, 1]])
    obj.data.transform(type(obj.matrix_world)(matrix.tolist()))
    obj.data.update()
    expected = before @ matrix[:3, :3].T + matrix[:3, 3]
    assert np.abs(limitline.evaluate(obj, 2).positions - expected).max() < 1e-5
    scenes.clear()


@pytest.mark.parametrize("scheme", ["LOOP", "BUTTERFLY"])
def test_normals_are_those_of_a_finer_level(scheme):
    obj = scenes.add(cages.torus().shaken(amount=0.03), scheme=scheme)
    coarse, fine = (limitline.evaluate(obj, level) for level in (2, 6))
    a, b, c = fine.positions[fine.faces].astype(float).swapaxes(0, 1)
    summed = np.zeros(fine.positions.shape)
    np.add.at(summed, fine.faces, np.cross(b - a, c - a)[:, None])
    expected = summed[scenes.nearest(coarse.positions, fine.positions)[0]]
    assert scenes.degrees_between(coarse.normals, expected).max() < (
        0.1 if scheme == "LOOP" else 0.5
    )


def test_extended_without_tags_is_the_default_scheme():
    cage = cages.cone(6).shaken()
    plain, extended = (limitline.evaluate(scenes.add(cage, scheme=s), 3) for s in ALL[:2])
    assert np.array_equal(plain.positions, extended.positions)


def folded(obj):
    surface = limitline.evaluate(obj, 5)
    corners = surface.positions[surface.faces][..., :2].astype(float)
    ahead = np.roll(corners, -1, 1)
    area = (corners[..., 0] * ahead[..., 1] - corners[..., 1] * ahead[..., 0]).sum(1)
    return bool((area <= 0).any() or (surface.positions[:, :2].min(1) > 1e-6).any())


@pytest.mark.parametrize("scheme", ["EXTENDED", "LOOP"])
@pytest.mark.parametrize(
    ("kind", "folds"), [(None, False), ("AUTOMATIC", False), ("CONCAVE", False), ("CONVEX", True)]
)
def test_an_l_shaped_plate_folds_only_if_its_inner_corner_is_called_convex(scheme, kind, folds):
    obj = scenes.add(cages.l_plate(), scheme=scheme)
    if kind:
        for element in (*obj.data.polygons, *obj.data.edges, *obj.data.vertices):
            element.select = hasattr(element, "co") and element.co.length == 0
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.limitline.mark_corner(kind=kind)
        bpy.ops.object.mode_set(mode="OBJECT")
    assert folded(obj) == folds


@given(cages.seeds)
def test_butterfly_passes_through_its_cage(seed):
    cage = cages.random_cage(seed)
    surface = limitline.evaluate(scenes.add(cage, scheme="BUTTERFLY", tension=0.02), 2)
    assert scenes.nearest(np.array(cage.points), surface.positions)[1].max() < 1e-6


def test_triangulation_holds_while_the_cage_deforms():
    cage = cages.grid(1, 1)
    dented = replace(cage, points=[*cage.points[:3], (-0.5, -0.5, 0)])
    first, second = (limitline.evaluate(scenes.add(c, scheme="LOOP"), 1) for c in (cage, dented))
    assert np.array_equal(first.faces, second.faces)


@pytest.mark.parametrize("scheme", OTHERS)
def test_every_scheme_is_inked(scheme):
    scenes.add(cages.torus(), scheme=scheme)
    scenes.aim(0, 90)
    assert [(s.kind, s.visible, s.closed) for s in scenes.strokes()] == [
        ("SILHOUETTE", True, True)
    ] * 2
