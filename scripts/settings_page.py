"""Write the tables of docs/settings.md from the settings' own declarations."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import bpy
import tables
from bpy.types import PropertyGroup

import limitline
from limitline.host.settings import stored

PAGE = Path(__file__).resolve().parents[1] / "docs" / "settings.md"


def _default(prop: Any) -> str:
    if prop.type == "POINTER":
        return "none"
    if prop.type == "ENUM":
        return f"`{prop.default}`"
    if prop.type == "BOOLEAN":
        return "on" if prop.default else "off"
    if prop.subtype == "ANGLE":
        return f"{math.degrees(prop.default):g}°"
    return ", ".join(f"{v:g}" for v in (prop.default_array if prop.is_array else [prop.default]))


def _rows(settings: PropertyGroup) -> Iterator[Sequence[str]]:
    yield "Name", "Label", "Default", "Meaning"
    for name in type(settings).__annotations__:
        prop = settings.bl_rna.properties[name]
        if not prop.is_hidden and not isinstance(getattr(settings, name), PropertyGroup):
            choices = (
                f"`{i.identifier}`: {i.description}" for i in getattr(prop, "enum_items", ())
            )
            yield f"`{name}`", prop.name, _default(prop), "<br>".join([prop.description, *choices])


def _kinds(style: stored.StyleSettings) -> Iterator[Sequence[str]]:
    yield "Kind", "Shown", "Width", "Where"
    for name in type(style).__annotations__:
        if hasattr(kind := getattr(style, name), "visible"):
            show, width = kind.bl_rna.properties["show"], kind.visible.bl_rna.properties["width"]
            yield f"`{name}`", _default(show), _default(width), show.description


def updated() -> str:
    obj = bpy.data.objects.new("Settings", None)
    collection, material = bpy.data.collections.new("Settings"), bpy.data.materials.new("Settings")
    page, style = PAGE.read_text(encoding="utf-8"), stored.of_object(obj).style
    for name, rows in {
        "object": _rows(stored.of_object(obj)),
        "scene": _rows(stored.of_scene(bpy.context.scene)),
        "collection": _rows(stored.of_collection(collection)),
        "material": _rows(stored.of_material(material)),
        "style": _rows(style),
        "kinds": _kinds(style),
        "pen": _rows(style.silhouette.visible),
    }.items():
        page = tables.replace(page, name, tables.markdown(rows))
    bpy.data.batch_remove([obj, collection, material])
    return page


if __name__ == "__main__":
    limitline.register()
    PAGE.write_text(updated(), encoding="utf-8")
