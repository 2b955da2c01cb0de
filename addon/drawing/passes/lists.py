"""Lists whose length only the GPU knows, and the room that is kept for them.

Python has no indirect draw, so a list is drawn at a capacity that the host picks. At rest that is
its true length, which is read back. In motion it is a margin over the last one read, and a list
that would not fit is made coarser.
"""

from __future__ import annotations

from dataclasses import dataclass

from gpu.types import GPUTexture

from ...errors import LimitlineError
from ...surface.limits import MOST_DRAWN_CELLS, MOST_PIECES
from ..device import Device
from ..programs import RANGE, computing
from ..scratch import Scratch

_LIBS, _CONSTANTS = ("texel_lib", "scan_lib"), (*RANGE, ("IVEC4", "stage"))
SUM = computing((*_LIBS, "scan_sum_comp"), ("within", "counts"), _CONSTANTS)
STARTS = computing(
    (*_LIBS, "scan_starts_comp"), ("within", "counts", "block_sums", "group_sums"), _CONSTANTS
)


_SPARE_CELLS, _SPARE_PIECES = 3 << 13, 1 << 13  # the least room in motion, for zooming in


@dataclass(frozen=True, eq=False)
class List:
    starts: GPUTexture  # see list_lib.glsl
    capacity: int


@dataclass(frozen=True, eq=False)
class Entries:
    """A texel of counts for each: `fixed` of them, and then `each` for each item of `within`."""

    counts: GPUTexture
    fixed: int = 0
    within: List | None = None
    each: int = 1
    alternatives: int = 1  # how many channels of a count are ever coarser choices


def scan(device: Device, scratch: Scratch, name: str, entries: Entries, capacity: int) -> List:
    more = entries.within.capacity if entries.within else 0
    count = max(entries.fixed + entries.each * more, 1)
    width = max(int(count ** (1 / 3)) + 1, 8)
    blocks = -(-count // width)
    block_sums, group_sums = scratch.sized("block sums", blocks), scratch.sized("group sums", width)
    starts = scratch.sized(name, count)
    values = {
        "within": entries.within.starts if entries.within else entries.counts,
        "range": (entries.fixed, more, width, capacity),
    }
    device.dispatch(
        SUM,
        blocks,
        counts=entries.counts,
        target=block_sums,
        stage=(0, entries.each, 0, 0),
        **values,
    )
    device.dispatch(
        SUM, width, counts=block_sums, target=group_sums, stage=(1, entries.each, 0, 0), **values
    )
    device.dispatch(
        STARTS,
        blocks,
        counts=entries.counts,
        block_sums=block_sums,
        group_sums=group_sums,
        target=starts,
        stage=(entries.alternatives - 1, entries.each, 0, 0),
        **values,
    )
    return List(starts, capacity)


def measured(device: Device, found: List, what: str) -> List:
    """The list with its true length as its capacity. This waits for the GPU."""
    total = int(device.read_data(found.starts, 1)[0, 3])
    if total > found.capacity:
        raise LimitlineError(f"the view has {total:,} {what}; the limit is {found.capacity:,}")
    return List(found.starts, total)


@dataclass(frozen=True)
class Capacities:
    cells: int
    candidates: int
    pieces: int
    chunks: int  # that the scene had
    items: int

    def in_motion(self, chunks: int, items: int, full_cells: int) -> Capacities:
        """From the lengths at rest, for a scene that may have grown since."""
        # What was added may need more than its share, as a smooth ball beside a dense scan does.
        more_chunks, more_items = max(chunks - self.chunks, 0), max(items - self.items, 0)
        # Cells are coarser in motion, so most of their margin is in their number at rest.
        cells = min(
            max(self.cells + items // 4 + 4 * more_items, items * 5 // 4, _SPARE_CELLS), full_cells
        )
        candidates = self.candidates + 8 * more_chunks + 2 * more_items
        return Capacities(
            cells=min(cells, MOST_DRAWN_CELLS),
            candidates=min(max(4 * candidates, 16 * _SPARE_PIECES), MOST_PIECES),
            pieces=min(max(max(self.pieces, candidates) * 3 // 2, _SPARE_PIECES), MOST_PIECES),
            chunks=chunks,
            items=items,
        )
