"""Chains of edges in the heap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...lines import edge_chains
from ...lines.edge_chains import EdgeChains
from ...lines.selection import Selection
from ...scene.instances import Pack
from ...scene.polygons import PolygonPack
from ..device import Device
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

    def lengths() -> Block:
        return heap.upload(device, chains.measure(pack).T)

    is_bound = isinstance(pack, PolygonPack) and pack.base  # its lengths are as first found
    return ChainBlocks(
        chains=chains,
        sides=device.keep(chains, "sides", lambda: heap.upload(device, chains.sides)),
        links=device.keep(chains, "links", links),
        lengths=device.keep(chains, "lengths", lengths) if is_bound else lengths(),
    )
