"""What a subdivision scheme has to provide."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...arrays import Array
from ..mesh import Mesh
from ..stencil import Step
from . import sectors


@dataclass(frozen=True)
class Scheme(ABC):
    """The rules for one step. Limits, tangents, patches and tables are all derived from them."""

    corners: ClassVar[int]
    """Corners per face after a step: 3 or 4."""

    uses_sectors: ClassVar[bool] = False
    """Whether the rules read `Mesh.wedge`."""

    @property
    def regular_angle(self) -> float:
        """The angle of a face at an ordinary vertex."""
        return np.pi * (self.corners - 2) / self.corners

    @abstractmethod
    def refine(self, mesh: Mesh) -> tuple[Mesh, Step]:
        """The mesh one step finer, and the weights that make its points."""

    def far_reaching(self, mesh: Mesh) -> Array | None:
        """The vertices whose faces shape a patch even from one face away, if there are any."""
        return sectors.concave_vertices(mesh)

    def regular_faces(self, mesh: Mesh) -> tuple[Array, Array]:
        """The faces that are bicubic B-spline patches, and their (faces, 16) control points."""
        return np.empty(0, np.int64), np.empty((0, 16), np.int64)
