"""The draw handler. It reads Blender's data and never writes it."""

from __future__ import annotations

import traceback
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import bpy
import numpy as np

from ...drawing import cage_pass, overlay
from ...drawing.frame import Frame, RenderScene
from ...errors import LimitlineError
from ...scene.detail import Detail
from ...scene.view import View
from .. import gpu_context
from ..problems import Problems
from ..reading import cameras, changes
from ..reading.scene_reader import ObjectFilter, SceneReader
from ..settings import takeover
from ..settings.properties import redraw_viewports
from . import edit_cage

_SHADING = ("type", "light", "studio_light", "color_type", "show_backface_culling")


@dataclass
class _Layer:
    """Objects set In Front are a drawing of their own, laid over the rest."""

    reader: SceneReader = field(default_factory=lambda: SceneReader(gpu_context.DEVICE))
    frame: Frame = field(default_factory=lambda: Frame(gpu_context.DEVICE, tiled=False))
    render_scene: RenderScene | None = None


@dataclass
class _Region:
    key: Hashable = None
    layers: dict[bool, _Layer] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)
    cages: dict[Hashable, cage_pass.EditCage] = field(default_factory=dict)


_regions: dict[int, _Region] = {}
_reported: set[str] = set()


def forget() -> None:
    _regions.clear()


def problems() -> list[str]:
    return list({message: None for state in _regions.values() for message in state.problems})


def object_filter(space: Any, in_front: bool | None = None) -> ObjectFilter:
    """`in_front` picks one layer. Without it, both are drawn together."""

    def shows(obj: Any) -> bool:
        in_layer = not in_front or obj.show_in_front or obj.type == "LIGHT"
        return bool(in_layer and obj.visible_in_viewport_get(space))

    def inks(obj: Any) -> bool:
        return in_front is None or bool(obj.show_in_front == in_front)

    return ObjectFilter(space.shading, shows, is_viewport=True, inks=inks)


def _key(context: Any) -> Hashable:
    """What a scene depends on. Options of the viewport change without a scene update."""
    space = context.space_data
    return (
        changes.now(),
        context.view_layer.as_pointer(),
        tuple(getattr(space.shading, name) for name in _SHADING),
        space.shading.single_color[:],
        (bool(space.local_view), space.use_local_collections),
        tuple(
            getattr(space, f"show_object_viewport_{k}")
            for k in ("mesh", "surf", "curve", "font", "meta")
        ),
    )


def _read_scene(context: Any, state: _Region) -> None:
    depsgraph = context.evaluated_depsgraph_get()
    objects = (each.original for each in depsgraph.ids if isinstance(each, bpy.types.Object))
    enabled: list[Any] = [obj for obj in objects if takeover.is_enabled(obj)]
    wanted = sorted({obj.show_in_front for obj in enabled})
    state.layers = {in_front: state.layers.get(in_front) or _Layer() for in_front in wanted}
    # A modeller pulls surfaces inside out all the time, and must still see them whole.
    cull = not any(obj.mode == "EDIT" for obj in enabled)
    for in_front, layer in state.layers.items():
        render_scene = layer.reader.read(
            depsgraph, object_filter(context.space_data, in_front), state.problems
        )
        instances, styles = render_scene.instances, render_scene.styles
        if not context.scene.limitline.show_lines:
            instances, styles = replace(instances, style=instances.style * 0 - 1), ()
        look, detail = (
            replace(render_scene.look, transparent=True),
            Detail(render_scene.detail.adaptive, cull),
        )
        layer.render_scene = RenderScene(instances, styles, render_scene.palette, look, detail)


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


def _opacity(shading: Any) -> float:
    if shading.type == "WIREFRAME":
        return 0.0
    return float(shading.xray_alpha) if shading.type == "SOLID" and shading.show_xray else 1.0


def _prune(context: Any) -> None:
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
        if state.key != (key := _key(context)):
            state.key, state.problems = key, Problems()
            _read_scene(context, state)
        view, opacity = cameras.of_region(context.region), _opacity(context.space_data.shading)
        # Engines other than EEVEE fill the depth buffer with the cage, whatever its display type.
        is_external = (
            context.space_data.shading.type == "RENDERED"
            and not context.engine.startswith("BLENDER")
        )
        surfaces = {
            in_front: overlay.draw(
                layer.frame, layer.render_scene, view, opacity, in_front or is_external
            )
            for in_front, layer in state.layers.items()
            if layer.render_scene
        }
        _draw_cages(context, state, view, surfaces if opacity else {})
    except Exception as failure:
        # Raising would print a traceback on every frame. Say it once, and wait for a change.
        state.layers.clear()
        state.problems.add("Limitline", failure)
        if not isinstance(failure, LimitlineError) and repr(failure) not in _reported:
            _reported.add(repr(failure))
            traceback.print_exc()
    if list(state.problems) != shown and not bpy.app.timers.is_registered(redraw_viewports):
        bpy.app.timers.register(redraw_viewports)
