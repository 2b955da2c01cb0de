"""All the lines of a stage in one view, before anything is known of their visibility."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ..surface.arrays import Array
from ..surface.body import Cast, PatchBody
from ..surface.detail import Survey
from ..surface.polygons import PolygonBody
from ..surface.view import Placements
from . import edges, features, silhouettes, wires
from .polylines import Polylines
from .stage import Stage
from .style import Kind, Selection

Body = TypeVar("Body")

_MOST_CHOICES = 16  # per body; dragging an angle's slider makes a new one at every step
_features: WeakKeyDictionary[object, dict[Hashable, features.Features]] = WeakKeyDictionary()


def _features_of(
    body: PatchBody | PolygonBody, level: int, selection: Selection
) -> features.Features:
    known = _features.setdefault(body, {})
    if (level, selection) not in known:
        if len(known) >= _MOST_CHOICES:
            del known[next(iter(known))]
        found = (
            edges.of_patches(body, level)
            if isinstance(body, PatchBody)
            else edges.of_polygons(body)
        )
        known[level, selection] = features.choose(found, selection, body.labels.part_count)
    return known[level, selection]


def _by_selection(stage: Stage, cast: Cast[Body]) -> Iterator[tuple[Selection, Array]]:
    """Each distinct selection in a cast, and the rows that use it."""
    style = stage.style[cast.instance]
    alike: dict[Selection, list[int]] = {}
    for number in np.unique(style[style >= 0]).tolist():
        alike.setdefault(stage.styles[number].selection, []).append(number)
    return ((selection, np.isin(style, numbers)) for selection, numbers in alike.items())


def find(stage: Stage, placed: Placements, surveys: Sequence[Survey]) -> list[Polylines]:
    lines: list[Polylines] = []
    pieces: list[silhouettes.Segments] = []

    def along_edges(
        cast: Cast[PatchBody] | Cast[PolygonBody], level: int, selection: Selection
    ) -> bool:
        """Returns whether silhouettes may run along edges too."""
        chosen = _features_of(cast.body, level, selection)
        if len(chosen.closed):
            lines.append(features.place(chosen, cast, placed, selection))
        if Kind.SILHOUETTE in selection.kinds and chosen.folds.ends.size:
            pieces.append(features.silhouettes(chosen.folds, cast, placed))
        return bool(chosen.folds.ends.size)

    for survey in surveys:
        for selection, rows in _by_selection(stage, survey.cast):
            levels = survey.contour_level * rows[survey.contour_row]
            for level in np.unique(survey.line_level[rows]).tolist():
                alike = rows & (survey.line_level == level)
                if along_edges(survey.cast.only(alike), level, selection):
                    levels[alike[survey.contour_row]] = level  # to meet those exactly
            if Kind.SILHOUETTE not in selection.kinds:
                continue
            shape, instance = survey.cast.body.shape, survey.cast.instance[survey.contour_row]
            for level in np.unique(levels[levels > 0]).tolist():
                own = levels == level
                patch = survey.contour_patch[own]
                pieces += silhouettes.of_patches(shape, instance[own], patch, level, placed)

    for cast in stage.polygons:
        seen = cast.only(placed.in_view[cast.instance])
        for selection, rows in _by_selection(stage, seen):
            along_edges(seen.only(rows), 0, selection)
            if Kind.SILHOUETTE in selection.kinds:
                pieces.append(silhouettes.of_polygons(seen.only(rows), placed))

    for curves in stage.wires:
        for selection, rows in _by_selection(stage, curves):
            if Kind.MARKED in selection.kinds:
                lines.append(wires.of_instances(curves.body, curves.instance[rows], placed))

    if pieces := [piece for piece in pieces if len(piece.instance)]:
        lines.append(silhouettes.chained(pieces, placed))
    return lines
