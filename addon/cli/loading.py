"""Opening any input through Blender's importers, with its creases."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import bpy

from ..errors import LimitlineError
from ..host.interface import import_patches
from ..host.problems import naming
from . import obj_tags

_PATCH_FILES = (".bpt", ".bez", ".txt", "")


def _import(path: Path, up: str | None) -> None:
    ops: Any = bpy.ops
    name, suffix = str(path), path.suffix.lower()
    axes = {
        "y": {"up_axis": "Y", "forward_axis": "NEGATIVE_Z"},
        "z": {"up_axis": "Z", "forward_axis": "Y"},
    }
    turned = axes.get(up or "", {})
    if suffix == ".obj":
        ops.wm.obj_import(filepath=name, **turned)
        obj_tags.apply(path, bpy.data.meshes[:])
    elif suffix in (".ply", ".stl"):
        getattr(ops.wm, f"{suffix[1:]}_import")(filepath=name, **turned)
    elif suffix in (".gltf", ".glb"):
        ops.import_scene.gltf(filepath=name, merge_vertices=True, disable_bone_shape=True)
    elif suffix == ".fbx":
        ops.import_scene.fbx(filepath=name, use_subsurf=True)
    elif suffix in (".usd", ".usda", ".usdc", ".usdz"):
        known = ops.wm.usd_import.get_rna_type().properties
        option = "import_subdivision" if "import_subdivision" in known else "import_subdiv"
        ops.wm.usd_import(filepath=name, **{option: True})
    else:
        raise LimitlineError(f"{suffix} is not a kind of file that Limitline reads")


def load(path: Path, up: str | None) -> None:
    is_patches = path.suffix.lower() in _PATCH_FILES
    with naming(str(path)):
        if not path.is_file():
            raise LimitlineError("there is no such file")
        try:
            if path.suffix.lower() == ".blend":
                bpy.ops.wm.open_mainfile(
                    filepath=str(path.resolve()), load_ui=False, use_scripts=False
                )
                return
            bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
            if not is_patches:
                _import(path.resolve(), up)
        except RuntimeError as failure:
            # An importer written in Python fails with its whole traceback.
            lines = [
                line
                for line in str(failure).splitlines()
                if line and not line.startswith("Location:")
            ]
            raise LimitlineError(
                f"Blender cannot read it: {lines[-1].removeprefix('Error: ')}"
            ) from None
    if is_patches:
        import_patches.load(path)
