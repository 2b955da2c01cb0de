"""Cutting lines where they leave the view and where they pass behind something."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array, affine, spread
from ..scene.view import View
from .polylines import CUT, OCCLUDED, Polylines, Runs

BITS = 16
"""Places tested along one segment."""

LONGEST = 12.0  # pixels; longer segments are divided first
_LEAK = 0.6  # pixels; a place is visible if any of the four pixels round it lets it through
SPECK = 2.5  # pixels; a line of its own that is shorter is dropped

# Runs shorter than these, in pixels, take their neighbours' state: hidden, then visible. Small
# ones go first, so that a run is not lost for having been cut in two by a smaller one.
_SHORTEST = ((1.0, 1.0), (2.0, 2.0), (3.5, 3.5))

Probe = Callable[[Array, Array], Array]
"""Takes segments as (2, 2, n) pixels and (2, n) depths. Returns a bit per visible place."""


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


def _pulled_back(runs: Runs, distances: Array) -> Runs:
    """Shorten visible runs by what the probe lets through, so that no stub crosses an outline."""
    base, places = runs.lines.starts[runs.line], np.arange(len(distances))
    moved = np.interp(base + runs.start, places, distances) + _LEAK * (2 * runs.state - 1)
    start = np.interp(moved, distances, places) - base
    fits = (runs.start > 0) & (start > np.roll(runs.start, 1)) & (start < runs.end)
    return Runs(runs.lines, runs.line, np.where(fits, start, runs.start), runs.state)


def resolve(lines: Polylines, view: View, probe: Probe) -> Polylines:
    """Split lines into visible and hidden ones, without specks of either."""
    pixels = view.pixels(lines.points)
    distances = lines.distances(pixels)
    extent = distances[lines.starts[1:] - 1] - distances[lines.starts[:-1]]
    # A short edge may be the link between two junctions, so only what has no length at all goes.
    if not (kept := extent >= np.where(lines.anchored, 0.05, SPECK)).all():
        lines, pixels = lines.only(kept), pixels[:, kept[lines.line]]
    if not len(lines):
        return lines
    if (divided := lines.divided(pixels, LONGEST, view.perspective)) is not lines:
        lines, pixels = divided, view.pixels(divided.points)

    heads = lines.heads
    asked = heads[~lines.buried[heads]]
    ends = lines.points.take([asked, asked + 1], axis=1) + lines.probe.take(asked, axis=1)[:, None]
    if view.perspective:
        np.minimum(ends[2], -view.near, out=ends[2])
    masks = np.zeros(lines.points.shape[1], np.int64)
    if len(asked):
        masks[asked] = probe(view.pixels(ends.reshape(3, -1)).reshape(2, 2, -1), -ends[2])
    masks = masks[heads]

    segment, bit = spread(0, np.where((masks == 0) | (masks == (1 << BITS) - 1), 1, BITS))
    runs = Runs.at(lines, heads[segment], bit / BITS, masks[segment] >> bit & 1)
    distances = lines.distances(pixels)
    for limits in _SHORTEST:
        for state, limit in enumerate(limits):
            short = (runs.state == state) & (runs.lengths(distances) < limit)
            short[runs.firsts[runs.firsts == runs.lasts]] = False
            if short.any():
                runs = Runs(lines, runs.line, runs.start, runs.state ^ short).merged()
    lines, states = _pulled_back(runs, distances).split(OCCLUDED)
    lines.visible[:] = states == 1
    return lines
