"""What each shader is made of and declares."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gpu

from ..errors import ShaderError
from .layout import DEFINES

MOST_LAMPS = 8
GROUP = 64
"""Threads in a group of a compute pass."""
STAGED = 1024
"""Texels in the largest uniform block that every GPU has."""

Names = tuple[str, ...]
Typed = tuple[tuple[str, str], ...]
"""Pairs of a type and a name."""

_PACKAGE = Path(__file__).resolve().parents[1]
# The shaders are inside the package once it is built, and beside it in a checkout.
FOLDER = next(p for p in (_PACKAGE / "gpu_shaders", _PACKAGE.parent / "gpu_shaders") if p.is_dir())
FILES = {path.stem: path for path in FOLDER.glob("*/*.glsl")}

BLOCKS = {
    "view": """struct ViewBlock {
  mat4 projection;
  vec4 rows[3];
  vec4 origin;
  vec4 origin_low;
  vec4 planes[6];
  vec4 lens;
  vec4 blocks;
  vec4 light;
  vec4 section;
  vec4 section_x;
};
""",
    "look": f"""struct LookBlock {{
  vec4 paper;
  vec4 sheet;
  vec4 ambient;
  vec4 stripes;
  vec4 numbers;
  vec4 place[{MOST_LAMPS}];
  vec4 diffuse[{MOST_LAMPS}];
  vec4 specular[{MOST_LAMPS}];
  vec4 cone[{MOST_LAMPS}];
}};
""",
    "staged": f"struct StagedBlock {{ vec4 texels[{STAGED}]; }};\n",
}

RANGE = (("IVEC4", "range"),)

# Libraries that go together, and the samplers that they read.
SCENE_LIBS, SCENE_SAMPLERS = ("texel_lib", "view_lib", "instance_lib"), ("heap", "placed")
GRID_LIBS, GRID_SAMPLERS = ("patch_lib", "quarters_lib", "sides_lib", "grid_lib"), ("grids",)
CELL_LIBS = (*GRID_LIBS, "grid_cell_lib")
CELL_SAMPLERS = (*GRID_SAMPLERS, "cells", "points", "cell_starts")


@dataclass(frozen=True, eq=False)
class Program:
    """Each is made once, as its identity is the key to its compiled shader."""

    vertex: Names = ()  # files, without the extension
    fragment: Names = ()
    outputs: Typed = ()
    samplers: Names = ()
    constants: Typed = ()
    inputs: Typed = (("VEC3", "place"),)
    smooth: Typed = ()
    flat: Typed = ()
    defines: Names = ()  # "NAME" or "NAME VALUE"
    writes_depth: bool = False
    blocks: Names = ()  # of `BLOCKS`
    compute: Names = ()  # in place of the vertex and fragment files
    images: Names = ()  # that it writes


def computing(files: Names, samplers: Names, constants: Typed = RANGE, **more: Any) -> Program:
    """A compute pass. It writes `target`, unless other `images` are named."""
    options: dict[str, Any] = {
        "images": ("target",),
        "blocks": ("view",) * ("view_lib" in files),
    } | more
    constants = (*constants, ("INT", "threads"))
    return Program(compute=files, samplers=samplers, constants=constants, inputs=(), **options)


def covering(fragment: Names, outputs: Typed, samplers: Names, **more: Any) -> Program:
    """A program that runs once for every pixel of its target."""
    return Program(("cover_vert",), fragment, outputs, samplers, smooth=(("VEC2", "v_uv"),), **more)


def source(files: Names) -> str:
    return "\n".join(FILES[name].read_text(encoding="utf-8") for name in files)


def _declare_stages(info: Any, program: Program) -> None:
    for slot, (kind, name) in enumerate(program.inputs):
        info.vertex_in(slot, kind, name)
    varyings: Any = gpu.types.GPUStageInterfaceInfo("limitline_varyings")  # type: ignore[call-arg]
    for kind, name in program.smooth:
        varyings.smooth(kind, name)
    for kind, name in program.flat:
        varyings.flat(kind, name)
    info.vertex_out(varyings)
    for slot, (kind, name) in enumerate(program.outputs):
        info.fragment_out(slot, kind, name)
    if program.writes_depth and hasattr(info, "depth_write"):
        info.depth_write("ANY")
    elif program.writes_depth:
        # Before Blender 4.5, OpenGL is told that the depth is unchanged, and drivers act on that.
        info.define("depth_unchanged", "depth_any")
    info.vertex_source(source(program.vertex))
    info.fragment_source(source(program.fragment))


def build(program: Program) -> gpu.types.GPUShader:
    info: Any = gpu.types.GPUShaderCreateInfo()
    if (
        program.writes_depth
        and not hasattr(info, "depth_write")
        and gpu.platform.backend_type_get() == "METAL"
    ):
        raise ShaderError("on a Mac, drawing needs Blender 4.5 or later")
    for slot, name in enumerate(program.samplers):
        info.sampler(slot, "FLOAT_2D", name)
    for slot, name in enumerate(program.images):
        info.image(slot, "RGBA32F", "FLOAT_2D", name, qualifiers={"WRITE"})
    for kind, name in program.constants:
        info.push_constant(kind, name)
    if program.blocks:
        info.typedef_source("".join(BLOCKS[name] for name in program.blocks))
    for slot, name in enumerate(program.blocks):
        info.uniform_buf(slot, f"{name.title()}Block", name)
    for name, number in DEFINES.items():
        info.define(name, f"({number!r})")
    # Metal mishandles a define without a value.
    for name, _, value in (define.partition(" ") for define in program.defines):
        info.define(name, value or "1")
    if program.compute:
        info.local_group_size(GROUP, 1, 1)
        info.compute_source(source(program.compute))
    else:
        _declare_stages(info, program)
    try:
        return gpu.shader.create_from_info(info)
    except Exception as failure:  # Blender raises the base class
        stages = (program.vertex, program.fragment, program.compute)
        files = " and ".join(f"{stage[-1]}.glsl" for stage in stages if stage)
        message = f"the shader in {files} does not compile on this GPU; see the system console"
        raise ShaderError(message) from failure


COPY = covering(
    ("copy_frag",), (("VEC4", "out_colour"),), ("layer",), constants=(("VEC4", "canvas"),)
)
