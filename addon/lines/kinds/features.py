"""Lines along edges: chosen and chained once, then placed for each view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, dot, length, spread, starts_of
from ...scene.packs import Instancing
from ...scene.view import Placements, each, to_eye, transform
from .. import chaining
from ..polylines import CUT, Polylines, Runs
from ..selection import Kind, Selection
from .edges import Edges
from .silhouettes import Segments, on_arc

RULES: dict[Kind, Callable[[Edges, Selection], Array]] = {
    Kind.MARKED: lambda edges, _: edges.marked,
    Kind.BOUNDARY: lambda edges, _: edges.border,
    Kind.CREASE: lambda edges, selection: (
        (edges.sharpness >= max(selection.crease_from - 1e-4, 1e-6)) & ~edges.border
    ),
    Kind.MATERIAL: lambda edges, _: edges.material,
    Kind.RIDGE: lambda edges, selection: edges.bend > selection.ridge_from,
    Kind.VALLEY: lambda edges, selection: -edges.bend > selection.valley_from,
}
"""An edge takes the first kind that is switched on and fits it, so it is drawn only once."""

_YIELDING = (Kind.RIDGE, Kind.VALLEY)  # these become silhouettes where they are on one
_EDGE_ON = 1e-3  # a side that faces the eye by less than this shows nothing of itself


@dataclass(frozen=True, eq=False)
class Features:
    """The chosen lines of one pack, with what is needed to judge them in a view."""

    points: Array  # (3, points) in object space
    along: Array  # (points,)
    planes: Array  # (4, 2 sides, points) for the segment that starts at each point
    winding: Array  # (points,)
    starts: Array  # (lines + 1,)
    closed: Array  # (lines,)
    kind: Array
    joined: Array  # (2, lines) whether each end meets another line
    part_starts: Array  # into the lines
    folds: Folds


@dataclass(frozen=True, eq=False)
class Folds:
    """Edges that are not drawn, but where the normal jumps: silhouettes can run along them."""

    ends: Array  # (3, 2, n)
    planes: Array  # (4, 2 sides, 2 ends, n)
    part_starts: Array


def _planes(edges: Edges, chosen: Array) -> Array:
    normals = edges.normals.take(chosen, axis=-1)
    return np.concatenate([normals, -dot(normals, edges.anchors[..., chosen])[None]])


def choose(edges: Edges, selection: Selection, part_count: int) -> Features:
    kind = np.full(len(edges.part), -1)
    for candidate, rule in reversed(RULES.items()):
        if candidate in selection.kinds:
            kind[rule(edges, selection)] = candidate
    drawn = np.flatnonzero(kind >= 0)
    chains = chaining.by_node(edges.nodes[:, drawn], kind[drawn])

    # Lines come out in the order of their last ends, and must be in the order of their parts.
    order = np.argsort(edges.part[drawn[chains.segment[chains.starts[:-1]]]], kind="stable")
    counts = np.diff(chains.starts)[order]
    line, place = spread(chains.starts[order], counts)
    chains = chaining.Chains(chains.ends[place], starts_of(counts), chains.closed[order])
    segment, points = drawn[chains.segment], chains.points(edges.ends[..., drawn])
    along = np.cumsum(length(np.diff(points, axis=1, prepend=points[:, :1])), dtype=np.float64)

    parts = np.arange(part_count + 1)
    jumps = np.abs(edges.normals[:, 0] - edges.normals[:, 1]).max((0, 1), initial=0) > 1e-3
    folds = np.flatnonzero(jumps & (kind < 0))
    first, nodes = segment[chains.starts[:-1]], edges.nodes[:, drawn]
    tips = chains.ends[np.array([chains.starts[:-1], chains.starts[1:] - 1])]
    return Features(
        points,
        along - along[chains.starts[:-1]][line],
        _planes(edges, segment).mean(2),
        edges.winding[segment],
        chains.starts,
        chains.closed,
        kind[first],
        np.bincount(nodes.ravel())[nodes[tips & 1, tips >> 1]] > 1,
        np.searchsorted(edges.part[first], parts),
        Folds(
            edges.ends[..., folds], _planes(edges, folds), np.searchsorted(edges.part[folds], parts)
        ),
    )


def _facing(planes: Array, eye: Array) -> Array:
    return dot(planes, eye) + planes[3] * eye[3]


def place(
    features: Features, instancing: Instancing[object], placed: Placements, selection: Selection
) -> Polylines:
    row, line = instancing.elements(features.part_starts)
    counts = np.diff(features.starts)[line]
    of_line, point = spread(features.starts[line], counts)
    instance = instancing.instance[row][of_line]
    points, eye = features.points.take(point, axis=1), each(placed.eye, instance)
    facing = _facing(features.planes.take(point, axis=2), eye) / length(to_eye(eye, points))

    # Where both sides of a closed shell face away, no depth test is needed or as sure.
    winding = features.winding[point]
    buried = (winding != 0) & ((facing * winding).max(0) < _EDGE_ON)
    lines = Polylines.new(
        transform(placed.to_view[:, :3], instance, points.astype(np.float64)),
        starts_of(counts),
        features.closed[line],
        instancing.instance[row],
        features.kind[line],
        along=features.along[point],
        buried=buried & each(placed.from_outside, instance),
        joined=features.joined[:, line],
    )
    yielding = np.isin(lines.kind, _YIELDING)
    if Kind.SILHOUETTE not in selection.kinds or not yielding.any():
        return lines
    on_silhouette = yielding[of_line] & ((facing[0] > 0) != (facing[1] > 0))
    kind = np.where(on_silhouette, Kind.SILHOUETTE, lines.kind[of_line])
    lines, kind = Runs.at(lines, lines.heads, 0.0, kind[lines.heads]).split(CUT)
    lines.kind[:] = kind
    return lines


def silhouettes(folds: Folds, instancing: Instancing[object], placed: Placements) -> Segments:
    """The stretches of folds where one side faces the eye and the other does not."""
    row, fold = instancing.elements(folds.part_starts)
    instance = instancing.instance[row]
    facing = _facing(folds.planes.take(fold, axis=3), each(placed.eye, instance))
    mixed = np.flatnonzero((facing > 0).any((0, 1)) & (facing <= 0).any((0, 1)))
    fold, instance, facing = fold[mixed], instance[mixed], facing[..., mixed]

    # Each side turns at most once, which leaves up to three stretches.
    first, last = facing[:, 0], facing[:, 1]
    turns = (first > 0) != (last > 0)
    root = np.where(turns, first / np.where(turns, first - last, 1), 1)
    ends, normals = folds.ends[..., fold], folds.planes[:3, ..., fold]
    at_root = np.array([on_arc(ends, normals[:, side], root[side]) for side in (0, 1)])
    at_root = np.where(root[0] <= root[1], at_root, at_root[::-1])
    points = np.stack([ends[:, 0], *at_root, ends[:, 1]], 1)
    t = np.array([np.zeros(len(fold)), root.min(0), root.max(0), np.ones(len(fold))])
    front = first[:, None] + (last - first)[:, None] * (t[:-1] + t[1:]) / 2 > 0
    stretch, column = np.nonzero((front[0] != front[1]) & (t[1:] > t[:-1]))
    pieces = points[:, np.array([stretch, stretch + 1]), column]
    return Segments(
        instance[column], pieces, np.zeros((3, len(column))), *np.zeros((2, len(column)))
    )
