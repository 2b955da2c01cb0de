"""The kinds of line, and which of them to find."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np


class Kind(IntEnum):
    SILHOUETTE = 0
    CREASE = 1
    BOUNDARY = 2
    RIDGE = 3
    VALLEY = 4
    MARKED = 5
    MATERIAL = 6
    INTERSECTION = 7


_ORDER = "MARKED BOUNDARY CREASE MATERIAL SILHOUETTE RIDGE VALLEY INTERSECTION"
PRECEDENCE = np.array([_ORDER.split().index(kind.name) for kind in Kind])
"""Each kind's place. Of two lines that coincide, the earlier kind is drawn."""

_BOXY = float(np.radians(75))


@dataclass(frozen=True)
class Selection:
    """Which lines to find."""

    kinds: frozenset[Kind]
    crease_from: float = 1.0  # sharpness
    ridge_from: float = 0.7  # radians between normals
    valley_from: float = 0.7

    @staticmethod
    def on_smooth(angle: float) -> float:
        """What a ridge or valley angle becomes on an edge that is shaded smooth.

        There the artist meant a curve, so a limb of five sides gets no lines, and a box does.
        """
        return max(angle, min(2 * angle, _BOXY))
