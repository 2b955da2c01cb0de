"""The buttons that start a section, and painting the width of lines."""

from __future__ import annotations

import bpy
import numpy as np
from bpy.types import Context
from mathutils import Matrix, Vector

from ..reading.meshes.read_vertex_data import THICK, THIN
from ..reading.object_filter import INKABLE
from ..settings import stored
from ..settings.properties import Status, declare, items, props

_TURNS = [
    Vector(axis).to_track_quat("Z", "Y").to_matrix().to_4x4()
    for axis in ((0, -1, 0), (0, 1, 0), (1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1))
]


class LIMITLINE_OT_add_section(bpy.types.Operator):
    """Cut the drawing open with a plane through the selection. Its arrow then moves the cut"""

    bl_idname = "limitline.add_section"
    bl_label = "Add Section"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.mode == "OBJECT")

    def execute(self, context: Context) -> Status:
        shown = [obj for obj in context.visible_objects if obj.type in INKABLE]
        corners = [
            obj.matrix_world @ Vector(corner)
            for obj in [obj for obj in shown if obj.select_get()] or shown
            for corner in obj.bound_box
        ] or [context.scene.cursor.location]
        low, high = np.array(corners).min(0), np.array(corners).max(0)
        region, camera = context.region_data, context.scene.camera
        eye = (
            region.view_matrix.inverted()
            if region
            else camera.matrix_world
            if camera
            else _TURNS[0]
        )
        turn = max(_TURNS, key=lambda each: each.col[2].dot(eye.col[2]))

        arrow = bpy.data.objects.new("Section", None)
        arrow.empty_display_type, arrow.show_in_front = "SINGLE_ARROW", True
        arrow.empty_display_size = float((high - low).max()) / 2 or 1.0
        arrow.matrix_world = Matrix.Translation((low + high) / 2) @ turn
        context.collection.objects.link(arrow)
        for obj in context.selected_objects:
            obj.select_set(False)
        if arrow.name in context.view_layer.objects:
            arrow.select_set(True)
            context.view_layer.objects.active = arrow
        stored.of_scene(context.scene).section = arrow
        return {"FINISHED"}


_EFFECTS = [
    (0, "THIN", "Thin", "Full weight erases lines"),
    (1, "THICK", "Thick", "Full weight makes lines three times as wide"),
]


@declare(
    effect=props.EnumProperty(
        name="Effect", description="What the paint does to lines", items=items(_EFFECTS)
    )
)
class LIMITLINE_OT_paint_width(bpy.types.Operator):
    """Paint the width of this object's lines, as a vertex group in Weight Paint mode"""

    bl_idname = "limitline.paint_width"
    bl_label = "Paint Width"
    bl_options = {"REGISTER", "UNDO"}
    effect: str

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = context.object
        return bool(obj and obj.type == "MESH" and obj.is_editable and obj.data.is_editable)

    def execute(self, context: Context) -> Status:
        groups, name = context.object.vertex_groups, THIN if self.effect == "THIN" else THICK
        groups.active_index = (groups.get(name) or groups.new(name=name)).index
        bpy.ops.object.mode_set(mode="WEIGHT_PAINT")
        return {"FINISHED"}


CLASSES = (LIMITLINE_OT_add_section, LIMITLINE_OT_paint_width)
