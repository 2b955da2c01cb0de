"""An artist's control over lines: crowding, layers, paint, colour, light and whose style it is."""

import bpy
import cages
import numpy as np
import pytest
import scenes


def fence(gap):
    """Upright wires, so many pixels apart in a view that is 4 wide."""
    places = np.arange(-1, 1, gap / 100)
    mesh = bpy.data.meshes.new("Fence")
    edges = np.arange(2 * len(places)).reshape(-1, 2).tolist()
    mesh.from_pydata([(x, 0, z) for x in places for z in (-1, 1)], edges, [])
    scenes.link(mesh, "Fence")
    scenes.aim(0, 0, ortho=4)


def test_crowded_lines_leave_paper_and_lone_ones_keep_their_width(scene):
    tones = {}
    for gap in (20, 4, 2, 1):
        scenes.clear()
        fence(gap)
        tones[gap] = scenes.ink()[150:250, 150:250].mean()
    assert tones[20] == pytest.approx(1.6 / 20, rel=0.05)
    assert tones[4] == pytest.approx(1.6 / 4, rel=0.05)
    assert [tones[2], tones[1]] == pytest.approx([0.5, 0.5], abs=0.07)
    scene.limitline.style.crowding = 0
    assert scenes.ink()[150:250, 150:250].mean() > 0.95


def test_crowding_is_smooth_with_distance():
    fence(3)
    tones = []
    for width in np.geomspace(2, 8, 16):
        scenes.aim(0, 0, ortho=width)
        tones.append(scenes.ink()[170:230, 160:240].mean())
    # No faster than the zoom itself, give or take one of the 25 or so lines in the window.
    assert np.abs(np.diff(np.log(tones))).max() < np.log(4) / 15 + 1 / 25


def test_short_strokes_can_be_left_out(scene):
    for radius, x in ((0.02, -1), (0.5, 1)):
        scenes.ball(radius).location.x = x
    scenes.aim(0, 0, ortho=4)
    counts = [len(scenes.strokes()) for scene.limitline.style.min_length in (0, 12, 13, 320)]
    assert counts == [2, 2, 1, 0]


def test_a_silhouette_thins_towards_its_cusp_and_not_where_it_meets_another():
    scenes.add(cages.torus(16, 8))
    style = scenes.only("silhouette")
    style.silhouette.visible.width, style.crowding = 6, 0
    scenes.aim(0, 28, ortho=3)
    tips = np.vstack([s.points[[0, -1]] for s in scenes.strokes(closed=False)])
    whole = scenes.ink()
    style.silhouette.visible.cusp = 1
    lost = np.argwhere(whole - scenes.ink() > 0.5)[:, ::-1]
    cusps = scenes.pixels(tips[np.argsort(tips[:, 0])[[0, -1]]])
    assert len(lost) > 50
    assert scenes.nearest(cusps, lost)[1].max() < 3
    assert scenes.nearest(lost, cusps)[1].max() < 60


@pytest.mark.parametrize("scheme", ["NONE", "CATMULL_CLARK"])
def test_layers_of_hidden_lines(scene, scheme):
    for number in range(4):
        sheet = scenes.add(cages.grid(1, 1), scheme=scheme, keep_corners=True)
        sheet.location.z, sheet.scale = -number, [1.5 - 0.3 * number] * 3
    scenes.aim(10, 88, ortho=4)
    style = scene.limitline.style
    assert [len(scenes.strokes(visible=False)) for style.hidden_layers in (0, 1, 2, 3)] == [
        3,
        1,
        2,
        3,
    ]


@pytest.mark.parametrize("scheme", ["NONE", "CATMULL_CLARK"])
def test_painted_width_is_interpolated_and_erases(scheme):
    obj = scenes.add(cages.grid(8, 1), scheme=scheme, keep_corners=True)
    scenes.pens(width=4)
    scenes.aim(0, 90, ortho=4)
    thin, thick = (obj.vertex_groups.new(name=f"limitline_{name}") for name in ("thin", "thick"))
    for vertex in obj.data.vertices:
        if vertex.co.y < 0:
            thin.add([vertex.index], (vertex.co.x + 1) / 2, "REPLACE")
        else:
            thick.add([vertex.index], 0.5, "REPLACE")
    ink = scenes.ink()
    assert ink[80:120, [150, 200, 250]].sum(0) == pytest.approx([3, 2, 1], abs=0.25)
    assert ink[280:320, 200].sum() == pytest.approx(8, abs=0.25)
    thin.add(range(len(obj.data.vertices)), 1, "REPLACE")
    assert not scenes.strokes()


def test_one_button_makes_the_group_and_starts_painting():
    obj = scenes.add(cages.cube())
    for effect in ("THIN", "THICK", "THIN"):
        bpy.ops.limitline.paint_width(effect=effect)
        assert obj.vertex_groups.active.name == f"limitline_{effect.lower()}"
    assert (obj.mode, len(obj.vertex_groups)) == ("WEIGHT_PAINT", 2)


@pytest.mark.parametrize("scheme", ["NONE", "CATMULL_CLARK"])
@pytest.mark.parametrize("source", ["MATERIAL", "VERTEX", "TEXTURE"])
def test_a_pen_takes_the_colour_of_its_surface(scene, scheme, source):
    obj, colour = scenes.add(cages.grid(2, 2), scheme=scheme), (0.8, 0.4, 0.1)
    texture = scenes.image(np.tile((*colour, 1), (4, 4, 1))) if source == "TEXTURE" else None
    scenes.material(obj, colour if source == "MATERIAL" else (0, 0, 1), texture)
    obj.data.uv_layers.new()
    painted = obj.data.color_attributes.new("Colour", "FLOAT_COLOR", "POINT")
    painted.data.foreach_set("color", (*(colour if source == "VERTEX" else (0, 1, 0)), 1) * 9)
    scene.display.shading.color_type, scene.limitline.look = source, "PAPER"
    scenes.pens(width=6, use_surface_color=True, darken=0.5)
    scenes.aim(0, 90, ortho=4)
    assert scenes.render()[100, 200, :3] == pytest.approx(np.array(colour) / 4, abs=0.004)


@pytest.mark.parametrize("scheme", ["NONE", "CATMULL_CLARK"])
def test_a_material_can_switch_its_lines_off(scheme):
    obj = scenes.add(cages.grid(2, 1), scheme=scheme, keep_corners=True)
    scenes.material(obj)
    scenes.material(obj).limitline.use_lines = False
    obj.data.polygons[1].material_index = 1
    scenes.aim(0, 90, ortho=4)
    assert scenes.along(scenes.strokes())[:, 0].max() == pytest.approx(0, abs=1e-4)
    assert scenes.length(scenes.strokes()) == pytest.approx(6, abs=0.01)


def test_lines_are_heavier_away_from_the_light():
    scenes.ball()
    scenes.lamp((-1, 0, 0))
    scenes.pens(width=5, light=0.5)
    scenes.aim(0, 0, ortho=4)
    ink = scenes.ink()
    widths = ink[200, :200].sum(), ink[200:, 200].sum(), ink[200, 200:].sum()
    assert widths == pytest.approx([3, 5, 7], abs=0.3)


def test_a_collections_style_comes_between_the_scenes_and_the_objects(scene):
    outer, inner = (bpy.data.collections.new(name) for name in ("Outer", "Inner"))
    scene.collection.children.link(outer)
    outer.children.link(inner)
    balls = [scenes.ball(0.3) for _ in range(4)]
    for number, (ball, home) in enumerate(zip(balls, (None, outer, inner, inner), strict=True)):
        ball.location.x = number - 1.5
        if home:
            home.objects.link(ball)
    scenes.pens(color=(0, 0, 0))
    for owner, width in ((outer, 4), (inner, 6), (balls[3], 8)):
        owner.limitline.use_style = True
        owner.limitline.style.silhouette.visible.width = width
    scenes.aim(0, 0, ortho=4)
    assert scenes.ink()[200:, 50::100].sum(0) == pytest.approx([2, 4, 6, 8], abs=0.3)


def test_grease_pencil_gets_the_same_colours_and_crowding():
    fence(1)
    ball = scenes.ball(0.3)
    ball.location.x = 1.6
    scenes.material(ball, (0.8, 0.4, 0.1))
    scenes.pens(use_surface_color=True, darken=0.5)
    bpy.ops.limitline.to_grease_pencil()
    wires, outline = (
        layer.frames[0].drawing.attributes for layer in bpy.data.objects["Limitline"].data.layers
    )
    colours = scenes.column(outline["vertex_color"].data, "color", 4)
    assert np.abs(colours - (0.2, 0.1, 0.025, 1)).max() < 0.004
    pixels = 200 * np.median(scenes.column(wires["radius"].data, "value", 1))
    assert 0.4 < pixels < 1.1  # of 1.6; their ends are less crowded than their middles
