"""B-spline basis functions: the closed form behind regular patches and NURBS."""

from __future__ import annotations

from functools import cache

import numpy as np

from ...arrays import Array


def basis(knots: Array, cuts: int) -> Array:
    """(spans, 2, cuts + 1, order) weights and derivatives across each span.

    A span's row of `knots` has 2 * order entries, and runs from 0 to 1 between the middle two.
    """
    order = knots.shape[1] // 2
    t = np.linspace(0, 1, cuts + 1)[:, None]
    value = np.ones((len(knots), cuts + 1, 1))
    slope = np.zeros_like(value)
    for degree in range(1, order):
        low = knots[:, None, order - degree : order]
        high = knots[:, None, order : order + degree]
        share = value / (high - low)
        ahead, behind = ((0, 0), (0, 0), (1, 0)), ((0, 0), (0, 0), (0, 1))
        value = np.pad((t - low) * share, ahead) + np.pad((high - t) * share, behind)
        slope = degree * (np.pad(share, ahead) - np.pad(share, behind))
    return np.stack([value, slope], 1)


def product(along_u: Array, along_v: Array) -> Array:
    """(samples, control points) tensor product of two (samples, order) bases, u running fastest."""
    return np.kron(along_v, along_u)


@cache
def bicubic_table(steps: int) -> Array:
    """The basis table of a regular Catmull-Clark patch."""
    value, slope = basis(np.arange(-3.0, 5.0)[None], 1 << steps)[0]
    table = [product(value, value), product(slope, value), product(value, slope)]
    return np.array(table, np.float32)
