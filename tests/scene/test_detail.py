"""Bounds, cones and adaptive levels."""

import bpy
import cages
import numpy as np
import pytest
import scenes
from hypothesis import given

from limitline.arrays import dot, length, unit
from limitline.host.outputs import api
from limitline.scene import packing
from limitline.scene.detail import Detail, patch_levels
from limitline.scene.view import Placements

SCHEMES = ["CATMULL_CLARK", "EXTENDED", "LOOP", "BUTTERFLY"]


def chosen_levels(size=scenes.SIZE):
    render_scene, view = api._prepare(bpy.context.scene, size)
    placed = Placements.of(view, render_scene.instances.to_world, render_scene.instances.radius)
    return patch_levels(render_scene.instances.surfaces[0], placed, Detail()), placed


def assert_bounded(pack, seed):
    patches, random = pack.surface.patches, np.random.default_rng(seed)
    for samples in pack.surface.samples(np.arange(patches.tiling.count), patches.level):
        patch, centre = samples.places, pack.bounds.centre[:, samples.places]
        assert (
            length(samples.positions - centre[:, None]) <= pack.bounds.radius[patch] + 1e-6
        ).all()
        for eye in random.normal(size=(20, 3, 1)) * 3:
            middle, slack = pack.bounds.facing(patch, eye - centre, True)
            facing = dot(unit(samples.normals), eye[..., None] - samples.positions)
            assert (facing[:, middle > slack] > 0).all()
            assert (facing[:, middle < -slack] < 0).all()


@pytest.mark.parametrize("scheme", SCHEMES)
@given(seed=cages.seeds)
def test_bounds_and_cones_hold_every_sample(scheme, seed):
    source, request, _ = api.exact_geometry(
        scenes.add(cages.random_cage(seed), scheme=scheme), 3 + seed % 2
    )
    assert_bounded(packing.surface([source.cage], request.rules), seed)


def test_bounds_and_cones_hold_rational_patches():
    assert_bounded(api.exact_geometry(scenes.ball(), 4)[0].splines, 0)


def test_most_patches_are_neither_searched_nor_drawn_finely():
    scenes.add(cages.torus(64, 32))
    scenes.aim()
    found, _ = chosen_levels()
    assert len(found.contour_patch) < 0.2 * 2048
    assert len(found.patch) < 0.62 * 2048
    assert found.level.max() <= 1
    scenes.aim(distance=0.5, target=(1.3, 0, 0.3))
    assert len(chosen_levels()[0].patch) < 0.3 * 2048


def test_the_back_of_an_open_mesh_is_drawn():
    scenes.add(cages.grid(8, 8))
    scenes.aim(up=-40)
    assert len(chosen_levels()[0].patch) == 36 + 28 * 4


def test_levels_rise_with_size_on_screen_up_to_the_objects():
    scenes.add(cages.cube(), level=5)
    scenes.aim()
    assert [chosen_levels((n, n))[0].level.max() for n in (1, 16, 8192)] == [1, 2, 5]


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1), (1.5, 0.3, -0.8)])
@pytest.mark.parametrize("winding", [1, -1])
def test_adaptive_detail_keeps_the_uniform_picture(scene, scale, winding):
    cage = cages.torus(12, 8).shaken().creased(10, (0, 1), (1, 2))
    cage.faces = [face[::winding] for face in cage.faces]
    scenes.add(cage, level=5).scale = scale
    for distance in (6, 30):
        scenes.aim(distance=distance)
        lines, pictures = [], []
        for scene.limitline.use_adaptive in (True, False):
            lines.append(scenes.pixels(scenes.along(scenes.strokes(), 0.002)))
            scene.limitline.style.show_hidden = False
            pictures.append(scenes.render())
            scene.limitline.style.show_hidden = True
        assert scenes.apart(*lines) < 0.5
        assert np.mean(np.abs(pictures[0] - pictures[1]).max(2) > 0.1) < 0.002


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "LOOP"])
def test_no_background_shows_between_patches(scene, scheme):
    """Bumps of every size put every pair of levels side by side."""
    cage = cages.grid(24, 24)
    random = np.random.default_rng(0)
    cage.points = [
        (x, y, random.normal() * 10 ** random.uniform(-5, -1.3)) for x, y, _ in cage.points
    ]
    cage.faces = [
        t for i, f in enumerate(cage.faces) for t in ([f] if i % 29 else [f[:3], [*f[2:], f[0]]])
    ]
    scenes.add(cage, scheme=scheme, level=5)
    scenes.no_lines()
    scene.render.film_transparent = True
    for turn in range(0, 90, 15):
        scenes.aim(turn, 65, distance=1.4)
        assert len(set(chosen_levels((900, 900))[0].level)) >= 3
        assert scenes.render((900, 900))[..., 3].min() == 1


def test_the_debug_view_colours_each_level(scene):
    scenes.add(cages.grid(), level=2)
    scenes.no_lines()
    scenes.aim(up=90, ortho=1.5)
    scene.limitline.show_levels, scene.display.shading.light = True, "FLAT"
    coarse = scenes.render()[200, 200]
    scene.limitline.use_adaptive = False
    assert np.abs(scenes.render()[200, 200] - coarse).max() > 0.2
