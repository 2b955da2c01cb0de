"""What the command line makes of other people's files."""

import gzip
import json
from pathlib import Path

import bpy
import cages
import numpy as np
import pytest
import scenes
from PIL import Image

from limitline.cli import arguments, job
from limitline.errors import LimitlineError


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def at(name):
    return str(Path(name).absolute())


def draw(name, *flags):
    """The picture, and the line that says what was chosen."""
    said = []
    words = ["render", name, "-o", "out.png", "--size", "96x64", *flags]
    assert list(job.run(arguments.parser().parse_args(words), lambda *_: None, said.append)) == []
    return Image.open("out.png").tobytes(), "".join(said)


def save(name="scene.blend"):
    bpy.ops.wm.save_as_mainfile(filepath=at(name), copy=True)
    return name


def reach():
    """How far the lines go along any axis: 1 for the cube, and 0.84 at most once it is melted."""
    return np.abs(scenes.along(scenes.strokes())).max()


def export_ply(path):
    """A PLY has normals only at its vertices."""
    bpy.context.object.modifiers.new("Split", "EDGE_SPLIT").use_edge_angle = False
    mesh = bpy.context.object.data
    flat = {key for face in mesh.polygons if not face.use_smooth for key in face.edge_keys}
    for edge in mesh.edges:
        edge.use_edge_sharp = edge.key in flat
    bpy.ops.wm.ply_export(filepath=path, export_normals=True, ascii_format=True)


EXPORTERS = {
    "obj": lambda path, **more: bpy.ops.wm.obj_export(filepath=path, **more),
    "ply": export_ply,
    "stl": lambda path: bpy.ops.wm.stl_export(filepath=path, ascii_format=True),
    "fbx": lambda path: bpy.ops.export_scene.fbx(filepath=path),
    "usda": lambda path: bpy.ops.wm.usd_export(filepath=path),
    "gltf": lambda path: bpy.ops.export_scene.gltf(
        filepath=path, export_format="GLTF_SEPARATE", export_cameras=True
    ),
}


@pytest.mark.parametrize("suffix", ["obj", "ply", "fbx"])
@pytest.mark.parametrize("normals", ["flat", "split", "smooth"])
def test_flat_or_split_normals_mean_polygons(suffix, normals):
    mesh = scenes.add(cages.cube(), enabled=False, smooth=normals != "flat").data
    mesh.polygons[0].use_smooth = normals == "smooth"
    EXPORTERS[suffix](at(f"cube.{suffix}"))
    _, said = draw(f"cube.{suffix}")
    if normals == "smooth":
        assert said.startswith("1 mesh subdivided (bare cage)")
        assert reach() < 0.85
    else:
        assert said.startswith("1 mesh left as polygons (flat or split normals)")
        assert reach() == pytest.approx(1, abs=1e-4)


def test_each_object_is_judged_by_itself_and_the_flag_wins():
    scenes.add(cages.cube(), "Cushion", enabled=False)
    for height in (-1, 1):
        bpy.ops.mesh.primitive_plane_add(location=(0, 0, height))
    EXPORTERS["obj"](at("room.obj"))
    assert draw("room.obj")[1] == (
        "1 mesh subdivided (bare cage), 2 meshes left as polygons (flat or split normals); "
        "--scheme overrides"
    )
    assert draw("room.obj", "--scheme", "loop")[1] == ""
    assert bpy.data.objects["Plane"].limitline.scheme == "LOOP"


def test_a_flat_shaded_cage_without_normals_is_subdivided():
    scenes.add(cages.cube(), enabled=False, smooth=False)
    EXPORTERS["obj"](at("cube.obj"), export_normals=False)
    draw("cube.obj")
    assert reach() < 0.85


@pytest.mark.parametrize("scheme", ["none", "bilinear", "catmullClark"])
def test_a_usd_files_scheme_decides(scheme):
    scenes.add(cages.cube(), enabled=False)
    EXPORTERS["usda"](at("cube.usda"))
    text = Path("cube.usda").read_text()
    Path("cube.usda").write_text(text.replace('Scheme = "none"', f'Scheme = "{scheme}"'))
    draw("cube.usda")
    assert (reach() < 0.85) == (scheme == "catmullClark")


def test_freestyle_line_art_and_rigs_add_nothing():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    save("plain.blend")
    bpy.context.scene.render.use_freestyle = True
    bpy.ops.object.grease_pencil_add(type="LINEART_SCENE")
    bpy.ops.curve.primitive_bezier_circle_add(radius=2)
    bpy.ops.curve.primitive_bezier_circle_add(radius=2.5)
    bpy.context.object.modifiers.new("Rig", "HOOK")
    bpy.ops.mesh.primitive_circle_add(radius=3)
    assert draw(save()) == draw("plain.blend")


def test_curves_are_inked_if_they_have_faces_or_are_all_there_is():
    bpy.ops.curve.primitive_bezier_circle_add()
    draw(save())
    assert [stroke.kind for stroke in scenes.strokes()] == ["MARKED"]

    bpy.ops.wm.open_mainfile(filepath=at("scene.blend"))
    bpy.ops.curve.primitive_bezier_circle_add(radius=3)
    bpy.context.object.data.dimensions, bpy.context.object.data.fill_mode = "2D", "BOTH"
    draw(save())
    assert np.linalg.norm(scenes.along(scenes.strokes()), axis=1).min() > 2.9


@pytest.mark.parametrize("suffix", ["gltf", "fbx", "usda"])
def test_an_imported_camera_is_used(suffix):
    scenes.add(cages.cube(), enabled=False, smooth=False)
    scenes.aim(70, 10, 12, target=(0, 1, 0))
    bpy.context.scene.render.resolution_x, bpy.context.scene.render.resolution_y = 96, 64
    corners = scenes.pixels(cages.cube().points, (96, 64))
    EXPORTERS[suffix](at(f"shot.{suffix}"))
    draw(f"shot.{suffix}")
    columns = np.flatnonzero((np.array(Image.open("out.png"))[..., 0] < 128).any(0))
    assert columns[[0, -1]] + 0.5 == pytest.approx(np.sort(corners[:, 0])[[0, -1]], abs=1.5)


FORMS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with Windows line ends": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "old Mac line ends": lambda text: text.replace("\n", "\r").rstrip().encode(),
}


@pytest.mark.parametrize("suffix", ["obj", "ply", "stl", "gltf", "usda"])
def test_text_models_draw_alike_however_they_are_saved(suffix):
    obj = scenes.add(cages.cube(), enabled=False, smooth=False)
    scenes.material(obj)
    path = Path("my models", f"cube.{suffix}")
    path.parent.mkdir()
    EXPORTERS[suffix](at(path))
    texts = {path: path.read_text()}
    if suffix == "obj":  # with what matters on the first lines
        lines = texts[path].splitlines(keepends=True)
        texts[path] = "".join(sorted(lines, key=lambda line: line[:2] != "v "))
        texts[path] = texts[path].replace("o Cage\n", "")
        texts[path.with_suffix(".mtl")] = "newmtl Material\nKd 1 0 0\n"
    for each, text in texts.items():
        each.write_text(text)
    clean = draw(str(path))
    assert reach() == pytest.approx(1, abs=1e-4)
    assert suffix != "obj" or bpy.data.materials["Material"].diffuse_color[:3] == (1, 0, 0)
    for form, encode in FORMS.items():
        for each, text in texts.items():
            each.write_bytes(encode(text))
        assert draw(str(path)) == clean, form


def test_a_usd_file_still_finds_the_files_that_it_names():
    scenes.add(cages.cube(), enabled=False)
    EXPORTERS["usda"](at("cube.usda"))
    Path("stage.usda").write_text("#usda 1.0\n(subLayers = [@./cube.usda@])\n", "utf-16")
    draw("stage.usda")
    assert reach() == pytest.approx(1, abs=1e-4)


POINTS = "ply\nformat ascii 1.0\nelement vertex 2\n{}end_header\n0 0 0\n1 1 1\n".format(
    "".join(f"property float {axis}\n" for axis in "xyz")
)
MESHOPT = {"asset": {"version": "2.0"}, "extensionsRequired": ["EXT_future_compression"]}
REFUSALS = {
    "points.ply": (POINTS.encode(), "points: it is a point cloud"),
    "points.obj": (b"v 0 0 0\nv 1 1 1\n", "points: it is a point cloud"),
    "commas.obj": (b"v 0 0 0\nv 1,5 0 0\nv 0 1 0\nf 1 2 3\n", "line 2: 'v 1,5 0 0'.*decimals"),
    "faces.obj": (b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 4 5 6\n", "none of its faces names three"),
    "packed.gltf": (json.dumps(MESHOPT).encode(), "it is compressed with EXT_future_compression"),
    "cut.gltf": (b'{\n"asset": ', "line 3: it is not JSON"),
    "zipped.obj": (gzip.compress(b"v 0 0 0\n"), "it is a compressed archive"),
    "typo.usda": (b"#usda 1.0\n\ndef Mesh Cube {}\n", r"it is not valid USD: .*\b3\b"),
    "empty.stl": (b"", "it is empty"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refused_file_names_its_cause(name):
    contents, cause = REFUSALS[name]
    Path(name).write_bytes(contents)
    with pytest.raises(LimitlineError, match=f"^{name}: {cause}"):
        draw(name)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("cube.hide_render = True", "Cube: it is disabled in renders"),
        ("cube.users_collection[0].hide_render = True", "Cube: its collection is disabled"),
        ("cube.is_holdout = True", "Cube: it is a holdout"),
        ("cube.scale = (0, 0, 0)", "Cube: its scale is zero"),
        ("bpy.data.objects.remove(cube)", "it has no mesh.*only these: camera, light"),
    ],
)
def test_a_scene_with_nothing_to_ink_names_its_cause(change, cause):
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    exec(change, {"bpy": bpy, "cube": bpy.data.objects["Cube"]})
    with pytest.raises(LimitlineError, match=f"^scene.blend: {cause}"):
        draw(save())
