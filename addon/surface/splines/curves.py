"""Spline curves as polylines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array, spread, starts_of
from ...errors import LimitlineError
from ..limit_surface import Primvar
from . import nurbs


def sampled(
    curves: Sequence[nurbs.Spline], points: Array, cyclic: Array, steps: int
) -> tuple[Array, Array]:
    """(n, 3) points and the (m, 2) edges between them. `points` is (controls, 4), with weights."""
    spans = nurbs.spans_of(curves)
    if not spans:
        raise LimitlineError("its splines have too few points for their order")
    collapsed = [np.zeros((4, len(some.patches)), bool) for some in spans]
    basis, cuts = nurbs.basis(spans, collapsed, steps), 1 << steps
    counts = np.array([len(u.spans()[0]) for u, _ in curves])
    primvar = Primvar(basis, points[:, :3], points[:, 3])
    values = np.empty((counts.sum(), cuts + 1, 3), np.float32)
    for chunk in basis.chunks(np.arange(len(values)), lambda group: 3 * group.grid.size):
        values[chunk.places] = primvar.sum(chunk, chunk.group.tables)[:, 0].T

    # Each span ends on the start of the next, and a closed curve's last on that of its first.
    numbers = np.arange(values.size // 3).reshape(values.shape[:2])
    curve, _ = spread(0, counts)
    first, is_last = starts_of(counts)[curve], np.diff(curve, append=-1) != 0
    following = np.where(cyclic[curve], numbers[first, 0], numbers[:, -1])
    numbers[:, -1] = np.where(is_last, following, numbers[:, -1] + 1)
    return values.reshape(-1, 3), np.stack([numbers[:, :-1], numbers[:, 1:]], 2).reshape(-1, 2)
