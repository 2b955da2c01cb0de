"""The sidebar tab, and the render engine's panel."""

from __future__ import annotations

import textwrap
from typing import Literal

import bpy
from bpy.types import Context, Object, UILayout

from ...lines.selection import Kind
from ..outputs import engine, ink_over_render
from ..reading.object_filter import INKABLE
from ..settings import stored, takeover
from ..viewport import draw_handler

_MOST_MESSAGES = 8
_THRESHOLDS = {
    Kind.CREASE: "crease_threshold",
    Kind.RIDGE: "ridge_angle",
    Kind.VALLEY: "valley_angle",
}
_LOOK_OPTIONS = {
    "PHONG": ("lighting",),
    "TOON": ("lighting", "toon_bands"),
    "PAPER": ("paper",),
    "REFLECTION": ("stripe_density", "stripe_direction"),
    "CURVATURE": ("curvature_radius",),
}


def _form(layout: UILayout) -> UILayout:
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    return column


def _note(
    layout: UILayout, context: Context, text: str, icon: Literal["INFO", "ERROR"] = "INFO"
) -> None:
    """Labels do not wrap by themselves."""
    width = int(context.region.width / (context.preferences.system.ui_scale or 1) / 6.2) - 12
    column = layout.box().column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(width, 16))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


def _folded(layout: UILayout, name: str, title: str) -> UILayout | None:
    header, body = layout.panel(f"limitline_{name}", default_closed=True)
    header.label(text=title)
    return body and _form(body)


def _pen(form: UILayout, pen: stored.PenSettings) -> None:
    width = "width" if pen.unit == "PIXELS" else "world_width"
    for name in ("color", "opacity", width, "unit", "pattern", "brush"):
        form.prop(pen, name)
    if pen.brush == "IMAGE":
        form.template_ID(pen, "image", open="image.open")
    if pen.pattern != "SOLID" or pen.brush != "NONE":
        form.prop(pen, "period")
        form.prop(pen, "mapping")
    form.separator()
    for name in ("cap", "mitre_limit", "taper", "depth", "wobble", "seed", "overshoot", "halo"):
        form.prop(pen, name)


def _style(layout: UILayout, style: stored.StyleSettings) -> None:
    layout.prop(style, "show_hidden")
    for kind in Kind:
        own = stored.of_kind(style, kind)
        header, body = layout.panel(f"limitline_{kind.name}", default_closed=True)
        header.prop(own, "show", text=kind.name.title())
        if not body:
            continue
        body.active = own.show
        if kind in _THRESHOLDS:
            _form(body).prop(style, _THRESHOLDS[kind], text="From")
        for side in ("visible", "hidden"):
            header, form = body.panel(
                f"limitline_{kind.name}_{side}", default_closed=side == "hidden"
            )
            header.separator()
            header.prop(getattr(own, side), "show", text=side.title())
            if form:
                _pen(_form(form), getattr(own, side))


def _active(context: Context) -> Object | None:
    obj = context.object
    return obj if obj and (obj.type in INKABLE or obj.is_instancer) else None


def _why_lent(obj: Object) -> str:
    if takeover.is_painted(obj):
        return "while you sculpt or paint"
    if takeover.is_uninked(obj):
        return "because its usage gives it no ink"
    if takeover.instances_objects(obj):
        return "because it instances others"
    return "while a viewport shows materials"


class _Sidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Limitline"


class LIMITLINE_PT_object(_Sidebar):
    bl_label = "Limitline"

    def draw(self, context: Context) -> None:
        layout, obj = self.layout, _active(context)
        enabled = bool(obj and takeover.is_enabled(obj))
        buttons = layout.column()
        buttons.scale_y = 1.4
        buttons.prop(stored.of_scene(context.scene), "ink_all", icon="MOD_LINEART")
        buttons.operator("limitline.toggle", text="Limitline", icon="MOD_SUBSURF", depress=enabled)
        messages = draw_handler.problems()
        for message in messages[:_MOST_MESSAGES]:
            _note(layout, context, message, "ERROR")
        if len(messages) > _MOST_MESSAGES:
            layout.label(text=f"Copy Diagnostics lists all {len(messages)} messages")
        if obj and (enabled or stored.of_scene(context.scene).ink_all):
            _form(layout).prop(stored.of_object(obj), "usage")
        if enabled:
            self._surface(context, obj)
        if context.mode == "EDIT_MESH":
            grid = layout.grid_flow(columns=2, align=True, row_major=True)
            for name in ("mark_crease", "mark_corner", "mark_line", "clear_marks"):
                grid.operator(f"limitline.{name}")

    def _surface(self, context: Context, obj: Object) -> None:
        form, settings = _form(self.layout), stored.of_object(obj)
        form.prop(settings, "scheme")
        if takeover.has_surface(obj) and not takeover.replaces_surface(obj):
            _note(self.layout, context, f"Blender draws this object {_why_lent(obj)}")
            if takeover.is_bare(obj):
                self.layout.operator("limitline.add_subdivision", icon="MOD_SUBSURF")
        elif obj.type == "SURFACE" and not takeover.has_plain_splines(obj):
            _note(self.layout, context, "With modifiers or shape keys, Blender's own mesh is inked")
        if settings.scheme == "NONE":
            return
        form.prop(settings, "level")
        if obj.type == "MESH" and settings.scheme == "BUTTERFLY":
            form.prop(settings, "tension")
        if obj.type == "MESH" and not takeover.trailing_subdivision(obj):
            form.prop(settings, "keep_corners")


class LIMITLINE_PT_look(_Sidebar):
    bl_label = "Look"

    def draw(self, context: Context) -> None:
        settings, form, obj = stored.of_scene(context.scene), _form(self.layout), _active(context)
        form.prop(settings, "look")
        if form := _folded(self.layout, "look", "Options"):
            for name in (
                *_LOOK_OPTIONS.get(settings.look, ()),
                "normals",
                "use_adaptive",
                "show_levels",
            ):
                form.prop(settings, name)
            _note(form, context, "Colors follow Solid mode. Material Preview shows node materials")
        is_drawn = obj and obj.type == "MESH" and takeover.is_enabled(obj)
        if is_drawn and (form := _folded(self.layout, "bump", "Bump")):
            form.template_ID(stored.of_object(obj), "bump_image", open="image.open")
            form.prop(stored.of_object(obj), "bump_strength")


class LIMITLINE_PT_lines(_Sidebar):
    bl_label = "Lines"

    def draw(self, context: Context) -> None:
        layout, obj = self.layout, _active(context)
        own = obj and takeover.is_enabled(obj) and stored.of_object(obj).use_style
        row = layout.row(align=True)
        row.enabled = not own  # presets are the scene's
        row.menu("LIMITLINE_MT_presets")
        row.operator("limitline.add_preset", text="", icon="ADD")
        row.operator("limitline.add_preset", text="", icon="REMOVE").remove_active = True
        if obj and takeover.is_enabled(obj):
            layout.prop(stored.of_object(obj), "use_style")
        layout.prop(stored.of_scene(context.scene), "use_full_strokes")
        _style(layout, (stored.of_object(obj) if own else stored.of_scene(context.scene)).style)


class LIMITLINE_PT_output(_Sidebar):
    bl_label = "Output"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        is_on = ink_over_render.is_on(context.scene)
        self.layout.operator("limitline.ink_over_render", depress=is_on).remove = is_on
        column = self.layout.column(align=True)
        for name in ("export_svg", "to_grease_pencil", "to_mesh"):
            column.operator(f"limitline.{name}")
        self.layout.operator("limitline.copy_diagnostics", icon="COPYDOWN")


class LIMITLINE_PT_render(bpy.types.Panel):
    bl_label = "Limitline"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.engine == engine.NAME)

    def draw(self, context: Context) -> None:
        scene, form = context.scene, _form(self.layout)
        for name in ("samples", "sampling", "look", "paper"):
            form.prop(stored.of_scene(scene), name)
        form.prop(scene.render, "film_transparent")
        for name in ("light", "color_type", "show_backface_culling"):
            form.prop(scene.display.shading, name)
        if str(scene.view_settings.view_transform) != "Standard":
            _note(
                self.layout, context, "For the viewport's colors, use the Standard view transform"
            )
            _form(self.layout).prop(scene.view_settings, "view_transform")


CLASSES = (
    LIMITLINE_PT_object,
    LIMITLINE_PT_look,
    LIMITLINE_PT_lines,
    LIMITLINE_PT_output,
    LIMITLINE_PT_render,
)
