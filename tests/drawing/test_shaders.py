"""Rules that Metal and Vulkan impose, checked on every shader and its declarations."""

import re
from itertools import product

import pytest

from limitline.drawing import (
    cage_pass,
    ink_pass,
    overlay,
    primvars,
    probe_pass,
    programs,
    surface_programs,
)
from limitline.drawing.surface_programs import Variant
from limitline.host import gpu_context
from limitline.host.settings import groups

LOOKS = [look[1] for look in groups.LOOKS]
NORMALS = ["FLAT", "GOURAUD", "PHONG", "SPHERICAL", "TANGENTS"]
FIXED = [
    cage_pass.TINT,
    primvars.EVALUATE,
    ink_pass.INK,
    ink_pass.BRUSH_INK,
    overlay.SHOW_SURFACE,
    probe_pass.PROBE,
    programs.COPY,
    surface_programs.OCCLUDER,
]
VARIANTS = [
    Variant(*options) for options in product((0, 3, 4), LOOKS, NORMALS, *[(False, True)] * 5)
]
PROGRAMS = {*FIXED, *map(surface_programs.surface, VARIANTS)}
SIZES = {"FLOAT": 4, "VEC4": 16, "IVEC4": 16, "MAT4": 64}
RESERVED = """
    vertex fragment kernel device constant thread threadgroup half sampler patch sample filter
    input output active common partition and or not xor auto bitand bitor case catch char class
    compl default delete enum explicit export extern friend goto inline long mutable namespace new
    operator private protected public register short signed sizeof static template this throw try
    typedef typename union unsigned using virtual volatile
"""


def violations(code):
    code = re.sub(r"/\*.*?\*/", "", code, flags=re.DOTALL)
    rules = {
        "a reserved word": r"\b(" + "|".join(RESERVED.split()) + r")\b",
        "an out parameter, which cannot take a swizzle": r"\b(out|inout)\s",
        "a matrix not made of four columns": r"\bmat[23]\w*\s*\(|\bmat4\s*\([^,()]*\)",
        "an array constructor": r"\w\s*\[\d*\]\s*\(",
        "a test for NaN, which fast math removes": r"\bis(nan|inf)\b",
        "an image, atomic or storage buffer": r"\b(image(Load|Store|Atomic\w+)|buffer)\b",
        "a declaration outside the create-info": r"^\s*(uniform|layout|in|#\s*version)\b",
        "a point size or another stage": r"gl_PointSize|EmitVertex|gl_Tess",
    }
    return [rule for rule, pattern in rules.items() if re.search(pattern, code, re.MULTILINE)]


@pytest.mark.parametrize(
    "code", ["vec3 vertex;", "void f(out vec3 a)", "mat3(m)", "isnan(x)", "uniform float a;"]
)
def test_the_rules_can_fail(code):
    assert violations(code)


@pytest.mark.parametrize("path", sorted(programs.FOLDER.glob("*.glsl")), ids=lambda path: path.stem)
def test_sources_keep_the_rules(path):
    code = path.read_text(encoding="ascii")
    assert violations(code) == []
    assert re.search(r"_(lib|vert|frag)$", path.stem)
    assert code.count("void main()") == (not path.stem.endswith("_lib"))
    assert any(path.stem in (*program.vertex, *program.fragment) for program in PROGRAMS)


def test_declarations_keep_the_rules():
    assert set(re.findall(r"^  (\w+) ", programs.LOOK_BLOCK, re.MULTILINE)) <= {
        "vec4",
        "ivec4",
        "mat4",
    }
    for program in PROGRAMS:
        typed = (
            *program.constants,
            *program.inputs,
            *program.outputs,
            *program.smooth,
            *program.flat,
        )
        assert violations(" ".join([*program.samplers, *(name for _, name in typed)])) == []
        assert sum(SIZES[kind] for kind, _ in program.constants) <= 128
        assert len(program.samplers) <= 16
        assert len(program.smooth + program.flat) <= 15
        assert not any(kind.startswith("I") for kind, _ in program.smooth + program.inputs)
        assert program.writes_depth == ("gl_FragDepth" in programs.source(program.fragment))


@pytest.mark.parametrize("corners", [0, 3, 4])
def test_every_look_and_kind_of_normal_compiles_with_every_option(corners):
    for look, normals in zip(LOOKS, [*NORMALS, "PHONG"], strict=True):
        variant = Variant(
            corners, look, normals, True, True, normals != "GOURAUD", True, bool(corners)
        )
        assert gpu_context.ensure().shader(surface_programs.surface(variant))


def test_a_look_that_is_off_is_not_in_the_shader():
    plain = surface_programs.surface(Variant(4, "PHONG", "PHONG"))
    assert plain.samplers == ("instances", "items", "tables", "points")
    assert [name for name in plain.fragment if name.startswith(("look", "cell"))] == [
        "look_phong_lib"
    ]
