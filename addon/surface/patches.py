"""A surface's patches: everything that holds while its points move."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from .basis import Basis
from .tiling import Tiling


@dataclass(frozen=True, eq=False)
class Patches:
    tiling: Tiling
    basis: Basis
    level: int
    split: Array  # (cage edges,) where the normals on the two sides can differ
    channels: tuple[Basis, ...] = ()  # for UVs and colours, on the same tiling
    seamless: Array | None = None  # (cage edges,) borders that lie on other patches' borders

    @cached_property
    def least_level(self) -> Array:
        """Patches that touch without sharing an edge cannot stitch, and take the full level."""
        if self.seamless is None:
            return self.tiling.least_level
        touching = self.seamless[self.tiling.side_edge].any(0)
        return np.where(touching, np.int8(self.level), self.tiling.least_level)
