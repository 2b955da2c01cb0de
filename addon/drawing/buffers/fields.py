"""What lines that are traced across a surface, and painted widths, need in the heap.

A record's FIELDS are addresses, or 0 for what nothing uses:

     Polygons                                          Patches
  x  each vertex undeformed, with its painted width    the undeformed control points
  y                                                    their painted widths
  z  each triangle's nodes, and 1 if it is alive       each patch's 3 x 3 nodes, in three texels
  w  the nodes: see node_lib.glsl                      the same
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...lines import graph
from ...lines.graph import Graph, PatchGraph, PolygonGraph
from ...lines.selection import TRACED, Kind, Selection
from ...scene.instances import Pack
from ...scene.patch_packs import PatchPack
from ...scene.polygons import PolygonPack
from ...surface.limit_surface import Primvar
from ..device import ROW, Device
from ..layout import NODE_SIZE
from ..programs import computing
from . import heap, polygons, primvars
from .heap import Block

POLYGON_NODES = computing(("texel_lib", "node_lib", "nodes_comp"), ("heap",))
PATCH_NODES = computing(
    ("texel_lib", "patch_lib", "nodes_comp"), ("heap",), defines=("HAS_PATCHES",)
)
CURVATURE = computing(("texel_lib", "node_lib", "curvature_comp"), ("heap", "source"))

_SMOOTHINGS = 4


def _fans(own: Graph) -> Array:
    """See node_lib.glsl."""
    order, starts = own.fans
    counts = np.diff(starts)
    texels = np.zeros((len(counts) + len(order), 3), np.float32)
    texels[: len(counts)] = np.column_stack([*np.divmod(len(counts) + starts[:-1], ROW), counts])
    texels[len(counts) :, :2] = np.column_stack(
        [np.roll(own.cells, by, 1).ravel()[order] for by in (-1, 1)]
    )
    return texels


def _node_numbers(own: Graph, elements: int) -> Array:
    if isinstance(own, PatchGraph):
        tiling = own.patches.drawn
        numbers, (patch, row) = np.zeros((tiling.count, 3, 4)), graph.cells_in(tiling)
        halves = graph.cell_corners(tiling)[row] >> tiling.depth[patch, None, None].astype(np.int64)
        numbers[patch[:, None], halves[..., 1], halves[..., 0]] = own.cells
    else:
        numbers = np.zeros((elements, 4))
        numbers[own.element, :3], numbers[own.element, 3] = own.cells, 1
    return numbers.reshape(-1, 4)


def _nodes(device: Device, pack: Pack, own: Graph) -> Block:
    count = len(own.first_corner)
    fans = device.keep(own, "fans", lambda: heap.upload(device, _fans(own)))
    points = polygons.points_of(device, pack)
    if isinstance(own, PatchGraph):
        assert isinstance(pack, PatchPack)
        sources = device.keep(
            own, "sources", lambda: heap.upload(device, np.column_stack(own.samples))
        )
        program, last = PATCH_NODES, primvars.blocks(device, pack.surface.positions)[0]
    else:
        assert isinstance(own, PolygonGraph)
        sources = device.keep(own, "sources", lambda: heap.upload(device, own.vertex[:, None]))
        program, last = POLYGON_NODES, fans
    made = heap.derived(
        device, program, count, 2, range=(count, points.start, sources.start, last.start)
    )
    for stage in (0, *[1] * (_SMOOTHINGS - 1)):
        made = heap.derived(
            device, CURVATURE, count, NODE_SIZE, source=made, range=(count, fans.start, stage, 0)
        )
    return heap.derive(
        device, CURVATURE, count, NODE_SIZE, source=made, range=(count, fans.start, 1, 0)
    )


def _graph_fields(device: Device, pack: Pack) -> tuple[int, int]:
    if not len((own := graph.of(pack)).cells):
        return 0, 0
    elements = int(pack.part_starts[-1])
    numbers = device.keep(own, "numbers", lambda: heap.upload(device, _node_numbers(own, elements)))
    return numbers.address, device.keep(pack, "nodes", lambda: _nodes(device, pack, own)).address


def _of_polygons(device: Device, pack: PolygonPack, traced: bool) -> tuple[int, ...]:
    data, traced = pack.vertex_data, traced and pack.topology.twin is not None

    def vertices() -> Block:
        weights = np.ones(len(pack.points)) if data.weights is None else data.weights
        return heap.upload(
            device, np.column_stack([pack.points if data.rest is None else data.rest, weights])
        )

    wanted = data.rest is not None or data.weights is not None
    first = device.keep(pack, "vertices", vertices).address if wanted else 0
    return first, 0, *(_graph_fields(device, pack) if traced else (0, 0))


def _of_patches(device: Device, pack: PatchPack, curved: bool) -> tuple[int, ...]:
    positions, data = pack.surface.positions, pack.vertex_data

    def points(name: str, values: Array) -> int:
        primvar = device.keep(pack, name, lambda: Primvar(positions.basis, values))
        return primvars.blocks(device, primvar)[1].address

    return (
        polygons.points_of(device, pack).address
        if data.rest is None
        else points("rest", data.rest),
        0 if data.weights is None else points("weights", data.weights[:, None]),
        *(_graph_fields(device, pack) if curved else (0, 0)),
    )


def of(device: Device, pack: Pack, selection: Selection) -> tuple[int, ...]:
    if isinstance(pack, PatchPack):  # which have normals of their own
        return _of_patches(device, pack, Kind.SUGGESTIVE in selection.kinds)
    return _of_polygons(device, pack, bool(selection.kinds & TRACED))
