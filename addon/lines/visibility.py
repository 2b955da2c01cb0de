"""Cutting lines where they leave the view and where they pass behind something."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, affine, spread
from ..scene.view import View
from .pieces import BITS
from .polylines import CUT, OCCLUDED, Polylines, Runs

_SPECK = 2.5  # pixels; a closed silhouette or a hidden scrap that is shorter is dropped

# Runs shorter than these, in pixels, take their neighbours' state. Small ones go first, so that a
# run is not lost for having been cut in two by a smaller one.
_SHORTEST = (1.0, 2.0)


def clip(lines: Polylines, view: View) -> Polylines:
    """Keep what is inside the frustum. This comes before any division by depth."""
    inside = affine(view.planes, lines.points)
    if not len(lines) or inside.min() >= 0:
        return lines
    heads, outside = lines.heads, (inside < 0).any(0)
    enter, leave = np.zeros(len(heads)), np.ones(len(heads))
    cut = np.flatnonzero(outside[heads] | outside[heads + 1])
    a, b = inside[:, heads[cut]], inside[:, heads[cut] + 1]
    t = a / np.where(a == b, 1, a - b)
    enter[cut] = np.where(a < 0, np.where(b < 0, 1, t), 0).max(0)
    leave[cut] = np.where(b < 0, np.where(a < 0, 0, t), 1).min(0)
    seen = enter < leave
    segment, event = np.nonzero(np.stack([~seen | (enter > 0), seen, seen & (leave < 1)], 1))
    fraction = np.choose(event, [0, enter[segment], leave[segment]])
    return Runs.at(lines, heads[segment], fraction, np.where(event == 1, 0, -1)).split(CUT)[0]


def resolve(lines: Polylines, masks: Array, view: View) -> Polylines:
    """Split lines into visible and hidden ones, without specks of either.

    `masks` has, for each point, that of the piece that starts there, and a higher bit if its
    visible parts are to be left out.
    """
    if not len(lines):
        return lines
    heads = lines.heads
    culled, masks = np.divmod(masks[heads], 1 << BITS)
    segment, bit = spread(0, np.where((masks == 0) | (masks == (1 << BITS) - 1), 1, BITS))
    fraction = lines.from_screen(heads[segment], bit / BITS, view)
    state = masks[segment] >> bit & 1
    runs = Runs.at(lines, heads[segment], fraction, state * (1 - 2 * culled[segment]))
    distances = lines.distances(view.pixels(lines.points))
    for limit in _SHORTEST:
        runs = runs.without_short(distances, 0, limit, ends=limit <= 1).without_short(
            distances, 1, limit
        )
    lines, states = runs.split(OCCLUDED)
    lines.visible[:] = states == 1

    # A short edge may be the link between two junctions, so only what has no length at all goes.
    is_whole = lines.anchored & (lines.tips != OCCLUDED).all(0)
    least = np.where(is_whole | (lines.visible & ~lines.closed), 0.05, _SPECK)
    return lines.only(lines.lengths(view.pixels(lines.points)) >= least)
