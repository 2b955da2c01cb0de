"""File > Export > Limitline Drawing."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy_extras.io_utils import ExportHelper

from .. import files
from ..drawing.frame import GUARD, Setup
from ..lines import svg, visibility
from ..lines.svg_paths import Page
from ..surface.errors import LimitlineError
from ..surface.view import View
from . import offline
from .offline import STUDIO
from .operators import Stepwise, Work, range_properties
from .problems import Problems
from .properties import declare, props


def document(
    setup: Setup,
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
    strokes = STUDIO.frame.strokes(setup, view)
    if plotter:  # a pen must stay on its sheet
        sheet = strokes.placed.view.window(GUARD, GUARD, *size)
        strokes = replace(strokes, lines=visibility.clip(strokes.lines, sheet))
    page = Page(
        size, GUARD, setup.look.paper, setup.look.transparent, tolerance, plotter, millimetres
    )
    return svg.document(strokes.ribbons(setup.stage.styles), setup.stage.names, page)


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
class LIMITLINE_OT_export_svg(Stepwise, bpy.types.Operator, ExportHelper):  # type: ignore[misc]
    """Save the lines as SVG paths, in layers by object, kind and visibility"""

    bl_idname = "limitline.export_svg"
    bl_label = "Export SVG"
    filename_ext = ".svg"

    def invoke(self: Any, context: Any, event: Any) -> Any:
        self.prepare_dialog(context)
        return ExportHelper.invoke(self, context, event)

    def work(self: Any, context: Any, problems: Problems) -> Work:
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
            for done, (frame, setup, view) in enumerate(drawings, 1):
                contents = document(setup, view, self.tolerance, self.plotter, scale)
                draft(
                    path if self.frames == "CURRENT" else files.numbered(path, frame)
                ).write_bytes(contents)
                yield done / len(frames)


CLASSES = (LIMITLINE_OT_export_svg,)
