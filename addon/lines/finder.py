"""All the lines of a scene in one view, before anything is known of their visibility."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Array
from ..scene.detail import PatchLevels
from ..scene.instances import Instances
from ..scene.packs import Instancing, PatchPack
from ..scene.polygons import PolygonPack
from ..scene.view import Placements
from .kinds import edges, features, silhouettes, wires
from .polylines import Polylines
from .selection import Kind, Selection

Pack = TypeVar("Pack")

_MOST_CHOICES = 16  # per pack; dragging an angle's slider makes a new one at every step
_features: WeakKeyDictionary[object, dict[Hashable, features.Features]] = WeakKeyDictionary()


def _features_of(
    pack: PatchPack | PolygonPack, level: int, selection: Selection
) -> features.Features:
    known = _features.setdefault(pack, {})
    if (level, selection) not in known:
        if len(known) >= _MOST_CHOICES:
            del known[next(iter(known))]
        found = (
            edges.of_patches(pack, level)
            if isinstance(pack, PatchPack)
            else edges.of_polygons(pack)
        )
        known[level, selection] = features.choose(found, selection, pack.labels.part_count)
    return known[level, selection]


def _by_selection(
    instances: Instances, selections: Sequence[Selection], instancing: Instancing[Pack]
) -> Iterator[tuple[Selection, Array]]:
    """Each distinct selection in an instancing, and the rows that use it."""
    style = instances.style[instancing.instance]
    alike: dict[Selection, list[int]] = {}
    for number in np.unique(style[style >= 0]).tolist():
        alike.setdefault(selections[number], []).append(number)
    return ((selection, np.isin(style, numbers)) for selection, numbers in alike.items())


def find(
    instances: Instances,
    selections: Sequence[Selection],
    placed: Placements,
    all_levels: Sequence[PatchLevels],
) -> list[Polylines]:
    lines: list[Polylines] = []
    pieces: list[silhouettes.Segments] = []

    def along_edges(
        instancing: Instancing[PatchPack] | Instancing[PolygonPack],
        level: int,
        selection: Selection,
    ) -> bool:
        """Returns whether silhouettes may run along edges too."""
        chosen = _features_of(instancing.pack, level, selection)
        if len(chosen.closed):
            lines.append(features.place(chosen, instancing, placed, selection))
        if Kind.SILHOUETTE in selection.kinds and chosen.folds.ends.size:
            pieces.append(features.silhouettes(chosen.folds, instancing, placed))
        return bool(chosen.folds.ends.size)

    for patch_levels in all_levels:
        for selection, rows in _by_selection(instances, selections, patch_levels.instancing):
            levels = patch_levels.contour_level * rows[patch_levels.contour_row]
            for level in np.unique(patch_levels.line_level[rows]).tolist():
                alike = rows & (patch_levels.line_level == level)
                if along_edges(patch_levels.instancing.only(alike), level, selection):
                    levels[alike[patch_levels.contour_row]] = level  # to meet those exactly
            if Kind.SILHOUETTE not in selection.kinds:
                continue
            surface, instance = (
                patch_levels.instancing.pack.surface,
                patch_levels.instancing.instance[patch_levels.contour_row],
            )
            for level in np.unique(levels[levels > 0]).tolist():
                own = levels == level
                patch = patch_levels.contour_patch[own]
                pieces += silhouettes.of_patches(surface, instance[own], patch, level, placed)

    for instancing in instances.polygons:
        seen = instancing.only(placed.in_view[instancing.instance])
        for selection, rows in _by_selection(instances, selections, seen):
            along_edges(seen.only(rows), 0, selection)
            if Kind.SILHOUETTE in selection.kinds:
                pieces.append(silhouettes.of_polygons(seen.only(rows), placed))

    for curves in instances.wires:
        for selection, rows in _by_selection(instances, selections, curves):
            if Kind.MARKED in selection.kinds:
                lines.append(wires.of_instances(curves.pack, curves.instance[rows], placed))

    if pieces := [piece for piece in pieces if len(piece.instance)]:
        lines.append(silhouettes.chained(pieces, placed))
    return lines
