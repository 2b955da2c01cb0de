"""Lines that lie on no single surface: curves, loose edges and intersections."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, length


@dataclass(frozen=True, eq=False)
class Wires:
    """A ragged array of points. A closed line repeats its first point."""

    points: Array  # (3, points)
    starts: Array
    closed: Array

    @cached_property
    def along(self) -> Array:
        steps = length(np.diff(self.points, axis=1, prepend=self.points[:, :1]))
        total = np.cumsum(steps, dtype=np.float64)
        return total - np.repeat(total[self.starts[:-1]], np.diff(self.starts))
