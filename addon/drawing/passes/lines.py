"""Finds every line as pieces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

from gpu.types import GPUTexture

from ...lines.pieces import Pieces
from ...lines.selection import Kind
from ...surface.limits import MOST_PIECES
from ..device import Device
from ..layout import CHUNK, SEGMENT_SIZE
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
from ..scratch import Scratch
from . import lists
from .geometry import Geometry
from .lists import Capacities, Entries, List
from .sections import CutParts
from .shadows import Shadows

FACING = computing((*SCENE_LIBS, "polygon_lib", "facing_comp"), (*SCENE_SAMPLERS, "chunks"))
PIECES = computing(
    ("texel_lib", "view_lib", "list_lib", "segment_lib", "pieces_comp"),
    ("starts", "segments"),
    images=("target", "first_states"),
)


@dataclass(frozen=True)
class Sources:
    """What lines are looked for on. A program holds the code for only these, as a software
    renderer runs every branch."""

    polygons: bool
    patches: bool
    fields: bool = False
    facets: bool = False
    caps: bool = False
    shadows: bool = False
    hatching: bool = False
    curvature: bool = False

    @property
    def libs(self) -> Names:
        own = ("polygon_lib",) * self.polygons + (*CELL_LIBS, "across_lib") * self.patches
        return (*SCENE_LIBS, "list_lib", "segment_lib", *own)

    @property
    def samplers(self) -> Names:
        return SCENE_SAMPLERS + CELL_SAMPLERS * self.patches

    @property
    def cell_entries(self) -> int:
        return 3 if self.facets else 1

    @property
    def defines(self) -> Names:
        names = (
            "HAS_POLYGONS",
            "HAS_PATCHES",
            "FIELDED",
            "TRACED",
            "CAPS",
            "SHADOW_EDGES",
            "HATCHING",
            "CURVED",
        )
        on = (name for name, on in zip(names, vars(self).values(), strict=True) if on)
        return (*on, f"CELL_ENTRIES {self.cell_entries}")


@cache
def programs(sources: Sources) -> tuple[Program, Program]:
    """For candidates, and for segments."""
    libs = (*sources.libs, "edge_lib")
    libs += ("polygon_lines_lib",) * sources.polygons + ("patch_lines_lib",) * sources.patches
    hatching = ("tone_lib", "hatch_lib") * sources.hatching
    libs += ("radial_lib", "facet_lib", *hatching, "traced_lib") * sources.facets
    libs += ("cap_hatch_lib",) * sources.caps + ("cast_shadow_lib",) * sources.shadows
    samplers = (
        sources.samplers + ("chunks", "ways") * sources.polygons + ("fields_at",) * sources.fields
    )
    samplers += ("overview", "owners", "shadows") * sources.shadows
    constants, defines = (*RANGE, ("IVEC4", "spans")), sources.defines
    return (
        computing((*libs, "candidates_comp"), samplers, constants, defines=defines),
        computing(
            (*libs, "segments_comp"),
            (*samplers, "starts", "candidates"),
            constants,
            images=("target", "counts"),
            defines=defines,
        ),
    )


@dataclass(eq=False)
class Found:
    """A view's lines on the GPU."""

    candidates: List
    listed: List
    pieces: GPUTexture  # see segment_lib.glsl
    states: GPUTexture  # see state_lib.glsl
    spare: GPUTexture  # for the next states

    @property
    def textures(self) -> dict[str, GPUTexture]:
        return {"starts": self.listed.starts, "pieces": self.pieces, "states": self.states}

    def revise(self, device: Device, program: Program, *numbers: int, **values: Any) -> None:
        """Run a pass that writes new states. Its `range` is the capacity, and then `numbers`."""
        capacity = self.listed.capacity
        values |= {"target": self.spare, "range": (capacity, *numbers, 0, 0, 0)[:4]}
        device.dispatch(program, capacity // 4, **self.textures, **values)
        self.states, self.spare = self.spare, self.states


def _spans(
    geometry: Geometry, sources: Sources, cut: CutParts | None, shadows: Shadows | None
) -> tuple[int, int, int, int]:
    """See candidates_comp.glsl and cast_shadow_lib.glsl."""
    facets = geometry.buffers.chunk_count * (1 + CHUNK * sources.facets)
    parts = facets + (cut.count if cut else 0)
    across, up = (-(-shadows.mask.width // 4), -(-shadows.mask.height // 4)) if shadows else (0, 0)
    return facets, parts, parts + across * up, across


def find(
    device: Device,
    scratch: Scratch,
    geometry: Geometry,
    room: Capacities | None,
    cut: CutParts | None,
    shadows: Shadows | None,
) -> Found:
    """Without `room`, the lists are measured."""
    bound, buffers = geometry.bound, geometry.buffers
    chunks, cells = buffers.chunk_count, geometry.cells.capacity if geometry.cells else 0
    shadows = shadows if buffers.tables.has(Kind.SHADOW) else None
    sources = Sources(
        polygons=bool(chunks),
        patches=bool(geometry.cells),
        fields="fields_at" in bound,
        facets=buffers.traced and bool(chunks or geometry.cells),
        caps=bool(cut),
        shadows=bool(shadows),
        hatching=buffers.tables.has(Kind.HATCH),
        curvature=buffers.tables.has(Kind.SUGGESTIVE),
    )
    marking, segmenting = programs(sources)
    spans = bound["spans"] = _spans(geometry, sources, cut, shadows)
    bound |= shadows.textures if shadows else {}
    parts = cut.block.start if cut else 0
    if chunks:
        ways = scratch.sized("ways", chunks)
        device.dispatch(FACING, chunks, target=ways, range=(chunks, 0, 0, 0), **bound)
        bound["ways"] = ways
    marks = scratch.sized("candidates", spans[2] + sources.cell_entries * cells)
    work = max(chunks, cells // 4, spans[2] // 8)
    device.dispatch(marking, work, target=marks, range=(chunks, cells, parts, 0), **bound)

    def listed(name: str, entries: Entries, capacity: int | None) -> List:
        found = lists.scan(device, scratch, f"{name} starts", entries, capacity or MOST_PIECES)
        return found if capacity else lists.measured(device, found, "pieces of line")

    entries = Entries(marks, spans[2], geometry.cells, each=sources.cell_entries)
    candidates = listed("candidate", entries, room.candidates if room else None)
    segments = scratch.sized("segments", SEGMENT_SIZE * candidates.capacity)
    counts = scratch.sized("piece counts", candidates.capacity)
    device.dispatch(
        segmenting,
        candidates.capacity // (16 if room else 2),
        starts=candidates.starts,
        candidates=marks,
        target=segments,
        counts=counts,
        range=(chunks, candidates.capacity, parts, 0),
        **bound,
    )

    found = listed(
        "piece", Entries(counts, 0, candidates, alternatives=4), room.pieces if room else None
    )
    pieces = scratch.sized("pieces", SEGMENT_SIZE * found.capacity)
    states, spare = (scratch.sized(name, 2 * found.capacity) for name in ("states", "next states"))
    device.dispatch(
        PIECES,
        found.capacity // 4,
        starts=found.starts,
        segments=segments,
        target=pieces,
        first_states=states,
        range=(found.capacity, 0, 0, 0),
        **bound,
    )
    return Found(candidates, found, pieces, states, spare)


def read(device: Device, found: Found, tinted: bool) -> Pieces:
    """The list must have been measured."""
    count = found.listed.capacity
    texels = device.read_data(found.pieces, SEGMENT_SIZE * count).reshape(-1, SEGMENT_SIZE, 4)
    return Pieces.of(texels, device.read_data(found.states, 2 * count).reshape(-1, 2, 4), tinted)
