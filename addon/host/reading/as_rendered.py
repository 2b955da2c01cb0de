"""Choosing and evaluating a scene's objects as a render does, with or without a render running."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import bpy
from bpy.types import Depsgraph, Object, Scene, ViewLayer

from ...errors import LimitlineError
from . import render_settings
from .object_filter import ObjectFilter

Result = TypeVar("Result")

_evaluating: list[Scene] = []


def object_filter(depsgraph: Depsgraph) -> ObjectFilter:
    """The one rule for every output through the camera. The depsgraph has left out the hidden."""
    layer = depsgraph.view_layer

    def shows(obj: Object) -> bool:
        seen = obj.visible_camera and not obj.original.indirect_only_get(view_layer=layer)
        return seen or obj.type == "LIGHT"

    return ObjectFilter(
        depsgraph.scene_eval.display.shading,
        shows,
        inks=lambda obj: not render_settings.is_holdout(obj, layer),
    )


def first_layer(scene: Scene) -> ViewLayer:
    """The first view layer that is rendered."""
    return next((layer for layer in scene.view_layers if layer.use), scene.view_layers[0])


def layer_of(scene: Scene) -> ViewLayer:
    """The view layer in use, unless a render would skip it."""
    active = bpy.context.view_layer
    is_rendered = scene == bpy.context.scene and (active.use or scene.render.use_single_layer)
    return active if is_rendered else first_layer(scene)


def viewport_depsgraph(layer: ViewLayer) -> Depsgraph:
    if layer == bpy.context.view_layer:
        return bpy.context.evaluated_depsgraph_get()
    layer.update()
    return layer.depsgraph


@contextmanager
def _keeping_mode(layer: ViewLayer) -> Iterator[None]:
    """The exporter would put the active object into Object Mode."""
    active = layer.objects.active
    if not active or active.mode == "OBJECT":
        yield
        return
    layer.objects.active = None
    try:
        yield
    finally:
        layer.objects.active = active


def evaluate_afresh(scene: Scene, layer: ViewLayer, read: Callable[[Depsgraph], Result]) -> Result:
    """Call `read` with a new depsgraph in render mode, which lasts only for that call.

    Python cannot make one, and a render would replace the user's Render Result. The OBJ exporter
    makes one, and announces it to handlers at each frame of an animation. What it then writes is
    kept as small as it can be, and thrown away.
    """
    results: list[Result] = []
    failures: list[BaseException] = []

    def announced(_scene: Scene, depsgraph: Depsgraph) -> None:
        # A render that runs beside us calls handlers too, from a thread with no script beneath.
        is_ours = bool(sys._getframe().f_back) and depsgraph.mode == "RENDER"
        if is_ours and depsgraph.view_layer == layer and not results:
            try:
                results.append(read(depsgraph))
            except BaseException as failure:  # Blender would only print it
                failures.append(failure)

    handlers: list[Any] = bpy.app.handlers.frame_change_post
    window = bpy.context.window or next(iter(bpy.context.window_manager.windows), None)
    handlers.append(announced)
    _evaluating.append(scene)
    try:
        # In one override, the window's own scene would win.
        with (
            bpy.context.temp_override(window=window),
            bpy.context.temp_override(scene=scene, view_layer=layer),
            _keeping_mode(layer),
            tempfile.TemporaryDirectory() as folder,
        ):
            bpy.ops.wm.obj_export(
                filepath=str(Path(folder, "Limitline evaluation")),
                export_eval_mode="DAG_EVAL_RENDER",
                export_animation=True,
                start_frame=scene.frame_current,
                end_frame=scene.frame_current,
                export_selected_objects=True,
                apply_modifiers=False,
                export_materials=False,
                export_normals=False,
                export_uv=False,
            )
    finally:
        handlers.remove(announced)
        _evaluating.pop()
    if failures:
        raise failures[0]
    if not results:
        raise LimitlineError(f"{scene.name}: Blender did not evaluate it with render settings")
    return results[0]


def evaluate(scene: Scene, read: Callable[[Depsgraph], Result]) -> Result:
    """The same, but with the viewport's depsgraph where that holds what a render would."""
    layer = layer_of(scene)
    depsgraph = viewport_depsgraph(layer)
    # A script that draws from its own frame handler is called again by the evaluation it asks for.
    if not _evaluating and render_settings.differ_from_viewport(depsgraph):
        return evaluate_afresh(scene, layer, read)
    return read(depsgraph)
