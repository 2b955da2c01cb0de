"""Files and presets of version 1 keep their look."""

from pathlib import Path

import bpy
import cages
import numpy as np
import pytest
import scenes

import limitline
from limitline.host.settings import presets

HERE = Path(__file__).with_name("saved")
OLD = HERE / "version_1_bevel.blend"
"""Saved by version 1 in Blender 4.3, with a scene that has no settings. Never save over it."""


def look_of(style):
    return style.use_fillets, style.crowding


def assert_as_version_1_drew_it():
    """A box with support loops and a fence of close wires. The picture is version 1's, as bytes."""
    expected = np.load(HERE / "version_1_bevel.npz")["grey"] / 255
    drawn = scenes.srgb(scenes.render((200, 200))[..., 1])
    assert (np.abs(drawn - expected) > 0.25).mean() < 0.002


def test_a_file_keeps_its_look_even_once_it_is_saved_again(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=str(OLD))
    assert_as_version_1_drew_it()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "again.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "again.blend"))
    assert_as_version_1_drew_it()
    for name in ("use_fillets", "crowding"):
        bpy.ops.wm.open_mainfile(filepath=str(OLD))
        bpy.context.scene.limitline.style.property_unset(name)
        bpy.context.scene.update_tag()
        with pytest.raises(AssertionError):
            assert_as_version_1_drew_it()


def test_a_file_that_was_open_before_limitline_was():
    limitline.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(OLD))
    limitline.register()
    assert_as_version_1_drew_it()


@pytest.mark.parametrize("link", [False, True])
def test_an_object_from_such_a_file_keeps_its_own_style_and_leaves_the_scenes(
    scene, link, tmp_path
):
    with bpy.data.libraries.load(str(HERE / "version_1.blend"), link=link) as (_, wanted):
        wanted.objects = ["Cube"]
    scene.collection.objects.link(wanted.objects[0])
    for _ in range(2):
        assert look_of(bpy.data.objects["Cube"].limitline.style) == (False, 0)
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "mixed.blend"))
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "mixed.blend"))
    assert look_of(bpy.context.scene.limitline.style) == (True, 0.5)


def test_a_new_file_keeps_the_new_defaults(tmp_path):
    scenes.add(cages.cube())
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "new.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "new.blend"))
    settings = bpy.context.scene.limitline
    assert (settings.version, *look_of(settings.style)) == (2, True, 0.5)


def test_a_saved_preset_keeps_its_look(scene, tmp_path):
    lines = [
        "import bpy",
        "settings = bpy.context.scene.limitline",
        "settings.style.valley_angle = 0.5",
    ]
    (path := tmp_path / "Old.py").write_text("\n".join(lines))
    bpy.ops.script.execute_preset(filepath=str(path), menu_idname="LIMITLINE_MT_presets")
    assert (scene.limitline.style.valley_angle, *look_of(scene.limitline.style)) == (0.5, False, 0)
    presets.apply("Technical")
    assert look_of(scene.limitline.style) == (True, 0.5)


def test_a_file_of_version_2_opens_whole():
    """Saved by Blender 4.3. Never save over it."""
    bpy.ops.wm.open_mainfile(filepath=str(HERE / "version_2.blend"))
    settings, parts = bpy.context.scene.limitline, bpy.data.collections["Parts"].limitline
    assert (settings.version, settings.sun.name, settings.section.name) == (2, "Light", "Section")
    assert (*look_of(settings.style), settings.style.caps) == (True, 0.5, "FILLED")
    assert (parts.as_one, parts.use_style, parts.style.hatch.show) == (True, True, True)
    assert not bpy.data.materials["Plain"].limitline.use_lines
    assert {s.kind for s in scenes.strokes()} >= {"SECTION", "HATCH", "RIDGE"}
