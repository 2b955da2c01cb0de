"""Lines as the GPU finds them: loose pieces of a few pixels, with their visibility."""

from __future__ import annotations

from dataclasses import dataclass, fields
from enum import IntFlag

import numpy as np

from ..arrays import Array
from .polylines import Trait

BITS = 16
"""Places tested along one piece. They are even on screen."""

ALL_BITS = (1 << BITS) - 1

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
    CONTOUR = 512  # its surface ends here as it is seen, so it may be part of an outline
    ON_CAP = 1024  # it is visible where its part's cap is
    IN_SIGHT = 2048  # it was found in the picture, and needs no test
    START_FLAGS = CUT_START | JOINED_START | FREE_START


@dataclass(frozen=True, eq=False)
class Pieces:
    """One that lies along an edge runs the way of its chain."""

    ends: Array  # (3, 2, n) in view space
    along: Array  # (2, n) lengths along its chain, in scene units
    loop: Array  # (n,) like all below: the length of its chain, if that is closed
    chain: Array  # negative if it slides over its surface, and then only equals are joined
    instance: Array
    kind: Array
    flags: Array
    masks: Array  # (3, n): a bit for each place that is visible, hidden and on an outline
    traits: Array  # (traits, 2, n): see `polylines.Trait`

    @classmethod
    def of(cls, texels: Array, states: Array, tinted: bool) -> Pieces:
        """From (n, 5, 4) texels of segment_lib.glsl, and (n, 2, 4) of state_lib.glsl."""
        traits = np.empty((len(Trait) if tinted else Trait.RED, 2, len(texels)), np.float32)
        traits[Trait.WEIGHT], traits[Trait.SHADE] = states[:, 1, :2].T, texels[:, 4, 2]
        traits[Trait.CROWD], traits[Trait.HIDDEN_CROWD] = states[:, 1, 2:].T
        if tinted:
            roots = states[:, 0, 3].astype(np.int64) >> np.array([[0], [8], [16]]) & 255
            traits[Trait.RED :] = np.square(roots / 255)[:, None]
        chain, instance, code = texels[:, 2, 1:].T.astype(np.int64)
        return cls(
            ends=np.ascontiguousarray(texels[:, :2, :3].T, np.float64),
            along=texels[:, :2, 3].T.astype(np.float64),
            loop=texels[:, 2, 0].astype(np.float64),
            chain=chain,
            instance=instance,
            kind=code & 15,
            flags=code >> 4,
            masks=states[:, 0, :3].T.astype(np.int64),
            traits=traits,
        )

    def only(self, chosen: Array) -> Pieces:
        return Pieces(*(getattr(self, each.name).take(chosen, axis=-1) for each in fields(self)))
