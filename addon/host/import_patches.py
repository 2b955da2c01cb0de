"""File > Import > Bézier Patches."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy_extras.io_utils import ImportHelper

from .. import files
from ..surface import patch_files
from ..surface.arrays import Array
from ..surface.errors import LimitlineError
from .operators import OPTIONS
from .problems import naming
from .properties import declare, props


def _add_grid(data: Any, rows: int, columns: int) -> None:
    """Python cannot size a surface's grid. Only Make Segment can, by joining selected rows."""
    bpy.ops.curve.select_all(action="DESELECT")
    for row in range(rows):
        spline = data.splines.new("NURBS")
        spline.points.add(columns - 1)
        for column, point in enumerate(spline.points):
            point.co, point.select = (column, row, 0, 1), True
    bpy.ops.curve.make_segment()


def surface_object(name: str, nets: Sequence[Array]) -> Any:
    """A new, active Surface object with a Bézier patch for each (rows, columns, 4) net."""
    context: Any = bpy.context
    data: Any = bpy.data.curves.new(name, "SURFACE")
    data.dimensions = "3D"
    obj: Any = bpy.data.objects.new(name, data)
    context.collection.objects.link(obj)
    for each in context.selected_objects:
        each.select_set(False)
    obj.select_set(True)
    context.view_layer.objects.active = obj
    bpy.ops.object.mode_set(mode="EDIT")
    try:
        for net in nets:
            _add_grid(data, *net.shape[:2])
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")

    # Joining may swap the directions, and list the splines in another order.
    waiting = list(nets)
    for spline in data.splines:
        shape = spline.point_count_v, spline.point_count_u
        net = waiting.pop(next(i for i, n in enumerate(waiting) if sorted(n.shape[:2]) == sorted(shape)))
        net = net if net.shape[:2] == shape else net.swapaxes(0, 1)[::-1]
        spline.points.foreach_set("co", np.ascontiguousarray(net, np.float32).ravel())
        spline.order_v, spline.order_u = shape
        spline.use_endpoint_u = spline.use_endpoint_v = spline.use_smooth = True
    data.update_tag()
    return obj


def load(path: Path) -> Any:
    with naming(path.name):
        return surface_object(path.stem, patch_files.parse(files.read_text(path)))


@declare(
    filter_glob=props.StringProperty(
        description="Files shown", default="*.bpt;*.bez;*.txt", options={"HIDDEN"}
    )
)
class LIMITLINE_OT_import_patches(bpy.types.Operator, ImportHelper):  # type: ignore[misc]
    """Load Bézier patches as a Surface object, from a .bpt file or the indexed teapot format"""

    bl_idname = "limitline.import_patches"
    bl_label = "Import Bézier Patches"
    bl_options: Any = OPTIONS

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.mode == "OBJECT")

    def execute(self: Any, context: Any) -> Any:
        try:
            load(Path(bpy.path.abspath(self.filepath))).limitline.enabled = True
        except LimitlineError as failure:
            self.report({"ERROR"}, str(failure))
            return {"CANCELLED"}
        return {"FINISHED"}


CLASSES = (LIMITLINE_OT_import_patches,)
