"""Regions of flat colour, rasterised by resvg and compared with Limitline's own pixels."""

import bpy
import cages
import drawings
import numpy as np
import pytest
import scenes
from drawings import LABEL

from limitline.vector import regions


@pytest.fixture(autouse=True)
def _camera(scene):
    scenes.aim()


def still_life():
    """Limit surfaces and polygons that overlap, one of them with two materials."""
    scenes.material(scenes.add(cages.torus(), name="Ring"), (0.8, 0.3, 0.1))
    scenes.material(ball := scenes.ball(), (0.1, 0.3, 0.8))
    ball.location = 1, 0, 0.5
    box = scenes.add(cages.cube(), name="<Box>", smooth=False, scheme="NONE")
    box.location, box.scale = (-1, 1, 0), (0.7, 0.7, 1.5)
    for colour in ((0.2, 0.7, 0.2), (0.9, 0.9, 0.1)):
        scenes.material(box, colour)
    box.data.polygons.foreach_set("material_index", [0, 1] * 3)
    scenes.aim(distance=9)


@pytest.mark.parametrize("look", ["TOON", "PHONG", "PAPER"])
def test_fills_match_the_flat_render(scene, tmp_path, look):
    still_life()
    scenes.no_lines()
    scene.limitline.look, scene.limitline.paper = look, (0.9, 0.85, 0.7)
    drawings.exported(tmp_path, fills=True)
    scene.display.shading.light = "FLAT"
    ours = 255 * scenes.srgb(scenes.render(samples=16)[..., :3])
    theirs = drawings.rasterised(tmp_path / "out.svg")[..., :3]
    assert np.mean(np.abs(theirs - ours).max(2) <= 24) >= 0.995


def test_shadows_and_caps_are_regions_too(scene, tmp_path):
    still_life()
    floor = scenes.add(cages.grid(1, 1), name="Floor", scheme="NONE")
    floor.location.z, floor.scale = -1.5, (3, 3, 1)
    scenes.no_lines()
    settings = scene.limitline
    settings.look, settings.section = "TOON", bpy.data.objects.new("Section", None)
    settings.sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    for obj in (settings.sun, settings.section):
        scene.collection.objects.link(obj)
    settings.section.location.z, settings.sun.rotation_euler.y = 0.2, 0.4
    (_, fills) = drawings.exported(tmp_path, fills=True)
    assert len(drawings.paths_of(fills, "Floor")) == 2
    ours = 255 * scenes.srgb(scenes.render(samples=16)[..., :3])
    theirs = drawings.rasterised(tmp_path / "out.svg")[..., :3]
    assert np.mean(np.abs(theirs - ours).max(2) <= 24) >= 0.995


def test_no_paper_shows_between_regions_and_there_are_no_specks(scene, tmp_path):
    still_life()
    scenes.no_lines()
    scene.limitline.look, scene.render.film_transparent = "TOON", True
    (fills,) = drawings.exported(tmp_path, fills=True)
    covered = scenes.render(samples=16)[..., 3] > 0.999
    inside = np.all([np.roll(covered, step, axis) for step in (-1, 1) for axis in (0, 1)], 0)
    alpha = drawings.rasterised(tmp_path / "out.svg")[..., 3]
    assert alpha[inside & covered].min() == 255
    assert {"Ring", "<Box>"} < {layer.get(LABEL) for layer in fills}
    assert len(drawings.paths_of(fills, "Ring")) == scene.limitline.toon_bands


def test_a_ring_has_its_hole_and_lies_under_its_strokes(tmp_path):
    bpy.ops.mesh.primitive_torus_add(major_radius=1, minor_radius=0.25, major_segments=256)
    scenes.enable(scheme="NONE")
    scenes.aim(0, 90, ortho=4)
    root = drawings.exported(tmp_path, fills=True)
    assert [each.get(LABEL) for each in root] == [None, "Fills", "Torus"]
    (path,) = drawings.paths_of(root, "Fills")
    radii = np.linalg.norm(drawings.points_of(path) - 200, axis=1)
    assert path.get("d").count("Z") == 2
    assert np.abs(np.abs(radii - 100) - 25).max() < 0.25


def test_images_and_colour_attributes_give_way_to_one_colour(scene, tmp_path):
    obj = scenes.add(cages.cube())
    obj.data.uv_layers.new()
    noise = np.random.default_rng(0).random((8, 8, 4))
    scenes.material(obj, texture=scenes.image(noise))
    obj.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT").data.foreach_set(
        "color", noise[0].ravel()
    )
    for scene.display.shading.color_type in ("TEXTURE", "VERTEX"):
        assert len(drawings.paths_of(drawings.exported(tmp_path, fills=True), "Fills")) == 1


def test_an_empty_scene_has_no_fills(tmp_path):
    assert len(drawings.exported(tmp_path, fills=True)) == 1


def test_regions_that_touch_only_at_corners_keep_their_area():
    board = np.where(np.indices((6, 6)).sum(0) % 2, 5, regions.EMPTY).repeat(30, 0).repeat(30, 1)
    (region,) = regions.trace(board, 3, 0.1)
    area = sum(x[:-1] @ y[1:] - y[:-1] @ x[1:] for x, y in region.rings) / 2
    assert area == pytest.approx(18 * 100, rel=0.02)
