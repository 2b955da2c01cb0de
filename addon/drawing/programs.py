"""What each shader is made of and declares."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gpu

from ..errors import LimitlineError

MOST_LAMPS = 8

Names = tuple[str, ...]
Typed = tuple[tuple[str, str], ...]
"""Pairs of a type and a name."""

_PACKAGE = Path(__file__).resolve().parents[1]
# The shaders are inside the package once it is built, and beside it in a checkout.
FOLDER = next(p for p in (_PACKAGE / "gpu_shaders", _PACKAGE.parent / "gpu_shaders") if p.is_dir())

LOOK_BLOCK = f"""struct LookBlock {{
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
"""


@dataclass(frozen=True)
class Program:
    vertex: Names  # files, without the extension
    fragment: Names
    outputs: Typed
    samplers: Names = ()
    constants: Typed = ()
    inputs: Typed = (("VEC3", "place"),)
    smooth: Typed = ()
    flat: Typed = ()
    defines: Names = ()  # "NAME" or "NAME VALUE"
    writes_depth: bool = False
    has_look: bool = False


def source(files: Names) -> str:
    return "\n".join((FOLDER / f"{name}.glsl").read_text(encoding="utf-8") for name in files)


def build(program: Program) -> gpu.types.GPUShader:
    types: Any = gpu.types
    info = types.GPUShaderCreateInfo()
    for slot, (kind, name) in enumerate(program.inputs):
        info.vertex_in(slot, kind, name)
    varyings = types.GPUStageInterfaceInfo("limitline_varyings")
    for kind, name in program.smooth:
        varyings.smooth(kind, name)
    for kind, name in program.flat:
        varyings.flat(kind, name)
    info.vertex_out(varyings)
    for slot, (kind, name) in enumerate(program.outputs):
        info.fragment_out(slot, kind, name)
    for slot, name in enumerate(program.samplers):
        info.sampler(slot, "FLOAT_2D", name)
    for kind, name in program.constants:
        info.push_constant(kind, name)
    if program.has_look:
        info.typedef_source(LOOK_BLOCK)
        info.uniform_buf(0, "LookBlock", "look")
    if program.writes_depth and hasattr(info, "depth_write"):
        info.depth_write("ANY")
    # Metal mishandles a define without a value.
    for name, _, value in (define.partition(" ") for define in program.defines):
        info.define(name, value or "1")
    info.vertex_source(source(program.vertex))
    info.fragment_source(source(program.fragment))
    try:
        return gpu.shader.create_from_info(info)
    except Exception as failure:  # Blender raises the base class
        files = f"{program.vertex[-1]}.glsl and {program.fragment[-1]}.glsl"
        message = f"the shader in {files} does not compile on this GPU; see the system console"
        raise LimitlineError(message) from failure


def covering(fragment: Names, outputs: Typed, samplers: Names, **more: Any) -> Program:
    """A program that runs once for every pixel of its target."""
    return Program(("cover_vert",), fragment, outputs, samplers, smooth=(("VEC2", "v_uv"),), **more)


COPY = covering(
    ("copy_frag",), (("VEC4", "out_colour"),), ("layer",), constants=(("VEC4", "canvas"),)
)
