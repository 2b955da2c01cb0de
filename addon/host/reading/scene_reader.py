"""From an evaluated scene to the plain data that is drawn."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...drawing.device import Device
from ...drawing.frame import RenderScene
from ...drawing.look import Lamp
from ...errors import LimitlineError
from ...ink.style import Style
from ...scene.detail import Detail
from ...scene.instances import Instances
from ..problems import Problems
from ..settings import groups, takeover
from . import batching, changes, geometry, read_style, shading
from .geometry import ObjectGeometry, ReadOptions
from .shading import Materials

INKABLE = ("MESH", "SURFACE", "CURVE", "FONT", "META")


@dataclass(frozen=True)
class ObjectFilter:
    """Who the drawing is for."""

    shading: Any  # a View3DShading
    shows: Callable[[Any], bool]  # whether an evaluated object, or all that it instances, is there
    is_viewport: bool = False  # then Blender shades polygon meshes itself
    inks: Callable[[Any], bool] = lambda _: True  # the other objects only occlude


@dataclass(frozen=True, eq=False)
class _Entry:
    name: str
    request: ReadOptions
    source: ObjectGeometry
    style: Style | None
    materials: Materials


def request_for(obj: Any, level: int | None = None) -> ReadOptions:
    """How an enabled, evaluated object is read."""
    own = obj.limitline
    if obj.type != "MESH":
        return ReadOptions(inked=True, spline_level=level or own.level)
    if obj.original.type != "MESH" or not (rules := groups.rules(obj, level)):
        return ReadOptions(inked=True)
    modifier = takeover.trailing_subdivision(obj)
    return ReadOptions(inked=True, rules=rules, use_creases=not modifier or modifier.use_creases)


def uses_splines(obj: Any) -> bool:
    """Whether an original object is drawn from its splines, and not from Blender's mesh of them."""
    wanted = obj.type == "CURVE" or (obj.type == "SURFACE" and obj.limitline.scheme != "NONE")
    return wanted and takeover.has_plain_splines(obj)


class SceneReader:
    """Reads scenes for one viewport or series of renders, and only the objects that changed."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._sources: dict[Hashable, tuple[int, ObjectGeometry | str | None]] = {}
        self._last: RenderScene | None = None  # keeps the shared caches alive between readings

    def read(self, depsgraph: Any, object_filter: ObjectFilter, problems: Problems) -> RenderScene:
        scene = depsgraph.scene_eval
        style = read_style.read(scene.limitline.style, scene.name, problems)
        reading = _Reading(self._device, depsgraph, object_filter, problems, style, self._sources)
        entries, matrices, lamps = reading.walk()
        instances, styles = _instances(
            entries, np.array(matrices, np.float64).reshape(-1, 4, 4), problems
        )
        self._sources = reading.sources
        self._last = RenderScene(
            instances,
            styles,
            shading.palette([entry.materials for entry in entries]),
            shading.look(scene, object_filter.shading, lamps, problems),
            Detail(scene.limitline.use_adaptive),
        )
        return self._last


class _Reading:
    def __init__(
        self,
        device: Device,
        depsgraph: Any,
        object_filter: ObjectFilter,
        problems: Problems,
        style: Style,
        earlier: dict[Hashable, tuple[int, ObjectGeometry | str | None]],
    ) -> None:
        self._device, self._depsgraph, self._filter = device, depsgraph, object_filter
        self._problems, self._style = problems, style
        # Nothing announces the changes to a render's own evaluation of the scene.
        self._earlier = earlier if depsgraph.mode == "VIEWPORT" else {}
        self.sources: dict[Hashable, tuple[int, ObjectGeometry | str | None]] = {}
        self._by_data: dict[Hashable, ObjectGeometry | str | None] = {}

    def walk(self) -> tuple[list[_Entry], list[Any], list[Lamp]]:
        known: dict[Hashable, _Entry | None] = {}
        entries, matrices, lamps = [], [], []
        for instance in self._depsgraph.object_instances:
            obj, parent = instance.object, instance.parent
            kind = obj.type
            if kind not in (*INKABLE, "LIGHT") or not self._filter.shows(parent or obj):
                continue
            if kind == "LIGHT":
                lamps.append(shading.lamp(obj.data, instance.matrix_world))
                continue
            if not instance.show_self:
                continue
            key = obj.original.session_uid, obj.data.as_pointer()
            if key not in known:
                known[key] = self._entry(obj, parent, key)
            if not (entry := known[key]):
                continue
            matrix = [row[:] for row in instance.matrix_world]
            if abs(_determinant(matrix)) > 1e-36:
                entries.append(entry)
                matrices.append(matrix)
            elif entry.style and not parent:  # instances are often scaled to nothing on purpose
                self._problems.add(
                    entry.name, "its scale is zero, or its transform is not a number"
                )
        return entries, matrices, lamps

    def _entry(self, obj: Any, parent: Any, key: tuple[int, int]) -> _Entry | None:
        object_filter, original = self._filter, obj.original
        inked = takeover.is_enabled(original) and original.type in INKABLE
        inked = inked and object_filter.inks(original)
        inked = inked and not (object_filter.is_viewport and takeover.is_painted(original))
        # Blender lists a spline object and its mesh one after the other. Take just one of them.
        if (obj.type != "MESH") != (inked and uses_splines(original)):
            return None
        request, style, materials = ReadOptions(), None, Materials()
        if inked:
            request, style = request_for(obj), self._style
            if obj.limitline.use_style:
                style = read_style.read(obj.limitline.style, obj.name, self._problems)
            is_polygons = not request.rules and not request.spline_level
            if not (is_polygons and object_filter.is_viewport):
                materials = shading.materials(obj, object_filter.shading, self._problems)
            extras = replace(materials.extras, polygons=True) if is_polygons else materials.extras
            request = replace(
                request, extras=extras, shaded=is_polygons and not object_filter.is_viewport
            )
        elif object_filter.is_viewport and obj.display_type in ("WIRE", "BOUNDS"):
            return None

        source = self._source(obj, parent, key, request)
        if isinstance(source, str):
            self._problems.add(original.name, source)
        elif source is None and inked and not len(original.modifiers):
            self._problems.add(original.name, "it has no faces or edges to draw")
        return (
            _Entry(original.name, request, source, style, materials)
            if isinstance(source, ObjectGeometry)
            else None
        )

    def _source(
        self, obj: Any, parent: Any, key: tuple[int, int], request: ReadOptions
    ) -> ObjectGeometry | str | None:
        """What the object holds, or why it cannot be drawn."""
        touched = max(changes.last(each.original.session_uid) for each in (obj, parent) if each)
        when, source = self._earlier.get((key, request), (-1, None))
        if when < touched:
            when, data = changes.now(), (key[1], request)
            if data not in self._by_data:  # linked duplicates are read once
                try:
                    self._by_data[data] = geometry.read(self._device, obj, self._depsgraph, request)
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


def _instances(
    entries: list[_Entry], to_world: Any, problems: Problems
) -> tuple[Instances, tuple[Style, ...]]:
    names, found = tuple(entry.name for entry in entries), [entry.source for entry in entries]
    centres = np.reshape([source.centre for source in found], (-1, 3, 1))
    to_world[:, :3, 3:] += to_world[:, :3, :3] @ centres

    # Hashing a style is slow, and most entries share one.
    styles: dict[Style, int] = {}
    distinct = {id(entry.style): entry.style for entry in entries if entry.style}
    numbers = {key: styles.setdefault(style, len(styles)) for key, style in distinct.items()}

    batcher = batching.Batcher(names, problems)
    surfaces = (
        *batcher.surfaces([(entry.source.cage, entry.request.rules) for entry in entries]),
        *batching.alone(source.splines for source in found),
    )
    requests = (entry.request for entry in entries)
    batcher.report_lowered(
        surfaces, [r.rules.level if r.rules else r.spline_level for r in requests]
    )
    return Instances(
        names,
        to_world,
        np.array([source.radius for source in found]),
        np.array([numbers.get(id(entry.style), -1) for entry in entries], np.int64),
        surfaces,
        tuple(batcher.polygons([source.polygons for source in found])),
        batching.alone(source.wires for source in found),
        batching.alone(source.solid for source in found),
    ), tuple(styles)
