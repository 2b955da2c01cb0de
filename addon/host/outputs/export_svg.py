"""File > Export > Limitline Drawing."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Context, Event
from bpy_extras.io_utils import ExportHelper

from ... import files
from ...drawing.frame import GUARD, RenderScene
from ...errors import LimitlineError
from ...lines import visibility
from ...scene.view import View
from ...vector import svg
from ...vector.svg_paths import Page
from ..main_thread import Steps
from ..problems import Problems
from ..settings.properties import Status, declare, props
from . import offline
from .offline import OFFLINE
from .operators import Stepwise, range_properties


def document(
    render_scene: RenderScene,
    view: View,
    tolerance: float = 0.1,
    plotter: bool = False,
    millimetres_per_unit: float | None = None,
) -> bytes:
    size, millimetres = (view.width, view.height), None
    if millimetres_per_unit is not None:
        if view.perspective:
            raise LimitlineError("only an orthographic view has a true scale")
        width, height = 2 / np.diag(view.projection)[:2] * millimetres_per_unit
        millimetres = float(width), float(height)
    strokes = OFFLINE.frame.strokes(render_scene, view)
    if plotter:  # a pen must stay on its sheet
        sheet = strokes.placed.view.window(GUARD, GUARD, *size)
        strokes = replace(strokes, lines=visibility.clip(strokes.lines, sheet))
    page = Page(
        size=size,
        margin=GUARD,
        paper=render_scene.look.paper,
        transparent=render_scene.look.transparent,
        tolerance=tolerance,
        plotter=plotter,
        millimetres=millimetres,
    )
    return svg.document(strokes.ribbons(render_scene.styles), strokes.names, page)


@declare(
    filter_glob=props.StringProperty(
        description="Files shown", default="*.svg", options={"HIDDEN"}
    ),
    **range_properties(),
    tolerance=props.FloatProperty(
        name="Tolerance",
        description="How far a simplified path may stray from its stroke, in pixels",
        default=0.1,
        min=0.01,
        max=10,
    ),
    use_true_scale=props.BoolProperty(
        name="True Scale", description="Size the page in millimetres. Needs an orthographic view"
    ),
    scale=props.FloatProperty(
        name="Scale 1 :",
        description="How many times smaller the drawing is than the scene",
        default=1,
        min=1e-6,
    ),
    plotter=props.BoolProperty(
        name="For a Plotter",
        description="Write only centre lines, with each dash a path, and no fills or opacity",
    ),
)
class LIMITLINE_OT_export_svg(Stepwise, ExportHelper):  # type: ignore[misc]
    """Save the lines as SVG paths, in layers by object, kind and visibility"""

    bl_idname = "limitline.export_svg"
    bl_label = "Export SVG"
    filename_ext = ".svg"

    filepath: str
    tolerance: float
    use_true_scale: bool
    scale: float
    plotter: bool

    def invoke(self, context: Context, event: Event) -> Status:  # type: ignore[override]
        self.prepare_dialog(context)
        ExportHelper.invoke(self, context, event)
        return {"RUNNING_MODAL"}

    def work(self, context: Context, problems: Problems) -> Steps:
        if not self.filepath:
            raise LimitlineError("no file name was given")
        scene = context.scene
        path = Path(bpy.path.ensure_ext(bpy.path.abspath(self.filepath), ".svg"))
        frames = offline.frames_of(scene, self.frames)
        scale = (
            1000 * scene.unit_settings.scale_length / self.scale if self.use_true_scale else None
        )
        drawings = offline.drawings(context, frames, self.view, problems)
        with files.all_or_nothing() as draft, closing(drawings):
            for done, (frame, render_scene, view) in enumerate(drawings, 1):
                contents = document(render_scene, view, self.tolerance, self.plotter, scale)
                draft(
                    path if self.frames == "CURRENT" else files.numbered(path, frame)
                ).write_bytes(contents)
                yield done / len(frames)


CLASSES = (LIMITLINE_OT_export_svg,)
