"""What one evaluated object brings to a scene."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Array, digest, spread, starts_of
from ...drawing import primvars
from ...drawing.device import Device
from ...errors import LimitlineError
from ...lines.kinds.wires import of_edges
from ...scene import packing
from ...scene.packing import MeshData
from ...scene.packs import PatchPack
from ...scene.polygons import Triangles
from ...scene.wires import Wires
from ...surface.baking.subdivision import Rules
from ...surface.limit_surface import Primvar
from ...surface.splines import nurbs
from ..settings import takeover
from . import read_mesh, read_splines
from .read_mesh import Extras

_CURVE_STEPS = 2  # more than the level, since a curve's span is often longer than a face


@dataclass(frozen=True)
class ReadOptions:
    """How an object is to be read. With nothing set, it only occludes."""

    inked: bool = False
    rules: Rules | None = None  # for a mesh that is subdivided
    use_creases: bool = True
    spline_level: int = 0  # for splines that are evaluated here
    shaded: bool = False  # for polygons that Limitline has to shade too
    extras: Extras = Extras()  # noqa: RUF009 - frozen


@dataclass(frozen=True, eq=False)
class ObjectGeometry:
    """In object space, less `centre`. Any of the ways to draw it may be missing."""

    centre: Array
    radius: float
    cage: MeshData | None = None
    splines: PatchPack | None = None
    polygons: MeshData | None = None
    wires: Wires | None = None
    solid: Triangles | None = None


def _loose_edges(part: MeshData) -> Wires | None:
    loose = part.cage.edges[part.cage.plain.edge_faces == 0]
    if not len(loose):
        return None
    return packing.shared(("loose", part.key), lambda: of_edges(part.points, loose))


def _from_mesh(mesh: Any, request: ReadOptions) -> ObjectGeometry | None:
    if mesh is None or not len(mesh.polygons if not request.inked else mesh.edges):
        return None
    points, centre, radius = packing.centred(read_mesh.points(mesh))
    source = ObjectGeometry(centre, radius)
    if request.inked:
        part = read_mesh.part(mesh, points, request.extras, request.use_creases)
        source = replace(source, wires=_loose_edges(part))
        if not len(mesh.polygons):
            return source
        if request.rules:
            return replace(source, cage=packing.prepare(part, request.rules))
        source = replace(source, polygons=part)
        if request.shaded:
            return replace(source, solid=packing.shaded(part))
    return replace(source, solid=packing.occluder(points, read_mesh.triangles(mesh, "vertices")))


def _curves(
    device: Device, curves: list[nurbs.Spline], points: Array, cyclic: Array, level: int
) -> Wires:
    spans = nurbs.spans_of(curves)
    if not spans:
        raise LimitlineError("its splines have too few points for their order")
    cuts = 1 << level + _CURVE_STEPS
    collapsed = [np.zeros((4, len(some.patches)), bool) for some in spans]
    basis = nurbs.basis(spans, collapsed, level + _CURVE_STEPS)
    counts = np.array([len(u.spans()[0]) for u, _ in curves])
    firsts, cyclic, counts = (
        starts_of(counts)[:-1][counts > 0],
        cyclic[counts > 0],
        counts[counts > 0],
    )
    curve, along = spread(0, counts * cuts + 1)
    span = np.minimum(along // cuts, counts[curve] - 1)
    primvar = Primvar(basis, points.T[:3], points[:, 3])
    found, _ = primvars.evaluate(device, primvar, firsts[curve] + span, along - span * cuts)
    return Wires(np.ascontiguousarray(found.T), starts_of(counts * cuts + 1), cyclic)


def _from_splines(device: Device, obj: Any, level: int) -> ObjectGeometry:
    # While they are edited, only the original's splines are current.
    data = obj.original.data if obj.original.data.is_editmode else obj.data
    found, points, material, cyclic = read_splines.read(data, obj.type == "SURFACE")
    points, centre, radius = packing.centred(points)
    if obj.type == "SURFACE":
        return ObjectGeometry(
            centre, radius, splines=packing.spline_surface(found, points, material, level)
        )
    key = tuple(found), digest(points, cyclic), level
    wires = packing.shared(key, lambda: _curves(device, found, points, cyclic, level))
    return ObjectGeometry(centre, radius, wires=wires)


def read(device: Device, obj: Any, depsgraph: Any, request: ReadOptions) -> ObjectGeometry | None:
    """None if the object has nothing to draw."""
    if request.spline_level:
        return _from_splines(device, obj, request.spline_level)
    opened = takeover.cage_of(obj, depsgraph) if request.rules else takeover.mesh_of(obj)
    with opened as mesh:
        return _from_mesh(mesh, request)
