"""How a line's traits change its width. The ink's shaders do the same."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..lines.polylines import Polylines, Trait
from ..lines.selection import Kind

CROWDING = 4.0
"""At full strength, a dense crowd of lines covers the reciprocal of this much of the paper."""

CROWD_FROM = 0.25
"""How much of the paper round a line the others cover before it thins. Junctions stay below it."""

CROWD_WIDEST = 6.0
"""Pixels of a style. A wider pen is meant to be bold, and thins only like one of this width."""

LEAST = np.zeros(len(Kind))
"""For each kind, the share of its width that it keeps in any crowd, so that the form stays."""
LEAST[[Kind.SILHOUETTE, Kind.OUTLINE, Kind.SECTION]] = 0.25, 0.4, 0.4

BY_LIGHT = 0.8
"""How much wider a line is where it faces away from the light, at full strength."""


def by_traits(lines: Polylines, light: float) -> Array:
    """A factor for each point, like the next."""
    lit = 1 + BY_LIGHT * light * lines.traits[Trait.SHADE]
    return np.maximum(lines.traits[Trait.WEIGHT], 0) * lit


def by_crowd(lines: Polylines, strength: float, width: Array) -> Array:
    """`width` is what each point would otherwise have, in a style's pixels."""
    excess = np.maximum(crowd_of(lines) * np.minimum(width, CROWD_WIDEST) - CROWD_FROM, 0)
    return np.maximum(1 / (1 + CROWDING * strength * excess), LEAST[lines.kind][lines.line])


def crowd_of(lines: Polylines) -> Array:
    traits = lines.traits
    return np.where(lines.visible[lines.line], traits[Trait.CROWD], traits[Trait.HIDDEN_CROWD])
