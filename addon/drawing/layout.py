"""The numbers that Python and GLSL both need. Every shader gets them as defines."""

from __future__ import annotations

from enum import IntEnum, IntFlag

from ..ink import widths
from ..lines import assembly, edge_chains, pieces
from ..lines.selection import Cap, Kind
from ..scene.polygons import Side

CHUNK = 8
"""Triangles that one thread looks at. A bit for each of their sides fits in a float."""


class Record(IntEnum):
    """The texels of an instance's record. Those before are its matrix: see place_comp.glsl."""

    SCALE = 4  # as `instance_scale` returns it
    GEOMETRY = 5  # the addresses of the topology and the points; the first element, and how many
    LINES = 6  # the addresses of the sides, links and lengths of its chains; its style
    MATERIALS = 7  # its first entry in the palette, and how many; its bump height; `Shows`
    PATCHES = 8  # the addresses of the tables and the bounds; the level
    POLYGONS = (
        8  # the address of the normals; that of a crest's texels; that of the corners' shading
    )
    CHANNELS = 9  # the addresses of the tables and points of UVs, and of colours
    FIELDS = 10  # see `buffers.fields`
    GROUP = 11  # as `Instance.group`
    RECORD_SIZE = 12


class Shows(IntFlag):
    SHADED = 1
    COLOURED = 2
    FACETED = 4
    CREST = 8
    UNCUT = 16


class Paint(IntFlag):
    """The flags of a palette entry."""

    CULLS_BACK = 1
    SEE_THROUGH = 2
    NO_LINES = 4


MAPS_SHIFT = 4


class Triangle(IntEnum):
    """The texels of a triangle."""

    TRIANGLE_CORNERS = 0  # its three points, and its material slot
    TRIANGLE_LINKS = 1  # its three neighbours, and `Side` for each side with INVERTED above
    TRIANGLE_FACTS = 2  # the triangle whose normal it takes, its shell, and 1 if that is closed
    TRIANGLE_SIZE = 3


TAG_BITS = 6
INVERTED = 1 << 3 * TAG_BITS


class Patch(IntEnum):
    """The texels of a patch. Those before are its sides: see `buffers.patches`."""

    PATCH_NEIGHBOURS = 4  # two texels, as grids_comp.glsl reads them
    PATCH_FACTS = 6  # `PatchFlag`; its least steps along u and v; its material slot; its shell
    PATCH_BASIS = 7  # see quarters_lib.glsl
    PATCH_SIZE = 8


class PatchFlag(IntFlag):
    """Above these is a bit for each side that is a fold."""

    CHILD = 1
    TRIANGULAR = 2
    EDGED_U = 4  # a line may run along one of its sides that go this way
    EDGED_V = 8
    CLOSED = 16  # its shell is a solid


FOLDS_SHIFT = 5
SELECTION_SIZE = 4
PEN_SIZE = 6
BOUNDS_SIZE = 9
SEGMENT_SIZE = 5
NODE_SIZE = 5
CROWD_CELL = 4
"""The side of the squares that lines are counted in, in a style's pixels."""

_ENUMS = (Record, Shows, Paint, Triangle, Patch, PatchFlag, Kind, Cap, Side, pieces.Flag)
DEFINES: dict[str, float] = {
    **{name: int(value) for each in _ENUMS for name, value in each.__members__.items()},
    "CHUNK": CHUNK,
    "MAPS_SHIFT": MAPS_SHIFT,
    "TAG_BITS": TAG_BITS,
    "INVERTED": INVERTED,
    "FOLDS_SHIFT": FOLDS_SHIFT,
    "SELECTION_SIZE": SELECTION_SIZE,
    "PEN_SIZE": PEN_SIZE,
    "BOUNDS_SIZE": BOUNDS_SIZE,
    "SEGMENT_SIZE": SEGMENT_SIZE,
    "NODE_SIZE": NODE_SIZE,
    "CROWD_CELL": CROWD_CELL,
    "CROWD_FROM": widths.CROWD_FROM,
    "CROWD_WIDEST": widths.CROWD_WIDEST,
    "CAP_SHELLS": 3,  # the angles that the shells of one object take turns at
    "KINDS": len(Kind),
    "UNDRAWN": edge_chains.UNDRAWN,
    "BITS": pieces.BITS,
    "ALL_BITS": pieces.ALL_BITS,
    "LONGEST": pieces.LONGEST,
    "TIES": assembly.TIES,
    "TIE_STRIDE": assembly.TIE_STRIDE,
    "EDGE_ON": 1e-4,  # a face whose cosine to the line of sight is less shows nothing of itself
    "CLEAR": 0.5,  # pixels to step off a silhouette, so that its own surface cannot hide it
}
