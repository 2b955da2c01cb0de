"""Stopping Blender from drawing or subdividing a cage, and putting that back exactly.

What was switched is recorded on the object, so the record follows it through undo and copying.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import compress
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import ID, Curve, Depsgraph, Mesh, Modifier, NodeTree, Object, SubsurfModifier

from . import stored
from .properties import declare, props

_SHAPED_BY_HAND = {"SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT", "PARTICLE_EDIT"}
_SEE_THROUGH = ("BOUNDS", "WIRE")
_HIDDEN = {"options": {"HIDDEN"}}

UNINKED = ("OCCLUDE", "EXCLUDE")
SHAPELESS = 4
"""A type of bounds that only the game engine had. Blender draws nothing for it."""


@dataclass(frozen=True)
class Lent:
    """The toggled objects that Blender is to draw for the time being."""

    everything: bool = False
    uninked: frozenset[int] = frozenset()  # by their collections' usage; as `session_uid`


_suspended = False
_lent = Lent()
_holds_any = False
_boxed: set[int] = set()  # held, but with their boxes yet to be erased


@declare(
    display=props.StringProperty(description="The object's own display type", **_HIDDEN),
    stand_in=props.StringProperty(description="The display type put in its place", **_HIDDEN),
    bounds=props.StringProperty(description="The object's own type of bounds", **_HIDDEN),
    modifier=props.IntProperty(
        description="The identity of the modifier that is hidden", **_HIDDEN
    ),
    levels=props.IntProperty(description="The level last taken from it", default=-1, **_HIDDEN),
)
class LimitlineHeld(bpy.types.PropertyGroup):
    pass


def _only_shades(modifier: Modifier) -> bool:
    if isinstance(modifier, bpy.types.NodesModifier):
        return bool(modifier.node_group and modifier.node_group.name.startswith("Smooth by Angle"))
    return modifier.type in ("WEIGHTED_NORMAL", "NORMAL_EDIT")


def trailing_subdivision(obj: Object) -> SubsurfModifier | None:
    """The Catmull-Clark modifier after which nothing changes the shape, or None."""
    hidden = stored.of_object(obj).held.modifier if has_settings(obj.original) else None
    for modifier in reversed(obj.modifiers[:]):
        held = modifier.persistent_uid == hidden
        if (held or modifier.show_viewport or modifier.show_render) and not _only_shades(modifier):
            if not isinstance(modifier, SubsurfModifier):
                return None
            return modifier if modifier.subdivision_type == "CATMULL_CLARK" else None
    return None


def has_plain_splines(obj: Object) -> bool:
    """Whether a Surface or Curve object's shape is its splines' and nothing more."""
    data = cast(Curve, obj.data)
    if data.shape_keys or any(m.show_viewport or m.show_render for m in obj.modifiers):
        return False
    if obj.type == "SURFACE":
        return any(spline.point_count_v > 1 for spline in data.splines)
    filled = data.dimensions == "2D" and str(data.fill_mode) != "NONE"
    swept = data.bevel_depth or data.extrude or data.bevel_object or data.offset
    return not swept and not (filled and any(spline.use_cyclic_u for spline in data.splines))


def is_painted(obj: Object) -> bool:
    """Brushes need Blender's own drawing of the mesh."""
    return obj.mode in _SHAPED_BY_HAND


def is_sculpted(obj: Object) -> bool:
    """Its shape is then in Blender's own structures, which cannot be read stroke by stroke."""
    return obj.mode == "SCULPT"


def makes_geometry(obj: Object) -> bool:
    """Whether Blender may list pieces of geometry that the object makes as its instances."""
    nodes = (m for m in obj.modifiers if m.type == "NODES")
    return obj.type != "MESH" or not all(map(_only_shades, nodes))


def may_instance(obj: Object) -> bool:
    return obj.is_instancer or (bool(obj.modifiers) and makes_geometry(obj))


def _instances_in(tree: NodeTree | None) -> bool:
    """Whether geometry nodes may instance other objects."""
    for node in tree.nodes if tree else ():
        if node.bl_idname == "GeometryNodeObjectInfo":
            socket = node.inputs["As Instance"]
            if socket.is_linked or cast(bpy.types.NodeSocketBool, socket).default_value:
                return True
        elif node.bl_idname == "GeometryNodeCollectionInfo" or _instances_in(
            getattr(node, "node_tree", None)
        ):
            return True
    return False


def instances_objects(obj: Object) -> bool:
    """They would take over its display type, and turn into boxes."""
    if obj.instance_type != "NONE":
        return True
    return bool(obj.modifiers) and (
        any(each.settings.render_type in ("OBJECT", "COLLECTION") for each in obj.particle_systems)
        or any(_instances_in(getattr(each, "node_group", None)) for each in obj.modifiers)
    )


def is_see_through(obj: Object) -> bool:
    """Whether the user has it displayed without its faces."""
    return obj.display_type in _SEE_THROUGH and not is_held(obj)


def leaves_to_blender(obj: Object) -> bool:
    """Whether a toggled object that has a surface is shaded by Blender in the viewport."""
    return obj.type != "CURVE" and not replaces_surface(obj)


def has_settings(obj: ID) -> bool:
    """Merely reading `obj.limitline` would store an empty group on an object that has none."""
    return bool(obj.is_property_set("limitline", ghost=False))


def is_enabled(obj: Object) -> bool:
    return has_settings(obj) and bool(stored.of_object(obj).enabled)


def is_held(obj: Object) -> bool:
    """Whether Limitline has switched its display type."""
    return is_enabled(obj) and bool(stored.of_object(obj).held.display)


def has_surface(obj: Object) -> bool:
    """Whether it is toggled, and stands for a surface that Limitline evaluates."""
    if not is_enabled(obj) or stored.of_object(obj).scheme == "NONE":
        return False
    return bool(obj.type == "MESH" or (obj.type == "SURFACE" and has_plain_splines(obj)))


def is_uninked(obj: Object) -> bool:
    """Whether the usage of a toggled object, or of its collection, leaves it without ink."""
    usage = stored.of_object(obj).usage
    return usage in UNINKED or (usage == "INHERIT" and obj.session_uid in _lent.uninked)


def replaces_surface(obj: Object) -> bool:
    """Whether Limitline draws this object's surface in the viewport, in place of Blender."""
    if _lent.everything or not has_surface(obj):
        return False
    return not (is_painted(obj) or is_uninked(obj) or instances_objects(obj))


def is_bare(obj: Object) -> bool:
    """Whether it is a cage that Blender itself would not subdivide."""
    return obj.type == "MESH" and has_surface(obj) and not trailing_subdivision(obj)


def sync(obj: Object) -> None:
    """Hold or release the object, as its settings ask. Writes nothing if all is in order."""
    if not has_settings(obj):
        return
    held = stored.of_object(obj).held
    wanted = replaces_surface(obj) and not _suspended

    # Only Bounds draws no wires on the surface. An edited mesh shows its cage.
    stand_in: stored.Display = "WIRE" if obj.mode == "EDIT" and obj.type == "MESH" else "BOUNDS"
    if held.display and not (wanted and obj.display_type == held.stand_in == stand_in):
        if obj.display_type == held.stand_in:  # or else the user has chosen another since
            obj.display_type = held.display
        held.property_unset("display")
    if wanted and obj.display_type not in _SEE_THROUGH:
        held.display, held.stand_in = obj.display_type, stand_in
        obj.display_type = stand_in
    _hold_box(obj, bool(held.display and stand_in == "BOUNDS" and not obj.show_bounds))

    trailing = trailing_subdivision(obj) if obj.type == "MESH" and has_surface(obj) else None
    modifier = trailing if wanted else None
    if held.modifier and not (modifier and modifier.persistent_uid == held.modifier):
        for each in obj.modifiers:
            if each.persistent_uid == held.modifier:
                each.show_viewport = True
        held.property_unset("modifier")
    if modifier and modifier.show_viewport:
        held.modifier, modifier.show_viewport = modifier.persistent_uid, False
    if trailing and (held.modifier or trailing.show_viewport) and trailing.levels != held.levels:
        held.levels = stored.of_object(obj).level = trailing.levels


def _hold_box(obj: Object, wanted: bool) -> None:
    global _holds_any
    held, _holds_any = stored.of_object(obj).held, _holds_any or wanted
    if wanted and not held.bounds:
        held.bounds = obj.display_bounds_type
        _boxed.add(obj.session_uid)
    elif held.bounds and not wanted:
        obj.display_bounds_type = held.bounds
        held.property_unset("bounds")
        _boxed.discard(obj.session_uid)


def erase_boxes() -> None:
    """Of the objects held since the last call. A type without a name can only be set in bulk."""
    if not _boxed:
        return
    objects: Any = bpy.data.objects
    uids, types = np.empty((2, len(objects)), np.int32)
    objects.foreach_get("session_uid", uids)
    objects.foreach_get("display_bounds_type", types)
    chosen = np.isin(uids, list(_boxed))
    _boxed.clear()
    objects.foreach_set("display_bounds_type", np.where(chosen, np.int32(SHAPELESS), types))
    for obj in compress(objects, chosen):
        obj.update_tag(refresh={"OBJECT"})


def holds_any() -> bool:
    """False only if no object is without its box."""
    return _holds_any


def sync_all() -> None:
    global _holds_any
    _holds_any = False
    # Blender hides its data while it enables an add-on.
    for obj in getattr(bpy.data, "objects", ()):
        sync(obj)
    erase_boxes()


def lent() -> Lent:
    return _lent


def lend(wanted: Lent) -> bool:
    """Returns whether that is a change."""
    global _lent
    if is_new := wanted != _lent:
        _lent = wanted
        sync_all()
    return is_new


def suspend(suspended: bool) -> None:
    """Release every object, as for saving, or go back to holding them."""
    global _suspended
    _suspended = suspended
    sync_all()


def cage_of(evaluated: Object, depsgraph: Depsgraph) -> AbstractContextManager[Mesh]:
    """An evaluated object's mesh without its trailing subdivision, even if that is switched on."""
    modifier = trailing_subdivision(evaluated)
    return without(evaluated, depsgraph, [modifier] if modifier else [])


@contextmanager
def without(
    evaluated: Object, depsgraph: Depsgraph, modifiers: Sequence[Modifier]
) -> Iterator[Mesh]:
    """Only the evaluated copies of the modifiers are touched, and the change is not announced."""
    flag = "show_render" if depsgraph.mode == "RENDER" else "show_viewport"
    if not any(getattr(modifier, flag) for modifier in modifiers):
        with mesh_of(evaluated) as mesh:
            yield mesh
        return
    flags = [getattr(each, flag) for each in evaluated.modifiers]
    others = [
        on and each not in modifiers for on, each in zip(flags, evaluated.modifiers, strict=True)
    ]
    evaluated.modifiers.foreach_set(flag, others)
    try:
        yield evaluated.to_mesh(preserve_all_data_layers=True, depsgraph=depsgraph)
    finally:
        evaluated.modifiers.foreach_set(flag, flags)
        evaluated.to_mesh_clear()


@contextmanager
def mesh_of(evaluated: Object) -> Iterator[Mesh]:
    """In Edit Mode an evaluated object's own data is empty."""
    if isinstance(evaluated.data, Mesh) and not evaluated.data.is_editmode:
        yield evaluated.data
        return
    try:
        yield evaluated.to_mesh()
    finally:
        evaluated.to_mesh_clear()
