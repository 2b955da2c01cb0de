"""The built-in brushes, made from seeded noise."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..arrays import Array
from .style import Brush

_SHAPE = (16, 512)  # across and along


def _noise(seed: int, across: float, along: float) -> Array:
    """Tiling noise of unit variance, blurred over this many texels."""
    white = np.random.RandomState(seed).normal(size=_SHAPE)
    y, x = np.meshgrid(*(np.fft.fftfreq(size) for size in _SHAPE), indexing="ij")
    blur = np.exp(-2 * np.pi**2 * ((y * across) ** 2 + (x * along) ** 2))
    noise = np.fft.ifft2(np.fft.fft2(white) * blur).real
    return (noise - noise.mean()) / noise.std()


@cache
def generated(name: str) -> Brush:
    edge = np.abs(np.linspace(-1, 1, _SHAPE[0]))[:, None]
    if name == "PENCIL":
        pressure = 0.85 + 0.08 * _noise(1, 50, 25)
        coverage = (pressure + 0.2 * _noise(2, 1.2, 0.9)) * (1.1 - 0.5 * edge**2)
    elif name == "INK":
        coverage = (0.85 + 0.11 * _noise(3, 50, 22) + 0.02 * _noise(4, 4, 3) - edge) * 10 + 0.5
    else:
        coverage = 0.95 + 0.45 * _noise(5, 1.5, 1.5) - 0.6 * edge**2
    return Brush(name, np.clip(coverage, 0, 1).astype(np.float32))
