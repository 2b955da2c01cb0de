"""Bulk writes of arrays into Blender's attributes."""

from __future__ import annotations

from typing import Any

import numpy as np
from bpy.types import GreasePencilDrawing, Mesh

from ...arrays import Array
from ..reading.meshes.read_mesh import LAYOUTS


def attribute(
    owner: Mesh | GreasePencilDrawing, name: str, domain: str, data_type: str, values: Array
) -> None:
    attributes: Any = owner.attributes  # the stubs' base class of attributes has no `data`
    found = attributes.get(name) or attributes.new(name, data_type, domain)
    field, _, dtype = LAYOUTS[data_type]
    found.data.foreach_set(field, np.ascontiguousarray(values, dtype).ravel())


def faces(mesh: Mesh, points: Array, corners: Array) -> None:
    """Fill an empty mesh with (faces, corners per face) vertex indices."""
    mesh.vertices.add(len(points))
    mesh.loops.add(corners.size)
    mesh.polygons.add(len(corners))
    mesh.polygons.foreach_set(
        "loop_start", np.arange(0, corners.size, corners.shape[1], dtype=np.int32)
    )
    attribute(mesh, "position", "POINT", "FLOAT_VECTOR", points)
    attribute(mesh, ".corner_vert", "CORNER", "INT", corners)
    mesh.update(calc_edges=True)
