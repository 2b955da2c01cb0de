"""The render engine."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Depsgraph, Object, RenderSettings, Scene, ViewLayer

from ...drawing import image, overlay
from ...drawing.device import Device
from ...drawing.frame import Area, Frame
from ...errors import LimitlineError
from ..problems import Problems
from ..reading import cameras
from ..reading.scene_reader import ObjectFilter, SceneReader
from ..settings import stored

NAME = "LIMITLINE"
LINES_PASS = "Lines"

_DEVICE = Device()
_READER = [SceneReader(_DEVICE)]  # outlives a frame, so that an animation finds its patches again
_listeners: list[Problems] = []


class _CancelledError(Exception):
    pass


def release() -> None:
    _READER[0] = SceneReader(_DEVICE)
    _DEVICE.release()


@contextmanager
def reporting_to(problems: Problems) -> Iterator[None]:
    """Collect the warnings of the renders in this block. Blender hands a script only errors."""
    _listeners.append(problems)
    try:
        yield
    finally:
        _listeners.pop()


def _border(render: RenderSettings, width: int, height: int) -> Area:
    """Rounded as Blender rounds it."""
    if not render.use_border:
        return 0, 0, width, height
    shares = [render.border_min_x, render.border_min_y, render.border_max_x, render.border_max_y]
    corners = np.multiply(shares, [width, height] * 2, dtype=np.float32)
    left, bottom, right, top = corners.astype(int).tolist()
    return left, bottom, right - left, top - bottom


class LimitlineEngine(bpy.types.RenderEngine):
    bl_idname = NAME
    bl_label = "Limitline"
    bl_use_gpu_context = True
    bl_use_eevee_viewport = True
    bl_use_postprocess = True
    bl_use_shading_nodes_custom = False

    def update_render_passes(
        self, scene: Scene | None = None, renderlayer: ViewLayer | None = None
    ) -> None:
        for name in ("Combined", LINES_PASS):
            self.register_pass(scene, renderlayer, name, 4, "RGBA", "COLOR")

    def render(self, depsgraph: Depsgraph) -> None:  # type: ignore[override]
        problems = _listeners[-1] if _listeners else Problems()
        try:
            self._render(depsgraph, problems)
        except LimitlineError as failure:
            self.error_set(str(failure))
            self.report({"ERROR"}, str(failure))
        except _CancelledError:
            pass
        for problem in problems:
            self.report({"WARNING"}, problem)

    def _progress(self, share: float) -> None:
        self.update_progress(share)
        if self.test_break():
            raise _CancelledError

    def _render(self, depsgraph: Depsgraph, problems: Problems) -> None:
        scene, layer = depsgraph.scene_eval, depsgraph.view_layer.name
        self.update_stats("", "Finding lines")
        view = cameras.of_scene(depsgraph, camera=self.camera_override)
        area = _border(scene.render, view.width, view.height)
        object_filter = ObjectFilter(
            scene.display.shading, lambda _: True, inks=_not_holdout(depsgraph)
        )
        render_scene = _READER[0].read(depsgraph, object_filter, problems)
        self._progress(0)

        self.update_stats("", "Drawing")
        sampling = image.Sampling(
            stored.of_scene(scene).samples, stored.of_scene(scene).sampling == "JITTERED"
        )
        drawn = image.render(
            Frame(_DEVICE),
            render_scene,
            view,
            sampling,
            lines_pass=True,
            area=area,
            progress=self._progress,
        )
        self.add_pass(LINES_PASS, 4, "RGBA", layer=layer)
        result: Any = self.begin_result(0, 0, *area[2:], layer=layer)
        for name, pixels in (("Combined", drawn.combined), (LINES_PASS, drawn.lines)):
            result.layers[0].passes[name].rect.foreach_set(np.ravel(np.asarray(pixels)))
        self.end_result(result)

    def view_update(self, context: Context, depsgraph: Depsgraph) -> None:
        """The viewport's draw handler does the work in Rendered mode too."""

    def view_draw(self, context: Context, depsgraph: Depsgraph) -> None:
        overlay.clear((*stored.of_scene(depsgraph.scene).paper[:], 1))


def _not_holdout(depsgraph: Depsgraph) -> Callable[[Object], bool]:
    """A holdout hides what is behind it and shows nothing, just as any object that is not inked."""
    layer = depsgraph.view_layer
    return lambda obj: not obj.is_holdout and not obj.holdout_get(view_layer=layer)


CLASSES = (LimitlineEngine,)


def _shared_panels() -> Iterator[Any]:
    """Blender's own panels for cameras, lamps, materials and output, as Workbench has them."""
    for panel in bpy.types.Panel.__subclasses__():
        name, engines = panel.__name__, getattr(panel, "COMPAT_ENGINES", ())
        is_own = (
            name.startswith(("RENDER_PT_opengl", "VIEWLAYER_PT_workbench")) or "freestyle" in name
        )
        if "BLENDER_WORKBENCH" in engines and not is_own:
            yield panel


def install(undo: ExitStack) -> None:
    for panel in _shared_panels():
        panel.COMPAT_ENGINES.add(NAME)
        undo.callback(panel.COMPAT_ENGINES.discard, NAME)
