"""Plots, as vpype reads them."""

import cages
import drawings
import numpy as np
import pytest
import scenes
from drawings import LABEL

from limitline.host.settings import presets
from limitline.vector import plotting


@pytest.fixture
def boxes():
    for number, name in enumerate(("Head.001", "Cone.001", "Part 7", "Part 8")):
        box = scenes.add(cages.cube().creased(10), name=name)
        box.location, box.scale = (number * 1.1 - 1.6, number % 2, 0), (0.4,) * 3
    scenes.add(cages.torus()).location.z = 1.5
    presets.apply("Technical")
    scenes.aim(distance=10)


def test_each_pen_is_one_numbered_layer(scene, boxes, tmp_path):
    style = scene.limitline.style
    style.outline.show = False
    scenes.pens(color=(0, 0, 0), width=2)
    scenes.pens("hidden", color=(0, 0, 0), width=2, pattern="SOLID")
    style.silhouette.visible.color = 1, 0, 0
    root = drawings.exported(tmp_path, plotter=True, paper="A4", pen_width=0.35)
    labels = ["1 Crease", "2 Silhouette", "3 Hidden Silhouette, Crease"]
    assert [layer.get(LABEL) for layer in root] == labels
    layers = drawings.plotted(tmp_path / "out.svg").layers
    assert list(layers) == [1, 2, 3]
    assert [each.property("vp_color").red for each in layers.values()] == [0, 255, 0]
    for layer in layers.values():
        assert layer.property("vp_pen_width") / drawings.MM == pytest.approx(0.35, abs=0.001)

    for visible, chosen in ((True, (1, 2)), (False, (3,))):
        lines = (
            scenes.pixels(np.r_[s.points, s.points[: int(s.closed)]])
            for s in scenes.strokes(visible=visible)
        )
        length = sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)
        drawn = sum(layers[number].length() for number in chosen) / drawings.MM
        assert drawn == pytest.approx(length * 190 / 400, rel=0.01)


def test_what_is_painted_out_is_not_plotted(tmp_path):
    obj = scenes.add(cages.grid(4, 4), scheme="NONE")
    scenes.aim(0, 90, ortho=8)
    whole = np.vstack(
        [drawings.points_of(path) for path in drawings.exported(tmp_path, plotter=True)[0]]
    )
    left = [vertex.index for vertex in obj.data.vertices if vertex.co.x < 0.01]
    obj.vertex_groups.new(name="limitline_thin").add(left, 1, "REPLACE")
    half = np.vstack(
        [drawings.points_of(path) for path in drawings.exported(tmp_path, plotter=True)[0]]
    )
    assert whole[:, 0].min() < 190 < half[:, 0].min()
    assert half[:, 0].max() == whole[:, 0].max()


def test_vpype_finds_little_to_join_or_to_save(boxes, tmp_path):
    drawings.exported(tmp_path, plotter=True, paper="A4", pen_width=0.5)
    ours = drawings.plotted(tmp_path / "out.svg")
    theirs = drawings.plotted(tmp_path / "out.svg", "linemerge linesort")
    for number, layer in ours.layers.items():
        assert layer.pen_up_length()[0] <= 1.2 * theirs.layers[number].pen_up_length()[0]
        assert len(layer) <= 1.02 * len(theirs.layers[number])


@pytest.mark.parametrize("count", [1, 2, 40, 3000])
def test_any_paths_are_all_kept_and_ordered_as_well_as_vpype_would(count):
    start, step = np.random.default_rng(count).random((2, count, 2)) @ (1, 1j)
    paths = list(np.column_stack([1000 * start, 1000 * start + 20 * step]))
    found = plotting.ordered(plotting.joined(paths, 1e-6))
    assert np.array_equal(np.sort(np.sort(found), axis=0), np.sort(np.sort(paths), axis=0))
    assert drawings.travel(found) <= 1.2 * drawings.travel(paths, "linemerge linesort")


def test_the_sides_of_a_square_join_whichever_way_they_run():
    sides = [np.array(side) for side in ([0j, 9], [9 + 9j, 9j], [9 + 9j, 9], [0j, 9j])]
    (square,) = plotting.joined(sides, 0.1)
    assert square[0] == square[-1]
    assert np.abs(np.diff(square)).tolist() == [9] * 4


def test_loops_that_touch_are_drawn_without_lifting_the_pen():
    loops = [np.array([at, at + 1j, at + 1 + 1j, at]) for at in (0j, 0j, 5, 9)]
    (whole,) = plotting.joined([*loops, np.array([0j, 5]), np.array([9 + 0j, 5])], 0.01)
    assert np.abs(np.diff(whole)).sum() == pytest.approx(9 + 4 * (2 + 2**0.5))
