"""Douglas and Peucker's simplification, on many polylines at once."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def kept(points: Array, starts: Array, tolerance: float) -> Array:
    """Flag enough of the (2, n) points that none is further than `tolerance` from what is left."""
    keep = np.zeros(points.shape[1], bool)
    keep[starts[:-1]] = keep[starts[1:] - 1] = True
    while not keep.all():
        anchors, span = np.flatnonzero(keep), np.cumsum(keep) - 1
        start = points[:, anchors[span]]
        chord, offset = points[:, anchors.take(span + 1, mode="clip")] - start, points - start
        t = np.clip((offset * chord).sum(0) / np.maximum((chord * chord).sum(0), 1e-30), 0, 1)
        away = np.hypot(*(offset - t * chord))
        worst = (away == np.maximum.reduceat(away, anchors)[span]) & (away > tolerance)
        if not worst.any():
            break
        keep |= worst
    return keep
