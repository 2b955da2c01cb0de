"""A camera, and objects as it sees them.

View space looks down -z, and *depth* is -z. Pixels count from the lower left corner. Matrices
are combined in double precision here, so that the GPU only ever sees numbers near the camera.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, affine, length

# Axis-aligned views show many faces exactly edge on, where only rounding would decide which way
# they face. The eye is moved aside by this angle, which no pixel shows.
_ASIDE = np.array([2.3e-4, 1.7e-4, 0])


@dataclass(frozen=True, eq=False)
class View:
    to_view: Array  # (4, 4) from world space
    projection: Array  # (4, 4)
    width: int
    height: int
    line_scale: float = 1.0  # pixels per pixel of a style, for interface scale and render size

    @cached_property
    def key(self) -> tuple[bytes, bytes, int, int, float]:
        matrices = self.to_view.tobytes(), self.projection.tobytes()
        return *matrices, self.width, self.height, self.line_scale

    @property
    def perspective(self) -> bool:
        return bool(self.projection[3, 2])

    @cached_property
    def focal(self) -> float:
        """Pixels per unit, at a depth of 1 in perspective."""
        return float(np.abs(np.diag(self.projection)[:2] * (self.width, self.height)).max() / 2)

    @cached_property
    def planes(self) -> Array:
        """(6, 4) unit planes that face into the frustum. The near plane is first."""
        rows = self.projection[[2, 0, 1]]
        planes = np.concatenate([self.projection[3] + rows, self.projection[3] - rows])
        if not planes[3, :3].any():  # the far plane was rounded away to infinity
            planes[3] = planes[0]
        return planes / length(planes.T)[:, None]

    @property
    def near(self) -> float:
        return float(-self.planes[0, 3])

    def density(self, depth: Array) -> Array:
        """Pixels per unit at these depths."""
        if self.perspective:
            return self.focal / np.maximum(depth, self.near)
        return np.full_like(depth, self.focal)

    def pixels(self, points: Array) -> Array:
        """(3, n) points in view space to (2, n) pixels."""
        x, y, w = affine(self.projection[[0, 1, 3]], points)
        return np.array([(x / w + 1) * (self.width / 2), (y / w + 1) * (self.height / 2)])

    def unproject(self, pixels: Array, depth: Array) -> Array:
        """The (3, n) points in view space that are at these pixels and depths."""
        rest = self.projection[:, 3:] - self.projection[:, 2:3] * depth
        clip = (pixels / [[self.width / 2], [self.height / 2]] - 1) * rest[3]
        return np.vstack([np.linalg.solve(self.projection[:2, :2], clip - rest[:2]), -depth])

    def to_world(self, points: Array) -> Array:
        """(3, n) points in view space to (n, 3) in world space."""
        return affine(np.linalg.inv(self.to_view)[:3], points).T

    def window(self, x: float, y: float, width: int, height: int) -> View:
        """The view of a rectangle of this one's pixels, which may reach past its edges."""
        crop = np.diag([self.width / width, self.height / height, 1, 1])
        crop[:2, 3] = (self.width - 2 * x) / width - 1, (self.height - 2 * y) / height - 1
        return replace(self, projection=crop @ self.projection, width=width, height=height)

    def advanced(self, depth: float) -> View:
        """The same picture with depths that start further along."""
        shift = np.eye(4)
        shift[2, 3] = depth
        back = np.linalg.inv(shift)
        return replace(self, to_view=shift @ self.to_view, projection=self.projection @ back)


@dataclass(frozen=True, eq=False)
class Placements:
    """Instances in one view. Each lies within a sphere round its own origin."""

    view: View
    to_view: Array  # (instances, 4, 4)
    scale: Array  # the most that a length can be stretched
    radius: Array  # in view space

    @classmethod
    def of(cls, view: View, to_world: Array, radius: Array) -> Placements:
        to_view = view.to_view @ to_world
        linear = to_view[:, :3, :3]
        scale = np.sqrt(np.abs(linear.transpose(0, 2, 1) @ linear).sum(2).max(1))
        placed = cls(view, to_view, scale, radius * scale)
        if view.perspective or not placed.in_view.any():
            return placed
        # An orthographic camera may be any distance away. Bring it close to keep depths precise.
        start = max(float((placed.depth - placed.radius)[placed.in_view].min()), view.near)
        view = view.advanced(start)
        return replace(placed, view=view, to_view=view.to_view @ to_world)

    def seen_by(self, window: View) -> Placements:
        """The same placements in a window of this view."""
        return replace(self, view=window)

    @property
    def centre(self) -> Array:
        return self.to_view[:, :3, 3].T

    @property
    def depth(self) -> Array:
        return -self.to_view[:, 2, 3]

    @cached_property
    def clearance(self) -> Array:
        """How far inside the frustum each centre is."""
        return affine(self.view.planes, self.centre).min(0)

    @cached_property
    def in_view(self) -> Array:
        return self.clearance >= -self.radius

    @cached_property
    def farthest(self) -> float:
        return float((self.depth + self.radius)[self.in_view].max(initial=1e-20))

    @cached_property
    def from_outside(self) -> Array:
        """Where the eye cannot be inside, nor the near plane cut the instance open."""
        return self.depth - self.radius >= self.view.near - 1e-9 * self.radius

    @cached_property
    def to_object(self) -> Array:
        return np.linalg.inv(self.to_view)

    @cached_property
    def eye(self) -> Array:
        """(4, instances) the eye in object space: a point, or a unit direction with w = 0."""
        eye = np.zeros((len(self.scale), 4))
        if self.view.perspective:
            eye[:, :3] = _ASIDE * np.maximum(self.depth - self.radius, self.view.near)[:, None]
            eye[:, 3] = 1
        else:
            eye[:, :3] = np.add(_ASIDE, (0, 0, 1))
        eye = np.einsum("nij,nj->in", self.to_object, eye)
        return (eye if self.view.perspective else eye / length(eye)).astype(np.float32)

    @cached_property
    def steady_density(self) -> Array:
        """Pixels per unit of object space, as a power of two, so that it holds during an orbit."""
        density = self.view.density(np.maximum(length(self.centre), self.radius)) * self.scale
        return 2 ** np.round(np.log2(np.maximum(density, 1e-30)))


def each(values: Array, index: Array) -> Array:
    """`values[..., index]`, or one column to broadcast when the index never varies."""
    if len(index) and index[0] == index[-1] and (index == index[0]).all():
        return values[..., index[:1]]
    return values.take(index, axis=-1)


def transform(matrices: Array, index: Array, points: Array, w: float = 1.0) -> Array:
    """Apply `matrices[index]`, of (rows, 4) each, to (3, ..., n) points; to vectors if `w` is 0."""
    columns = each(matrices.T.astype(points.dtype), index)
    x, y, z, shift = columns.reshape(*columns.shape[:2], *[1] * (points.ndim - 2), -1)
    return x * points[0] + y * points[1] + z * points[2] + shift * w


def to_eye(eye: Array, points: Array) -> Array:
    """Vectors from (3, ..., n) points towards (4, n) eyes."""
    eye = eye.reshape(4, *[1] * (points.ndim - 2), -1)
    return eye[:3] - points * eye[3]
