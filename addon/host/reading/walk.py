"""One look at some or all of a depsgraph's objects.

An *owner* is an object of the view layer, together with whatever it instances.
"""

from __future__ import annotations

from collections.abc import Container, Hashable
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakValueDictionary

from bpy.types import Depsgraph, Object
from mathutils import Matrix

from ...drawing.look import Lamp, Materials
from ...errors import LimitlineError
from ...ink.style import Style
from ...scene.instances import Instance
from ..problems import Problems
from ..settings import stored, takeover
from . import changes, geometry, read_options, read_style, shading
from .batching import Loaded
from .object_filter import INKABLE, ObjectFilter, Role, Roles
from .read_options import ReadOptions

_SMALL = 2_000  # corners; a mesh no larger is prepared again for each uneven scale that it has


@dataclass(eq=False)
class Shown:
    """An evaluated object as it is drawn, in however many places."""

    name: str
    loaded: Loaded
    style: int
    materials: int

    def rows(self) -> list[Instance]:
        loaded, found = self.loaded, self.loaded.geometry
        if not found:
            return []
        x, y, z = found.centre.tolist()
        rows = [
            Instance(self.name, part, (x, y, z), found.radius, self.style)
            for part in (loaded.surface, loaded.wires)
            if part
        ]
        if loaded.surface:
            mesh = found.cage or found.polygons
            rows[0] = replace(
                rows[0],
                materials=self.materials,
                shaded=loaded.options.shaded,
                coloured=bool(mesh and any(values.shape[1] == 3 for values in mesh.channels)),
                faceted=found.faceted,
            )
        return rows


@dataclass(eq=False)
class Owner:
    matrix: Matrix
    traits: Hashable  # see `traits`
    places: list[tuple[Shown, Matrix]] = field(default_factory=list)
    lamps: list[Lamp] = field(default_factory=list)
    sources: set[int] = field(default_factory=set)  # the other objects that it instances
    problems: Problems = field(default_factory=Problems)
    is_rigid: bool = True  # whether a new matrix changes nothing but its places


@dataclass(eq=False)
class Tables:
    """What lasts from one walk to the next."""

    roles: Roles
    styles: list[Style]  # the scene's first
    style_numbers: dict[int, int] = field(default_factory=dict)  # by their owners' `session_uid`
    materials: dict[Materials, int] = field(default_factory=lambda: {Materials(): 0})


def traits(obj: Object, object_filter: ObjectFilter) -> Hashable:
    """What can be animated along with an object's transform, without Blender saying so."""
    return (
        object_filter.shows(obj),
        obj.color[:],
        obj.display_type,
        read_options.stretch_of(obj.matrix_world),
    )


def is_invertible(matrix: Any) -> bool:
    """In double precision. False if any entry is not finite."""
    (a, b, c, x), (d, e, f, y), (g, h, i, z), _ = matrix
    value = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    return abs(value + 0 * (value + x + y + z)) > 1e-36


class Walk:
    def __init__(
        self,
        depsgraph: Depsgraph,
        object_filter: ObjectFilter,
        tables: Tables,
        cache: WeakValueDictionary[Hashable, Loaded],
        hasty: bool,
    ) -> None:
        self._depsgraph, self._filter, self._tables = depsgraph, object_filter, tables
        self._cache, self._hasty = cache, hasty
        self._by_data: dict[Hashable, Loaded] = {}  # linked duplicates are read once
        self._shown: dict[Hashable, Shown | None] = {}
        self.owners: dict[int, Owner] = {}
        self.fresh: list[Loaded] = []

    def everything(self, wanted: Container[int] | None = None) -> None:
        """Blender lists instances only all together, even if just some owners are `wanted`."""
        for instance in self._depsgraph.object_instances:
            obj, parent = instance.object, instance.parent
            if wanted is None or (parent or obj).original.session_uid in wanted:
                self.visit(obj, parent, instance.matrix_world, instance.show_self)

    def visit(
        self, obj: Object, parent: Object | None, matrix: Matrix, show_self: bool = True
    ) -> None:
        """Both objects are evaluated ones."""
        top, kind = parent or obj, obj.type
        uid, own_uid = top.original.session_uid, obj.original.session_uid
        if not (owner := self.owners.get(uid)):
            owner = self.owners[uid] = Owner(top.matrix_world.copy(), traits(top, self._filter))
        if own_uid != uid:
            owner.sources.add(own_uid)
        if kind not in (*INKABLE, "LIGHT") or not self._filter.shows(top):
            return
        if kind == "LIGHT":
            owner.lamps.append(shading.lamp(obj, matrix))
            owner.is_rigid = False
        if kind == "LIGHT" or not show_self:
            return
        # Asking for the data of a subdivided object would make Blender compute it.
        data = obj.data.as_pointer() if parent and takeover.makes_geometry(obj.original) else 0
        if (key := (uid, own_uid, data)) not in self._shown:
            self._shown[key] = self._show(obj, parent, data, owner)
        if not (shown := self._shown[key]):
            return
        if is_invertible(matrix):
            owner.places.append((shown, matrix.copy()))
            return
        owner.is_rigid = False
        if shown.style >= 0 and not parent:  # instances are often scaled to nothing on purpose
            owner.problems.add(shown.name, "its scale is zero, or its transform is not a number")

    def _options(self, obj: Object, role: Role, is_own: bool) -> ReadOptions | None:
        """`is_own` is whether it is the object's own geometry, and not a piece that it makes."""
        original, is_viewport = obj.original, self._filter.is_viewport
        is_exact = role is Role.TOGGLED and not (
            is_viewport and takeover.leaves_to_blender(original)
        )
        # Blender lists a spline object and its mesh one after the other. Take just one of them.
        if (obj.type != "MESH") != (is_exact and read_options.uses_splines(original)):
            return None
        options = ReadOptions(inked=role is not Role.HIDES, loose_edges=role is Role.TOGGLED)
        options = read_options.exact(obj) if is_exact else options
        if options.rules or options.spline_level:
            return options
        made = (
            read_options.subdivided(obj, self._depsgraph) if is_own and original.modifiers else None
        )
        return replace(options, subdivided=made, shaded=options.inked and not is_viewport)

    def _style(self, obj: Object, parent: Object | None, owner: Owner) -> int:
        for each in (obj, parent):
            if each and takeover.has_settings(each.original) and stored.of_object(each).use_style:
                styles, owner.is_rigid = self._tables.styles, False
                number = self._tables.style_numbers.setdefault(
                    each.original.session_uid, len(styles)
                )
                own = read_style.read(stored.of_object(each).style, each.name, owner.problems)
                styles[number : number + 1] = [own]
                return number
        return 0

    def _show(self, obj: Object, parent: Object | None, data: int, owner: Owner) -> Shown | None:
        original = obj.original
        role = self._tables.roles.of(original, parent.original if parent else None)
        if role is Role.NONE or not (options := self._options(obj, role, not data)):
            return None
        materials, extras = shading.materials(
            obj, self._filter.shading, options.shaded, owner.problems
        )
        options = replace(options, extras=extras)
        if options.inked and (not parent or parent.original == original) and _is_cheap(original):
            options = replace(
                options,
                stretch=read_options.stretch_of(
                    obj.matrix_world if not parent else parent.matrix_world
                ),
            )
        loaded = self._load(obj, parent, data, options)
        if role is Role.TOGGLED and not (loaded.geometry or loaded.problem or original.modifiers):
            owner.problems.add(original.name, "it has no faces or edges to draw")
        numbers = self._tables.materials
        style = self._style(obj, parent, owner) if options.inked else -1
        return Shown(original.name, loaded, style, numbers.setdefault(materials, len(numbers)))

    def _load(self, obj: Object, parent: Object | None, data: int, options: ReadOptions) -> Loaded:
        original = obj.original
        key = original.session_uid, data, replace(options, stretch=None)
        # An instancer's geometry counts only for the pieces that it makes.
        touched = max(
            changes.last(each.original.session_uid) for each in (obj, data and parent) if each
        )
        earlier = self._cache.get(key)
        shape = earlier.geometry if earlier else None
        is_current = earlier and earlier.when >= touched and earlier.options == options
        if earlier and is_current and (self._hasty or not (shape and shape.provisional)):
            return earlier

        is_plain = not data and not original.modifiers and original.mode == "OBJECT"
        source = (original.data.session_uid if is_plain else original.session_uid), data, options
        if not (loaded := self._by_data.get(source)):
            loaded = self._by_data[source] = Loaded(changes.now(), options)
            self.fresh.append(loaded)
            try:
                polygons = shape.polygons if shape and self._hasty else None
                loaded.geometry = geometry.read(obj, self._depsgraph, options, polygons)
            except LimitlineError as cause:
                loaded.problem = str(cause)
        self._cache[key] = loaded
        return loaded


def _is_cheap(obj: Object) -> bool:
    """Whether an original object can afford geometry of its own for its scale."""
    data = obj.data
    return data.users == 1 or len(getattr(data, "loops", ())) <= _SMALL
