"""Things a user does in a working day. Runs inside the real Blender."""

import random

import bpy

ops = bpy.ops
chance = random.Random(8)
ACTIONS = []


def action(function):
    ACTIONS.append(function)
    return function


def pick():
    """Go to Object Mode, and make a visible mesh active and selected."""
    if bpy.context.mode != "OBJECT":
        ops.object.mode_set(mode="OBJECT")
    layer = bpy.context.view_layer
    meshes = sorted(
        (o for o in layer.objects if o.type == "MESH" and o.visible_get()), key=lambda o: o.name
    )
    if not meshes:
        add()
        return bpy.context.object
    ops.object.select_all(action="DESELECT")
    layer.objects.active = obj = chance.choice(meshes)
    obj.select_set(True)
    return obj


def edit():
    obj = pick()
    ops.object.mode_set(mode="EDIT")
    ops.mesh.select_all(action="DESELECT")
    ops.mesh.select_random(ratio=0.4, seed=chance.randrange(99))
    return obj


def place():
    return [chance.uniform(-2, 2) for _ in range(3)]


@action
def add():
    if bpy.context.mode != "OBJECT":
        ops.object.mode_set(mode="OBJECT")
    chance.choice([ops.mesh.primitive_cube_add, ops.mesh.primitive_plane_add])(
        size=1.2, location=place()
    )
    ops.limitline.toggle()


@action
def toggle():
    pick()
    ops.limitline.toggle()


@action
def delete():
    pick()
    ops.object.delete()


@action
def duplicate():
    pick()
    ops.object.duplicate(linked=chance.random() < 0.5)
    bpy.context.object.location = place()


@action
def rename():
    pick().name = chance.choice(["A", '<a&"b">', "Ü"])


@action
def join():
    first, second = pick(), pick()
    first.select_set(True)
    if first != second and len(first.data.polygons) + len(second.data.polygons) < 100:
        ops.object.join()


@action
def modify():
    obj = pick()
    if len(obj.modifiers) < 2:
        obj.modifiers.new("Modifier", chance.choice(["SUBSURF", "MIRROR", "BUILD"]))
    else:
        obj.modifiers.remove(obj.modifiers[chance.randrange(2)])


@action
def apply_a_modifier():
    obj = pick()
    if obj.modifiers and len(obj.data.polygons) < 50:
        ops.object.modifier_apply(modifier=obj.modifiers[0].name, single_user=True)


@action
def mark():
    edit()
    chance.choice(
        [
            ops.limitline.mark_crease,
            ops.limitline.mark_corner,
            ops.limitline.mark_line,
            ops.limitline.clear_marks,
        ]
    )()


@action
def reshape():
    if len(edit().data.polygons) < 50 and chance.random() < 0.5:
        ops.mesh.extrude_region()
    ops.transform.translate(value=[value / 6 for value in place()])


@action
def paint():
    pick()
    ops.object.mode_set(mode=chance.choice(["SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT"]))


@action
def set_options():
    own = pick().limitline
    own.scheme = chance.choice(["CATMULL_CLARK", "EXTENDED", "LOOP", "BUTTERFLY", "NONE"])
    own.level = chance.randint(1, 3)


@action
def choose_what_is_inked():
    obj, settings = pick(), bpy.context.scene.limitline
    settings.ink_all, settings.use_full_strokes = chance.random() < 0.6, chance.random() < 0.3
    owner = chance.choice([obj, *(c for c in obj.users_collection if not c.is_embedded_data)])
    owner.limitline.usage = chance.choice(["INHERIT", "INHERIT", "INCLUDE", "OCCLUDE", "EXCLUDE"])


@action
def see_through():
    obj = pick()
    obj.active_material = obj.active_material or bpy.data.materials.new("Glass")
    obj.active_material.limitline.see_through ^= True


@action
def choose_an_engine():
    """Both are quick in Rendered mode. With Workbench, cages go back to Blender."""
    bpy.context.scene.render.engine = chance.choice(["LIMITLINE", "BLENDER_WORKBENCH"])
    ops.limitline.ink_over_render(remove=chance.random() < 0.5)


@action
def preview_materials():
    """Seldom, as EEVEE is slow in software. Workbench has no such mode."""
    wanted = chance.random() < 0.2 and bpy.context.engine != "BLENDER_WORKBENCH"
    bpy.context.space_data.shading.type = "MATERIAL" if wanted else "SOLID"


@action
def add_subdivision():
    pick()
    if ops.limitline.add_subdivision.poll():
        ops.limitline.add_subdivision()


@action
def hide():
    pick()
    ops.object.hide_view_set() if chance.random() < 0.5 else ops.object.hide_view_clear()


@action
def instance_a_collection():
    collection = bpy.data.collections.new("Parts")
    collection.objects.link(pick())
    if len(bpy.data.collections) < 5:
        ops.object.collection_instance_add(collection=collection.name, location=place())


@action
def change_frame():
    bpy.context.scene.frame_set(chance.randint(1, 100))


@action
def switch_scene_or_layer():
    pick()
    # Not bpy.context.window. In Blender 4.3 its owner is the scene whose tool settings were last
    # read, even if a load has freed that, and setting a property writes to the owner.
    window = bpy.context.window_manager.windows[0]
    if len(bpy.data.scenes) < 2:
        window.scene.copy().view_layers.new("Second")
    window.scene = chance.choice(bpy.data.scenes[:])
    window.view_layer = chance.choice(window.scene.view_layers[:])


@action
def look_around():
    space = bpy.context.space_data
    space.overlay.show_overlays = chance.random() < 0.5
    space.shading.type = chance.choice(["SOLID", "SOLID", "WIREFRAME", "RENDERED"])
    ops.view3d.view_orbit(type="ORBITLEFT") if not space.region_quadviews else None


@action
def local_view():
    pick()
    ops.view3d.localview(frame_selected=False)


@action
def quad_view():
    ops.screen.region_quadview()


def step(path):
    """Do one thing. Returns code for what has to run outside the viewport's context."""
    draw = chance.random()
    if draw < 0.15:
        operator = ops.ed.undo if draw < 0.11 else ops.ed.redo
        if operator.poll():
            operator()
    elif draw < 0.17:
        ops.wm.save_as_mainfile(filepath=path)
    elif draw < 0.19 and bpy.data.filepath:
        return "bpy.ops.wm.revert_mainfile()"
    elif draw < 0.2:
        names = "module='bl_ext.user_default.limitline'"
        return (
            f"bpy.ops.preferences.addon_disable({names}); bpy.ops.preferences.addon_enable({names})"
        )
    else:
        chance.choice(ACTIONS)()
        ops.ed.undo_push(message="Step")
    return ""
