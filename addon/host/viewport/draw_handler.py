"""The draw handler. It reads Blender's data and never writes it."""

from __future__ import annotations

import traceback
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Object, SpaceView3D, View3DShading

from ...drawing import overlay
from ...drawing.frame import Frame, RenderScene
from ...drawing.passes import edit_cage as cage_pass
from ...errors import LimitlineError
from ...scene.view import View
from .. import gpu_context
from ..problems import Problems
from ..reading import cameras, changes
from ..reading.object_filter import ObjectFilter
from ..reading.scene_reader import SceneReader
from ..settings import stored, takeover
from ..settings.properties import redraw_viewports
from . import edit_cage, motion
from .census import Census
from .motion import Motion

_SHADING = ("type", "light", "color_type", "show_backface_culling")
_TYPES = tuple(
    f"show_object_viewport_{k}" for k in ("mesh", "surf", "curve", "font", "meta", "empty")
)


@dataclass
class _Layer:
    """Objects set In Front are a drawing of their own, laid over the rest."""

    reader: SceneReader = field(default_factory=lambda: SceneReader(gpu_context.DEVICE))
    frame: Frame = field(default_factory=lambda: Frame(gpu_context.DEVICE, tiled=False))
    render_scene: RenderScene | None = None


@dataclass
class _Region:
    key: Hashable = None
    is_hasty: bool = False  # whether the scene was last read as in motion
    census: Census = field(default_factory=Census)
    motion: Motion = field(default_factory=Motion)
    layers: dict[bool, _Layer] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)
    cages: dict[Hashable, cage_pass.EditCage] = field(default_factory=dict)


_regions: dict[int, _Region] = {}
_reported: set[str] = set()


def forget() -> None:
    _regions.clear()
    motion.stop()


def problems() -> list[str]:
    return list({message: None for state in _regions.values() for message in state.problems})


def object_filter(space: SpaceView3D, in_front: bool | None = None) -> ObjectFilter:
    """`in_front` picks one layer. Without it, both are drawn together."""

    def shows(obj: Object) -> bool:
        in_layer = not in_front or obj.show_in_front or obj.type == "LIGHT"
        return bool(in_layer and obj.visible_in_viewport_get(space))

    def inks(obj: Object) -> bool:
        return in_front is None or bool(obj.show_in_front == in_front)

    return ObjectFilter(space.shading, shows, is_viewport=True, inks=inks)


def _options(context: Context, space: SpaceView3D) -> Hashable:
    """Those of the viewport that a scene depends on. They change without an update."""
    return (
        context.view_layer.as_pointer(),
        tuple(getattr(space.shading, name) for name in _SHADING),
        space.shading.studio_light if space.shading.type == "SOLID" else "",
        space.shading.single_color[:],
        (bool(space.local_view), space.use_local_collections),
        tuple(getattr(space, name) for name in _TYPES),
    )


def _read_scene(context: Context, space: SpaceView3D, state: _Region, hasty: bool) -> None:
    depsgraph, options = context.evaluated_depsgraph_get(), _options(context, space)
    wanted = state.census.layers(depsgraph)
    state.layers = {in_front: state.layers.get(in_front) or _Layer() for in_front in wanted}
    state.problems = Problems()
    for in_front, layer in state.layers.items():
        own = replace(
            object_filter(space, in_front), key=options, visible=lambda: context.visible_objects
        )
        found = layer.reader.read(depsgraph, own, state.problems, hasty)
        layer.render_scene = replace(found, look=replace(found.look, transparent=True))


def _pose(state: _Region, view: View) -> Hashable:
    tables = (each.render_scene.instances for each in state.layers.values() if each.render_scene)
    return view.key, tuple((id(table), table.revision) for table in tables)


def _follow(context: Context, space: SpaceView3D, state: _Region, view: View) -> bool:
    """Bring the layers up to date. Returns whether the viewport is in motion."""
    may_move = not stored.of_scene(context.scene).use_full_strokes
    if state.key != (key := (changes.now(), _options(context, space))):
        state.key, state.is_hasty = key, may_move
        _read_scene(context, space, state, hasty=may_move)
    state.motion.note(_pose(state, view))
    if state.is_hasty and not state.motion.moving:
        state.is_hasty = False
        _read_scene(context, space, state, hasty=False)
        state.motion.settle_at(_pose(state, view))
    return may_move and state.motion.moving


def _draw_cages(context: Any, state: _Region, view: View, surfaces: dict[bool, Any]) -> None:
    earlier, state.cages = state.cages, {}
    options = context.space_data.overlay
    if context.mode != "EDIT_MESH" or not options.show_overlays:
        return
    shown = options.show_faces, options.show_edge_crease, options.show_freestyle_edge_marks
    for obj in context.objects_in_mode:
        surface = surfaces.get(obj.show_in_front)
        if (
            surface
            and takeover.replaces_surface(obj)
            and obj.visible_in_viewport_get(context.space_data)
        ):
            evaluated = obj.evaluated_get(context.evaluated_depsgraph_get())
            key = (
                obj.session_uid,
                changes.last(obj.session_uid),
                changes.last(obj.data.session_uid),
                shown,
            )
            state.cages[key] = (
                earlier[key] if key in earlier else edit_cage.read(evaluated, options)
            )
            cage_pass.draw(
                gpu_context.DEVICE,
                view,
                np.array(evaluated.matrix_world),
                state.cages[key],
                surface,
            )


def _opacity(shading: View3DShading) -> float:
    if shading.type == "WIREFRAME":
        return 0.0
    return float(shading.xray_alpha) if shading.type == "SOLID" and shading.show_xray else 1.0


def _prune(context: Context) -> None:
    screens = (window.screen for window in context.window_manager.windows)
    alive = {
        r.as_pointer() for s in screens for a in s.areas if a.type == "VIEW_3D" for r in a.regions
    }
    for closed in _regions.keys() - alive:
        del _regions[closed]


def draw() -> None:
    context: Any = bpy.context
    _prune(context)
    state = _regions.setdefault(context.region.as_pointer(), _Region())
    shown = list(state.problems)
    try:
        space, view = context.space_data, cameras.of_region(context.region)
        moving, opacity = _follow(context, space, state, view), _opacity(space.shading)
        inked = stored.of_scene(context.scene).show_lines
        # Engines other than EEVEE fill the depth buffer with the cage, whatever its display type.
        is_external = (
            context.space_data.shading.type == "RENDERED"
            and not context.engine.startswith("BLENDER")
        )
        surfaces = {
            in_front: overlay.draw(
                layer.frame,
                layer.render_scene,
                view,
                opacity,
                in_front or is_external,
                moving=moving,
                inked=inked,
            )
            for in_front, layer in state.layers.items()
            if layer.render_scene
        }
        _draw_cages(context, state, view, surfaces if opacity else {})
        state.motion.drawn()
    except Exception as failure:
        # Raising would print a traceback on every frame. Say it once, and wait for a change.
        state.layers.clear()
        state.problems.add("Limitline", failure)
        if not isinstance(failure, LimitlineError) and repr(failure) not in _reported:
            _reported.add(repr(failure))
            traceback.print_exc()
    if list(state.problems) != shown and not bpy.app.timers.is_registered(redraw_viewports):
        bpy.app.timers.register(redraw_viewports)
