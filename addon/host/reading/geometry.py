"""What one evaluated object brings to a scene."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from bpy.types import Depsgraph, Mesh, Object

from ...arrays import Array
from ...errors import LimitlineError
from ...scene import packing
from ...scene.mesh_data import MeshData, Occluder, Stretch, Wires
from ...scene.patch_packs import PatchPack
from ...surface.baking.subdivision import Rules
from ...surface.mesh import INFINITE
from ...surface.splines import curves
from ..settings import takeover
from . import read_mesh, read_splines
from .read_options import ReadOptions, Subdivided

_CURVE_STEPS = 2  # more than the level, since a curve's span is often longer than a face
_FEW_FACES = 1 << 16  # a modifier that makes no more is quick to read, and is then drawn exactly


@dataclass(frozen=True, eq=False)
class ObjectGeometry:
    """In object space, less `centre`. It has at most one kind of surface, and maybe wires."""

    centre: Array
    radius: float
    cage: MeshData | None = None
    rules: Rules | None = None  # for the cage
    splines: PatchPack | None = None
    polygons: MeshData | None = None
    occluder: Occluder | None = None
    wires: Wires | None = None
    faceted: bool = False  # whether the cage stands for the polygons that a modifier makes of it
    provisional: bool = False  # whether the polygons' normals are those of an earlier shape


def _loose_edges(part: MeshData) -> Wires | None:
    loose = part.cage.edges[part.cage.plain.edge_faces == 0]
    return Wires(part.points, loose, part.stretch) if len(loose) else None


def _from_mesh(
    mesh: Mesh | None, options: ReadOptions, earlier: MeshData | None
) -> ObjectGeometry | None:
    if mesh is None or not len(mesh.edges if options.loose_edges else mesh.polygons):
        return None
    points, centre, radius = packing.centred(read_mesh.points(mesh))
    found = ObjectGeometry(centre, radius)
    if not (options.inked or options.rules):
        return replace(found, occluder=read_mesh.occluder(mesh, points))
    part = replace(
        read_mesh.part(mesh, points, options.extras, options.use_creases), stretch=options.stretch
    )
    if options.loose_edges:
        found = replace(found, wires=_loose_edges(part))
    if not len(mesh.polygons):
        return found
    if options.rules:
        return replace(found, cage=packing.prepare(part, options.rules), rules=options.rules)
    rounding = float(np.abs(centre).max() + radius) * 1e-7
    part = read_mesh.with_polygons(mesh, replace(part, rounding=rounding), earlier)
    return replace(
        found, polygons=part, provisional=bool(earlier and part.normals is earlier.normals)
    )


def _from_modifier(
    obj: Object, depsgraph: Depsgraph, options: ReadOptions, made: Subdivided
) -> ObjectGeometry | None:
    """The cage of a dense Subdivision Surface modifier, so that its result need not be read."""
    with takeover.cage_of(obj, depsgraph) as mesh:
        if not mesh or len(mesh.loops) << 2 * (made.rules.level - 1) <= _FEW_FACES:
            return None
        try:
            found = _from_mesh(
                mesh, replace(options, rules=made.rules, use_creases=made.use_creases), None
            )
        except LimitlineError:  # past our limits for cages, but Blender has managed
            return None
    assert found and found.cage
    cage, most = found.cage.cage, np.float32(np.sqrt(made.quality / INFINITE))
    edges, vertices = (
        np.where(c < 1, np.minimum(c, most), c) for c in (cage.edge_crease, cage.vertex_crease)
    )
    cage = packing.shared(
        (cage, made.quality), lambda: replace(cage, edge_crease=edges, vertex_crease=vertices)
    )
    return replace(found, cage=replace(found.cage, cage=cage), faceted=True)


def _from_splines(obj: Object, level: int, stretch: Stretch) -> ObjectGeometry:
    # While they are edited, only the original's splines are current.
    data = obj.original.data if obj.original.mode == "EDIT" else obj.data
    found, points, material, cyclic = read_splines.read(data, obj.type == "SURFACE")  # type: ignore[arg-type]
    points, centre, radius = packing.centred(points)
    if obj.type == "SURFACE":
        surface = packing.spline_surface(found, points, material, level, stretch)
        return ObjectGeometry(centre, radius, splines=surface)
    wires = Wires(*curves.sampled(found, points, cyclic, level + _CURVE_STEPS), stretch)
    return ObjectGeometry(centre, radius, wires=wires)


def read(
    obj: Object, depsgraph: Depsgraph, options: ReadOptions, earlier: MeshData | None = None
) -> ObjectGeometry | None:
    """None if the object has nothing to draw. See `read_mesh.with_polygons` for `earlier`."""
    if options.spline_level:
        return _from_splines(obj, options.spline_level, options.stretch)
    if options.subdivided and (
        found := _from_modifier(obj, depsgraph, options, options.subdivided)
    ):
        return found
    with takeover.cage_of(obj, depsgraph) if options.rules else takeover.mesh_of(obj) as mesh:
        return _from_mesh(mesh, options, earlier)
