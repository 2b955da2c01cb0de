"""Finds every line as pieces, and tests their visibility."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from gpu.types import GPUTexture

from ...lines.pieces import Pieces
from ...surface.limits import MOST_PIECES
from ..device import Device
from ..programs import (
    CELL_LIBS,
    CELL_SAMPLERS,
    RANGE,
    SCENE_LIBS,
    SCENE_SAMPLERS,
    Names,
    Program,
    computing,
)
from . import lists
from .geometry import Geometry
from .lists import Capacities, Entries, List, Scratch
from .surface import Targets

FACING = computing((*SCENE_LIBS, "polygon_lib", "facing_comp"), (*SCENE_SAMPLERS, "chunks"))
PIECES = computing(
    ("texel_lib", "view_lib", "list_lib", "segment_lib", "pieces_comp"), ("starts", "segments")
)


@dataclass(frozen=True, eq=False)
class Programs:
    candidates: Program
    segments: Program
    visibility: Program


@cache
def programs(polygons: bool, patches: bool) -> Programs:
    """Each holds only the code for what the scene has: a software renderer runs every branch."""
    libs: Names = (*SCENE_LIBS, "list_lib", "segment_lib")
    libs += ("polygon_lib",) * polygons + (*CELL_LIBS, "across_lib") * patches
    finders = (
        (*libs, "edge_lib") + ("polygon_lines_lib",) * polygons + ("patch_lines_lib",) * patches
    )
    samplers = SCENE_SAMPLERS + CELL_SAMPLERS * patches
    finding = samplers + ("chunks", "ways") * polygons
    defines = ("HAS_POLYGONS",) * polygons + ("HAS_PATCHES",) * patches
    return Programs(
        candidates=computing((*finders, "candidates_comp"), finding, defines=defines),
        segments=computing(
            (*finders, "segments_comp"),
            (*finding, "starts", "candidates"),
            images=("target", "counts"),
            defines=defines,
        ),
        visibility=computing(
            (*libs, "walk_lib", "visibility_comp"),
            (*samplers, "starts", "pieces", "planes", "sources"),
            (*RANGE, ("VEC4", "tile"), ("VEC4", "origin")),
            defines=defines,
        ),
    )


def _programs(geometry: Geometry) -> Programs:
    return programs(bool(geometry.buffers.chunk_count), bool(geometry.cells))


@dataclass(frozen=True, eq=False)
class Found:
    """A view's lines on the GPU."""

    candidates: List
    listed: List
    pieces: GPUTexture  # see segment_lib.glsl
    masks: GPUTexture  # which `probe` fills in


def find(device: Device, scratch: Scratch, geometry: Geometry, room: Capacities | None) -> Found:
    """Without `room`, the lists are measured."""
    bound, own = geometry.bound(device), _programs(geometry)
    chunks, cells = geometry.buffers.chunk_count, geometry.cells.capacity if geometry.cells else 0
    if chunks:
        ways = scratch.sized("ways", chunks)
        device.dispatch(FACING, chunks, target=ways, range=(chunks, 0, 0, 0), **bound)
        bound["ways"] = ways
    marks = scratch.sized("candidates", chunks + cells)
    work = max(chunks, cells // 4)
    device.dispatch(own.candidates, work, target=marks, range=(chunks, cells, 0, 0), **bound)

    def listed(name: str, entries: Entries, capacity: int | None) -> List:
        found = lists.scan(device, scratch, f"{name} starts", entries, capacity or MOST_PIECES)
        return found if capacity else lists.measured(device, found, "pieces of line")

    candidates = listed(
        "candidate", Entries(marks, chunks, geometry.cells), room.candidates if room else None
    )
    segments = scratch.sized("segments", 4 * candidates.capacity)
    counts = scratch.sized("piece counts", candidates.capacity)
    device.dispatch(
        own.segments,
        candidates.capacity // (16 if room else 2),
        starts=candidates.starts,
        candidates=marks,
        target=segments,
        counts=counts,
        range=(chunks, candidates.capacity, 0, 0),
        **bound,
    )

    found = listed(
        "piece", Entries(counts, 0, candidates, alternatives=4), room.pieces if room else None
    )
    pieces = scratch.sized("pieces", 4 * found.capacity)
    each_piece = (found.capacity, 0, 0, 0)
    values = {"starts": found.starts, "segments": segments, "target": pieces, "range": each_piece}
    device.dispatch(PIECES, found.capacity // 4, **values, **bound)
    return Found(candidates, found, pieces, scratch.sized("masks", found.capacity))


def probe(
    device: Device,
    geometry: Geometry,
    found: Found,
    targets: Targets,
    origin: tuple[float, float],
    tile: tuple[float, float, float, float],
) -> None:
    """Test the pieces between two corners against targets whose first pixel is at `origin`."""
    device.dispatch(
        _programs(geometry).visibility,
        found.listed.capacity // 4,
        starts=found.listed.starts,
        pieces=found.pieces,
        planes=targets.planes,
        sources=targets.sources,
        target=found.masks,
        range=(found.listed.capacity, 0, 0, 0),
        tile=tile,
        origin=(*origin, 0, 0),
        **geometry.bound(device),
    )


def read(device: Device, found: Found) -> Pieces:
    """The list must have been measured."""
    count = found.listed.capacity
    texels = device.read_data(found.pieces, 4 * count).reshape(-1, 4, 4)
    return Pieces.of(texels, np.ascontiguousarray(device.read_data(found.masks, count)[:, 0]))
