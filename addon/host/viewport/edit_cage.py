"""The cage of an object in Edit Mode, with its selection and marks, in the theme's colours."""

from __future__ import annotations

from typing import cast

import bmesh
import bpy
import numpy as np
from bpy.types import Mesh, Object, View3DOverlay
from mathutils import Color

from ...arrays import Array
from ...drawing.passes.edit_cage import Edges, EditCage
from ..reading.meshes import read_mesh


def _cage(mesh: Mesh, points: Array, overlay: View3DOverlay) -> EditCage:
    theme = bpy.context.preferences.themes[0].view_3d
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

    edges = [
        Edges(ends[shown & marked], (*colour("freestyle_edge_mark", "freestyle")[:3], 1), 3),
        *(
            Edges(
                ends[shown & (np.ceil(crease * 4) == step)],
                (*colour("edge_crease", "crease")[:3], step / 4),
                3,
            )
            for step in range(1, 5)
        ),
        Edges(ends[shown & ~selected], (*colour("wire_edit")[:3], 1)),
        Edges(ends[shown & selected], (*colour("edge_select")[:3], 1), 1.5),
    ]
    *tint, alpha = colour("face_select")
    return EditCage(
        points[read_mesh.triangles(mesh, "vertices")[tinted[face]]],
        (*Color(tint).from_srgb_to_scene_linear()[:], alpha),
        tuple(each for each in edges if len(each.ends)),
    )


def read(evaluated: Object, overlay: View3DOverlay) -> EditCage:
    mesh = evaluated.to_mesh()  # a scratch mesh, which belongs to no file
    try:
        modified = read_mesh.points(mesh)
        # The evaluated mesh does not follow the selection.
        bmesh.from_edit_mesh(cast(Mesh, evaluated.original.data)).to_mesh(mesh)
        active = (m for m in evaluated.modifiers if m.show_viewport and m.show_in_editmode)
        on_cage = any(m.show_on_cage for m in active) and len(modified) == len(mesh.vertices)
        return _cage(mesh, modified if on_cage else read_mesh.points(mesh), overlay)
    finally:
        evaluated.to_mesh_clear()
