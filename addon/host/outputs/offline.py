"""Drawing a scene outside the viewport: for scripts, exports and bakes."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import bpy
from bpy.types import Collection, Context, Depsgraph, Region, Scene, SpaceView3D

from ...drawing.frame import Frame, RenderScene
from ...errors import LimitlineError
from ...scene.view import View
from .. import gpu_context
from ..problems import Problems
from ..reading import cameras
from ..reading.scene_reader import ObjectFilter, SceneReader
from ..viewport import draw_handler


@dataclass
class OfflineCache:
    """Keeps the last drawing's work, so that the next redoes only what changed."""

    reader: SceneReader = field(default_factory=lambda: SceneReader(gpu_context.DEVICE))
    frame: Frame = field(default_factory=lambda: Frame(gpu_context.DEVICE))
    kept: object = None  # the last surface that was evaluated

    def reset(self) -> None:
        vars(self).update(vars(OfflineCache()))

    def read(
        self, depsgraph: Depsgraph, problems: Problems, space: SpaceView3D | None = None
    ) -> RenderScene:
        """The objects that a render would show, or those of a viewport."""
        gpu_context.ensure()
        if space:
            return self.reader.read(depsgraph, draw_handler.object_filter(space), problems)
        rendered = set(_rendered(depsgraph.scene.collection))
        object_filter = ObjectFilter(
            depsgraph.scene.display.shading, lambda o: o.original.session_uid in rendered
        )
        return self.reader.read(depsgraph, object_filter, problems)


OFFLINE = OfflineCache()


def forget(*_: object) -> None:
    """Drop everything that was read from the current file."""
    OFFLINE.reset()


def _rendered(collection: Collection) -> Iterator[int]:
    if not collection.hide_render:
        yield from (obj.session_uid for obj in collection.objects if not obj.hide_render)
        for child in collection.children:
            yield from _rendered(child)


def depsgraph_of(scene: Scene) -> Depsgraph:
    if scene == bpy.context.scene:
        return bpy.context.evaluated_depsgraph_get()
    layer = scene.view_layers[0]
    layer.update()
    return layer.depsgraph


@contextmanager
def returning_to_frame(scene: Scene) -> Iterator[None]:
    frame, subframe = scene.frame_current, scene.frame_subframe
    try:
        yield
    finally:
        if (scene.frame_current, scene.frame_subframe) != (frame, subframe):
            scene.frame_set(frame, subframe=subframe)


def frames_of(scene: Scene, which: str) -> range:
    if which == "CURRENT":
        return range(scene.frame_current, scene.frame_current + 1)
    return range(scene.frame_start, scene.frame_end + 1, scene.frame_step)


def _viewport_of(context: Context) -> tuple[SpaceView3D, Region]:
    """The space and region of the viewport in use, or else of the window's largest."""
    areas = [a for a in getattr(context.screen, "areas", ()) if a.type == "VIEW_3D"]
    if not areas or bpy.app.background:
        raise LimitlineError("there is no 3D viewport to take the view from")
    area = max(areas, key=lambda each: (each == context.area, each.width * each.height))
    regions = [region for region in area.regions if region.type == "WINDOW"]
    return area.spaces.active, context.region if context.region in regions else regions[-1]


def drawings(
    context: Context, frames: range, seen_from: str, problems: Problems
) -> Generator[tuple[int, RenderScene, View], None, None]:
    """Step through frames, and come back. `seen_from` is "CAMERA" or "VIEWPORT"."""
    scene = context.scene
    space, region = _viewport_of(context) if seen_from == "VIEWPORT" else (None, None)
    with returning_to_frame(scene):
        for frame in frames:
            if len(frames) > 1 or frame != scene.frame_current:
                scene.frame_set(frame)
            gpu_context.ensure()
            depsgraph = depsgraph_of(scene)
            if region:
                region.data.update()
            view = cameras.of_region(region) if space else cameras.of_scene(depsgraph)
            yield frame, OFFLINE.read(depsgraph, problems, space), view
