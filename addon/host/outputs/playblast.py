"""View > Playblast with Ink. Blender's own viewport render calls no add-on."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from typing import Any

import bpy
from bpy.types import Context, Event, Region, SpaceView3D
from mathutils import Matrix

from ...arrays import Array
from ...drawing import overlay, playblast
from ...drawing.frame import Frame
from ...scene.view import View
from .. import gpu_context
from ..main_thread import Steps
from ..problems import Problems, naming
from ..reading import cameras
from ..settings.properties import Status, declare
from ..viewport import draw_handler
from . import offline, scene_output
from .offline import OFFLINE
from .operators import Stepwise, range_properties


def _view(context: Context, space: SpaceView3D, region: Region) -> View:
    """At the render's size: the camera's frame in camera view, and otherwise the viewport's.

    Without a window a viewport has its settings but no view, so the camera's is used.
    """
    if bpy.app.background or region.data.view_perspective == "CAMERA":
        camera = space.camera if space.use_local_camera else None
        return cameras.of_scene(context.evaluated_depsgraph_get(), camera=camera)
    region.data.update()
    return cameras.of_region_at_render_size(region, context.scene)


def _picture(
    context: Context, space: SpaceView3D, region: Region, frame: Frame, problems: Problems
) -> Array:
    view = _view(context, space, region)
    render_scene = OFFLINE.read(context.evaluated_depsgraph_get(), problems, space)
    render_scene = replace(render_scene, look=replace(render_scene.look, transparent=True))

    def draw_viewport(offscreen: Any) -> None:
        offscreen.draw_view3d(
            context.scene,
            context.view_layer,
            space,
            region,
            Matrix(view.to_view.tolist()),
            Matrix(view.projection.tolist()),
            do_color_management=True,
            draw_background=not context.scene.render.film_transparent,
        )

    opacity = draw_handler._opacity(space.shading)
    with naming(context.scene.name):
        return playblast.capture(
            frame.device,
            (view.width, view.height),
            draw_viewport,
            lambda: overlay.draw(frame, render_scene, view, opacity, on_top=False),
        )


@declare(frames=range_properties()["frames"])
class LIMITLINE_OT_playblast(Stepwise):
    """Save the viewport with its ink to the scene's output path, at the render's size"""

    bl_idname = "limitline.playblast"
    bl_label = "Playblast with Ink"

    def invoke(self, context: Context, _event: Event) -> Status:
        self.interactive = True
        return self.execute(context)

    def work(self, context: Context, problems: Problems) -> Steps:
        scene, (space, region) = context.scene, offline.viewport_of(context)
        frames = offline.frames_of(scene, self.frames)
        frame = Frame(gpu_context.ensure(), tiled=False)
        with (
            scene_output.writing(scene, is_still=self.frames == "CURRENT") as output,
            closing(offline.visiting(scene, frames)) as visited,
        ):
            for done, number in enumerate(visited, 1):
                output.add(number, _picture(context, space, region, frame, problems))
                yield done / len(frames)
        self.report({"INFO"}, f"Saved {output.last}")


CLASSES = (LIMITLINE_OT_playblast,)
