"""The toggle."""

from __future__ import annotations

from typing import Any

import bpy

from ..outputs.operators import OPTIONS
from ..reading.scene_reader import INKABLE


def targets(context: Any) -> list[Any]:
    chosen = {*context.selected_objects, *context.objects_in_mode} or {context.object}
    return [obj for obj in chosen if obj and obj.type in INKABLE]


class LIMITLINE_OT_toggle(bpy.types.Operator):
    """Switch Limitline on for the selected objects, or off if it is on for them all"""

    bl_idname = "limitline.toggle"
    bl_label = "Toggle Limitline"
    bl_options: Any = OPTIONS

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a mesh, surface, curve or text object")
        return bool(targets(context))

    def execute(self, context: Any) -> Any:
        objects = targets(context)
        enable = not all(obj.limitline.enabled for obj in objects)
        for obj in objects:
            if obj.library and not obj.override_library:
                self.report({"WARNING"}, f"{obj.name}: it is linked; make a library override first")
            else:
                obj.limitline.enabled = enable
        return {"FINISHED"}


CLASSES = (LIMITLINE_OT_toggle,)
