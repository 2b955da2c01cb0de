"""Entries in Blender's own menus."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

import bpy


def _edges(self: Any, _context: Any) -> None:
    self.layout.separator()
    for name in ("mark_crease", "mark_line", "clear_marks"):
        self.layout.operator(f"limitline.{name}")


def _vertices(self: Any, _context: Any) -> None:
    self.layout.separator()
    self.layout.operator_menu_enum("limitline.mark_corner", "kind")
    self.layout.operator("limitline.clear_marks")


def _objects(self: Any, _context: Any) -> None:
    self.layout.separator()
    self.layout.operator("limitline.toggle")


def _overlays(self: Any, context: Any) -> None:
    settings = context.scene.limitline
    column = self.layout.column(align=True)
    column.label(text="Limitline")
    row = column.row()
    row.prop(settings, "show_lines", text="Lines")
    row.prop(settings.style, "show_hidden")
    column.operator("limitline.toggle", text="Toggle Selected")


def _export(self: Any, _context: Any) -> None:
    self.layout.operator("limitline.export_svg", text="Limitline Drawing (.svg)")


def _import(self: Any, _context: Any) -> None:
    self.layout.operator("limitline.import_patches", text="Bézier Patches (.bpt)")


ENTRIES = {
    "VIEW3D_MT_edit_mesh_edges": _edges,
    "VIEW3D_MT_edit_mesh_vertices": _vertices,
    "VIEW3D_MT_object": _objects,
    "VIEW3D_PT_overlay": _overlays,
    "TOPBAR_MT_file_export": _export,
    "TOPBAR_MT_file_import": _import,
}


def install(undo: ExitStack) -> None:
    for name, draw in ENTRIES.items():
        getattr(bpy.types, name).append(draw)
        undo.callback(getattr(bpy.types, name).remove, draw)
