"""What shaders need to know of each style to find its lines, as `selection_of` reads it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...ink.style import Needs
from ...lines.selection import Selection
from ..device import Device
from ..layout import SELECTION_SIZE
from . import heap
from .heap import Block


def upload(device: Device, selections: Sequence[Selection], needs: Sequence[Needs]) -> Block:
    texels = np.zeros((len(selections), SELECTION_SIZE, 4))
    for own, selection, each in zip(texels, selections, needs, strict=True):
        angles, tracing = (selection.ridge_from, selection.valley_from), each.tracing
        own[0] = sum(1 << kind for kind in selection.kinds), *angles, tracing.layers
        own[1] = *map(Selection.on_smooth, angles), tracing.suggestive_from, tracing.cap
        own[2, :3] = tracing.hatch_spacing, tracing.hatch_tone, tracing.hatch_width
        own[3, :2] = each.visible, each.hidden
    return heap.upload(device, texels.reshape(-1, 4))
