"""From an evaluated scene to the plain data that is drawn."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..drawing.device import Device
from ..drawing.frame import Setup
from ..drawing.look import Lamp
from ..lines.stage import Stage
from ..lines.style import Style
from ..surface.detail import Detail
from ..surface.errors import LimitlineError
from . import casting, changes, settings, shading, sources, style_settings, takeover
from .problems import Problems
from .shading import Coat
from .sources import Request, Source

INKABLE = ("MESH", "SURFACE", "CURVE", "FONT", "META")


@dataclass(frozen=True)
class Audience:
    """Who the drawing is for."""

    shading: Any  # a View3DShading
    shows: Callable[[Any], bool]  # whether an evaluated object, or all that it instances, is there
    is_viewport: bool = False  # then Blender shades polygon meshes itself
    inks: Callable[[Any], bool] = lambda _: True  # the other objects only occlude


@dataclass(frozen=True, eq=False)
class _Actor:
    name: str
    request: Request
    source: Source
    style: Style | None
    coat: Coat


def request_for(obj: Any, level: int | None = None) -> Request:
    """How an enabled, evaluated object is read."""
    own = obj.limitline
    if obj.type != "MESH":
        return Request(inked=True, spline_level=level or own.level)
    if obj.original.type != "MESH" or not (rules := settings.rules(obj, level)):
        return Request(inked=True)
    modifier = takeover.trailing_subdivision(obj)
    return Request(inked=True, rules=rules, use_creases=not modifier or modifier.use_creases)


def uses_splines(obj: Any) -> bool:
    """Whether an original object is drawn from its splines, and not from Blender's mesh of them."""
    wanted = obj.type == "CURVE" or (obj.type == "SURFACE" and obj.limitline.scheme != "NONE")
    return wanted and takeover.has_plain_splines(obj)


class Stager:
    """Reads scenes for one viewport or series of renders, and only the objects that changed."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._sources: dict[Hashable, tuple[int, Source | str | None]] = {}
        self._last: Setup | None = None  # keeps the shared caches alive between readings

    def read(self, depsgraph: Any, audience: Audience, problems: Problems) -> Setup:
        scene = depsgraph.scene_eval
        style = style_settings.read(scene.limitline.style, scene.name, problems)
        reading = _Reading(self._device, depsgraph, audience, problems, style, self._sources)
        actors, matrices, lamps = reading.walk()
        stage = _stage(actors, np.array(matrices, np.float64).reshape(-1, 4, 4), problems)
        self._sources = reading.sources
        self._last = Setup(
            stage,
            shading.paints([actor.coat for actor in actors]),
            shading.look(scene, audience.shading, lamps, problems),
            Detail(scene.limitline.use_adaptive),
        )
        return self._last


class _Reading:
    def __init__(
        self,
        device: Device,
        depsgraph: Any,
        audience: Audience,
        problems: Problems,
        style: Style,
        earlier: dict[Hashable, tuple[int, Source | str | None]],
    ) -> None:
        self._device, self._depsgraph, self._audience = device, depsgraph, audience
        self._problems, self._style = problems, style
        # Nothing announces the changes to a render's own evaluation of the scene.
        self._earlier = earlier if depsgraph.mode == "VIEWPORT" else {}
        self.sources: dict[Hashable, tuple[int, Source | str | None]] = {}
        self._by_data: dict[Hashable, Source | str | None] = {}

    def walk(self) -> tuple[list[_Actor], list[Any], list[Lamp]]:
        known: dict[Hashable, _Actor | None] = {}
        actors, matrices, lamps = [], [], []
        for instance in self._depsgraph.object_instances:
            obj, parent = instance.object, instance.parent
            kind = obj.type
            if kind not in (*INKABLE, "LIGHT") or not self._audience.shows(parent or obj):
                continue
            if kind == "LIGHT":
                lamps.append(shading.lamp(obj.data, instance.matrix_world))
                continue
            if not instance.show_self:
                continue
            key = obj.original.session_uid, obj.data.as_pointer()
            if key not in known:
                known[key] = self._actor(obj, parent, key)
            if not (actor := known[key]):
                continue
            matrix = [row[:] for row in instance.matrix_world]
            if abs(_determinant(matrix)) > 1e-36:
                actors.append(actor)
                matrices.append(matrix)
            elif actor.style and not parent:  # instances are often scaled to nothing on purpose
                self._problems.add(
                    actor.name, "its scale is zero, or its transform is not a number"
                )
        return actors, matrices, lamps

    def _actor(self, obj: Any, parent: Any, key: tuple[int, int]) -> _Actor | None:
        audience, original = self._audience, obj.original
        inked = takeover.is_enabled(original) and original.type in INKABLE
        inked = inked and audience.inks(original)
        inked = inked and not (audience.is_viewport and takeover.is_painted(original))
        # Blender lists a spline object and its mesh one after the other. Take just one of them.
        if (obj.type != "MESH") != (inked and uses_splines(original)):
            return None
        request, style, coat = Request(), None, Coat()
        if inked:
            request, style = request_for(obj), self._style
            if obj.limitline.use_style:
                style = style_settings.read(obj.limitline.style, obj.name, self._problems)
            is_polygons = not request.rules and not request.spline_level
            if not (is_polygons and audience.is_viewport):
                coat = shading.coat(obj, audience.shading, self._problems)
            extras = replace(coat.extras, polygons=True) if is_polygons else coat.extras
            request = replace(
                request, extras=extras, shaded=is_polygons and not audience.is_viewport
            )
        elif audience.is_viewport and obj.display_type in ("WIRE", "BOUNDS"):
            return None

        source = self._source(obj, parent, key, request)
        if isinstance(source, str):
            self._problems.add(original.name, source)
        elif source is None and inked and not len(original.modifiers):
            self._problems.add(original.name, "it has no faces or edges to draw")
        return (
            _Actor(original.name, request, source, style, coat)
            if isinstance(source, Source)
            else None
        )

    def _source(
        self, obj: Any, parent: Any, key: tuple[int, int], request: Request
    ) -> Source | str | None:
        """What the object holds, or why it cannot be drawn."""
        touched = max(changes.last(each.original.session_uid) for each in (obj, parent) if each)
        when, source = self._earlier.get((key, request), (-1, None))
        if when < touched:
            when, data = changes.now(), (key[1], request)
            if data not in self._by_data:  # linked duplicates are read once
                try:
                    self._by_data[data] = sources.read(self._device, obj, self._depsgraph, request)
                except LimitlineError as cause:
                    self._by_data[data] = str(cause)
            source = self._by_data[data]
        self.sources[key, request] = when, source
        return source


def _determinant(m: list[tuple[float, ...]]) -> float:
    """Of the linear part; NaN if any entry is not finite."""
    (a, b, c, x), (d, e, f, y), (g, h, i, z), _ = m
    value = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    return value + 0 * (value + x + y + z)


def _stage(actors: list[_Actor], to_world: Any, problems: Problems) -> Stage:
    names, found = tuple(actor.name for actor in actors), [actor.source for actor in actors]
    centres = np.reshape([source.centre for source in found], (-1, 3, 1))
    to_world[:, :3, 3:] += to_world[:, :3, :3] @ centres

    # Hashing a style is slow, and most actors share one.
    styles: dict[Style, int] = {}
    distinct = {id(actor.style): actor.style for actor in actors if actor.style}
    numbers = {key: styles.setdefault(style, len(styles)) for key, style in distinct.items()}

    caster = casting.Caster(names, problems)
    surfaces = (
        *caster.surfaces([(actor.source.cage, actor.request.rules) for actor in actors]),
        *casting.alone(source.splines for source in found),
    )
    requests = (actor.request for actor in actors)
    caster.report_lowered(
        surfaces, [r.rules.level if r.rules else r.spline_level for r in requests]
    )
    return Stage(
        names,
        to_world,
        np.array([source.radius for source in found]),
        np.array([numbers.get(id(actor.style), -1) for actor in actors], np.int64),
        tuple(styles),
        surfaces,
        tuple(caster.polygons([source.polygons for source in found])),
        casting.alone(source.wires for source in found),
        casting.alone(source.solid for source in found),
    )
