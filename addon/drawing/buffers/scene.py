"""A scene's instances in the heap, kept up to date row by row."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np
from gpu.types import GPUTexture

from ...arrays import Array, starts_of
from ...errors import LimitlineError
from ...ink.style import Needs
from ...lines.selection import TRACED, Kind, Selection
from ...scene.instances import Instance, Instances, Pack
from ...scene.patch_packs import PatchPack
from ...surface import limits
from ..device import Device, data_texture
from ..layout import CHUNK, Record, Shows
from ..look import Palette
from ..programs import computing
from . import chains, fields, heap, patches, polygons, styles
from .chains import ChainBlocks

EXPAND = computing(("texel_lib", "list_lib", "expand_comp"), ("starts",))

_ROUNDING = 3e-7  # of a coordinate, after a few operations in float32


def upload(device: Device, pack: Pack) -> Array:
    """Upload what is new of a pack. Returns the fields of a record that say where it is."""
    if isinstance(pack, PatchPack):
        return device.keep(pack, "record", lambda: patches.record(device, pack))
    return device.keep(pack, "record", lambda: polygons.record(device, pack))


def _placement(instances: Instances, slots: Array) -> Array:
    """(n, 5, 4): the first texels of records."""
    to_world, scale = instances.to_world[slots], instances.scale[slots]
    radius = instances.radius[slots]
    texels = np.empty((len(slots), 5, 4), np.float32)
    texels[:, :3] = to_world[:, :3]
    texels[:, 3, :3], texels[:, 3, 3] = to_world[:, :3, 3] - texels[:, :3, 3], radius
    mean = np.cbrt(np.linalg.det(to_world[:, :3, :3]))
    within = (np.abs(instances.centre[slots]).max(1) + radius) * scale
    reach = np.abs(to_world[:, :3, 3]).max(1) + within
    texels[:, 4].T[:] = scale, mean, np.abs(scale / mean) ** 3, _ROUNDING * reach
    return texels


def _expanded(device: Device, counts: Array) -> GPUTexture:
    """For each of the items that instances have so many of: its instance, and its rank there."""
    starts = starts_of(counts)
    total, entries = int(starts[-1]), np.zeros((len(counts), 4))
    entries[:, 0], entries[:, 1], entries[:, 2:] = starts[:-1], counts, (len(counts), total)
    target = data_texture(total)
    device.dispatch(
        EXPAND, total, starts=device.data(entries), target=target, range=(total, 0, 0, 0)
    )
    return target


@dataclass(frozen=True)
class Tables:
    """What the rows of a scene refer to."""

    selections: tuple[Selection, ...]
    needs: tuple[Needs, ...]
    palette: Palette
    is_cut: bool  # whether there is a section

    @cached_property
    def _kinds(self) -> set[Kind]:
        return {kind for selection in self.selections for kind in selection.kinds}

    def has(self, *kinds: Kind) -> bool:
        return not self._kinds.isdisjoint(kinds)


class SceneBuffers:
    """An *item* is a patch of an instance, and a *chunk* a few triangles of one."""

    def __init__(self, device: Device, count: int) -> None:
        self.count = count
        self.heap = heap.of(device)
        self.records = self.heap.allocate(device, count * Record.RECORD_SIZE)
        self._listing = object()
        self._revision = 0
        self._described: Hashable = None
        self.tables = Tables((), (), Palette(()), False)
        self.traced = self.painted = False
        self._rows: list[Instance | None] = [None] * count
        self._fields = np.zeros((count, Record.RECORD_SIZE, 4), np.float32)
        self._chains: list[ChainBlocks | None] = [None] * count
        self._known: WeakValueDictionary[tuple[Pack, Selection], ChainBlocks] = (
            WeakValueDictionary()
        )
        self._counts = np.zeros((3, count), np.int64)  # chunks, items, and cells at the full level

    @property
    def layout(self) -> Hashable:
        """Equal while the same passes would be run over the scene, with the same arguments."""
        return self._listing, self.tables, self.painted

    def _describe(
        self, device: Device, slot: int, row: Instance, tables: Tables
    ) -> tuple[int, int, int]:
        """Fill in all but a row's placement. Returns its counts."""
        pack, span, record = row.part.pack, row.part.span, self._fields[slot]
        record[:] = upload(device, pack)
        record[Record.GEOMETRY, 2:] = span.start, len(span)
        record[Record.LINES, 3], record[Record.GROUP, 0], own = row.style, row.group, None
        if row.style >= 0:
            key = pack, (selection := tables.selections[row.style])
            own = self._known[key] = self._known.get(key) or chains.of(device, *key)
            record[Record.LINES, :3] = own.sides.address, own.links.address, own.lengths.address
            record[Record.FIELDS] = fields.of(device, pack, selection)
            self.painted = self.painted or pack.vertex_data.weights is not None
        self._chains[slot] = own
        shows = row.shaded, row.coloured, row.faceted, row.crest, row.uncut
        flags = sum(on << bit for bit, on in enumerate(shows))  # as in `Shows`
        record[Record.MATERIALS] = *tables.palette.runs[row.materials], flags
        if isinstance(pack, PatchPack):
            return 0, len(span), len(span) << 2 * pack.surface.patches.level
        return -(-len(span) // CHUNK), 0, 0

    def _list(self, device: Device, instances: Instances, palette: Palette) -> None:
        """Redo what depends on how many elements each instance has."""
        self._listing = object()
        self.chunk_count, self.item_count, self.full_cells = self._counts.sum(1).tolist()
        if (
            self.chunk_count * CHUNK > limits.MOST_TRIANGLES
            or self.item_count > limits.MOST_DRAWN_CELLS
        ):
            worst = instances.rows[int((self._counts[0] / 4 + self._counts[1]).argmax())].name
            raise LimitlineError(
                f"with its instances, the scene has over {limits.MOST_TRIANGLES:,} triangles "
                f"or {limits.MOST_DRAWN_CELLS:,} patches; the largest object is {worst}"
            )
        self.chunks, self.items = (_expanded(device, counts) for counts in self._counts[:2])

        # Each pair of images is drawn by itself, over the chunks from its first to its last user.
        chunk_starts, rows = starts_of(self._counts[0]), instances.rows
        materials = np.array([row.materials for row in rows], np.int64)
        self.chunk_spans: dict[int, range] = {}
        self.patch_maps: list[int] = []
        for maps, users in palette.users().items():
            uses = np.isin(materials, users)
            if len(own := np.flatnonzero(uses & (self._counts[0] > 0))):
                self.chunk_spans[maps] = range(chunk_starts[own[0]], chunk_starts[own[-1] + 1])
            if (uses & (self._counts[1] > 0)).any():
                self.patch_maps.append(maps)
        shows = self._fields[:, Record.MATERIALS, 3].astype(np.int64)
        self.chunks_show, self.items_show = (
            Shows(int(np.bitwise_or.reduce(shows[counts > 0], initial=0)))
            for counts in self._counts[:2]
        )
        self.any_shaded = Shows.SHADED in self.items_show | self.chunks_show

    def update(self, device: Device, instances: Instances, tables: Tables) -> None:
        palette = tables.palette
        relist = self._described != (described := (tables.selections, palette, tables.is_cut))
        if relist or tables.needs != self.tables.needs:
            self.selections = styles.upload(device, tables.selections, tables.needs)
            self.tables = tables
        if relist:
            self._revision, self._rows = 0, [None] * len(instances)
            self.palette = heap.upload(device, palette.entries)
            self.traced, self.painted = tables.has(*TRACED), False
        elif self._revision == instances.revision:
            return
        self._described = None  # until this has all gone well
        slots = instances.changed_since(self._revision)
        for slot in slots.tolist():
            if (row := instances.rows[slot]) is not (earlier := self._rows[slot]):
                counts = self._describe(device, slot, row, tables)
                relist = relist or not earlier or earlier.look != row.look
                relist = relist or counts != tuple(self._counts[:, slot].tolist())
                self._rows[slot], self._counts[:, slot] = row, counts
        if len(slots):
            self._fields[slots, :5] = _placement(instances, slots)
            heap.overwrite(
                device, self.records.start + slots * Record.RECORD_SIZE, self._fields[slots]
            )
        if relist:
            self._list(device, instances, palette)
        self._revision, self._described = instances.revision, described


def of(device: Device, instances: Instances, tables: Tables) -> SceneBuffers:
    buffers = device.keep(instances, "buffers", lambda: SceneBuffers(device, len(instances)))
    buffers.update(device, instances, tables)
    return buffers
