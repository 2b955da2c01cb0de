"""Playblasts without a window, which look through the camera."""

import bpy
import numpy as np
import pytest
import scenes
from PIL import Image


@pytest.fixture
def scene(scene, tmp_path):
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    scene = bpy.context.scene
    scenes.enable(bpy.data.objects["Cube"])
    scenes.pens(color=(0.2158, 0, 0), width=5)
    scene.render.resolution_x, scene.render.resolution_y, scene.frame_end = 200, 150, 2
    scene.render.filepath = str(tmp_path / "take")
    return scene


def test_the_ink_is_a_renders_whatever_the_view_transform(scene, tmp_path):
    bpy.ops.limitline.playblast(frames="SCENE")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["take0001.png", "take0002.png"]
    saved = np.array(Image.open(tmp_path / "take0002.png"))[::-1]
    inked = scenes.render((200, 150))[..., 1] == 0
    assert inked.sum() > 300
    assert np.abs(saved[inked] - np.array((128, 0, 0, 255))).max() <= 1
    assert scene.view_settings.view_transform == "AgX"


def test_a_failure_is_named_and_leaves_nothing(scene, tmp_path):
    (tmp_path / "take0002.png").mkdir()
    with pytest.raises(RuntimeError, match=r"take0002\.png: it is a folder"):
        bpy.ops.limitline.playblast(frames="SCENE")
    assert [path.name for path in tmp_path.iterdir()] == ["take0002.png"]
    assert (len(bpy.data.scenes), scene.frame_current) == (1, 1)
    scene.render.resolution_x = scene.render.resolution_y = 12_000
    with pytest.raises(RuntimeError, match="12000x12000 is too large"):
        bpy.ops.limitline.playblast()
