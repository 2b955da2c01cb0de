"""Panels in the Properties editor, beside Line Art's: what part a thing takes in the drawing."""

from __future__ import annotations

import bpy
from bpy.types import Context

from ..reading.object_filter import INKABLE


class _Setting(bpy.types.Panel):
    """One setting of the data-block that its tab is named for."""

    bl_label = "Limitline"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 11
    setting = "usage"

    def draw(self, context: Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        self.layout.prop(getattr(context, self.bl_context).limitline, self.setting)


class LIMITLINE_PT_object_usage(_Setting):
    bl_context = "object"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool((obj := context.object) and (obj.type in INKABLE or obj.is_instancer))


class LIMITLINE_PT_collection_usage(_Setting):
    bl_context = "collection"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.collection != context.scene.collection


class LIMITLINE_PT_material(_Setting):
    bl_context = "material"
    setting = "see_through"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.material and not context.material.grease_pencil)


CLASSES = (LIMITLINE_PT_object_usage, LIMITLINE_PT_collection_usage, LIMITLINE_PT_material)
