"""Which objects and faces are inked, which only hide lines, and which do neither."""

import bpy
import cages
import numpy as np
import pytest
import scenes


def total(**wanted):
    return round(
        sum(
            np.linalg.norm(np.diff(s.points, axis=0), axis=1).sum()
            for s in scenes.strokes(**wanted)
        ),
        1,
    )


@pytest.fixture
def cube():
    scenes.aim(ortho=8)
    return scenes.add(cages.cube(), smooth=False, enabled=False)


@pytest.fixture
def wall():
    bpy.ops.mesh.primitive_plane_add(size=30, location=(0, -3, 0), rotation=(np.pi / 2, 0, 0))
    return bpy.context.object


def collected(obj, parent=None):
    collection = bpy.data.collections.new("Parts")
    (parent or bpy.context.scene.collection).children.link(collection)
    for earlier in obj.users_collection:
        earlier.objects.unlink(obj)
    collection.objects.link(obj)
    return collection


def test_ink_everything_inks_objects_as_they_are_and_writes_nothing_to_them(scene):
    scenes.aim(ortho=8)
    scene.limitline.ink_all = True
    bpy.ops.mesh.primitive_cube_add()
    obj = bpy.context.object
    obj.modifiers.new("Subdivision", "SUBSURF").subdivision_type = "SIMPLE"
    scenes.material(obj)
    assert (total(visible=True), total(visible=False)) == (18, 6)
    blocks = obj, obj.data.materials[0], scene.collection
    assert not any(each.is_property_set("limitline", ghost=False) for each in blocks)
    assert obj.display_type == "TEXTURED"
    obj.modifiers.clear()
    obj.limitline.enabled = True
    assert [s.closed for s in scenes.strokes()] == [True]


def test_ink_everything_inks_text_and_linked_objects(scene, cube, tmp_path):
    bpy.data.libraries.write(path := str(tmp_path / "library.blend"), {cube})
    scenes.clear()
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.objects = ["Cage"]
    scene.collection.objects.link(wanted.objects[0])
    scene.limitline.ink_all = True
    assert total(visible=True) == 18
    bpy.ops.object.text_add(location=(2, 0, 0))
    assert len(scenes.strokes(kind="BOUNDARY")) == 5  # T, e and its eye, x and t


@pytest.mark.parametrize("by", ["object", "collection"])
@pytest.mark.parametrize(("usage", "visible"), [("OCCLUDE", 0), ("EXCLUDE", 18)])
def test_an_object_or_a_collection_can_only_hide_or_be_left_out(
    scene, cube, wall, by, usage, visible
):
    scene.limitline.ink_all = True
    (wall if by == "object" else collected(wall)).limitline.usage = usage
    assert (total(visible=True), total()) == (visible, 24)


def test_the_innermost_setting_wins(scene, cube):
    scene.limitline.ink_all = True
    outer = collected(cube)
    inner = collected(cube, outer)
    lengths = []
    for owner, usage in ((outer, "EXCLUDE"), (inner, "INCLUDE"), (cube, "OCCLUDE")):
        owner.limitline.usage = usage
        lengths.append(total())
    assert lengths == [0, 24, 0]


def test_instances_follow_their_instancers_toggle_and_style(scene, cube):
    scene.collection.children.unlink(collection := collected(cube))
    bpy.ops.object.collection_instance_add(collection=collection.name)
    assert total() == 0
    bpy.ops.limitline.toggle()
    assert total() == 24
    scenes.enable(use_style=True).limitline.style.show_hidden = False
    assert total() == 18


@pytest.mark.parametrize("scheme", ["NONE", "CATMULL_CLARK"])
def test_a_see_through_material_hides_nothing(cube, wall, scheme):
    scenes.enable(cube, scheme="NONE")
    scenes.enable(wall, scheme=scheme)
    glass = scenes.material(wall)
    assert total(visible=True, kind="RIDGE") == 0
    glass.limitline.see_through = True
    assert total(visible=True, kind="RIDGE") == 6


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_material_that_culls_back_faces_shows_what_is_inside_an_inverted_hull(cube, mirror):
    scenes.enable(cube, scheme="NONE").scale.x = mirror
    scenes.material(cube)
    scenes.material(cube).use_backface_culling = True
    hull = cube.modifiers.new("Hull", "SOLIDIFY")
    hull.thickness, hull.offset, hull.use_flip_normals, hull.material_offset = 0.3, 1, True, 1
    visible = scenes.strokes(visible=True)
    assert len([s for s in visible if np.abs(s.points).max() < 1.01]) == 9
    # Of the hull there is the outline, and the far edges where they show past the cube.
    assert not [
        s
        for s in visible
        if s.kind == "RIDGE" and np.abs(s.points).max() > 1.01 and len(s.points) > 4
    ]
