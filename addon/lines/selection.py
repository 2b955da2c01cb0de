"""The kinds of line, and which of them to find."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum


class Kind(IntEnum):
    SILHOUETTE = 0
    CREASE = 1
    BOUNDARY = 2
    RIDGE = 3
    VALLEY = 4
    MARKED = 5
    MATERIAL = 6
    INTERSECTION = 7


@dataclass(frozen=True)
class Selection:
    """Which lines to find."""

    kinds: frozenset[Kind]
    crease_from: float = 1.0  # sharpness
    ridge_from: float = 0.7  # radians between normals
    valley_from: float = 0.7
