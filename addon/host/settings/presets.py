"""Style presets, through Blender's own preset system."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import bpy
from bl_operators.presets import AddPresetBase

from . import style_settings

_PACKAGE = Path(__file__).resolve().parents[2]
SUBFOLDER = "limitline"
BUILT_IN = _PACKAGE / "presets" / SUBFOLDER


class LIMITLINE_MT_presets(bpy.types.Menu):
    bl_label = "Presets"
    preset_subdir = SUBFOLDER
    preset_operator = "script.execute_preset"
    draw: Any = bpy.types.Menu.draw_preset


class LIMITLINE_OT_add_preset(AddPresetBase, bpy.types.Operator):  # type: ignore[misc]
    """Save the scene's line style, look and paper as a preset, or remove one"""

    bl_idname = "limitline.add_preset"
    bl_label = "Add Limitline Preset"
    preset_menu = LIMITLINE_MT_presets.__name__
    preset_subdir = SUBFOLDER
    preset_defines = ["settings = bpy.context.scene.limitline"]

    @property
    def preset_values(self) -> list[str]:
        context: Any = bpy.context
        style = style_settings.paths(context.scene.limitline.style, "style.")
        return [f"settings.{path}" for path in ("look", "paper", "toon_bands", *style)]


CLASSES = (LIMITLINE_MT_presets, LIMITLINE_OT_add_preset)


def names() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.py"))


def apply(name: str) -> None:
    """Apply a built-in preset to the current scene."""
    script = str(BUILT_IN / f"{name}.py")
    bpy.ops.script.execute_preset(filepath=script, menu_idname=LIMITLINE_MT_presets.__name__)


def install(undo: ExitStack) -> None:
    bpy.utils.register_preset_path(str(_PACKAGE))
    undo.callback(bpy.utils.unregister_preset_path, str(_PACKAGE))
