"""The views from a lamp that its shadows are drawn in."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, affine, cross, length, unit
from .view import Placements, View

RIM = 4
"""Pixels round each view that only its filter reads."""

OVER_THE_SHOULDER = np.array([-0.46, 0.5, 0.73, 0.0])
"""Towards the lamp that there is if the scene names none, in view space."""

_FINER = 3.0  # pixels of the lamp's view to one of the picture, if they fit
_LEAST, _MOST = 256, 2048  # pixels on a side, for a picture of ordinary size
_WIDEST = np.sin(np.radians(55))  # of a lamp's one view; a wider one takes six


def _facing(back: Array, origin: Array) -> Array:
    """The matrix to a view at `origin` that looks away from `back`."""
    z = unit(back)
    x = unit(np.array((-z[1], z[0], 0) if abs(z[2]) < 0.9 else (z[2], 0, -z[0])))
    matrix = np.eye(4)
    matrix[:3, :3] = x, cross(z[:, None], x[:, None])[:, 0], z
    matrix[:3, 3] = -matrix[:3, :3] @ origin
    return matrix


def _casters(placed: Placements, flat: Array) -> Array:
    """All but the floor, which is the largest flat thing and throws no shadow on itself."""
    casts = np.ones(len(flat), bool)
    if flat.any() and len(flat) > 1:
        casts[np.argmax(placed.radius * flat)] = False
    return casts


def _seen(placed: Placements) -> Array:
    """(3, 8) the corners in world space of the part of the view that holds anything."""
    view = placed.view
    corners = np.array([(x, y) for x in (0, view.width) for y in (0, view.height)] * 2, float).T
    depths = np.repeat(placed.depth_range(np.ones(len(placed.radius), bool)), 4)
    return view.to_world(view.unproject(corners, depths)).T


def _size(extent: float, pixel: float, view: View) -> int:
    most = _MOST * (2 if max(view.width, view.height) > 2000 else 1)
    return int(min(max(-(-_FINER * extent / pixel // _LEAST), 1) * _LEAST, most))


def _of_sun(placed: Placements, casts: Array, towards: Array, pixel: float) -> list[View]:
    to_view = _facing(towards, np.zeros(3))
    centres, radius = affine(to_view[:3], placed.to_world[:, :3, 3].T), placed.radius
    seen = affine(to_view[:2], _seen(placed))
    low = np.maximum((centres - radius)[:2, casts].min(1), seen.min(1))
    high = np.minimum((centres + radius)[:2, casts].max(1), seen.max(1))
    if (high <= low).any():
        return []
    size = _size(float((high - low).max()), pixel, placed.view)
    near, far = (centres[2] + radius).max(), (centres[2] - radius).min()
    to_view[:3, 3] = -np.r_[(low + high) / 2, near]
    scale = 2 / (high - low).max() * (size - 2 * RIM) / size
    projection = np.diag([scale, scale, -2 / (near - far), 1])
    projection[2, 3] = -1
    return [View(to_view, projection, size, size)]


def _of_point(placed: Placements, casts: Array, place: Array, pixel: float) -> list[View]:
    centres, radius = placed.to_world[:, :3, 3].T, placed.radius
    middle = ((centres - radius)[:, casts].min(1) + (centres + radius)[:, casts].max(1)) / 2
    reach = float((length(centres - middle[:, None]) + radius)[casts].max())
    away = max(float(length(middle - place)), 1e-30)
    far = float((length(centres - place[:, None]) + radius).max())
    backs, tangent = [*np.eye(3), *-np.eye(3)], 1.0
    if reach < _WIDEST * away:
        backs, tangent = [place - middle], float(np.tan(np.arcsin(reach / away)))
    size, near = _size(2 * reach, pixel, placed.view), 1e-4 * far
    scale = (size - 2 * RIM) / size / tangent
    projection = np.diag([scale, scale, (far + near) / (near - far), 0])
    projection[2, 3], projection[3, 2] = 2 * far * near / (near - far), -1
    return [View(_facing(back, place), projection, size, size) for back in backs]


def of(placed: Placements, flat: Array, lamp: Array) -> list[View]:
    """`lamp` is in world space: a point, or a direction with w = 0. `flat` is by instance."""
    casts = _casters(placed, flat)
    if not placed.in_view.any():
        return []
    depths = placed.depth[casts & placed.in_view]
    depth = np.sort(depths)[len(depths) // 2] if len(depths) else placed.depth[placed.in_view][0]
    pixel = float(1 / placed.view.density(np.array(depth)))
    return (_of_point if lamp[3] else _of_sun)(placed, casts, lamp[:3], pixel)
