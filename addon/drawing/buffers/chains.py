"""Chains of edges, and the selections that choose them, in the heap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...lines import edge_chains
from ...lines.edge_chains import EdgeChains
from ...lines.selection import Selection
from ...scene.instances import Pack
from ..device import Device
from ..layout import SELECTION_SIZE
from . import heap
from .heap import Block


@dataclass(frozen=True, eq=False)
class ChainBlocks:
    chains: EdgeChains
    sides: Block  # a texel per triangle or patch: see `EdgeChains.sides`
    links: Block  # a texel per link: its chain, kind and flags, and 1 if it is backward
    lengths: Block  # likewise: see `EdgeChains.measure`. Only these change with a deformation


def of(device: Device, pack: Pack, selection: Selection) -> ChainBlocks:
    chains = edge_chains.of(pack, selection)

    def links() -> Block:
        columns = chains.name, chains.kind, chains.flags, chains.backward
        return heap.upload(device, np.column_stack(columns))

    return ChainBlocks(
        chains=chains,
        sides=device.keep(chains, "sides", lambda: heap.upload(device, chains.sides)),
        links=device.keep(chains, "links", links),
        lengths=heap.upload(device, chains.measure(pack).T),
    )


def selections(device: Device, each: Sequence[Selection]) -> Block:
    """As `selection_of` in edge_lib.glsl reads them."""
    texels = np.zeros((len(each), SELECTION_SIZE, 4))
    for own, selection in zip(texels, each, strict=True):
        angles = selection.ridge_from, selection.valley_from
        own[0, :3] = sum(1 << kind for kind in selection.kinds), *angles
        own[1, :2] = [Selection.on_smooth(angle) for angle in angles]
    return heap.upload(device, texels.reshape(-1, 4))
