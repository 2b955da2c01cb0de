"""Lines as the GPU finds them: loose pieces of a few pixels, with their visibility."""

from __future__ import annotations

from dataclasses import dataclass, fields
from enum import IntFlag

import numpy as np

from ..arrays import Array

BITS = 16
"""Places tested along one piece."""

LONGEST = 12.0
"""Pixels."""


class Flag(IntFlag):
    """The flag for a piece's end is twice that for its start."""

    CUT_START = 1  # by the edge of the view
    JOINED_START = 4  # its chain starts at a junction
    FREE_START = 16  # its chain starts by itself
    FREE_END = 32
    EITHER_SIDE = 64  # it is visible if a step to either side of it is
    MOVED = 128  # it is tested a step away from where it is
    CULLED = 256  # its faces are culled, so it is drawn only where something hides it
    START_FLAGS = CUT_START | JOINED_START | FREE_START


@dataclass(frozen=True, eq=False)
class Pieces:
    """One that lies along an edge runs the way of its chain."""

    ends: Array  # (3, 2, n) in view space
    along: Array  # (2, n) lengths along its chain, in scene units
    loop: Array  # (n,) like all below: the length of its chain, if that is closed
    chain: Array  # or -1 if it slides over its surface
    instance: Array
    kind: Array
    flags: Array
    mask: Array  # a bit for each visible place; they are even on screen

    @classmethod
    def of(cls, texels: Array, masks: Array) -> Pieces:
        """From (n, 4, 4) texels as segment_lib.glsl writes them."""
        chain, instance, code = texels[:, 2, 1:].T.astype(np.int64)
        return cls(
            ends=np.ascontiguousarray(texels[:, :2, :3].T, np.float64),
            along=texels[:, :2, 3].T.astype(np.float64),
            loop=texels[:, 2, 0].astype(np.float64),
            chain=chain,
            instance=instance,
            kind=code & 15,
            flags=code >> 4,
            mask=masks.astype(np.int64),
        )

    def only(self, chosen: Array) -> Pieces:
        return Pieces(*(getattr(self, each.name).take(chosen, axis=-1) for each in fields(self)))
