"""Bulk reads of a Blender mesh into arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bpy.types import Mesh

from ....arrays import Array, digest
from ....errors import LimitlineError
from ....scene import packing
from ....scene.mesh_data import MeshData, Occluder
from ....surface import limits
from ....surface.cage import Cage

CORNER_ANGLE = "limitline_corner_angle"
"""A face corner attribute: the corner's angle when its vertex was marked, in radians."""

FREESTYLE_EDGE = "freestyle_edge"

LAYOUTS: dict[str, tuple[str, int, type]] = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, bool),
    "INT32_2D": ("value", 2, np.int32),
    "FLOAT2": ("vector", 2, np.float32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
}

_SIGNED = (
    *(".corner_vert", ".edge_verts", "crease_edge", "crease_vert"),
    *("material_index", "sharp_edge", "sharp_face"),
)


@dataclass(frozen=True)
class Extras:
    """What to read besides the cage."""

    uv: bool = False
    colour: bool = False


def column(collection: Any, name: str, width: int, dtype: type) -> Array:
    values: Array = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def attribute(mesh: Mesh, name: str, domain: str, data_type: str) -> Array:
    """Zeros if the mesh has no such attribute, or one of that name and another type."""
    found: Any = mesh.attributes.get(name)
    field, width, dtype = LAYOUTS[data_type]
    if found and (found.domain, found.data_type) == (domain, data_type):
        return column(found.data, field, width, dtype)
    elements = {"POINT": "vertices", "EDGE": "edges", "FACE": "polygons", "CORNER": "loops"}
    count = len(getattr(mesh, elements[domain]))
    return np.zeros((count, width) if width > 1 else count, dtype)


def points(mesh: Mesh) -> Array:
    return attribute(mesh, "position", "POINT", "FLOAT_VECTOR")


def triangles(mesh: Mesh, of: str) -> Array:
    """(n, 3) "loops" or "vertices"."""
    corners = column(mesh.loop_triangles, "loops", 3, np.int32)
    return corners if of == "loops" else attribute(mesh, ".corner_vert", "CORNER", "INT")[corners]


def cage(mesh: Mesh, use_creases: bool = True) -> Cage:
    limits.check_size(len(mesh.loops))
    found = Cage(
        np.append(column(mesh.polygons, "loop_start", 1, np.int32), len(mesh.loops)),
        attribute(mesh, ".corner_vert", "CORNER", "INT"),
        attribute(mesh, ".corner_edge", "CORNER", "INT"),
        attribute(mesh, ".edge_verts", "EDGE", "INT32_2D"),
        attribute(mesh, "crease_edge" if use_creases else "", "EDGE", "FLOAT"),
        attribute(mesh, "crease_vert" if use_creases else "", "POINT", "FLOAT"),
        attribute(mesh, CORNER_ANGLE, "CORNER", "FLOAT"),
    )
    return packing.shared(("cage", found.key), lambda: _checked(found))


def _checked(cage: Cage) -> Cage:
    """Scripts and importers can make meshes that Blender's own tools never would."""
    mesh, vertex = cage.plain, cage.corner_vertex
    indices = (
        (vertex, mesh.vertex_count),
        (cage.edges, mesh.vertex_count),
        (cage.corner_edge, len(cage.edges)),
    )
    sound = (mesh.face_sizes >= 3).all() and all(((a >= 0) & (a < n)).all() for a, n in indices)
    if sound:
        ends = cage.edges[cage.corner_edge].T
        sound = ((ends == vertex) & (ends[::-1] == vertex[mesh.next])).any(0).all()
        sound &= (ends[0] != ends[1]).all()
    if not sound:
        raise LimitlineError("its mesh has invalid faces; Mesh.validate() in a script repairs that")
    # Products of indices outgrow 32 bits.
    wide = {n: getattr(cage, n).astype(np.int64) for n in ("corner_vertex", "corner_edge", "edges")}
    return replace(cage, **wide)


def marks(mesh: Mesh) -> Array:
    if len(mesh.edges) and hasattr(mesh.edges[0], "use_freestyle_mark"):  # until Blender 5
        return column(mesh.edges, "use_freestyle_mark", 1, bool)
    return attribute(mesh, FREESTYLE_EDGE, "EDGE", "BOOLEAN")


def corner_values(layer: Any, corner_vertex: Array) -> Array:
    """A UV map's or color attribute's values at every corner."""
    values = np.nan_to_num(column(layer.data, *LAYOUTS[layer.data_type]), posinf=0, neginf=0)
    return values[corner_vertex] if layer.domain == "POINT" else values


def _channel_layers(mesh: Mesh, extras: Extras) -> tuple[Any, Any]:
    """The UV map and the color attribute to read. Either may be None."""
    uv = mesh.uv_layers.active if extras.uv else None
    colours = mesh.color_attributes if extras.colour else None
    return uv and mesh.attributes[uv.name], (
        colours.active_color or colours[0]
    ) if colours else None


def _channels(mesh: Mesh, corner_vertex: Array, extras: Extras) -> Iterator[Array]:
    uv, colour = _channel_layers(mesh, extras)
    if uv:
        yield corner_values(uv, corner_vertex)
    elif extras.uv:
        yield np.zeros((len(corner_vertex), 2), np.float32)
    if colour:
        yield corner_values(colour, corner_vertex)[:, :3]


def _materials(mesh: Mesh) -> Array:
    return np.maximum(attribute(mesh, "material_index", "FACE", "INT"), 0)


def _bytes(layer: Any) -> bytes | None:
    layout = LAYOUTS.get(layer.data_type)
    return layout and column(layer.data, *layout).tobytes()


def signature(mesh: Mesh, extras: Extras) -> tuple[object, ...]:
    """What is quick to read of all that a deformation leaves alone."""
    layers = *map(mesh.attributes.get, _SIGNED), *_channel_layers(mesh, extras)
    return (
        len(mesh.vertices),
        len(mesh.polygons),
        extras,
        *(each and _bytes(each) for each in layers),
    )


def part(mesh: Mesh, positions: Array, extras: Extras, use_creases: bool = True) -> MeshData:
    found = cage(mesh, use_creases)
    return MeshData(
        cage=found,
        points=positions,
        material=_materials(mesh),
        marked=marks(mesh),
        channels=tuple(_channels(mesh, found.corner_vertex, extras)),
        signature=signature(mesh, extras),
    )


def with_polygons(mesh: Mesh, found: MeshData, earlier: MeshData | None) -> MeshData:
    """Add triangles and normals. If only the points differ from `earlier`, its normals will do."""
    flags = (attribute(mesh, f"sharp_{each.lower()}", each, "BOOLEAN") for each in ("EDGE", "FACE"))
    found = replace(found, triangles=triangles(mesh, "loops"), sharp=digest(*flags))
    if earlier and earlier.topology_key == found.topology_key:
        return replace(found, normals=earlier.normals)
    return replace(found, normals=column(mesh.corner_normals, "vector", 3, np.float32))


def occluder(mesh: Mesh, positions: Array) -> Occluder:
    limits.check_triangles(len(mesh.loops) - 2 * len(mesh.polygons))
    vertices, material = triangles(mesh, "vertices"), _materials(mesh)
    if material.any():
        material = material[column(mesh.loop_triangle_polygons, "value", 1, np.int32)]
    return Occluder(positions, vertices, np.resize(material, len(vertices)))
