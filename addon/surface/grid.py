"""The grid of samples that every patch is evaluated on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..arrays import Array

_OUTLINES = {
    2: [(0, 0), (1, 0)],
    3: [(0, 0), (1, 0), (0, 1)],
    4: [(0, 0), (1, 0), (1, 1), (0, 1)],
}


@dataclass(frozen=True)
class Grid:
    """A curve's, triangle's or quad's samples. Sample (i, j) is number `j * (cuts + 1) + i`.

    A triangle is the lower half of a square. The other half repeats its diagonal, so that all
    patches are addressed alike.
    """

    corners: int
    steps: int

    @property
    def cuts(self) -> int:
        return 1 << self.steps

    @property
    def size(self) -> int:
        return (self.cuts + 1) ** (1 if self.corners == 2 else 2)

    @cached_property
    def outline(self) -> Array:
        """(corners, 2) the patch's corners, in parameters from 0 to 1."""
        return np.array(_OUTLINES[self.corners])

    def index(self, ij: Array) -> Array:
        return ij[..., 1] * (self.cuts + 1) + ij[..., 0]

    @cached_property
    def ij(self) -> Array:
        """(size, 2) the sample that each place holds."""
        j, i = np.divmod(np.arange(self.size), self.cuts + 1)
        return np.stack([np.minimum(i, self.cuts - j) if self.corners == 3 else i, j], 1)

    @cached_property
    def cells(self) -> Array:
        """(cells, corners) samples, anticlockwise."""
        origins = np.argwhere(np.ones((self.cuts, self.cuts), bool))[:, None, ::-1]
        if self.corners == 4:
            return self.index(origins + self.outline)
        cells = np.concatenate([origins + self.outline, origins + 1 - self.outline])
        return self.index(cells[cells.sum(2).max(1) <= self.cuts])

    @cached_property
    def triangles(self) -> Array:
        return self.cells if self.corners == 3 else self.cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)

    @cached_property
    def sides(self) -> Array:
        """(corners, cuts + 1) the samples along each side, from its corner to the next."""
        start, end = self.outline[:, None], np.roll(self.outline, -1, 0)[:, None]
        return self.index(start * self.cuts + (end - start) * np.arange(self.cuts + 1)[:, None])

    def within(self, finer: Grid) -> Array:
        """Where these samples are in a finer grid."""
        return finer.index(self.ij << (finer.steps - self.steps))


grid = cache(Grid)
