"""Lines that lie on no single surface: curves, loose edges and intersections."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, affine, spread, starts_of
from ...scene.view import Placements, transform
from ...scene.wires import Wires
from .. import chaining
from ..polylines import Polylines
from ..selection import Kind


def of_edges(points: Array, edges: Array) -> Wires:
    """Chain (n, 2) edges between (vertices, 3) points."""
    chains = chaining.by_node(edges.T, np.zeros(len(edges), np.int64))
    return Wires(chains.points(points[edges].T), chains.starts, chains.closed)


def of_instances(wires: Wires, instances: Array, placed: Placements) -> Polylines:
    """Copies of wires in object space. Having no surface to be an edge of, they count as marked."""
    row, line = spread(0, np.full(len(instances), len(wires.closed)))
    counts = np.diff(wires.starts)[line]
    of_line, point = spread(wires.starts[line], counts)
    points = wires.points[:, point].astype(np.float64)
    return Polylines.new(
        transform(placed.to_view[:, :3], instances[row][of_line], points),
        starts_of(counts),
        wires.closed[line],
        instances[row],
        Kind.MARKED,
        along=wires.along[point],
    )


def in_world(wires: Wires, instance: Array, kind: Kind, placed: Placements) -> Polylines:
    """Wires in world space, each line belonging to its `instance`."""
    points = affine(placed.view.to_view[:3], wires.points)
    along = wires.along / np.repeat(placed.scale[instance], np.diff(wires.starts))
    return Polylines.new(points, wires.starts, wires.closed, instance, kind, along=along)
