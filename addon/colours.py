"""The sRGB curve."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .arrays import Array


def to_srgb(linear: Sequence[float] | Array) -> Array:
    value = np.clip(linear, 0, 1)
    return np.where(value <= 0.0031308, 12.92 * value, 1.055 * value ** (1 / 2.4) - 0.055)
