"""Sorting the instances of a scene into packs and instancings."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from ...drawing import primvars
from ...errors import LimitlineError
from ...scene import packing
from ...scene.packing import MeshData
from ...scene.packs import Instancing, PatchPack
from ...scene.polygons import PolygonPack
from ...surface.baking.subdivision import Rules
from ..problems import Problems

Pack = TypeVar("Pack")


def alone(packs: Iterable[Pack | None]) -> tuple[Instancing[Pack], ...]:
    """Instancings of packs that have one part each, from each instance's pack or None."""
    users: dict[Pack, list[int]] = {}
    for instance, pack in enumerate(packs):
        if pack is not None:
            users.setdefault(pack, []).append(instance)
    return tuple(
        Instancing(pack, np.zeros(len(own), np.int64), np.array(own)) for pack, own in users.items()
    )


class Batcher:
    def __init__(self, names: Sequence[str], problems: Problems) -> None:
        self._names, self._problems = names, problems

    def _packed(
        self, users: Sequence[tuple[int, MeshData]], build: Callable[[Sequence[MeshData]], Pack]
    ) -> Iterator[Instancing[Pack]]:
        distinct: dict[bytes, tuple[MeshData, list[int]]] = {}
        for instance, part in users:
            distinct.setdefault(part.key, (part, []))[1].append(instance)
        parts, instances = (
            [part for part, _ in distinct.values()],
            [i for _, i in distinct.values()],
        )
        pending = packing.groups(parts)
        while pending:
            members = pending.pop(0)
            own = np.concatenate([instances[index] for index in members])
            try:
                pack = build([parts[index] for index in members])
            except LimitlineError as cause:
                if len(members) > 1:  # find the one at fault, and draw the rest
                    pending += [members[: len(members) // 2], members[len(members) // 2 :]]
                else:
                    self._report(own, cause)
                continue
            yield Instancing(
                pack, np.repeat(np.arange(len(members)), [len(instances[i]) for i in members]), own
            )

    def _report(self, instances: Iterable[int], cause: object) -> None:
        for instance in instances:
            self._problems.add(self._names[instance], cause)

    def _surface(self, rules: Rules, parts: Sequence[MeshData]) -> PatchPack:
        pack = packing.surface(parts, rules)
        for primvar in (pack.surface.positions, *pack.surface.channels):
            primvars.check_size(primvar.basis)
        return pack

    def surfaces(
        self, cages: Sequence[tuple[MeshData | None, Rules | None]]
    ) -> Iterator[Instancing[PatchPack]]:
        alike: dict[tuple[Rules, Hashable], list[tuple[int, MeshData]]] = {}
        for instance, (part, rules) in enumerate(cages):
            if part and rules:
                channels = tuple(values.shape[1] for values in part.channels)
                alike.setdefault((rules, channels), []).append((instance, part))
        for (rules, _), users in alike.items():
            yield from self._packed(users, partial(self._surface, rules))

    def polygons(self, parts: Sequence[MeshData | None]) -> Iterator[Instancing[PolygonPack]]:
        users = [(instance, part) for instance, part in enumerate(parts) if part]
        return self._packed(users, packing.polygon_pack)

    def report_lowered(
        self, instancings: Iterable[Instancing[PatchPack]], levels: Sequence[int]
    ) -> None:
        for instancing in instancings:
            level = instancing.pack.surface.patches.level
            lowered = (
                instance for instance in instancing.instance.tolist() if levels[instance] > level
            )
            self._report(lowered, f"drawn at level {level}, as more would pass the memory limit")
