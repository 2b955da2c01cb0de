"""The cage of an object in Edit Mode, with its selection and marks, in the theme's colours."""

from __future__ import annotations

from typing import Any

import bmesh
import bpy
import numpy as np

from ..drawing.cage_pass import Coloured
from . import read_mesh


def _shapes(mesh: Any, overlay: Any) -> list[Coloured]:
    context: Any = bpy.context
    theme = context.preferences.themes[0].view_3d
    points = read_mesh.points(mesh)
    ends = points[read_mesh.attribute(mesh, ".edge_verts", "EDGE", "INT32_2D")]
    shown = ~read_mesh.attribute(mesh, ".hide_edge", "EDGE", "BOOLEAN")
    selected = read_mesh.attribute(mesh, ".select_edge", "EDGE", "BOOLEAN")
    crease = read_mesh.attribute(mesh, "crease_edge", "EDGE", "FLOAT") * overlay.show_edge_crease
    marked = read_mesh.marks(mesh) & overlay.show_freestyle_edge_marks
    tinted = read_mesh.attribute(mesh, ".select_poly", "FACE", "BOOLEAN") & overlay.show_faces
    face = read_mesh.column(mesh.loop_triangle_polygons, "value", 1, np.int32)

    def colour(*names: str) -> tuple[float, ...]:
        """Blender 5 renamed some."""
        return next(getattr(theme, name)[:] for name in names if hasattr(theme, name))

    shapes = [
        Coloured(points[read_mesh.triangles(mesh, "vertices")[tinted[face]]], colour("face_select")),
        Coloured(ends[shown & marked], (*colour("freestyle_edge_mark", "freestyle")[:3], 1), 3),
        *(
            Coloured(ends[shown & (np.ceil(crease * 4) == step)], (*colour("edge_crease", "crease")[:3], step / 4), 3)
            for step in range(1, 5)
        ),
        Coloured(ends[shown & ~selected], (*colour("wire_edit")[:3], 1)),
        Coloured(ends[shown & selected], (*colour("edge_select")[:3], 1), 1.5),
    ]
    return [shape for shape in shapes if len(shape.points)]


def read(evaluated: Any, overlay: Any) -> list[Coloured]:
    mesh = evaluated.to_mesh()  # a scratch mesh, which belongs to no file
    try:
        active = [each for each in evaluated.modifiers if each.show_viewport and each.show_in_editmode]
        if active and not any(each.show_on_cage for each in active):
            bmesh.from_edit_mesh(evaluated.original.data).to_mesh(mesh)
        return _shapes(mesh, overlay)
    finally:
        evaluated.to_mesh_clear()
