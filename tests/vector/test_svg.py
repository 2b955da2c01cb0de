"""SVG export, rasterised by resvg and compared with Limitline's own pixels."""

import bpy
import cages
import drawings
import numpy as np
import pytest
import scenes
from drawings import LABEL, SVG, points_of

from limitline import files
from limitline.host.settings import presets


@pytest.fixture
def export(tmp_path):
    scenes.aim(distance=5)
    return lambda **options: drawings.exported(tmp_path, **options)


STYLES = {
    "default": {},
    "dashed": {"width": 4, "pattern": "DASHED", "cap": "FLAT", "period": 6},
    "dash-dot": {"width": 4, "pattern": "DASH_DOT", "period": 8},
    "dotted on screen": {"width": 5, "pattern": "DOTTED", "period": 5, "mapping": "SCREEN"},
    "translucent": {"width": 9, "opacity": 0.5, "color": (0.1, 0.1, 0.1)},
    "tapered": {"width": 9, "taper": 0.9, "depth": 0.4, "wobble": 2, "overshoot": 8, "halo": 8},
    "tapered dashes": {"width": 6, "taper": 0.7, "pattern": "DASHED", "period": 7},
}


@pytest.mark.parametrize("style", STYLES)
def test_the_svg_looks_like_the_render(scene, export, tmp_path, style):
    scenes.add(cages.torus().creased(10, *((i * 6 + 1, (i + 1) % 8 * 6 + 1) for i in range(8))))
    scene.limitline.look = "PAPER"
    scenes.pens(**STYLES[style])
    export()
    theirs = 1 - drawings.rasterised(tmp_path / "out.svg")[..., 1] / 255
    ours = 1 - scenes.srgb(scenes.render()[..., 1])
    assert theirs.sum() == pytest.approx(ours.sum(), rel=0.08)
    assert (np.abs(theirs - ours) > 0.35).sum() < 0.02 * (ours > 0.1).sum()


def test_layers_are_by_object_kind_and_visibility_and_names_stay_text(export):
    scenes.add(cages.cube().creased(10), name='<a&"b">')
    scenes.add(cages.cube(), name="bell\x07").location.x = -3.5
    scenes.aim(*scenes.ISOMETRIC, ortho=10)
    root = export()
    paths = {
        (obj.get(LABEL), kind.get(LABEL), side.get(LABEL)): list(side)
        for obj in root.findall(f"{SVG}g")
        for kind in obj
        for side in kind
    }
    assert len(paths['<a&"b">', "Crease", "Visible"]) == 9
    hidden = paths['<a&"b">', "Crease", "Hidden"]
    assert [(len(points_of(p)), len(p.get("stroke-dasharray").split())) for p in hidden] == [
        (2, 2)
    ] * 3
    assert ("bell\ufffd", "Silhouette", "Visible") in paths
    names = [element.get("id") for element in root.iter(f"{SVG}g")]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("tolerance", [0.1, 2])
def test_a_ball_is_one_closed_path_within_the_tolerance(export, tolerance):
    scenes.ball()
    scenes.aim(ortho=2.5)
    (path,) = export(tolerance=tolerance).iter(f"{SVG}path")
    points = points_of(path)
    middles = (points + np.roll(points, 1, 0)) / 2
    assert path.get("d").endswith("Z")
    assert (
        tolerance / 5 < np.abs(np.linalg.norm(middles - 200, axis=1) - 160).max() < tolerance + 0.1
    )


def test_each_line_is_a_centre_line_unless_its_own_width_varies(export):
    (sphere := scenes.ball()).location.x = -1.5
    scenes.add(cages.cube().creased(10)).location.x = 1.5
    scenes.pens(taper=0.8)
    scenes.aim(distance=12)
    root = export()
    ball, box = (drawings.paths_of(root, name) for name in (sphere.name, "Cage"))
    assert [(path.get("fill"), path.get("stroke-width")) for path in ball] == [(None, "2")]
    assert sum(path.get("stroke") == "none" for path in box) == 9


@pytest.mark.parametrize(("size", "page"), [((400, 200), (297, 210)), ((200, 400), (210, 297))])
def test_a_view_fills_its_paper_to_the_margin(scene, export, size, page):
    scenes.add(cages.grid(1, 1), scheme="NONE").scale = 50, 0.1, 1
    scenes.add(cages.grid(1, 1), scheme="NONE").scale = 0.1, 50, 1
    scenes.aim(0, 90, ortho=2)
    scenes.pens(width=3)
    scene.render.resolution_x, scene.render.resolution_y = size
    root = export(paper="A4", margin=20, pen_width=0.7)
    assert drawings.millimetres(root) == pytest.approx(page)
    points = np.vstack([points_of(path) for path in root.iter(f"{SVG}path")]) * 257 / 400
    drawn = np.array(size) * 257 / 400
    expected = [*(page - drawn) / 2, *(page + drawn) / 2]
    assert [*points.min(0), *points.max(0)] == pytest.approx(expected, abs=0.01)
    widths = [float(path.get("stroke-width")) * 257 / 400 for path in root.iter(f"{SVG}path")]
    assert widths == pytest.approx([0.7] * len(widths), abs=0.001)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"paper": "A5", "margin": 80}, "margin of 80 mm leaves no room on A5"),
        ({"paper": "A4", "use_true_scale": True}, "2,000.0 by 2,000.0 mm, and A4 has room for 277"),
        ({"pen_width": 0.3}, "needs a paper size or a true scale"),
    ],
)
def test_a_page_that_cannot_be_is_refused(export, options, cause):
    scenes.aim(ortho=2)
    with pytest.raises(RuntimeError, match=cause):
        export(**options)


def test_a_path_takes_its_surfaces_colour(export):
    scenes.material(scenes.add(cages.cube()), (1, 0.2158, 0))
    scenes.pens(use_surface_color=True, darken=0)
    assert {path.get("stroke") for path in export().iter(f"{SVG}path")} == {"#ff8000"}


def test_true_scale(scene, export):
    scenes.add(cages.grid(1, 1), scheme="NONE").scale = 0.05, 0.02, 1
    with pytest.raises(RuntimeError, match="orthographic"):
        export(use_true_scale=True)
    scenes.aim(0, 90, ortho=0.2)
    scene.render.resolution_y = 300
    root = export(use_true_scale=True, scale=2)
    assert [
        float(root.get(side).removesuffix("mm")) for side in ("width", "height")
    ] == pytest.approx([100, 75])
    assert np.ptp(points_of(next(root.iter(f"{SVG}path"))), axis=0) * 100 / 400 == pytest.approx(
        [50, 20], abs=1e-3
    )


def test_a_plotter_gets_only_centre_lines_on_its_sheet(export):
    scenes.add(cages.cube().creased(10))
    presets.apply("Technical")
    scenes.pens(taper=0.5)
    scenes.aim(distance=4)
    root = export(plotter=True)
    paths = list(root.iter(f"{SVG}path"))
    assert {element.get("fill") for element in root.iter()} == {None, "none"}
    assert not any(path.get("stroke-dasharray") for path in paths)
    hidden = next(layer for layer in root if "Hidden" in layer.get(LABEL))
    assert len(hidden) > 3 * 5  # three edges, with each dash a path
    assert np.abs(np.vstack([points_of(path) for path in paths]) - 200).max() == pytest.approx(
        200, abs=0.01
    )


def test_a_range_gives_a_file_per_frame_and_returns_to_the_frame(scene, export, tmp_path):
    obj = scenes.add(cages.cube())
    for obj.location.x, frame in ((0, 2), (1, 6)):
        obj.keyframe_insert("location", frame=frame)
    scene.frame_start, scene.frame_end, scene.frame_step = 2, 6, 2
    scene.frame_set(5)
    bpy.ops.limitline.export_svg(filepath=str(tmp_path / "new" / "a##b.svg"), frames="SCENE")
    written = sorted((tmp_path / "new").iterdir())
    assert [path.name for path in written] == ["a02b.svg", "a04b.svg", "a06b.svg"]
    assert len({path.read_bytes() for path in written}) == 3
    assert scene.frame_current == 5


def test_a_failure_part_way_leaves_no_file_and_spares_the_old(scene, export, tmp_path):
    scenes.add(cages.cube())
    for scene.camera.data.type, frame in (("PERSP", 1), ("PANO", 3)):
        scene.camera.data.keyframe_insert("type", frame=frame)
    (old := tmp_path / "out_0001.svg").write_text("precious")
    with pytest.raises(RuntimeError, match="Camera"):
        export(frames="SCENE")
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "precious"


def test_an_interruption_spares_the_old_file(tmp_path):
    (old := tmp_path / "out.svg").write_text("precious")
    with pytest.raises(KeyboardInterrupt), files.all_or_nothing() as draft:
        draft(old).write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_place_that_cannot_be_written_is_named(export, tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(RuntimeError, match=r"file.*cannot be written"):
        bpy.ops.limitline.export_svg(filepath=str(tmp_path / "file" / "out.svg"))


def test_an_empty_scene_is_a_blank_sheet(export):
    assert [element.tag for element in export()] == [f"{SVG}rect"]
