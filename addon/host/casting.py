"""Sorting the instances of a scene into bodies and casts."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from ..drawing import fields
from ..surface import packing
from ..surface.body import Cast, PatchBody
from ..surface.errors import LimitlineError
from ..surface.packing import Part
from ..surface.polygons import PolygonBody
from ..surface.subdivision import Rules
from .problems import Problems

Body = TypeVar("Body")


def alone(bodies: Iterable[Body | None]) -> tuple[Cast[Body], ...]:
    """Casts of bodies that have one part each, from each instance's body or None."""
    users: dict[Body, list[int]] = {}
    for instance, body in enumerate(bodies):
        if body is not None:
            users.setdefault(body, []).append(instance)
    return tuple(
        Cast(body, np.zeros(len(own), np.int64), np.array(own)) for body, own in users.items()
    )


class Caster:
    def __init__(self, names: Sequence[str], problems: Problems) -> None:
        self._names, self._problems = names, problems

    def _packed(
        self, users: Sequence[tuple[int, Part]], build: Callable[[Sequence[Part]], Body]
    ) -> Iterator[Cast[Body]]:
        distinct: dict[bytes, tuple[Part, list[int]]] = {}
        for instance, part in users:
            distinct.setdefault(part.key, (part, []))[1].append(instance)
        parts, instances = (
            [part for part, _ in distinct.values()],
            [i for _, i in distinct.values()],
        )
        packs = packing.groups(parts)
        while packs:
            pack = packs.pop(0)
            own = np.concatenate([instances[index] for index in pack])
            try:
                body = build([parts[index] for index in pack])
            except LimitlineError as cause:
                if len(pack) > 1:  # find the one at fault, and draw the rest
                    packs += [pack[: len(pack) // 2], pack[len(pack) // 2 :]]
                else:
                    self._report(own, cause)
                continue
            yield Cast(
                body, np.repeat(np.arange(len(pack)), [len(instances[i]) for i in pack]), own
            )

    def _report(self, instances: Iterable[int], cause: object) -> None:
        for instance in instances:
            self._problems.add(self._names[instance], cause)

    def _surface(self, rules: Rules, parts: Sequence[Part]) -> PatchBody:
        body = packing.surface(parts, rules)
        for field in (body.shape.field, *body.shape.channels):
            fields.check_size(field.basis)
        return body

    def surfaces(
        self, cages: Sequence[tuple[Part | None, Rules | None]]
    ) -> Iterator[Cast[PatchBody]]:
        alike: dict[tuple[Rules, Hashable], list[tuple[int, Part]]] = {}
        for instance, (part, rules) in enumerate(cages):
            if part and rules:
                channels = tuple(values.shape[1] for values in part.channels)
                alike.setdefault((rules, channels), []).append((instance, part))
        for (rules, _), users in alike.items():
            yield from self._packed(users, partial(self._surface, rules))

    def polygons(self, parts: Sequence[Part | None]) -> Iterator[Cast[PolygonBody]]:
        users = [(instance, part) for instance, part in enumerate(parts) if part]
        return self._packed(users, packing.polygon_body)

    def report_lowered(self, casts: Iterable[Cast[PatchBody]], levels: Sequence[int]) -> None:
        for cast in casts:
            level = cast.body.shape.patches.level
            lowered = (instance for instance in cast.instance.tolist() if levels[instance] > level)
            self._report(lowered, f"drawn at level {level}, as more would pass the memory limit")
