"""The render engine, through Blender's own render operator and files."""

import subprocess
import sys
from pathlib import Path

import bpy
import cages
import numpy as np
import pytest
import scenes
from PIL import Image

from limitline.drawing import image
from limitline.drawing.frame import Frame
from limitline.host.outputs import api
from limitline.host.settings import presets


@pytest.fixture(autouse=True)
def model(scene, tmp_path):
    scene.render.engine, scene.view_settings.view_transform = "LIMITLINE", "Standard"
    scene.render.dither_intensity, scene.limitline.samples = 0, 1
    scene.render.filepath = str(tmp_path / "out")
    scenes.aim(distance=5)
    return scenes.add(cages.torus().creased(10, (0, 1), (1, 2)))


def rendered():
    return scenes.rendered(Path(bpy.context.scene.render.filepath).parent)


def test_a_render_is_the_picture_that_scripts_get(scene):
    scene.limitline.samples = 4
    assert np.abs(rendered() - scenes.render(samples=4)).max() < 2e-3


def test_a_mid_grey_line_is_mid_grey_in_a_png(scene):
    scenes.pens(color=(0.2158,) * 3, width=12)
    scene.limitline.look = "PAPER"
    bpy.ops.render.render(write_still=True)
    assert np.array(Image.open(scene.render.filepath + ".png"))[..., 0].min() == 128


@pytest.mark.parametrize("ortho", [None, 4])
@pytest.mark.parametrize("fit", ["AUTO", "VERTICAL"])
def test_the_frame_is_workbenchs(scene, ortho, fit):
    scenes.clear()
    scenes.add(cages.cone(5), scheme="NONE")
    scenes.no_lines()
    lens, render = scenes.aim(ortho=ortho).data, scene.render
    lens.shift_x, lens.shift_y, lens.sensor_fit = 0.1, -0.05, fit
    render.resolution_x, render.resolution_y, render.resolution_percentage = 613, 377, 50
    render.pixel_aspect_x, render.film_transparent, render.use_border = 1.5, True, True
    render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y = (
        0.3,
        0.9,
        0.13,
        0.7,
    )
    scene.display.render_aa = "OFF"
    for render.use_crop_to_border in (True, False):
        render.engine = "LIMITLINE"
        ours = rendered()[..., 3]
        render.engine = "BLENDER_WORKBENCH"
        theirs = rendered()[..., 3]
        assert ours.shape == theirs.shape
        assert theirs.sum() > 1000 > 100 * np.abs(ours - theirs).sum()


def test_render_visibility_and_view_layers(scene, model):
    model.hide_render = True
    assert rendered().min() == 1
    model.hide_render, model.hide_viewport = False, True
    assert rendered().min() < 0.1
    collection = bpy.data.collections.new("Model")
    scene.collection.children.link(collection)
    collection.objects.link(model)
    scene.collection.objects.unlink(model)
    scene.view_layers.new("Other").layer_collection.children["Model"].exclude = True
    assert rendered().min() < 0.1
    scene.view_layers[0].use = False
    assert rendered().min() == 1


def test_a_trailing_subdivision_is_not_applied_twice_but_other_engines_keep_it(scene, model):
    model.limitline.level = 2
    expected = rendered()
    modifier = model.modifiers.new("Subdivision", "SUBSURF")
    modifier.levels = 2
    bpy.context.view_layer.update()
    assert np.array_equal(rendered(), expected)
    assert modifier.show_render


def test_the_lines_pass_composites_over_cycles(scene, model):
    scenes.pens(color=(1, 0, 0), width=6)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    beneath = rendered()
    ink = scene.copy()
    ink.render.engine = "LIMITLINE"
    tree, output = scenes.compositor(scene)
    colour, lines = (tree.nodes.new("CompositorNodeRLayers") for _ in range(2))
    colour.scene, lines.scene = scene, ink
    over = tree.nodes.new("CompositorNodeAlphaOver")
    below, above = (socket for socket in over.inputs if socket.type == "RGBA")
    tree.links.new(colour.outputs["Image"], below)
    tree.links.new(lines.outputs["Lines"], above)
    tree.links.new(over.outputs[0], output.inputs[0])
    picture = rendered()
    inked = (scenes.render()[..., :3] == (1, 0, 0)).all(2)
    assert inked.sum() > 3000
    assert np.allclose(picture[inked], (1, 0, 0, 1), atol=2e-3)
    assert np.mean(np.abs(picture - beneath).max(2) < 2e-3) > 0.9


@pytest.mark.parametrize("samples", [1, 4])
def test_tiles_leave_no_seams(monkeypatch, samples):
    scenes.pens(width=9, pattern="DASHED", opacity=0.7)
    whole = scenes.render((401, 333), samples)
    monkeypatch.setattr(Frame, "largest_tile", 150)
    scenes.render((8, 8))
    tiled = scenes.render((401, 333), samples)
    assert tiled.shape == whole.shape
    differs = np.abs(tiled - whole).max(2) > 0.05
    assert not differs[[110, 111, 221, 222]].any()
    assert not differs[:, [100, 101, 201, 202, 302, 303]].any()
    # Rounding may move the end of a stroke at a cusp by a pixel, and its dashes by half that.
    assert differs.mean() < 1e-3


def test_a_picture_wider_than_the_gpu_allows(scene):
    scenes.aim(0, 0, ortho=3)
    picture = scenes.render((17000, 24))
    assert picture.shape == (24, 17000, 4)
    assert picture[12, 2000:15000, 0].max() < 0.9


def test_a_render_reports_progress_and_can_be_cancelled(scene):
    render_scene, view = api._prepare(scene, scenes.SIZE)
    seen = []

    def progress(share):
        seen.append(share)
        if share >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        image.render(api.OFFLINE.frame, render_scene, view, image.Sampling(4), progress=progress)
    assert seen == [0, 0.25, 0.5]


def test_a_panoramic_camera_is_refused_by_name(scene):
    scene.camera.data.type = "PANO"
    with pytest.raises(RuntimeError, match="Camera: only perspective"):
        bpy.ops.render.render()


def test_two_processes_render_the_same_files_as_one(scene, model, tmp_path):
    presets.apply("Pencil")
    scene.limitline.samples = 3
    model.shape_key_add()
    key = model.shape_key_add()
    key.data[0].co.z = 1
    for frame in (1, 4):
        key.value, model.rotation_euler.z = frame / 4, frame / 5
        key.keyframe_insert("value", frame=frame)
        model.keyframe_insert("rotation_euler", frame=frame)
    scene.frame_end, scene.render.filepath = 4, str(tmp_path / "whole_")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), copy=True)
    bpy.ops.render.render(animation=True)
    script = (
        "import bpy, limitline, sys; limitline.register()\n"
        f"bpy.ops.wm.open_mainfile(filepath={str(tmp_path / 'shot.blend')!r})\n"
        "scene = bpy.context.scene\n"
        "scene.frame_start, scene.frame_end = map(int, sys.argv[1:])\n"
        "scene.render.filepath = '//half_'; bpy.ops.render.render(animation=True)"
    )
    halves = [subprocess.Popen([sys.executable, "-c", script, *ends]) for ends in ("12", "34")]
    assert [half.wait(120) for half in halves] == [0, 0]
    whole, parts = (
        [Image.open(p).tobytes() for p in sorted(tmp_path.glob(f"{n}_*"))]
        for n in ("whole", "half")
    )
    assert whole == parts
    assert len(set(whole)) == 4
