"""The variants of the surface shader. Each holds only what its look uses."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from .programs import Program, Typed

_CONSTANTS = (("MAT4", "projection"), ("VEC4", "lens"), ("IVEC4", "range"))
_OUTPUTS = (("VEC4", "out_colour"), ("FLOAT", "out_depth"))
_COMMON = ("texel_lib", "instance_lib")

_NEED_TANGENTS = ("REFLECTION", "CURVATURE")
_LIT_PER_VERTEX = ("PHONG", "MATCAP")
_PER_PIXEL = ("SPHERICAL", "TANGENTS")

OCCLUDER = Program(
    (*_COMMON, "occluder_vert"),
    (*_COMMON, "depth_lib", "occluder_frag"),
    _OUTPUTS,
    ("instances", "items"),
    _CONSTANTS,
    smooth=(("VEC3", "v_position"),),
    writes_depth=True,
    has_look=True,
)


@dataclass(frozen=True)
class Variant:
    corners: int  # of a patch, or 0 for a polygon mesh
    look: str
    normals: str
    colours: bool = False
    image: bool = False
    bump: bool = False
    sift: bool = False  # discards back faces, or those that use other images
    show_levels: bool = False
    lamps: str = ";"  # see `Look.lamps_source`


def _when(condition: object, *items: tuple[str, str]) -> Typed:
    return items if condition else ()


@cache
def surface(variant: Variant) -> Program:
    look, normals, patches = variant.look, variant.normals, variant.corners > 0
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

    shading = ("light_lib", f"look_{look.lower()}_lib")
    vertex = (*_COMMON, *shading * gouraud, "varyings_lib")
    vertex += ("patch_lib", "surface_vert") if patches else ("mesh_vert",)
    fragment = (*_COMMON, "depth_lib", *("patch_lib", "cell_lib", "arc_lib") * per_pixel)
    fragment += ("light_lib",) if gouraud else (f"normal_{normals.lower()}_lib", *shading)

    switches = {
        "GOURAUD": gouraud,
        "PER_PIXEL": per_pixel,
        "UVS": uvs,
        "COLOURS": variant.colours,
        "IMAGE": variant.image,
        "BUMP": variant.bump,
        "SIFT": variant.sift,
        "SHOW_LEVELS": variant.show_levels,
    }
    samplers = {
        ("instances", "items"): True,
        ("tables", "points"): patches,
        ("uv_tables", "uv_points"): patches and uvs,
        ("colour_tables", "colour_points"): patches and variant.colours,
        ("image",): variant.image,
        ("bump",): variant.bump,
        ("matcap",): look == "MATCAP",
    }
    attributes = (
        ("VEC4", "normal_slot"),
        *_when(uvs, ("VEC2", "uv")),
        *_when(variant.colours, ("VEC3", "colour")),
    )
    return Program(
        vertex,
        (*fragment, "surface_frag"),
        _OUTPUTS,
        tuple(name for names, used in samplers.items() if used for name in names),
        _CONSTANTS,
        inputs=(("VEC3", "place"), *_when(not patches, *attributes)),
        smooth=(
            *(("VEC3", name) for name in ("v_position", "v_normal", "v_colour")),
            *_when(gouraud, ("VEC3", "v_diffuse"), ("VEC3", "v_specular")),
            *_when(gouraud, ("VEC3", "v_back_diffuse"), ("VEC3", "v_back_specular")),
            *_when(uvs, ("VEC2", "v_uv")),
            *_when(per_pixel, ("VEC2", "v_parameter")),
        ),
        flat=(("VEC3", "v_traits"), *_when(per_pixel, ("IVEC2", "v_item"))),
        defines=(
            f"CORNERS {variant.corners}",
            f"EACH_LAMP {variant.lamps}",
            *(n for n, on in switches.items() if on),
        ),
        writes_depth=True,
        has_look=True,
    )
