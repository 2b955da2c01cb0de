"""Shading, against values computed for a unit sphere seen from the front."""

import math
import struct

import bpy
import cages
import numpy as np
import pytest
import scenes

import limitline

_X, _Y = (np.mgrid[:400, :400][::-1] + 0.5 - 200) / 160
INSIDE = _X**2 + _Y**2 < 0.8
NORMAL = np.dstack([_X, _Y, np.sqrt(np.maximum(1 - _X**2 - _Y**2, 0))])
MIRRORED = 2 * NORMAL[..., 2:] * NORMAL - (0, 0, 1)


@pytest.fixture
def ball():
    scenes.no_lines()
    scenes.aim(0, 90, ortho=2.5)
    return scenes.ball()


@pytest.fixture
def plate(scene):
    """Fills the frame, with UVs from 0 to 1 across it, in flat light."""
    scenes.no_lines()
    scenes.aim(0, 90, ortho=2)
    scene.display.shading.light = "FLAT"
    obj = scenes.add(cages.grid(2, 2), keep_corners=True)
    uvs = obj.data.uv_layers.new()
    for loop in obj.data.loops:
        uvs.data[loop.index].uv = [
            (value + 1) / 2 for value in obj.data.vertices[loop.vertex_index].co[:2]
        ]
    return obj


def lamp(kind, energy, **pose):
    light = bpy.data.objects.new("Lamp", bpy.data.lights.new("Lamp", kind))
    light.data.energy = energy
    for name, value in pose.items():
        setattr(light, name, value)
    bpy.context.scene.collection.objects.link(light)
    bpy.context.scene.limitline.lighting = "SCENE"
    bpy.context.scene.display.shading.light = "STUDIO"
    return light


def phong(to_lamp, strength):
    facing = (NORMAL * to_lamp).sum(2)
    glint = np.maximum((MIRRORED * to_lamp).sum(2), 0) ** 24 * np.clip(facing * 20, 0, 1)
    return strength * (0.8 * np.maximum(facing, 0) + 0.12 * glint)


@pytest.mark.parametrize(
    ("normals", "tolerance"),
    [
        ("FLAT", 0.06),
        ("GOURAUD", 0.03),
        ("PHONG", 0.006),
        ("SPHERICAL", 0.006),
        ("TANGENTS", 0.003),
    ],
)
def test_phong_lighting_under_a_sun(scene, ball, normals, tolerance):
    lamp("SUN", math.pi, rotation_euler=(0, 0.5, 0))
    scene.limitline.normals = normals
    error = np.abs(scenes.render()[..., 0] - phong((math.sin(0.5), 0, math.cos(0.5)), 1))[INSIDE]
    assert error.max() < tolerance
    assert (error.max() > 0.006) == (normals in ("FLAT", "GOURAUD"))


@pytest.mark.parametrize("normals", ["FLAT", "GOURAUD", "PHONG", "TANGENTS"])
def test_both_sides_are_lit_alike_right_to_the_rim(scene, normals):
    scenes.no_lines()
    scenes.aim()
    scene.limitline.normals, scene.limitline.use_adaptive = normals, False
    pictures = []
    for winding in (1, -1):
        scenes.clear()
        scenes.add(
            cages.Cage(cages.cube().points, [face[::winding] for face in cages.cube().faces])
        )
        pictures.append(scenes.render())
    assert np.mean(np.abs(pictures[0] - pictures[1]).max(2) > 0.05) < 1e-3


def test_a_point_lamp_falls_off_and_the_world_is_ambient(scene, ball):
    lamp("POINT", 200, location=(1, 1, 3))
    scene.world = bpy.data.worlds.new("World")
    scene.world.color = 0.1, 0.1, 0.1
    to_lamp = (1, 1, 3) - NORMAL
    distance = np.linalg.norm(to_lamp, axis=2)
    expected = 0.08 + phong(to_lamp / distance[..., None], 200 / (2 * math.pi * distance) ** 2)
    assert np.abs(scenes.render()[..., 0] - expected)[INSIDE].max() < 0.01


def test_studio_lights_follow_the_view(ball):
    front = scenes.render()
    scenes.aim(70, 10, ortho=2.5)
    assert np.abs(scenes.render() - front)[INSIDE].max() < 0.01
    assert front[240, 150, 0] > front[140, 260, 0] + 0.15


def test_a_matcap_equals_workbenchs(scene, ball, tmp_path):
    scene.display.shading.light, scene.limitline.look = "MATCAP", "MATCAP"
    scene.display.shading.studio_light = "metal_carpaint.exr"
    ours = scenes.render()
    ball.data.splines[0].resolution_u = ball.data.splines[0].resolution_v = 32
    scene.render.engine, scene.render.filepath = "BLENDER_WORKBENCH", str(tmp_path / "theirs.exr")
    scene.render.image_settings.file_format = "OPEN_EXR"
    bpy.ops.render.render(write_still=True)
    theirs = np.reshape(bpy.data.images.load(scene.render.filepath).pixels, ours.shape)
    assert (
        np.median(np.abs(ours - theirs)[INSIDE, :3].max(1))
        < 0.05 * theirs[INSIDE, :3].max(1).mean()
    )


def test_toon_bands_and_paper(scene, ball):
    scene.limitline.look, scene.limitline.toon_bands = "TOON", 4
    lamp("SUN", math.pi, rotation_euler=(0, 0.8, 0))
    tones, counts = np.unique(scenes.render()[INSIDE, 0], return_counts=True)
    assert tones[counts > 500] == pytest.approx(0.8 * np.linspace(0.55, 1, 4) ** 2, abs=2e-3)
    scene.limitline.look, scene.limitline.paper = "PAPER", (1, 0.5, 0.25)
    assert (scenes.render() == (1, 0.5, 0.25, 1)).all()


@pytest.mark.parametrize("direction", [(0, 1, 0), (0.6, 0, 0.8)])
def test_reflection_lines_are_the_mirrored_stripes(scene, ball, direction):
    settings = scene.limitline
    settings.look, settings.stripe_direction, settings.stripe_density = "REFLECTION", direction, 6
    phase = np.abs(np.arccos(np.clip(MIRRORED @ direction, -1, 1)) / np.pi * 6 % 1 - 0.5)
    clear = INSIDE & (np.abs(phase - 0.25) > 0.06)
    assert np.abs(scenes.render()[..., 0] - np.where(phase > 0.25, 0.9, 0.02))[clear].max() < 0.01


def test_reflection_lines_do_not_show_coarse_detail(scene):
    scenes.add(cages.grid(6, 6).shaken(amount=0.01), level=5)
    scenes.no_lines()
    scenes.aim(0, 90, ortho=1.5)
    scene.limitline.look, scene.limitline.stripe_density = "REFLECTION", 100
    coarse = scenes.render()
    scene.limitline.use_adaptive = False
    assert coarse.std() > 0.3
    assert np.mean(np.abs(coarse - scenes.render()) > 0.4) < 0.01


def test_curvature_is_red_outside_a_ball_and_blue_inside(scene, ball):
    scene.limitline.look = "CURVATURE"
    assert np.abs(scenes.render()[INSIDE, :3] - np.add(0.9, (0.8, 0.03, 0.02)) / 2).max() < 0.02
    scene.camera.data.clip_start = 8
    assert np.abs(scenes.render()[INSIDE, :3] - np.add(0.9, (0.02, 0.12, 0.8)) / 2).max() < 0.02


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "LOOP", "NONE"])
def test_every_source_of_colour(scene, plate, scheme):
    def corners(mode):
        scene.display.shading.color_type = mode
        return scenes.render()[[100, 100, 300], [100, 300, 300], :3]

    plate.limitline.scheme, plate.color = scheme, (0, 1, 0, 1)
    scene.display.shading.single_color = 0, 0, 1
    scenes.material(plate, (1, 0, 0))
    scenes.material(plate, (0, 1, 1), scenes.image(np.full((2, 2, 4), (0.25, 0.5, 0.75, 1))))
    plate.data.polygons[1].material_index = 1
    colours = plate.data.color_attributes.new("Colour", "FLOAT_COLOR", "CORNER")
    colours.data.foreach_set("color", np.repeat(np.eye(4), 4, 0).ravel())
    assert np.allclose(corners("OBJECT"), (0, 1, 0))
    assert np.allclose(corners("SINGLE"), (0, 0, 1))
    assert np.allclose(corners("MATERIAL"), [(1, 0, 0), (0, 1, 1), (1, 0, 0)])
    assert np.allclose(corners("TEXTURE"), [(1, 0, 0), (0.25, 0.5, 0.75), (1, 0, 0)], atol=1e-3)
    assert np.allclose(corners("VERTEX"), [(1, 0, 0), (0, 1, 0), (0, 0, 0)], atol=1e-3)


def test_point_colours_are_subdivided_like_positions(scene, plate):
    plate.data.color_attributes.new("Colour", "FLOAT_COLOR", "POINT").data.foreach_set(
        "color", np.repeat(np.arange(9) == 4, 4).astype(np.float32)
    )
    scene.display.shading.color_type = "VERTEX"
    assert scenes.render()[200, 200, 0] == pytest.approx(4 / 9, abs=0.005)
    # Half way to the border the cubic has the weight 23/48 - 1/48, by reflection.
    assert scenes.render()[200, 100, 0] == pytest.approx(2 / 3 * 22 / 48, abs=0.01)


def test_a_dxt1_texture(scene, plate, tmp_path):
    header = struct.pack(
        "<4s7I44x2I4s20xI16x", b"DDS ", 124, 0x81007, 8, 8, 32, 0, 0, 32, 4, b"DXT1", 0x1000
    )
    blocks = [struct.pack("<HHI", colour, 0, 0) for colour in (0xF800, 0x07E0, 0x001F, 0xFFFF)]
    (path := tmp_path / "known.dds").write_bytes(header + b"".join(blocks))
    scenes.material(plate, texture=bpy.data.images.load(str(path)))
    scene.display.shading.color_type = "TEXTURE"
    found = scenes.render()[[300, 300, 100, 100], [100, 300, 100, 300], :3]
    assert np.allclose(found, [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)], atol=0.01)


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "NONE"])
@pytest.mark.parametrize("strength", [0.5, -1])
def test_bump_tilts_the_normal_by_the_slope_of_the_height(plate, scheme, strength):
    ramp = np.ones((4, 64, 4))
    ramp[..., :3] = ((np.arange(64) + 0.5) / 64)[:, None]
    scenes.enable(plate, scheme=scheme, bump_image=scenes.image(ramp), bump_strength=strength)
    lamp("SUN", math.pi, rotation_euler=(0, -1, 0)).data.specular_factor = 0
    expected = 0.8 * math.cos(1 - math.atan(strength / 2))
    assert scenes.render()[100:300, 100:300, 0].mean() == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "NONE"])
@pytest.mark.parametrize("mirror", [1, -1])
def test_backface_culling(scene, plate, scheme, mirror):
    plate.limitline.scheme, plate.scale.x = scheme, mirror
    scene.display.shading.show_backface_culling = scene.render.film_transparent = True
    assert scenes.render()[200, 200, 3] == 1
    scenes.aim(0, -90, ortho=2)
    assert scenes.render()[200, 200, 3] == 0


@pytest.mark.parametrize("jittered", ["ORDERED", "JITTERED"])
def test_supersampling_converges_on_the_true_coverage(scene, plate, jittered):
    plate.rotation_euler.z = 0.1
    scenes.aim(0, 90, ortho=4)
    scene.render.film_transparent, scene.limitline.sampling = True, jittered
    x, y = (np.mgrid[:1280, :1280][::-1] + 0.5) / 320 - 2
    turned = np.abs([x * math.cos(0.1) + y * math.sin(0.1), y * math.cos(0.1) - x * math.sin(0.1)])
    expected = (turned.max(0) < 1).reshape(80, 16, 80, 16).mean((1, 3))
    errors = [
        np.abs(limitline.render(scene, (80, 80), n)[..., 3] - expected).sum() for n in (1, 4, 64)
    ]
    assert errors[0] > 1.5 * errors[1] > 3 * errors[2]
