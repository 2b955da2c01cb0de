"""The toggle."""

from __future__ import annotations

import bpy
from bpy.types import Context, Object

from ..outputs.operators import OPTIONS
from ..reading.object_filter import INKABLE
from ..settings import stored
from ..settings.properties import Status


def targets(context: Context) -> list[Object]:
    chosen = {*context.selected_objects, *context.objects_in_mode} or {context.object}
    return [obj for obj in chosen if obj and (obj.type in INKABLE or obj.is_instancer)]


class LIMITLINE_OT_toggle(bpy.types.Operator):
    """Switch Limitline on for the selected objects, or off if it is on for them all"""

    bl_idname = "limitline.toggle"
    bl_label = "Toggle Limitline"
    bl_options = OPTIONS

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a mesh, surface, curve or text object")
        return bool(targets(context))

    def execute(self, context: Context) -> Status:
        objects = targets(context)
        enable = not all(stored.of_object(obj).enabled for obj in objects)
        for obj in objects:
            if obj.library and not obj.override_library:
                self.report({"WARNING"}, f"{obj.name}: it is linked; make a library override first")
            else:
                stored.of_object(obj).enabled = enable
        return {"FINISHED"}


CLASSES = (LIMITLINE_OT_toggle,)
