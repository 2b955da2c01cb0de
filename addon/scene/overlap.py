"""Which boxes overlap, by a bounding volume hierarchy, and which points lie near others."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import SLANT, Array, batches, dot, length, spread

_FRONT = 1 << 19  # pairs of nodes looked at in one go
_MOST_SLICES = 256  # on each side of the origin


def _morton_order(centres: Array) -> Array:
    dimensions = len(centres)
    bits = 60 // dimensions
    low, size = centres.min(1, keepdims=True), max(float(np.ptp(centres, axis=1).max()), 1e-300)
    cells = ((centres - low) / size * ((1 << bits) - 1)).astype(np.int64)
    codes = np.zeros(centres.shape[1], np.int64)
    for bit in range(bits):
        for axis in range(dimensions):
            codes |= (cells[axis] >> bit & 1) << (bit * dimensions + axis)
    return np.argsort(codes)


def pairs(low: Array, high: Array) -> Iterator[tuple[Array, Array]]:
    """Every pair of different (d, n) boxes that overlap, once each, in batches."""
    count = low.shape[1]
    if count < 2:
        return
    order = _morton_order(low + high)
    # With the upper bounds negated, merging boxes is a minimum, and infinity is an empty box.
    leaves = np.full((2 * len(low), 1 << (count - 1).bit_length()), np.inf)
    leaves[:, :count] = np.vstack([low, -high])[:, order]
    tree = [leaves]
    while tree[-1].shape[1] > 1:
        tree.append(np.minimum(tree[-1][:, ::2], tree[-1][:, 1::2]))

    # Each pair of boxes parts ways at exactly one pair of sibling nodes.
    stack = [
        (depth, np.arange(nodes.shape[1]).reshape(-1, 2).T) for depth, nodes in enumerate(tree[:-1])
    ]
    while stack:
        depth, front = stack.pop()
        if front.shape[1] > _FRONT:
            stack += [(depth, half) for half in np.array_split(front, 2, axis=1)]
            continue
        for lower, upper in zip(*np.split(tree[depth], 2), strict=True):
            a, b = front
            front = front[:, (lower[a] + upper[b] <= 0) & (lower[b] + upper[a] <= 0)]
        if depth == 0:
            yield order[front[0]], order[front[1]]
        elif front.size:
            children = 2 * front[..., None] + np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[:, None]
            stack.append((depth - 1, children.reshape(2, -1)))


def within(
    centres: Array, radius: Array, group: Array, points: Array, groups: Array
) -> tuple[Array, Array]:
    """Pairs of one of a few spheres and one of (3, n) points inside it that is of its group."""
    if not (radius.size and points.size):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    # Points are sorted into slices along x, and in each along a slanted axis. Each slice of each
    # group has a stretch of its own.
    reach = float(max(np.abs(points).max(), np.abs(centres).max()) + radius.max())
    thickness = max(2 * float(radius.mean()), reach / _MOST_SLICES, 1e-300)

    def slice_at(x: Array, of_group: Array) -> Array:
        return np.floor(x / thickness).astype(np.int64) + 3 * _MOST_SLICES * of_group

    keys = dot(points, SLANT) + 4 * reach * slice_at(points[0], groups)
    order = np.argsort(keys)
    low, high = (slice_at(centres[0] + side * radius, group) for side in (-1, 1))
    sphere, own = spread(low, high - low + 1)
    middles = dot(centres, SLANT)[sphere] + 4 * reach * own
    first, end = np.searchsorted(keys[order], [middles - radius[sphere], middles + radius[sphere]])
    found = [np.empty((2, 0), np.int64)]
    for some in batches(end - first, _FRONT):
        a, b = spread(first[some], (end - first)[some])
        a, b = sphere[a + some.start], order[b]
        inside = length(points.take(b, axis=1) - centres.take(a, axis=1)) < radius[a]
        found.append(np.array([a[inside], b[inside]]))
    a, b = np.concatenate(found, 1)
    return a, b
