"""Ink over other engines' renders."""

import subprocess
import sys

import bpy
import cages
import numpy as np
import pytest
import scenes

from limitline.host.outputs import compositor

SIZE = (120, 90)
RED = (1, 0, 0, 1)


@pytest.fixture(autouse=True)
def box(scene):
    scenes.aim(distance=9)
    scene.render.resolution_x, scene.render.resolution_y = SIZE
    scene.render.engine, scene.display.render_aa = "BLENDER_WORKBENCH", "OFF"
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    scene.render.compositor_device = "CPU"
    scenes.pens(color=RED[:3], width=3)
    return scenes.add(cages.cube(), scheme="NONE")


def ink_alone():
    """With nothing shaded, white paper shows how much ink is where."""
    scene = bpy.context.scene
    scene.limitline.look, scene.limitline.style.show_hidden = "PAPER", False
    cover = 1 - scenes.render(SIZE)[..., 1:2]
    assert (cover == 1).sum() > 200
    return cover * RED


def over(ink, picture):
    return ink + picture * (1 - ink[..., 3:])


def inverting_tree(scene):
    tree, output = scenes.compositor(scene)
    layers, invert = map(tree.nodes.new, ("CompositorNodeRLayers", "CompositorNodeInvert"))
    tree.links.new(layers.outputs["Image"], invert.inputs["Color"])
    tree.links.new(invert.outputs[0], output.inputs[0])
    return tree


def state(scene):
    trees = compositor.trees(scene) if bpy.app.version >= (5, 0) or scene.use_nodes else []
    nodes = [(node.name, node.mute) for tree in trees for node in tree.nodes]
    links = [(each.from_node.name, each.to_node.name) for tree in trees for each in tree.links]
    effects = [(each.name, each.enable_for_render) for each in compositor.effects(scene)]
    blocks = bpy.data.scenes, bpy.data.objects, bpy.data.cameras, bpy.data.node_groups
    names = [each.keys() for each in blocks]
    return sorted(nodes), sorted(links), effects, scene.render.use_compositing, names


@pytest.mark.parametrize("engine", ["BLENDER_WORKBENCH", "CYCLES"])
def test_the_ink_lies_over_each_engines_picture(scene, engine, tmp_path):
    """EEVEE takes the same way, but half a minute to compile without a graphics card."""
    scene.render.engine, ink = engine, ink_alone()
    beneath = scenes.rendered(tmp_path)
    bpy.ops.limitline.ink_over_render()
    assert np.abs(scenes.rendered(tmp_path) - over(ink, beneath)).max() < 3e-3


@pytest.mark.parametrize("tree", ["none", "running", "switched off"])
def test_a_compositor_keeps_its_effect_and_is_put_back(scene, tree, tmp_path):
    if tree != "none":
        inverting_tree(scene)
        scene.render.use_compositing = tree == "running"
    ink, beneath, before = ink_alone(), scenes.rendered(tmp_path), state(scene)
    for _ in range(2):
        bpy.ops.limitline.ink_over_render()
    assert np.abs(scenes.rendered(tmp_path) - over(ink, beneath)).max() < 3e-3
    bpy.ops.limitline.ink_over_render(remove=True)
    assert state(scene) == before
    assert np.array_equal(scenes.rendered(tmp_path), beneath)


@pytest.mark.parametrize("crop", [True, False])
def test_it_follows_whatever_is_changed_afterwards(scene, box, crop, tmp_path):
    bpy.ops.limitline.ink_over_render()
    scenes.add(cages.torus(), scheme="NONE").location.x = 1.5
    box.modifiers.new("Twist", "SIMPLE_DEFORM").show_viewport = False
    scene.camera = None
    scenes.aim(70, 10, 10)
    scene.limitline.style.crowding = (
        0  # which goes by a style's pixels, and those are about to grow
    )
    render, ink = scene.render, ink_alone()
    render.resolution_x, render.resolution_y, render.resolution_percentage = 60, 45, 200
    scenes.pens(width=1.5)  # at 200 per cent, as wide as before
    render.use_border, render.use_crop_to_border, render.border_min_x = True, crop, 0.5
    inked = scenes.rendered(tmp_path)
    bpy.ops.limitline.ink_over_render(remove=True)
    ink[:, :60] = 0
    assert np.abs(inked - over(ink[:, 60 * crop :], scenes.rendered(tmp_path))).max() < 3e-3


def test_a_copy_of_the_scene_gets_its_own_ink(scene, tmp_path):
    bpy.ops.limitline.ink_over_render()
    copy = scene.copy()
    scenes.pens(style=copy.limitline.style, color=(0, 1, 0))
    assert (scenes.rendered(tmp_path, copy) == (0, 1, 0, 1)).all(2).sum() > 200
    bpy.ops.limitline.ink_over_render(remove=True)
    assert not (scenes.rendered(tmp_path) == RED).all(2).any()


def test_limitlines_own_render_is_not_inked_twice(scene, tmp_path):
    scene.render.engine = "LIMITLINE"
    once = scenes.rendered(tmp_path)
    bpy.ops.limitline.ink_over_render()
    assert np.abs(scenes.rendered(tmp_path) - once).max() < 2e-3


def test_a_bare_cage_is_named(box, capfd):
    box.limitline.scheme = "CATMULL_CLARK"
    bpy.ops.limitline.ink_over_render()
    assert "Cage: other engines render its bare cage" in capfd.readouterr().out


def test_every_frame_of_a_saved_animation_has_its_own_ink(scene, box, tmp_path):
    pen = scene.limitline.style.silhouette.visible
    for box.location.x, pen.width, frame in ((-1, 3, 1), (1, 6, 2)):
        box.keyframe_insert("location", frame=frame)
        pen.keyframe_insert("width", frame=frame)
    expected = []
    for frame in (1, 2):
        scene.frame_set(frame)
        expected.append(over(ink_alone(), scenes.rendered(tmp_path)))
    bpy.ops.limitline.ink_over_render()
    scene.frame_end, scene.render.filepath = 2, "//frame_#"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), copy=True)
    script = (
        "import bpy, limitline; limitline.register()\n"
        f"bpy.ops.wm.open_mainfile(filepath={str(tmp_path / 'shot.blend')!r})\n"
        "bpy.ops.render.render(animation=True)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
    for frame, picture in enumerate(expected, 1):
        assert np.abs(scenes.load(tmp_path / f"frame_{frame}.exr") - picture).max() < 3e-3
