"""To Mesh and To Grease Pencil."""

import bpy
import cages
import numpy as np
import pytest
import scenes

import limitline


def corner_rows(mesh):
    """A position and a UV for every face corner."""
    vertex = scenes.column(mesh.loops, "vertex_index", 1, np.int32)[:, 0]
    return scenes.column(mesh.vertices, "co", 3)[vertex], scenes.column(
        mesh.uv_layers[0].uv, "vector", 2
    )


@pytest.mark.parametrize("primitive", ["monkey", "uv_sphere", "cylinder", "torus", "cube"])
def test_uvs_equal_the_modifiers(primitive):
    getattr(bpy.ops.mesh, f"primitive_{primitive}_add")()
    obj = scenes.enable(level=2)
    obj.data.attributes.new("crease_edge", "FLOAT", "EDGE").data[5].value = 0.5
    theirs = scenes.subdivided(obj, 2)
    bpy.ops.limitline.to_mesh()
    ours = bpy.context.object.data
    assert (len(ours.vertices), len(ours.polygons)) == (len(theirs.vertices), len(theirs.polygons))

    # A point a little way in from a corner tells it from the others at its vertex.
    found = []
    for positions, uvs in map(corner_rows, (ours, theirs)):
        middles = np.repeat(positions.reshape(-1, 4, 3).mean(1), 4, 0)
        found.append((0.7 * positions + 0.3 * middles, uvs))
    match, distance = scenes.nearest(found[0][0], found[1][0])
    assert distance.max() < 1e-5
    assert np.abs(found[0][1] - found[1][1][match]).max() < 2e-5


@pytest.mark.parametrize("scheme", ["CATMULL_CLARK", "LOOP"])
def test_the_mesh_is_welded_and_keeps_creases_materials_and_colours(scheme):
    obj = scenes.add(cages.cube().creased(10), level=2, scheme=scheme)
    obj.location.x = 3
    materials = [scenes.material(obj), scenes.material(obj)]
    obj.data.polygons[5].material_index = 1
    obj.data.color_attributes.new("Paint", "FLOAT_COLOR", "CORNER").data.foreach_set(
        "color", [value for face in range(6) for value in (face / 5, 0, 1, 0.5) * 4]
    )
    bpy.context.view_layer.update()
    before = limitline.evaluate(obj, 2).positions
    bpy.ops.limitline.to_mesh()
    made = bpy.context.object
    mesh = made.data
    assert not mesh.validate()
    assert (len(mesh.vertices), sum(edge.use_edge_sharp for edge in mesh.edges)) == (98, 48)
    assert (mesh.materials[:], made.location.x, made.limitline.enabled) == (materials, 3, False)
    for face in mesh.polygons:
        assert face.material_index == (face.center.z > 0.99)
        colours = np.array(
            [mesh.color_attributes["Paint"].data[i].color for i in face.loop_indices]
        )
        assert np.allclose(colours, (colours[0, 0], 0, 1, 0.5), atol=1e-5)
        assert (colours[0, 0] > 0.99) == face.material_index
    assert len(obj.data.vertices) == 8
    assert np.array_equal(limitline.evaluate(obj, 2).positions, before)


def test_a_nurbs_sphere_becomes_a_closed_mesh():
    scenes.ball()
    bpy.ops.limitline.to_mesh()
    mesh = bpy.context.object.data
    assert len(mesh.vertices) - len(mesh.edges) + len(mesh.polygons) == 2
    assert not any(edge.use_edge_sharp for edge in mesh.edges)


def test_one_bad_object_does_not_stop_the_others():
    scenes.add(cages.cube())
    scenes.link(bpy.data.meshes.new("Void"), "Void")
    assert bpy.ops.limitline.to_mesh() == {"FINISHED"}
    assert [obj.name for obj in bpy.context.selected_objects if "Surface" in obj.name] == [
        "Cage Surface"
    ]


def test_grease_pencil_has_the_strokes_widths_colours_and_layers(scene):
    scenes.add(cages.cube().creased(10))
    scenes.aim(ortho=4)
    scenes.pens(color=(1, 0, 0), width=6)
    visible = scenes.along(scenes.strokes(visible=True))
    bpy.ops.limitline.to_grease_pencil()
    data = bpy.data.objects["Limitline"].data
    hidden, seen = (layer.frames[0].drawing for layer in data.layers)
    assert [layer.name for layer in data.layers] == ["Crease Hidden", "Crease"]
    assert len(seen.strokes) == 9
    assert len(hidden.strokes) > 30  # dashes
    assert (
        scenes.nearest(scenes.column(seen.attributes["position"].data, "vector", 3), visible)[
            1
        ].max()
        < 3e-3
    )
    assert np.allclose(scenes.column(seen.attributes["radius"].data, "value", 1), 0.03)
    assert data.materials[seen.strokes[0].material_index].grease_pencil.color[:] == (1, 0, 0, 1)
    assert hidden.strokes[0].points[0].opacity == pytest.approx(0.55)


def test_grease_pencil_has_a_key_for_every_frame_of_a_range(scene):
    obj = scenes.add(cages.cube())
    for obj.location.x, frame in ((0, 1), (1, 2), (100, 3)):
        obj.keyframe_insert("location", frame=frame)
    scene.frame_end = 3
    scenes.aim(0, 0)
    bpy.ops.limitline.to_grease_pencil(frames="SCENE")
    (layer,) = bpy.data.objects["Limitline"].data.layers
    drawings = [frame.drawing for frame in layer.frames]
    assert [[stroke.cyclic for stroke in each.strokes] for each in drawings] == [[True], [True], []]
    middles = [
        scenes.column(each.attributes["position"].data, "vector", 3)[:, 0].mean()
        for each in drawings[:2]
    ]
    assert middles == pytest.approx([0, 1], abs=0.1)
