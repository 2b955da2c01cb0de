"""The variants of the surface shader. Each holds only what its look uses."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cache

from ..programs import (
    CELL_LIBS,
    CELL_SAMPLERS,
    RANGE,
    SCENE_LIBS,
    SCENE_SAMPLERS,
    Names,
    Program,
    Typed,
)

_CONSTANTS = (*RANGE, ("VEC4", "canvas"))
OUTPUTS = (("VEC4", "out_colour"), ("VEC4", "out_plane"), ("VEC2", "out_source"))

_NEED_TANGENTS = ("REFLECTION", "CURVATURE")
_LIT_PER_VERTEX = ("PHONG", "MATCAP")
_PER_PIXEL = ("SPHERICAL", "TANGENTS")


def _vertex(patches: bool) -> Names:
    own = ("list_lib", *CELL_LIBS, "surface_vert") if patches else ("polygon_lib", "mesh_vert")
    return ("varyings_lib", *own)


def _samplers(patches: bool) -> Names:
    return SCENE_SAMPLERS + (CELL_SAMPLERS if patches else ("chunks",))


_CUT = (("FLOAT", "v_cut"),)


class Purpose(Enum):
    """Of a pass that shades nothing. The values are defines."""

    PAPER = "PAPER"  # the surfaces only hide things
    PLANES = "PLANES"
    PEEL = "PEEL"
    WINDING = "WINDING"


@cache
def unshaded(patches: bool, culls: bool, cut: bool, purpose: Purpose) -> Program:
    winds = purpose is Purpose.WINDING
    outputs = OUTPUTS if purpose is Purpose.PAPER else OUTPUTS[1:]
    return Program(
        vertex=(*SCENE_LIBS, *_vertex(patches)),
        fragment=("winding_frag",)
        if winds
        else ("texel_lib", "view_lib", "depth_lib", "occluder_frag"),
        outputs=(("VEC4", "out_sums"),) if winds else outputs,
        samplers=_samplers(patches) + ("peeled",) * (purpose is Purpose.PEEL),
        constants=_CONSTANTS,
        smooth=(("VEC3", "v_position"),),
        flat=(("VEC4", "v_source"), *_CUT * cut, *_when(winds, ("VEC3", "v_winding"))),
        defines=("OCCLUDER", purpose.value) + ("CULL",) * culls + ("CUT",) * cut,
        writes_depth=not winds,
        blocks=("view", "look") if purpose is Purpose.PAPER else ("view",),
    )


@dataclass(frozen=True)
class Variant:
    patches: bool  # or else polygons
    look: str
    normals: str
    colours: bool = False
    image: bool = False
    bump: bool = False
    culls: bool = False  # whether any material culls back faces
    cut: bool = False
    shadows: bool = False
    albedo: bool = False  # whether surfaces that Blender shades get their colour too
    show_levels: bool = False
    lamps: str = ";"  # see `Look.lamps_source`


def _when(condition: object, *items: tuple[str, str]) -> Typed:
    return items if condition else ()


@cache
def surface(variant: Variant) -> Program:
    look, normals, patches = variant.look, variant.normals, variant.patches
    if look in _NEED_TANGENTS:
        normals = "TANGENTS"
    if look == "CURVATURE" and not patches:
        look = "PAPER"  # polygons are flat
    if (
        look == "PAPER"
        or (normals in _PER_PIXEL and not patches)
        or (normals == "GOURAUD" and (variant.bump or look not in _LIT_PER_VERTEX))
    ):
        normals = "PHONG"
    gouraud, per_pixel = normals == "GOURAUD", normals in _PER_PIXEL
    uvs = variant.image or variant.bump

    shading = ("light_lib", *("shadow_lib",) * variant.shadows, f"look_{look.lower()}_lib")
    fragment = (
        *SCENE_LIBS,
        "depth_lib",
        *("patch_lib", "quarters_lib", "cell_lib", "arc_lib") * per_pixel,
    )
    fragment += ("light_lib",) if gouraud else (f"normal_{normals.lower()}_lib", *shading)

    switches = {
        "GOURAUD": gouraud,
        "PER_PIXEL": per_pixel,
        "UVS": uvs,
        "COLOURS": variant.colours,
        "IMAGE": variant.image,
        "BUMP": variant.bump,
        "CULL": variant.culls,
        "CUT": variant.cut,
        "SHADOWS": variant.shadows,
        "ALBEDO": variant.albedo,
        "SHOW_LEVELS": variant.show_levels,
    }
    images = {
        "image": variant.image,
        "bump": variant.bump,
        "matcap": look == "MATCAP",
        "shadows": variant.shadows,
    }
    return Program(
        vertex=(*SCENE_LIBS, *shading * gouraud, *_vertex(patches)),
        fragment=(*fragment, "surface_frag"),
        outputs=OUTPUTS,
        samplers=(*_samplers(patches), *(name for name, used in images.items() if used)),
        constants=_CONSTANTS,
        smooth=(
            *(("VEC3", name) for name in ("v_position", "v_normal", "v_colour")),
            *_when(gouraud, ("VEC3", "v_diffuse"), ("VEC3", "v_specular")),
            *_when(gouraud, ("VEC3", "v_back_diffuse"), ("VEC3", "v_back_specular")),
            *_when(uvs, ("VEC2", "v_uv")),
            *_when(per_pixel, ("VEC2", "v_parameter")),
        ),
        flat=(
            ("VEC4", "v_source"),
            ("VEC3", "v_traits"),
            *_CUT * variant.cut,
            *_when(per_pixel, ("IVEC4", "v_item")),
        ),
        defines=(f"EACH_LAMP {variant.lamps}", *(name for name, on in switches.items() if on)),
        writes_depth=True,
        blocks=("view", "look"),
    )
