"""Conservative bounds and normal cones per patch.

They hold for every sample of the full level without evaluating any. Each table is factored into
a few *modes*: a sample's value is the first mode plus each other mode times a number between -1
and 1. The sum of the other modes' sizes therefore bounds how far any sample strays.
"""

from __future__ import annotations

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Array, cross, dot, length, unit
from ..surface.basis import Chunk, Group
from ..surface.limit_surface import Primvar

_ROUNDING = 1e-4  # allowance for float32, relative to a patch's size
_FEW_SAMPLES = 25  # no more work to visit than the modes are
_modes: WeakKeyDictionary[Group, Array] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Bounds:
    """One column per patch, in object space.

    A cone's section is a rectangle, which fits the normals of a limb or a fillet far better than
    a circle. Where the normals fit no cone, the margin is infinite.
    """

    centre: Array  # (3, n)
    radius: Array
    cone: Array  # (3, 3, n) an axis, and two vectors that a normal may add to it or take away
    margin: Array  # the most that such a normal's dot product with (point - centre) can be
    sag: Array  # how far the patch strays from one flat cell, along its normal
    bow: Array  # likewise, sideways
    area: Array

    def facing(self, patch: Array, sight: Array, perspective: bool) -> tuple[Array, Array]:
        """The middle and half range of n·(eye - p), up to scale. `sight` is from centre to eye."""
        cone = self.cone.reshape(9, -1).take(patch, axis=1).reshape(3, 3, -1)
        middle, along, across = (dot(vector, sight) for vector in cone)
        margin = self.margin[patch]
        margin = margin if perspective else np.where(np.isinf(margin), margin, 0)
        return middle, np.abs(along) + np.abs(across) + margin


def _factor(group: Group) -> Array:
    """(types, 3, modes, width). Linear trends come first, as they are most of a smooth patch."""
    if group not in _modes:
        trends = np.column_stack(
            [np.ones(group.grid.size), group.grid.ij * 2 / group.grid.cuts - 1]
        )
        tables = group.tables.astype(np.float64)
        linear = np.linalg.pinv(trends) @ tables
        left, sizes, right = np.linalg.svd(tables - trends @ linear, full_matrices=False)
        rest = right * (sizes * np.abs(left).max(2))[..., None]
        matters = np.abs(rest).sum(3).max((0, 1)) > _ROUNDING / 100
        _modes[group] = np.concatenate([linear, rest[:, :, matters]], 2).astype(np.float32)
    return _modes[group]


def _frame(du: Array, dv: Array) -> Array:
    """(3, 3, n) axes: along u, across it, and the normal. A flat patch's own, if it has them."""
    normal = unit(cross(du, dv))
    along = unit(du)
    frame = np.array([along, cross(normal, along), normal])
    return np.where(dot(frame[1], frame[1]) > 0.99, frame, np.eye(3, dtype=np.float32)[..., None])


def _turn(frame: Array, vectors: Array) -> Array:
    return np.einsum("ijn,j...n->i...n", frame, vectors)


def _ranges(primvar: Primvar, chunk: Chunk) -> tuple[Array, Array, Array, Array]:
    """A frame, the centre, and the middle and half range in that frame of position, du and dv."""
    if primvar.weights is None and chunk.group.grid.size > _FEW_SAMPLES:
        modes = _factor(chunk.group)
        origin, points = primvar.gather(chunk)
        middle = chunk.weigh(modes[:, :, 0], points)
        frame = _frame(middle[:, 1], middle[:, 2])
        strays = chunk.weigh(modes[:, :, 1:], _turn(frame, points))
        half_range = np.abs(strays, out=strays).sum(2)
        return frame, origin[:, 0] + middle[:, 0], _turn(frame, middle), half_range
    # A rational patch is not linear in its control points, so it has no modes.
    sums = primvar.sum(chunk, chunk.group.tables)
    middle = sums.mean(2)
    frame = _frame(middle[:, 1], middle[:, 2])
    sums -= middle[:, :, None]
    return frame, middle[:, 0], _turn(frame, middle), np.abs(_turn(frame, sums)).max(2)


def measure(primvar: Primvar) -> Bounds:
    count = primvar.basis.places.shape[1]
    rows = np.empty((17, count), np.float32)

    def work(group: Group) -> int:
        return 3 * (min(group.grid.size, 32) if primvar.weights is None else group.grid.size)

    for chunk in primvar.basis.chunks(np.arange(count), work):
        frame, centre, middle, stray = _ranges(primvar, chunk)
        radius = length(stray[:, 0])
        stray += _ROUNDING * radius
        # Interval arithmetic on du x dv.
        high_u, high_v = np.abs(middle[:, 1]) + stray[:, 1], np.abs(middle[:, 2]) + stray[:, 2]
        low_u, low_v = middle[0, 1] - stray[0, 1], middle[1, 2] - stray[1, 2]
        upright = np.maximum(low_u, 0) * np.maximum(low_v, 0) - high_u[1] * high_v[0]
        fits = upright > 1e-3 * high_u[0] * high_v[1]
        upright = np.where(fits, upright, np.inf)
        along = (high_u[1] * high_v[2] + high_u[2] * high_v[1]) / upright
        across = (high_u[2] * high_v[0] + high_u[0] * high_v[2]) / upright
        rows[:, chunk.places] = [
            *centre,
            radius * (1 + _ROUNDING),
            *frame[2],
            *frame[0] * along,
            *frame[1] * across,
            np.where(fits, stray[2, 0] + along * stray[0, 0] + across * stray[1, 0], np.inf),
            (stray[2, 1] + stray[2, 2]) / 4,
            (stray[1, 1] + stray[0, 2]) / 4,
            middle[0, 1] * middle[1, 2],
        ]
    return Bounds(rows[:3], rows[3], rows[4:13].reshape(3, 3, -1), *rows[13:])
