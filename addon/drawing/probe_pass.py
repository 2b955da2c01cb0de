"""Tests the centres of lines against the depth. This is a frame's one small readback."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..scene.view import Placements
from .device import Device, blank, state, target
from .programs import covering
from .surface_pass import Targets, lens

PROBE = covering(
    ("texel_lib", "probe_frag"),
    (("FLOAT", "out_mask"),),
    ("segments", "depths"),
    constants=(("VEC4", "lens"), ("IVEC4", "range")),
)


def probe(
    device: Device, targets: Targets, placed: Placements, pixels: Array, depths: Array
) -> Array:
    """See `lines.visibility.Probe`. Pixels are those of `targets`."""
    count = depths.shape[1]
    segments = np.zeros((count, 8), np.float32)
    segments[:, :4], segments[:, 4:6] = pixels.T.reshape(count, 4), depths.T
    width = int(np.ceil(np.sqrt(count)))
    height = -(-count // width)
    masks, texels = blank(width, height, "R32F"), device.data(segments.reshape(-1, 4))
    with target(masks) as bound, state():
        area = (width, count, 0, 0)
        device.cover(PROBE, segments=texels, depths=targets.depths, lens=lens(placed), range=area)
        return device.read(bound, (0, 0, width, height), 1).ravel()[:count].astype(np.int64)
