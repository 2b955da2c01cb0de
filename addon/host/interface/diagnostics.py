"""A report for bug reports, with a comparison of the GPU against the CPU."""

from __future__ import annotations

import platform
from collections.abc import Iterator
from itertools import pairwise

import bpy
import numpy as np
from bpy.types import Context

from ... import VERSION
from ...arrays import Array
from ...drawing import device
from ...drawing.buffers import primvars
from ...errors import LimitlineError
from ...scene import packing
from ...scene.mesh_data import MeshData
from ...surface import tessellation
from ...surface.baking.subdivision import Rules
from ...surface.cage import Cage
from ...surface.mesh import edges_of
from ...surface.schemes import Butterfly, CatmullClark, Extended, Loop
from .. import gpu_context
from ..settings.properties import Status
from ..viewport import draw_handler

_AGREE = 2e-5


def _prism() -> MeshData:
    """Five-sided, with creases of several strengths."""
    turn = np.arange(10) * 2 * np.pi / 5
    points = (
        np.column_stack([np.cos(turn), np.sin(turn), np.arange(10) // 5]).astype(np.float32) / 3
    )
    faces = [[i, (i + 1) % 5, (i + 1) % 5 + 5, i + 5] for i in range(5)]
    faces += [[4, 3, 2, 1, 0], [5, 6, 7, 8, 9]]
    starts = np.cumsum([0, *map(len, faces)])
    vertex = np.concatenate(faces)
    following = np.concatenate([np.roll(np.arange(a, b), -1) for a, b in pairwise(starts)])
    edges, edge = edges_of(vertex, following)
    crease = (np.arange(len(edges)) % 3 / 2).astype(np.float32)
    cage = Cage(
        face_starts=starts,
        corner_vertex=vertex,
        corner_edge=edge,
        edges=edges,
        edge_crease=crease,
        vertex_crease=np.zeros(10, np.float32),
        corner_angle=np.zeros(len(vertex), np.float32),
    )
    return MeshData(cage, points, np.zeros(len(faces), np.int64), np.zeros(len(edges), bool))


def _comparison() -> Iterator[str]:
    for scheme in (CatmullClark(), Extended(), Loop(), Butterfly()):
        rules = Rules(scheme, 3)
        surface = packing.surface([packing.prepare(_prism(), rules)], rules).surface
        mesh = tessellation.tessellate(surface.patches)
        on_gpu: tuple[Array, Array] = primvars.evaluate(
            gpu_context.ensure(), surface.positions, mesh.patch, mesh.sample
        )
        on_cpu = tessellation.evaluate(surface.positions, mesh)
        position, normal = (float(np.abs(a - b).max()) for a, b in zip(on_gpu, on_cpu, strict=True))
        verdict = "agree" if position < _AGREE and normal < 100 * _AGREE else "DISAGREE"
        name = type(scheme).__name__
        yield f"{name}: GPU and CPU {verdict} (positions {position:.1e}, normals {normal:.1e})"


def report() -> str:
    lines = [
        f"Limitline {VERSION}",
        f"Blender {bpy.app.version_string}",
        f"{platform.system()} {platform.machine()}",
        f"Python {platform.python_version()}, NumPy {np.__version__}",
    ]
    try:
        gpu_context.ensure()
        lines += (f"{name}: {value}" for name, value in device.description().items())
        lines += _comparison()
    except LimitlineError as failure:
        lines.append(f"Failed: {failure}")
    return "\n".join([*lines, *draw_handler.problems()])


class LIMITLINE_OT_copy_diagnostics(bpy.types.Operator):
    """Compare this GPU's surfaces with the CPU's, and copy the result for a bug report"""

    bl_idname = "limitline.copy_diagnostics"
    bl_label = "Copy Diagnostics"

    def execute(self, context: Context) -> Status:
        context.window_manager.clipboard = text = report()
        if "DISAGREE" in text or "Failed:" in text:
            self.report({"WARNING"}, "Copied. This GPU fails the comparison with the CPU")
        else:
            self.report({"INFO"}, "Copied. This GPU agrees with the CPU")
        return {"FINISHED"}


CLASSES = (LIMITLINE_OT_copy_diagnostics,)
